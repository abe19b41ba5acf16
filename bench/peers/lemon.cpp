// Built as C++17, which LEMON 1.3.1 needs.
#include "lemon.hpp"

#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <chrono>
#include <cmath>

namespace bench {

FlowAnswer solve_on_lemon(FlowProblem problem, Lemon method) {
  using Graph = lemon::StaticDigraph;
  using Scaling = lemon::CostScaling<Graph, int, std::int64_t>;
  using Simplex = lemon::NetworkSimplex<Graph, int, std::int64_t>;
  std::stable_sort(problem.arcs.begin(), problem.arcs.end(),
                   [](const FlowProblem::Arc& left, const FlowProblem::Arc& right) {
                     return left.from < right.from;
                   });
  std::vector<std::pair<int, int>> ends;
  ends.reserve(problem.arcs.size());
  for (const FlowProblem::Arc& arc : problem.arcs) ends.emplace_back(arc.from, arc.to);
  Graph graph;
  graph.build(static_cast<int>(problem.supply.size()), ends.begin(), ends.end());
  Graph::ArcMap<int> capacity(graph);
  Graph::ArcMap<std::int64_t> cost(graph);
  Graph::NodeMap<int> supply(graph);
  for (int arc = 0; arc < graph.arcNum(); ++arc) {
    capacity[Graph::arc(arc)] = problem.arcs[arc].capacity;
    cost[Graph::arc(arc)] = problem.arcs[arc].cost;
  }
  for (int node = 0; node < graph.nodeNum(); ++node)
    supply[Graph::node(node)] = problem.supply[node];
  const auto timed = [&](auto&& solver, auto setting) -> FlowAnswer {
    solver.upperMap(capacity).costMap(cost).supplyMap(supply);
    const auto began = std::chrono::steady_clock::now();
    const bool solved = solver.run(setting) == solver.OPTIMAL;
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
    return solved ? FlowAnswer{solver.totalCost(), taken.count()} : FlowAnswer{-1, HUGE_VAL};
  };
  switch (method) {
    case Lemon::block_search:
      return timed(Simplex(graph), Simplex::BLOCK_SEARCH);
    case Lemon::altering_list:
      return timed(Simplex(graph), Simplex::ALTERING_LIST);
    case Lemon::candidate_list:
      return timed(Simplex(graph), Simplex::CANDIDATE_LIST);
    case Lemon::partial_augment:
      return timed(Scaling(graph), Scaling::PARTIAL_AUGMENT);
    case Lemon::push:
      return timed(Scaling(graph), Scaling::PUSH);
  }
  return {-1, HUGE_VAL};
}

}  // namespace bench
