// Hands the papers' networks to the peers.
#pragma once

#include "harness.hpp"
#include "lemon.hpp"
#include "resched/flow_time/detail/paper_networks.hpp"
#include "resched/model/detail/lowering.hpp"
#include "resched/model/detail/score.hpp"

namespace bench {

/// The source's arcs become supplies, which saves LEMON a node.
inline double lemon_seconds(const resched::detail::Lowered& lowered,
                            const resched::detail::PaperNetwork& network,
                            const resched::Result& ours) {
  FlowProblem problem{std::vector<int>(network.nodes), {}};
  for (const resched::detail::PaperNetwork::Arc& arc : network.arcs) {
    arc.from == network.source()
        ? void(problem.supply[arc.to] = 1)
        : problem.arcs.push_back({arc.from, arc.to, arc.capacity, arc.weight});
  }
  problem.supply[network.sink()] = -network.jobs;
  const FlowAnswer answer = solve_on_lemon(std::move(problem));
  require(
      ours.value / lowered.time_unit * (lowered.problem.total_price + 1) + ours.cost == answer.cost,
      "LEMON's optimum differs");
  return answer.seconds;
}

inline double boost_seconds(const resched::detail::Lowered& lowered,
                            const resched::detail::PaperNetwork& network,
                            const resched::Result& ours) {
  return seconds([&] {
    require(
        ours.cost ==
            score_of(lowered.problem, resched::Objective::flow_time, solve_on_boost(network)).cost,
        "Boost.Graph's optimum differs");
  });
}

}  // namespace bench
