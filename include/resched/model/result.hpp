#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/algorithm.hpp"
#include "resched/model/goal.hpp"
#include "resched/model/number.hpp"
#include "resched/model/schedule.hpp"

namespace resched {

enum class Status {
  optimal,     ///< Value and cost are both proven for the goal.
  guaranteed,  ///< The promise of epsilon, or of the named approximation, is proven.
  feasible,    ///< Valid; the bounds say how good.
  infeasible,  ///< Proven to have no schedule; `reason` says why.
  unknown      ///< Stopped with no schedule.
};

constexpr std::string_view name_of(Status status) {
  constexpr std::array<std::string_view, 5> names = {"optimal", "guaranteed", "feasible",
                                                     "infeasible", "unknown"};
  return names.at(static_cast<std::size_t>(status));
}

struct Result {
  Status status = Status::unknown;
  Objective objective = Objective::flow_time;
  Algorithm algorithm = Algorithm::automatic;  ///< The one that ran.
  Schedule schedule{};
  std::vector<Move> moves{};  ///< In the order of the jobs' names.
  Number value{};
  Number value_bound{};  ///< Proven: no schedule within the budget has a lower value.
  Number cost{};
  Number cost_bound{};   ///< Proven: no schedule as good as this one costs less.
  Number forced_cost{};  ///< The least cost of any schedule, and so the least budget that will do.
  /// The numbers did not fit the exact range. The status then holds for them as rounded down.
  bool rounded = false;
  std::string reason{};  ///< Why there is no schedule, or what an approximation has proven.
  double seconds = 0;

  [[nodiscard]] bool has_schedule() const {
    return status != Status::infeasible && status != Status::unknown;
  }
  /// What the plan spends by choice.
  [[nodiscard]] Number optional_cost() const { return cost - forced_cost; }
};

}  // namespace resched
