// Judges any schedule straight from the instance. It shares no code with the solvers.
#pragma once

#include <vector>

#include "resched/audit/schedule.hpp"
#include "resched/model/detail/result_units.hpp"

namespace resched {

/// Judges any schedule, with code that the solvers do not share.
template <Scalar Time, Scalar Cost>
Evaluation evaluate(const Instance<Time, Cost>& instance, const Schedule& schedule) {
  return detail::evaluate_for(instance, schedule, Objective::imbalance);
}

/// What a result's numbers stand for: `length` is the unit of its value, and `cost` that of its
/// cost.
template <Scalar Time, Scalar Cost>
Units units_of(const Instance<Time, Cost>& instance, Objective objective) {
  return detail::result_units(instance, objective);
}

/// What the imbalance counts: the instance's own measures, or else the default ones.
template <Scalar Time, Scalar Cost>
std::vector<Even> measures_of(const Instance<Time, Cost>& instance) {
  return detail::measures_of(instance, instance.jobs());
}

}  // namespace resched
