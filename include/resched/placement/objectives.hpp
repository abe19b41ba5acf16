// Which strategy serves each objective of the placement search.
#pragma once

#include <memory>
#include <utility>

#include "resched/placement/consolidation/strategy.hpp"
#include "resched/placement/evenness/strategy.hpp"
#include "resched/placement/peak/strategy.hpp"

namespace resched::detail {

inline std::unique_ptr<Strategy> own_strategy(Objective objective) {
  switch (objective) {
    case Objective::imbalance:
      return std::make_unique<EvennessStrategy>();
    case Objective::machines:
      return std::make_unique<ConsolidationStrategy>();
    case Objective::penalty:
      return std::make_unique<Strategy>();
    default:
      return std::make_unique<PeakStrategy>();
  }
}

inline std::unique_ptr<Strategy> strategy_for(const Search& search) {
  const StatedSearch* const stated = search.problem.stated;
  std::unique_ptr<Strategy> own = own_strategy(search.objective);
  return stated != nullptr ? stated->with_rules(search.problem, std::move(own)) : std::move(own);
}

}  // namespace resched::detail
