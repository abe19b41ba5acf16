// Goes on from a plan that has been reviewed. resched.hpp leaves this header out, so that only its
// users compile it.
#pragma once

#include <utility>

#include "resched/model/earlier_plan.hpp"
#include "resched/model/result.hpp"
#include "resched/placement/lower.hpp"
#include "resched/search/control.hpp"

#ifdef RESCHED_COMPILED
namespace resched::detail {
Result amend_in_library(const Lowered& lowered, const EarlierPlan& earlier, Objective objective,
                        const Goal& goal, const Options& options, const Control& control);
}  // namespace resched::detail
#else
#include "resched/amend/amendment.hpp"
#endif

namespace resched {

/// A plan for the instance as it is today, with as few jobs as it can find placed otherwise than in
/// the earlier one. The result lists those as `amended`. It keeps the goal's budget, target and
/// waves, and its value is no worse than the earlier plan's. Where that cannot be had, the value is
/// within 0.1% of the best that it finds, or within the goal's epsilon.
///
/// Moves, cost and bounds count from the instance's present schedule, as ever. A job that the
/// earlier plan lacks counts as planned to stay, and a new one may go anywhere.
template <Scalar Time, Scalar Cost>
Result amend(const Instance<Time, Cost>& instance, const EarlierPlan& earlier, Objective objective,
             const Goal& goal = {}, const Options& options = {}) {
  const detail::Control control(options);
  detail::check_goal(goal);
  if (options.start)
    throw InvalidInput("an amendment starts from its earlier plan, and takes no other start");
  const detail::Lowered lowered = detail::lower_with_rules(instance, objective, goal);
#ifdef RESCHED_COMPILED
  Result result = detail::amend_in_library(lowered, earlier, objective, goal, options, control);
#else
  Result result = detail::run_amendment(lowered, earlier, objective, goal, options, control);
#endif
  return earlier.dropped_jobs ? detail::without_claims(std::move(result)) : result;
}

}  // namespace resched
