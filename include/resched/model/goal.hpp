#pragma once

#include <optional>
#include <string_view>

#include "resched/model/number.hpp"

namespace resched {

enum class Objective {
  flow_time,  ///< The sum of completion times.
  makespan    ///< The latest completion time.
};

constexpr std::string_view name_of(Objective objective) {
  return objective == Objective::flow_time ? "flow-time" : "makespan";
}

/// What to ask for. With nothing set: the best value, then the least cost. Ties go to fewer moves.
struct Goal {
  /// The best value at no more than this cost, then the least cost.
  std::optional<Number> budget{};
  /// The least cost at no more than this value, then the best value.
  std::optional<Number> target{};
  /// A value within 1 + epsilon of the best, at no more cost than the cheapest best schedule.
  /// With a budget: within 1 + epsilon of the best in that budget.
  std::optional<Number> epsilon{};
  /// The budget is the least cost that any schedule has: a drain.
  bool least_budget = false;
};

}  // namespace resched
