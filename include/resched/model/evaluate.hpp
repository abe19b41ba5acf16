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

/// When each job of a valid schedule runs: by the machines' names, and then in running order.
template <Scalar Time, Scalar Cost>
std::vector<JobTime> times_of(const Instance<Time, Cost>& instance, const Schedule& schedule) {
  detail::numbering_of(instance).check(schedule);
  std::vector<JobTime> times;
  for (const MachineId machine : instance.machines()) {
    detail::MachineClock<Time, Cost> clock(instance, machine);
    for (const JobId job : schedule[machine]) times.push_back(clock.time(job));
  }
  return times;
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
