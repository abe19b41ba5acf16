// BT's flow networks as the paper draws them, on Boost.Graph, for study. A unit of flow runs from
// the source through a job and a place on a machine to the sink, and the cheapest flow that seats
// every job is an optimal schedule. matching() and new_machines() give the same optima far faster.
#pragma once

#include "resched/support/boost.hpp"
// That has to come before Boost.
#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/successive_shortest_path_nonnegative_weights.hpp>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "resched/flow_time/detail/paper_arcs.hpp"
#include "resched/lowering/lower.hpp"

namespace resched::flow_time {

struct Network {
  /// A job in the k-th place from last on a machine.
  struct Seat {
    JobId job;
    MachineId machine;
    int place;
  };

  struct Arc {
    std::int64_t capacity = 0;
    /// The flow time that the seat adds, times more than any schedule costs, plus its price.
    std::int64_t weight = 0;
    std::optional<Seat> seat{};
  };

  using Graph =
      boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Arc>;

  Graph graph{};
  Graph::vertex_descriptor source = 0;
  Graph::vertex_descriptor sink = 0;
  std::size_t machines = 0;  ///< Of the instance.
};

}  // namespace resched::flow_time

namespace resched::detail {

/// Heavier than any schedule, and far from overflowing.
inline constexpr std::int64_t prohibitive_weight = std::int64_t{1} << 58;

inline void require_drawable(const Lowered& lowered) {
  if (!lowered.impossible.empty()) throw InvalidInput(lowered.impossible);
  const Problem& problem = lowered.problem;
  if (!problem.restartable.empty() || !problem.resumed.empty())
    throw Unsupported(
        "the paper's networks need no running jobs; give their machines start times, or use "
        "matching");
  const double heaviest = (static_cast<double>(problem.total_price) + 1) *
                          (static_cast<double>(problem.total_time) + 1) * problem.jobs *
                          problem.jobs;
  if (problem.rounding.any() || heaviest >= static_cast<double>(prohibitive_weight))
    throw Unsupported("the paper's networks need weights that fit 64 bits; use matching");
  constexpr double most_arcs = 1e8;
  if (static_cast<double>(problem.pairs) * problem.jobs > most_arcs)
    throw Unsupported("the paper's networks need at most 10^8 arcs; use matching");
}

inline flow_time::Network drawn(const Lowered& lowered, const PaperNetwork& arcs) {
  flow_time::Network network{flow_time::Network::Graph(arcs.nodes),
                             static_cast<std::size_t>(arcs.source()),
                             static_cast<std::size_t>(arcs.sink()),
                             lowered.machine_ids.size() + lowered.removed_ids.size()};
  for (const PaperNetwork::Arc& arc : arcs.arcs) {
    flow_time::Network::Arc label{arc.capacity, arc.weight};
    if (arc.machine >= 0)
      label.seat = {lowered.job_ids[arc.from], lowered.machine_ids[arc.machine], arc.place};
    boost::add_edge(arc.from, arc.to, label, network.graph);
  }
  return network;
}

/// The seats that a cheapest flow of `jobs` units takes, by Boost's successive shortest paths.
inline std::vector<flow_time::Network::Seat> cheapest_seats(const flow_time::Network& network,
                                                            std::int64_t jobs) {
  using Edge =
      boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>::edge_descriptor;
  using Properties = boost::property<
      boost::edge_capacity_t, std::int64_t,
      boost::property<boost::edge_residual_capacity_t, std::int64_t,
                      boost::property<boost::edge_reverse_t, Edge,
                                      boost::property<boost::edge_weight_t, std::int64_t>>>>;
  const std::size_t nodes = boost::num_vertices(network.graph);
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Properties>
      graph(nodes + 2);
  const auto connect = [&](std::size_t from, std::size_t to, std::int64_t capacity,
                           std::int64_t weight) {
    const Edge forward = boost::add_edge(from, to, graph).first;
    const Edge backward = boost::add_edge(to, from, graph).first;
    boost::put(boost::edge_capacity, graph, forward, capacity);
    boost::put(boost::edge_weight, graph, forward, weight);
    boost::put(boost::edge_weight, graph, backward, -weight);
    boost::put(boost::edge_reverse, graph, forward, backward);
    boost::put(boost::edge_reverse, graph, backward, forward);
    return forward;
  };
  std::vector<std::pair<Edge, flow_time::Network::Seat>> seats;
  for (auto [edge, last] = boost::edges(network.graph); edge != last; ++edge) {
    const flow_time::Network::Arc& arc = network.graph[*edge];
    const Edge copy = connect(boost::source(*edge, network.graph),
                              boost::target(*edge, network.graph), arc.capacity, arc.weight);
    if (arc.seat) seats.emplace_back(copy, *arc.seat);
  }
  // Boost's distances overflow on a node that it cannot reach. So a new source feeds exactly one
  // unit for each job, and has an arc to every node that is too dear to be used.
  const std::size_t feed = nodes;
  const std::size_t drain = nodes + 1;
  connect(feed, network.source, jobs, 0);
  connect(network.sink, drain, jobs, 0);
  for (std::size_t node = 0; node < nodes; ++node) connect(feed, node, 1, prohibitive_weight);
  boost::successive_shortest_path_nonnegative_weights(graph, feed, drain);
  std::vector<flow_time::Network::Seat> taken;
  for (const auto& [edge, seat] : seats) {
    if (boost::get(boost::edge_residual_capacity, graph, edge) == 0) taken.push_back(seat);
  }
  return taken;
}

}  // namespace resched::detail

namespace resched::flow_time {

/// Algorithm 1: an arc from each job to each of the n places of every machine that may take it.
template <Scalar Time, Scalar Cost>
Network position_network(const Instance<Time, Cost>& instance) {
  const detail::Lowered lowered = detail::lower(instance);
  detail::require_drawable(lowered);
  return detail::drawn(lowered, detail::position_network(lowered.problem, lowered.problem.jobs));
}

/// Section 3.2: the same, but the machines that are not closed take at most `moves` jobs.
template <Scalar Time, Scalar Cost>
Network new_machines_network(const Instance<Time, Cost>& instance, int moves) {
  if (moves < 0) throw InvalidInput("the number of moves must not be negative");
  const detail::Lowered lowered = detail::lower(instance);
  detail::require_drawable(lowered);
  return detail::drawn(lowered, detail::new_machines_network(
                                    lowered.problem, std::min(moves, lowered.problem.jobs)));
}

/// The schedule of a cheapest flow; nothing if no flow seats every job.
inline std::optional<Schedule> cheapest_schedule(const Network& network) {
  const std::size_t jobs = boost::out_degree(network.source, network.graph);
  std::vector<Network::Seat> seats =
      detail::cheapest_seats(network, static_cast<std::int64_t>(jobs));
  if (seats.size() != jobs) return std::nullopt;
  std::sort(seats.begin(), seats.end(), [](const Network::Seat& left, const Network::Seat& right) {
    return left.place > right.place;
  });
  Schedule schedule{std::vector<std::vector<JobId>>(network.machines)};
  for (const Network::Seat& seat : seats)
    schedule.queues[index_of(seat.machine)].push_back(seat.job);
  return schedule;
}

}  // namespace resched::flow_time
