// States the penalty in a problem: its value is 0, until the weighted rules add theirs.
#pragma once

#include <memory>

#include "resched/lowering/summed_objective.hpp"
#include "resched/rules/lower.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
void lower_penalty(const Instance<Time, Cost>& instance, Lowered& lowered) {
  if (!lowered.impossible.empty()) return;
  lower_rules(instance, lowered);
  lowered.problem.objective = std::make_shared<const SummedObjective>(SummedObjective::Range{0});
  lowered.time_unit = 1;
}

}  // namespace resched::detail
