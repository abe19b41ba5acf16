// The frame for the papers' algorithms of makespan, which know no placement rules.
#pragma once

#include "resched/placement/bounds/quick.hpp"
#include "resched/placement/needless_moves.hpp"
#include "resched/search/run.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
Result run_for_makespan(const Instance<Time, Cost>& instance, Algorithm algorithm, const Goal& goal,
                        const Options& options, const Method& method) {
  return run<drop_needless_moves>(instance, Objective::makespan, algorithm, goal, options, method);
}

}  // namespace resched::detail
