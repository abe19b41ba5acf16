// States makespan or utilization in a problem.
#pragma once

#include <memory>
#include <utility>

#include "resched/placement/peak/utilization.hpp"
#include "resched/rules/lower.hpp"

namespace resched::detail {

/// The problem has that objective already.
template <Scalar Time, Scalar Cost>
void lower_makespan(const Instance<Time, Cost>& instance, Lowered& lowered) {
  if (lowered.impossible.empty() && !lowered.rule.empty()) lower_rules(instance, lowered);
}

template <Scalar Time, Scalar Cost>
void lower_utilization(const Instance<Time, Cost>& instance, Lowered& lowered) {
  if (instance.resources().empty())
    throw InvalidInput("utilization is usage over capacity, and no machine has a capacity");
  if (!lowered.impossible.empty()) return;
  MeasuredCapacities measured;
  lower_rules(instance, lowered, &measured);
  const auto objective = std::make_shared<const UtilizationObjective>(
      lowered.problem, std::move(measured.ticks), measured.least_rounded);
  lowered.problem.objective = objective;
  lowered.time_unit = objective->tick();
}

}  // namespace resched::detail
