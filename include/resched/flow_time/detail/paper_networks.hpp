// BT's networks as the paper draws them, on Boost.Graph. They are references for the tests and
// baselines for the benchmarks: short, slow, and only for numbers that fit 64 bits with ease.
#pragma once

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/successive_shortest_path_nonnegative_weights.hpp>
#include <cstdint>
#include <vector>

#include "resched/model/detail/problem.hpp"

namespace resched::detail {

struct PaperNetwork {
  struct Arc {
    Index from;
    Index to;
    Index capacity;
    std::int64_t weight;
    Index machine = -1;  ///< On an arc that seats a job; the job is then `from`.
  };
  Index jobs = 0;  ///< The jobs are the first nodes, followed by the source and the sink.
  Index nodes = 0;
  std::vector<Arc> arcs;

  [[nodiscard]] Index source() const { return jobs; }
  [[nodiscard]] Index sink() const { return jobs + 1; }

  explicit PaperNetwork(const Problem& problem) : jobs(problem.jobs), nodes(problem.jobs + 2) {
    for (Index job = 0; job < jobs; ++job) arcs.push_back({source(), job, 1, 0});
  }

  /// Adds the machine's last `places` places, each leading to `outlet`.
  void add_places(const Problem& problem, Index machine, Index places, Index outlet,
                  std::int64_t per_value) {
    for (Index place = 1; place <= places; ++place) {
      const std::size_t before = arcs.size();
      for (Index job = 0; job < jobs; ++job) {
        if (!problem.allows(job, machine)) continue;
        const std::int64_t flow_time =
            place * problem.duration(job, machine) + problem.ready[machine];
        arcs.push_back(
            {job, nodes, 1, per_value * flow_time + problem.price(job, machine), machine});
      }
      if (arcs.size() > before) arcs.push_back({nodes++, outlet, 1, 0});
    }
  }
};

/// Algorithm 1: every job to each of the last `places` places of every machine.
inline PaperNetwork position_graph(const Problem& problem, Index places) {
  PaperNetwork network(problem);
  for (Index machine = 0; machine < problem.machines; ++machine)
    network.add_places(problem, machine, places, network.sink(), problem.total_price + 1);
  return network;
}

/// Section 3.2: the open machines' places all drain through one arc that carries `moves` jobs.
inline PaperNetwork new_machines_network(const Problem& problem, Index moves) {
  PaperNetwork network(problem);
  const Index gate = network.nodes++;
  network.arcs.push_back({gate, network.sink(), moves, 0});
  for (Index machine = 0; machine < problem.machines; ++machine) {
    const bool old = problem.closed[machine] != 0;
    network.add_places(problem, machine, old ? problem.jobs : moves, old ? network.sink() : gate,
                       problem.total_price + 1);
  }
  return network;
}

inline Assignment solve_on_boost(const PaperNetwork& network) {
  using Traits = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>;
  using Properties = boost::property<
      boost::edge_capacity_t, std::int64_t,
      boost::property<boost::edge_residual_capacity_t, std::int64_t,
                      boost::property<boost::edge_reverse_t, Traits::edge_descriptor,
                                      boost::property<boost::edge_weight_t, std::int64_t>>>>;
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Properties>
      graph(network.nodes);
  std::vector<Traits::edge_descriptor> edges;
  const auto connect = [&](Index from, Index to, std::int64_t capacity, std::int64_t weight) {
    const Traits::edge_descriptor forward = boost::add_edge(from, to, graph).first;
    const Traits::edge_descriptor backward = boost::add_edge(to, from, graph).first;
    boost::put(boost::edge_capacity, graph, forward, capacity);
    boost::put(boost::edge_weight, graph, forward, weight);
    boost::put(boost::edge_weight, graph, backward, -weight);
    boost::put(boost::edge_reverse, graph, forward, backward);
    boost::put(boost::edge_reverse, graph, backward, forward);
    edges.push_back(forward);
  };
  for (const PaperNetwork::Arc& arc : network.arcs)
    connect(arc.from, arc.to, arc.capacity, arc.weight);
  // Boost's distances overflow on a node that it cannot reach. So a new source feeds exactly one
  // unit for each job, and has an arc to every node that is too dear to be used.
  const Index feed = static_cast<Index>(boost::add_vertex(graph));
  const Index drain = static_cast<Index>(boost::add_vertex(graph));
  connect(feed, network.source(), network.jobs, 0);
  connect(network.sink(), drain, network.jobs, 0);
  for (Index node = 0; node < network.nodes; ++node) connect(feed, node, 1, std::int64_t{1} << 58);
  boost::successive_shortest_path_nonnegative_weights(graph, feed, drain);
  Assignment assignment(network.jobs);
  for (std::size_t index = 0; index < network.arcs.size(); ++index) {
    const PaperNetwork::Arc& arc = network.arcs[index];
    if (arc.machine >= 0 && boost::get(boost::edge_residual_capacity, graph, edges[index]) == 0)
      assignment[arc.from] = arc.machine;
  }
  return assignment;
}

}  // namespace resched::detail
