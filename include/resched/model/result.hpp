#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/algorithm.hpp"
#include "resched/model/goal.hpp"
#include "resched/model/number.hpp"
#include "resched/model/schedule.hpp"
#include "resched/model/statistics.hpp"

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

/// A plan that is nearly as good as a result's, and much cheaper.
struct Alternative {
  Number value{};
  Number cost{};
  Goal goal{};  ///< Asks for a plan like it.
};

/// A plan, and what is proven about it. Check has_schedule() before you use the plan.
struct Result {
  Status status = Status::unknown;
  Objective objective = Objective::flow_time;
  Algorithm algorithm = Algorithm::automatic;  ///< The one that ran.
  Schedule schedule{};        ///< `schedule[machine]` has its jobs in running order.
  std::vector<Move> moves{};  ///< In the order of the jobs' names.
  Number value{};
  Number value_bound{};  ///< Proven: no schedule within the budget has a lower value.
  Number cost{};
  Number cost_bound{};   ///< Proven: no schedule as good as this one costs less.
  Number forced_cost{};  ///< The least cost of any schedule, and so the least budget that will do.
  /// The search ran on numbers rounded down to fit 61 bits. Every claim here still holds for the
  /// instance's own numbers.
  bool rounded = false;
  std::string reason{};  ///< Why there is no schedule, or what an approximation has proven.
  double seconds = 0;
  /// Without epsilon or a target: a makespan or utilization within 1% of the bound, or an imbalance
  /// within 0.01 of it, that costs at most four fifths as much.
  std::optional<Alternative> cheaper{};

  std::vector<Placement> placements{};    ///< Of the new jobs, in the order of their names.
  std::vector<MachineId> destinations{};  ///< By index_of(job); read it through machine_of().

  std::vector<int>
      waves{};  ///< For each of `moves`: its wave, from 1. Empty unless the goal asked.
  std::optional<int> wave_limit{};           ///< The goal's `waves`.
  std::vector<PartStatistics> statistics{};  ///< Empty for flow time.
  /// In the order of their names. Nothing unless the goal has `even_leaders`.
  std::optional<std::vector<JobId>> leaders{};
  bool has_budget = false;              ///< If not, `value_bound` holds at any cost.
  bool start_passed_over = false;       ///< `Options::start` was of no use, and `reason` says why.
  std::optional<Number> cost_weight{};  ///< The goal's. With one, `optimal` speaks of the total.
  Number total_bound{};               ///< Proven: no schedule within the budget has a lower total.
  std::optional<Number> wave_size{};  ///< Set by limit_wave_size().
  /// Set it to the length that a machine sends, and receives, in a second. Tables and pages then
  /// give each wave's time.
  std::optional<Number> rate{};
  /// Set by amend(): the jobs that are placed otherwise than in the earlier plan, in the order of
  /// their names.
  std::optional<std::vector<JobId>> amended{};
  std::optional<Number> leader_imbalance{};  ///< Set by choose_leaders().

  /// The value, plus the cost times its weight.
  [[nodiscard]] Number total() const { return value + cost_weight.value_or(0) * cost; }
  [[nodiscard]] int wave_count() const {
    return waves.empty() ? 0 : *std::max_element(waves.begin(), waves.end());
  }
  /// Nothing for a job that the schedule does not hold.
  [[nodiscard]] std::optional<MachineId> machine_of(JobId job) const {
    const bool held =
        index_of(job) < destinations.size() && destinations[index_of(job)] != MachineId{-1};
    return held ? std::optional(destinations[index_of(job)]) : std::nullopt;
  }

  [[nodiscard]] bool has_schedule() const {
    return status != Status::infeasible && status != Status::unknown;
  }
  /// What the plan spends by choice.
  [[nodiscard]] Number optional_cost() const { return cost - forced_cost; }
};

namespace detail {

/// For a result whose search has seen only a part of the choices.
inline Result without_claims(Result result) {
  result.status = result.has_schedule() ? Status::feasible : Status::unknown;
  result.value_bound = result.cost_bound = result.forced_cost = result.total_bound = 0;
  return result;
}

inline constexpr std::string_view unfinished_leaders =
    "the search was stopped before the leaders were as even as they can be";

/// The goal has asked for the most even leaders too, so no promise is kept.
inline void note_unfinished_leaders(Result& result) {
  result.status = Status::feasible;
  result.reason.append(result.reason.empty() ? "" : "; ").append(unfinished_leaders);
}

}  // namespace detail

}  // namespace resched
