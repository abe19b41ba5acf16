#pragma once

#include "resched/support/boost.hpp"
// That has to come before Boost.
#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/property_map/property_map.hpp>
#include <concepts>
#include <string>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched {

template <class Graph>
concept EdgeListGraph = std::convertible_to<typename boost::graph_traits<Graph>::traversal_category,
                                            boost::edge_list_graph_tag>;

/// A graph-balancing problem from a Boost.Graph multigraph. Vertex i becomes MachineId i, named
/// "vi". The k-th edge becomes JobId k, named "ek": a new job that may run on either of its ends.
template <EdgeListGraph Graph, std::copyable Weights,
          Scalar Time = typename boost::property_traits<Weights>::value_type>
Instance<Time> from_graph(const Graph& graph, const Weights& weights) {
  const auto name = [](const char* prefix, std::size_t number) {
    return std::string(prefix).append(std::to_string(number));
  };
  const auto end_name = [&](typename boost::graph_traits<Graph>::vertex_descriptor vertex) {
    return name("v", get(boost::vertex_index, graph, vertex));
  };
  Instance<Time> instance;
  for (std::size_t vertex = 0; vertex < num_vertices(graph); ++vertex)
    instance.add_machine({.id = name("v", vertex)});
  std::size_t count = 0;
  for (auto [edge, last] = edges(graph); edge != last; ++edge) {
    instance.add_job(
        {.id = name("e", count++),
         .length = get(weights, *edge),
         .allowed = std::vector{end_name(source(*edge, graph)), end_name(target(*edge, graph))}});
  }
  return instance;
}

}  // namespace resched
