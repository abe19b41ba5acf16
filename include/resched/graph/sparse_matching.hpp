#pragma once

#include <optional>
#include <vector>

#include "resched/graph/min_cost_flow.hpp"

namespace resched::detail {

struct MatchingEdge {
  Index left;
  Index right;
  Wide cost;  ///< Not negative.
};

/// The edges of a least-cost matching that covers every left node; nothing if none does.
inline std::optional<std::vector<MatchingEdge>> match_all(Index lefts, Index rights,
                                                          const std::vector<MatchingEdge>& edges) {
  MinCostFlow<Wide> network;
  for (Index node = 0; node < lefts + rights; ++node) network.add_node(node < lefts ? 1 : -1);
  for (const MatchingEdge& edge : edges)
    network.add_arc(edge.left, lefts + edge.right, 1, edge.cost);
  network.freeze();
  for (Index left = 0; left < lefts; ++left) {
    if (!network.route(left)) return std::nullopt;
  }
  std::vector<MatchingEdge> chosen;
  for (Index edge = 0; edge < count_of(edges); ++edge) {
    if (network.flow(edge) > 0) chosen.push_back(edges[edge]);
  }
  return chosen;
}

}  // namespace resched::detail
