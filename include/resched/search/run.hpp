// The frame around every algorithm: lower the instance, search, and conclude.
#pragma once

#include <algorithm>
#include <concepts>

#include "resched/search/conclude.hpp"
#include "resched/search/list_scheduler.hpp"

namespace resched::detail {

inline Aim aim_of(const Goal& goal, const Lowered& lowered) {
  if (goal.budget && goal.least_budget)
    throw InvalidInput("goal: give a budget or least_budget, not both");
  if (goal.target && (goal.budget || goal.least_budget || goal.epsilon))
    throw InvalidInput("goal: a target cannot be combined with a budget or epsilon");
  if (goal.budget && *goal.budget < 0) throw InvalidInput("goal: the budget must not be negative");
  if (goal.target && *goal.target < 0) throw InvalidInput("goal: the target must not be negative");
  if (goal.epsilon && *goal.epsilon <= 0) throw InvalidInput("goal: epsilon must be positive");
  const auto ticks = [](const Number& amount, const Number& unit, Wide most) {
    return amount.to_double() / unit.to_double() >= static_cast<double>(most)
               ? most
               : (amount / unit).floor();
  };
  Aim aim;
  if (goal.least_budget) aim.budget = lowered.problem.forced_cost;
  if (goal.budget)
    aim.budget = static_cast<Ticks>(ticks(*goal.budget, lowered.cost_unit, tick_range));
  if (goal.target) aim.target = ticks(*goal.target, lowered.time_unit, any_value);
  if (goal.epsilon)
    aim.epsilon = ticks(*goal.epsilon, Number::fraction(1, Aim::billion), 4 * Aim::billion);
  return aim;
}

/// A search of the lowered problem that reports to the caller's progress function.
inline Search start_search(const Lowered& lowered, Objective objective, const Aim& aim,
                           const Control& control, const Options& options) {
  // Concluding takes about as long as lowering did, and longer if each machine must be sorted.
  const double concluding = control.seconds() * (lowered.problem.plain_work ? 1 : 2);
  Search search{lowered.problem, objective, aim, control.reserving(concluding)};
  search.proof.cost_at_least(lowered.problem.forced_cost);
  if (options.on_progress) {
    search.observer = [&lowered, &options](const Search& state) {
      Progress progress{.value_bound = Number::fraction(state.value_bound()) * lowered.time_unit,
                        .seconds = state.control.seconds()};
      if (state.best) {
        progress.value = Number::fraction(state.best->value) * lowered.time_unit;
        progress.cost = Number(state.best->cost) * lowered.cost_unit;
      }
      options.on_progress(progress);
    };
  }
  return search;
}

template <Scalar Time, Scalar Cost, std::invocable<Search&> Method>
Result run(const Instance<Time, Cost>& instance, Objective objective, Algorithm algorithm,
           const Goal& goal, const Options& options, const Method& method) {
  const Control control(options);
  const Lowered lowered = lower(instance);
  const Problem& problem = lowered.problem;
  const Aim aim = aim_of(goal, lowered);
  if (!lowered.impossible.empty())
    return {.status = Status::infeasible,
            .objective = objective,
            .algorithm = algorithm,
            .reason = lowered.impossible,
            .seconds = control.seconds()};
  Search search = start_search(lowered, objective, aim, control, options);
  search.algorithm = algorithm;
  if (problem.jobs == 0) {
    search.offer({});
  } else if (aim.budget >= problem.forced_cost) {
    method(search);
    // A valid present schedule stays unless the new one is strictly better. Any plan beats none.
    const bool present_is_valid =
        problem.forced_moves == 0 &&
        std::find(problem.home.begin(), problem.home.end(), no_home) == problem.home.end();
    if (!search.best || (present_is_valid && !search.fewest_moves))
      search.offer(cheapest_assignment(problem));
  }
  return conclude(instance, lowered, search);
}

}  // namespace resched::detail
