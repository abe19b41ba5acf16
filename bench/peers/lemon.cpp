// Built as C++17, which LEMON 1.3.1 needs.
#include "lemon.hpp"

#include <lemon/network_simplex.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <chrono>
#include <cmath>

namespace bench {

FlowAnswer solve_on_lemon(FlowProblem problem) {
  using Graph = lemon::StaticDigraph;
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
  FlowAnswer best{-1, HUGE_VAL};
  for (const Simplex::PivotRule rule :
       {Simplex::BLOCK_SEARCH, Simplex::ALTERING_LIST, Simplex::CANDIDATE_LIST}) {
    Simplex simplex(graph);
    simplex.upperMap(capacity).costMap(cost).supplyMap(supply);
    const auto began = std::chrono::steady_clock::now();
    const bool solved = simplex.run(rule) == Simplex::OPTIMAL;
    const double taken =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    if (solved && taken < best.seconds) best = {simplex.totalCost(), taken};
  }
  return best;
}

}  // namespace bench
