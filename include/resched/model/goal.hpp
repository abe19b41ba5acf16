#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "resched/model/number.hpp"

namespace resched {

enum class Objective {
  flow_time,    ///< The sum of completion times, each counted from the job's release.
  makespan,     ///< The latest completion time.
  utilization,  ///< The highest usage over capacity, of any machine and resource.
  imbalance,    ///< How far the loads lie outside their bands; see Instance::set_even.
  machines,     ///< The upkeep of the machines that hold a job; by default, their number.
  penalty,      ///< No value of its own: only that of the weighted rules; see add_rule().
  tardiness,    ///< The sum of the times by which jobs miss their due dates, each times its weight.
  weighted_flow_time  ///< As flow_time, with each job's part times its weight.
};

constexpr std::string_view name_of(Objective objective) {
  if (objective == Objective::utilization) return "utilization";
  if (objective == Objective::imbalance) return "imbalance";
  if (objective == Objective::machines) return "machines";
  if (objective == Objective::penalty) return "penalty";
  if (objective == Objective::tardiness) return "tardiness";
  if (objective == Objective::weighted_flow_time) return "weighted-flow-time";
  return objective == Objective::flow_time ? "flow-time" : "makespan";
}

constexpr std::optional<Objective> objective_named(std::string_view name) {
  if (name == "flow-time") return Objective::flow_time;
  if (name == "makespan") return Objective::makespan;
  if (name == "utilization" || name == "utilisation") return Objective::utilization;
  if (name == "imbalance") return Objective::imbalance;
  if (name == "machines") return Objective::machines;
  if (name == "penalty") return Objective::penalty;
  if (name == "tardiness") return Objective::tardiness;
  if (name == "weighted-flow-time") return Objective::weighted_flow_time;
  return std::nullopt;
}

/// What to ask for. With nothing set: the best value, then the least cost. Ties go to fewer moves.
struct Goal {
  /// The best value at no more than this cost, then the least cost.
  std::optional<Number> budget{};
  /// The least cost at no more than this value, then the best value.
  std::optional<Number> target{};
  /// A value within 1 + epsilon of the best, at no more cost than the cheapest best schedule.
  /// With a budget: within 1 + epsilon of the best in that budget. For imbalance, whose best is
  /// often 0: at most epsilon above the best.
  std::optional<Number> epsilon{};
  /// The budget is the least cost that any schedule has: a drain.
  bool least_budget = false;
  /// Only plans that can be carried out safely in waves, with at most this many moves into or out
  /// of a machine in each.
  std::optional<int> waves{};
  /// Then choose the leader of each group that has one, so that the machines lead evenly.
  bool even_leaders = false;
  /// The least total, which is the value plus this times the cost, and then the least cost.
  std::optional<Number> cost_weight{};
};

namespace detail {

/// Whether its value is a sum, to which weighted rules can add.
constexpr bool takes_weights(Objective objective) {
  return objective == Objective::imbalance || objective == Objective::machines ||
         objective == Objective::penalty;
}

inline std::string objective_words(Objective objective) {
  std::string words(name_of(objective));
  for (char& symbol : words) symbol = symbol == '-' ? ' ' : symbol;
  return words;
}

/// Whether it reads the jobs' weights.
constexpr bool weighs_jobs(Objective objective) {
  return objective == Objective::tardiness || objective == Objective::weighted_flow_time;
}

/// Whether each job adds to the value, by when it ends.
constexpr bool sums_times(Objective objective) {
  return objective == Objective::flow_time || weighs_jobs(objective);
}

/// Whether the value is made of completion times, so that the order on a machine can matter.
constexpr bool is_timed(Objective objective) {
  return sums_times(objective) || objective == Objective::makespan;
}

inline void check_goal(const Goal& goal) {
  if (goal.budget && goal.least_budget)
    throw InvalidInput("goal: give a budget or least_budget, not both");
  if (goal.target && (goal.budget || goal.least_budget || goal.epsilon))
    throw InvalidInput("goal: a target cannot be combined with a budget or epsilon");
  if (goal.cost_weight && (goal.target || goal.epsilon))
    throw InvalidInput("goal: a cost weight cannot be combined with a target or epsilon");
  if (goal.cost_weight.value_or(0) < 0)
    throw InvalidInput("goal: the cost weight must not be negative");
  if (goal.budget && *goal.budget < 0) throw InvalidInput("goal: the budget must not be negative");
  if (goal.target && *goal.target < 0) throw InvalidInput("goal: the target must not be negative");
  if (goal.waves.value_or(1) < 1) throw InvalidInput("goal: waves must allow at least 1 move");
  if (goal.epsilon && *goal.epsilon <= 0) throw InvalidInput("goal: epsilon must be positive");
}

}  // namespace detail
}  // namespace resched
