// Hands flow networks to the peers: the papers' own, and the ladder, which is smaller.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "apart.hpp"
#include "lemon.hpp"
#include "resched/flow_time/paper_networks.hpp"
#include "resched/lowering/lower.hpp"
#include "resched/lowering/score.hpp"

namespace bench {

using resched::detail::Index;
using resched::detail::PaperNetwork;

struct LemonTime {
  double seconds = HUGE_VAL;
  std::string method{};
};

/// The fastest of LEMON's methods. `solve` runs one, and each must find the optimum `wanted`.
inline LemonTime fastest_on_lemon(const std::function<FlowAnswer(Lemon)>& solve,
                                  const resched::Number& wanted) {
  constexpr double patience = 30;  // Seconds, until one method has finished.
  constexpr double set_up = 3;     // Seconds for building the graph, which is not timed.
  LemonTime best;
  for (const Lemon method : {Lemon::partial_augment, Lemon::altering_list, Lemon::block_search,
                             Lemon::candidate_list, Lemon::push}) {
    const std::optional<FlowAnswer> answer =
        run_apart(std::min(patience, 1.5 * best.seconds) + set_up, [&] { return solve(method); });
    if (!answer || answer->cost < 0) continue;
    require(wanted == answer->cost, "LEMON's optimum differs");
    if (answer->seconds < best.seconds)
      best = {answer->seconds,
              method >= Lemon::partial_augment ? "cost scaling" : "network simplex"};
  }
  return best;
}

/// The source's arcs become supplies, which saves LEMON a node.
inline LemonTime lemon_time(const resched::detail::Lowered& lowered, const PaperNetwork& network,
                            const resched::Result& ours) {
  FlowProblem problem{std::vector<int>(network.nodes), {}};
  for (const PaperNetwork::Arc& arc : network.arcs) {
    arc.from == network.source()
        ? void(problem.supply[arc.to] = 1)
        : problem.arcs.push_back({arc.from, arc.to, arc.capacity, arc.weight});
  }
  problem.supply[network.sink()] = -network.jobs;
  return fastest_on_lemon(
      [&](Lemon method) { return solve_on_lemon(problem, method); },
      ours.value / lowered.time_unit * (lowered.problem.total_price + 1) + ours.cost);
}

/// Adds a chain with a node for each duration on the machine, longest first. The k-th job to pass
/// from one node to the next pays k times the difference; `copies` machines share the chain.
inline void add_ladder(PaperNetwork& network, const resched::detail::Problem& problem,
                       Index machine, Index copies, Index places, Index outlet) {
  std::map<Int, std::vector<Index>, std::greater<>> by_duration;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (problem.allows(job, machine)) by_duration[problem.duration(job, machine)].push_back(job);
  }
  Index above = 0;
  for (auto rung = by_duration.begin(); rung != by_duration.end();) {
    const Index node = network.nodes++;
    for (const Index job : rung->second)
      network.arcs.push_back({job, node, 1, problem.price(job, machine)});
    above += static_cast<Index>(rung->second.size());
    const Int duration = rung->first;
    const bool last = ++rung == by_duration.end();
    const Int drop = duration - (last ? 0 : rung->first);
    for (Index place = 1; place <= places && (place - 1) * copies < above; ++place)
      network.arcs.push_back(
          {node, last ? outlet : node + 1, copies, (problem.total_price + 1) * place * drop});
  }
}

/// Adds our time beside LEMON's on the faster of the two networks.
inline void add_beside_lemon(Report& report, const std::string& work, double ours,
                             const LemonTime& ladder, const LemonTime& paper) {
  const LemonTime& best = ladder.seconds <= paper.seconds ? ladder : paper;
  report.versus(work, ours, "LEMON, " + best.method, best.seconds);
}

inline double boost_seconds(const resched::Instance<>& instance,
                            const resched::detail::Lowered& lowered, const PaperNetwork& arcs,
                            const resched::Result& ours) {
  const resched::flow_time::Network network = drawn(lowered, arcs);
  return seconds([&] {
    const resched::Evaluation found = evaluate(instance, cheapest_schedule(network).value());
    require(found.flow_time == ours.value && found.cost == ours.cost,
            "Boost.Graph's optimum differs");
  });
}

}  // namespace bench
