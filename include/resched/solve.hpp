// The front door. With resched::compiled it brings in the model alone, and no algorithm.
#pragma once

#include "resched/model/result.hpp"
#include "resched/placement/lower.hpp"
#include "resched/search/control.hpp"

#ifdef RESCHED_COMPILED
namespace resched::detail {
Result solve_in_library(const Lowered& lowered, Objective objective, const Goal& goal,
                        const Options& options, Algorithm algorithm, const Control& control);
}  // namespace resched::detail
#else
#include "resched/detail/methods.hpp"
#endif

namespace resched {

/// The best schedule for the goal, by the named algorithm. Without resched::compiled, this compiles
/// them all. Throws InvalidInput for bad input, and Unsupported if the algorithm does not fit.
template <Scalar Time, Scalar Cost>
Result solve(const Instance<Time, Cost>& instance, Objective objective, const Goal& goal,
             const Options& options, Algorithm algorithm) {
  const detail::Control control(options);
  detail::check_goal(goal);
  const detail::Lowered lowered = detail::lower_with_rules(instance, objective, goal);
#ifdef RESCHED_COMPILED
  return detail::solve_in_library(lowered, objective, goal, options, algorithm, control);
#else
  return detail::run_by_name(lowered, objective, goal, options, algorithm, control);
#endif
}

/// The same by the fastest method that fits. It is inlined so that an optimising compiler, given a
/// constant objective, leaves out the other objective's algorithms.
template <Scalar Time, Scalar Cost>
[[gnu::always_inline]] inline Result solve(const Instance<Time, Cost>& instance,
                                           Objective objective, const Goal& goal = {},
                                           const Options& options = {}) {
#ifdef RESCHED_COMPILED
  return solve(instance, objective, goal, options, Algorithm::automatic);
#else
  if (objective == Objective::flow_time) return flow_time::solve(instance, goal, options);
  if (objective == Objective::makespan) return makespan::solve(instance, goal, options);
  if (detail::weighs_jobs(objective))
    return detail::run<detail::spread_empty_jobs, true>(instance, objective, Algorithm::automatic,
                                                        goal, options, detail::run_flow_auto);
  return detail::run_with_rules(instance, objective, Algorithm::automatic, goal, options,
                                detail::run_placement_auto);
#endif
}

}  // namespace resched
