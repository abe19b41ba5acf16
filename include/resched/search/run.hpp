// The frame around every algorithm: lower the instance, search, and conclude.
#pragma once

#include <algorithm>
#include <utility>

#include "resched/model/detail/lowering.hpp"
#include "resched/search/conclude.hpp"
#include "resched/search/own_numbers.hpp"
#include "resched/search/trim.hpp"
#include "resched/support/linked.hpp"

namespace resched::detail {

/// `goal` has its budget as a number.
inline Aim aim_of(const Goal& goal, const Lowered& lowered) {
  const auto ticks = [](const Number& amount, const Number& unit, Wide most) {
    return amount.to_double() / unit.to_double() >= static_cast<double>(most)
               ? most
               : (amount / unit).floor();
  };
  Aim aim;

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

/// The part of a time limit that is kept for a second search, if rounding calls for one.
inline constexpr int second_search_part = 8;

template <bool MayRound>
void search_with(const Method& method, const Lowered& lowered, const Goal& goal, Search& search) {
  const Problem& problem = search.problem;
  const Control whole = search.control;
  if (problem.rounding.times()) search.control = whole.leaving(second_search_part);
  method(search);
  search.control = whole;
  // A valid present schedule stays unless the new one is strictly better. Any plan beats none.
  if (!search.best || (!search.fewest_moves && problem.present_is_valid()))
    search.offer(cheapest_assignment(problem));
  if constexpr (MayRound) {
    if (search.best && problem.rounding.any()) hold_to_own_numbers(lowered, goal, search, method);
  }
  if (search.best && search.objective == Objective::makespan) {
    const Verdict verdict(lowered, search);
    const Status status = verdict.status();
    // A plan may give up a slight gain, but not a promise or its target.
    const Wide ceiling = status == Status::guaranteed ? verdict.promised_value()
                                                      : search.aim.target.value_or(any_value);
    if (status != Status::optimal)
      drop_slight_gains(search,
                        ceiling - search.slack(std::min<Wide>(ceiling, problem.total_time)));
  }
  if (search.best) spread_empty_jobs(lowered, search);
}

template <bool MayRound>
Result run_lowered(const Lowered& lowered, Objective objective, Algorithm algorithm, Goal goal,
                   const Options& options, const Control& control, const Method& method) {
  Result refusal{.status = Status::infeasible,
                 .objective = objective,
                 .algorithm = algorithm,
                 .reason = lowered.impossible};
  if (goal.least_budget) goal.budget = lowered.forced_cost;
  if (refusal.reason.empty() && goal.budget && *goal.budget < lowered.forced_cost) {
    refusal.cost_bound = refusal.forced_cost = lowered.forced_cost;
    refusal.reason =
        "the budget is too small: the least that would do is " + lowered.forced_cost.to_string();
  }
  if (!refusal.reason.empty()) {
    refusal.seconds = control.seconds();
    return refusal;
  }
  Search search = start_search(lowered, objective, aim_of(goal, lowered), control, options);
  search.algorithm = algorithm;
  search.outermost = true;
  if (lowered.problem.jobs == 0) {
    search.offer({});
  } else {
    search_with<MayRound>(method, lowered, goal, search);
  }
  return conclude(lowered, search);
}

template <Scalar Time, Scalar Cost>
Result run(const Instance<Time, Cost>& instance, Objective objective, Algorithm algorithm,
           const Goal& goal, const Options& options, const Method& method) {
  const Control control(options);
  check_goal(goal);
  return linked<run_lowered<may_round<Time, Cost>>>()(lower(instance, goal), objective, algorithm,
                                                      goal, options, control, method);
}

}  // namespace resched::detail
