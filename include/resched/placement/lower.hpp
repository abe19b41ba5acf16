// The lowering of an instance with its placement rules, for the algorithms that keep them.
#pragma once

#include <memory>
#include <utility>

#include "resched/placement/consolidation/lower.hpp"
#include "resched/placement/evenness/lower.hpp"
#include "resched/placement/leadership.hpp"
#include "resched/placement/localities.hpp"
#include "resched/placement/peak/lower.hpp"
#include "resched/placement/penalty/lower.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
void lower_objective(const Instance<Time, Cost>& instance, Objective objective, Lowered& lowered) {
  switch (objective) {
    case Objective::utilization:
      lower_utilization(instance, lowered);
      break;
    case Objective::imbalance:
      lower_imbalance(instance, lowered);
      break;
    case Objective::machines:
      lower_machines(instance, lowered);
      break;
    case Objective::penalty:
      lower_penalty(instance, lowered);
      break;
    default:
      lower_makespan(instance, lowered);
  }
}

template <Scalar Time, Scalar Cost>
Lowered lower_with_rules(const Instance<Time, Cost>& instance, Objective objective,
                         const Goal& goal = {}) {
  const RuleBook<Time, Cost>* const book = book_of(instance);
  if (book != nullptr) book->require(objective);
  if (sums_times(objective)) return lower(instance, goal, {}, objective);
  Lowered lowered = lower(instance, goal, narrower_by_pools(instance), objective);
  check_rules(instance, lowered.named_jobs);
  if (goal.even_leaders)
    lowered.leadership =
        std::make_shared<const Leadership>(leadership_in(instance, lowered.named_jobs));
  lowered.localities = std::make_shared<const Localities>(instance);
  lowered.units = result_units(instance, objective);
  lower_objective(instance, objective, lowered);
  if (book != nullptr) book->lower(instance, objective, lowered, &lower_with_rules<Time, Cost>);
  const bool is_plain = lowered.rule.empty() && lowered.problem.objective->counts_time();
  if (is_plain || !lowered.impossible.empty()) return lowered;
  lowered.evaluate = [&instance, objective](const Schedule& schedule) {
    return evaluate_for(instance, schedule, objective);
  };
  finish_rules(instance, lowered);
  if (lowered.last_step && lowered.impossible.empty())
    std::exchange(lowered.last_step, nullptr)(lowered);
  return lowered;
}

#ifdef RESCHED_COMPILED
extern template Lowered lower_with_rules(const Instance<>&, Objective, const Goal&);
extern template Lowered lower_with_rules(const Instance<Number, Number>&, Objective, const Goal&);
#endif

}  // namespace resched::detail
