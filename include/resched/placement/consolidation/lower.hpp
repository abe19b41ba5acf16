// States the fewest machines in a problem: its value is their upkeep.
#pragma once

#include <memory>

#include "resched/rules/lower.hpp"
#include "resched/rules/upkeep.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
void lower_machines(const Instance<Time, Cost>& instance, Lowered& lowered) {
  if (!lowered.impossible.empty()) return;
  lower_rules(instance, lowered);
  lowered.problem.objective =
      std::make_shared<const SummedObjective>(lower_upkeep(instance, lowered));
}

}  // namespace resched::detail
