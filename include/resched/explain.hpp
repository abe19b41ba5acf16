// Why a plan is as it is. Every figure is computed from the instance's own numbers.
#pragma once

#include "resched/audit/explainer.hpp"
#include "resched/rules.hpp"

namespace resched {

/// For a job that moves: what would get worse if it alone stayed. For any other: what keeps it from
/// each other machine. Throws InvalidInput unless the schedule is valid.
template <Scalar Time, Scalar Cost>
Explanation explain(const Instance<Time, Cost>& instance, const Schedule& schedule,
                    Objective objective, JobId job) {
  return detail::Explainer<Time, Cost>(instance, rules_of(instance), schedule, objective).of(job);
}

/// What holds a machine's load where it is.
template <Scalar Time, Scalar Cost>
Explanation explain(const Instance<Time, Cost>& instance, const Schedule& schedule,
                    Objective objective, MachineId machine) {
  return detail::Explainer<Time, Cost>(instance, rules_of(instance), schedule, objective)
      .of(machine);
}

}  // namespace resched
