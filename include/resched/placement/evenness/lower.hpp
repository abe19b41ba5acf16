// States the imbalance in a problem: its value is that of the measures.
#pragma once

#include <memory>
#include <vector>

#include "resched/rules/lower.hpp"
#include "resched/rules/measures.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
void lower_imbalance(const Instance<Time, Cost>& instance, Lowered& lowered) {
  const std::vector<Even> measures = checked_measures(instance, lowered.named_jobs);
  if (!lowered.impossible.empty()) return;
  lower_rules(instance, lowered);
  lowered.problem.objective =
      std::make_shared<const SummedObjective>(lower_measures(instance, lowered, measures));
}

}  // namespace resched::detail
