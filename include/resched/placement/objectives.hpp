// Which strategy serves each objective of the placement search.
#pragma once

#include <memory>

#include "resched/placement/consolidation/strategy.hpp"
#include "resched/placement/evenness/strategy.hpp"
#include "resched/placement/peak/strategy.hpp"

namespace resched::detail {

inline std::unique_ptr<Strategy> strategy_for(Objective objective) {
  switch (objective) {
    case Objective::imbalance:
      return std::make_unique<EvennessStrategy>();
    case Objective::machines:
      return std::make_unique<ConsolidationStrategy>();
    default:
      return std::make_unique<PeakStrategy>();
  }
}

}  // namespace resched::detail
