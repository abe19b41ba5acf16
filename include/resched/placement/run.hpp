// The frame for the algorithms that keep placement rules.
// The others need not compile their lowering.
#pragma once

#include "resched/placement/lower.hpp"
#include "resched/search/run.hpp"

namespace resched::detail {

/// `MayRound` is always true. Unless it is a parameter, g++ 12 never instantiates run_lowered.
template <Scalar Time, Scalar Cost, bool MayRound = true>
Result run_with_rules(const Instance<Time, Cost>& instance, Objective objective,
                      Algorithm algorithm, const Goal& goal, const Options& options,
                      const Method& method) {
  const Control control(options);
  check_goal(goal);
  return linked<run_lowered<MayRound>>()(lower_with_rules(instance, objective, goal), objective,
                                         algorithm, goal, options, control, method);
}

}  // namespace resched::detail
