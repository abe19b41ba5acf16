// The frame around every algorithm: lower the instance, search, and conclude.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "resched/lowering/lower.hpp"
#include "resched/placement/consolidation/gather.hpp"
#include "resched/placement/local_moves.hpp"
#include "resched/placement/peak/even_counts.hpp"
#include "resched/placement/repair.hpp"
#include "resched/placement/slight_gains.hpp"
#include "resched/search/conclude.hpp"
#include "resched/search/own_numbers.hpp"
#include "resched/support/linked.hpp"

namespace resched::detail {

/// `goal` has its budget as a number.
inline Aim aim_of(const Goal& goal, const Lowered& lowered) {
  const auto ticks = [](const Number& amount, const Number& unit, Wide most) {
    return amount.to_double() / unit.to_double() >= static_cast<double>(most)
               ? most
               : (amount / unit).floor();
  };
  Aim aim{.scale = lowered.problem.objective->scale()};
  if (goal.budget)
    aim.budget = static_cast<Ticks>(ticks(*goal.budget, lowered.cost_unit, tick_range));
  const Problem& problem = lowered.problem;
  const Fractions* fractions = problem.objective->fractions();
  if (goal.target && fractions != nullptr && !problem.rounding.demands) {
    aim.target = fractions->ticks_within(problem, *goal.target);
  } else if (goal.target) {
    aim.target = ticks(*goal.target, lowered.time_unit, any_value);
  }
  // Bounds under rules are proven only up to the highest value that there is.
  if (aim.target && problem.has_rules())
    aim.target = std::min<Wide>(*aim.target, problem.top_value);
  if (goal.epsilon)
    aim.epsilon = ticks(*goal.epsilon, Number::fraction(1, Aim::billion), 4 * Aim::billion);
  return aim;
}

/// A search of the lowered problem that reports to the caller's progress function.
inline Search start_search(const Lowered& lowered, Objective objective, const Aim& aim,
                           const Control& control, const Options& options) {
  // Concluding takes about as long as lowering did, and longer with machines to sort or waves.
  const double concluding =
      control.seconds() * (lowered.problem.plain_work && !lowered.waves ? 1 : 2);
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

/// Refuses a problem that the algorithm does not take under this objective.
inline void require_lowered(Algorithm algorithm, Objective objective, const Lowered& lowered) {
  require_problem(algorithm, objective, lowered.rule);
  const std::vector<Ticks>& release = lowered.singles().release;
  if (release.empty()) return;
  const JobId last = lowered.job_ids[std::ranges::max_element(release) - release.begin()];
  require_releases(algorithm, objective, lowered.rule, lowered.job_name(last));
}

/// The part of a time limit that is kept for a second search, if rounding calls for one.
inline constexpr int second_search_part = 8;

/// `fallback` is a valid schedule within the budget, where the cheapest assignment may not be one.
template <bool MayRound>
void search_with(const Method& method, const Lowered& lowered, const Goal& goal, Search& search,
                 const Assignment& fallback = {}) {
  const Problem& problem = search.problem;
  const Control whole = search.control;
  if (problem.rounding.times()) search.control = whole.leaving(second_search_part);
  method(search);
  search.control = whole;
  // A valid present schedule stays unless the new one is strictly better. Any plan beats none.
  if (!search.best || (!search.fewest_moves && problem.all_may_stay()))
    search.offer(cheapest_assignment(problem));
  if constexpr (MayRound) {
    if (search.best) hold_to_own_numbers(lowered, goal, search, method);
    if (!search.best && goal.budget && !fallback.empty()) search.take(fallback);
  }
  // The last touches go by loads, which do not show the waiting for a release.
  if (!problem.release.empty()) return;
  if (search.best && search.objective != Objective::flow_time) {
    const Wide ceiling = affordable_value(lowered, search);
    if (ceiling >= 0) drop_slight_gains(search, ceiling);
  }
  if (search.best) spread_empty_jobs(lowered, search);
}

/// Repairs first. Gives the answer if that leaves no schedule to go on from.
inline std::optional<Result> search_under_rules(const Method& method, const Lowered& lowered,
                                                Goal goal, const WarmStart& start, Search& search) {
  const Repair repair(lowered, search, method, &start);
  if (std::optional<Result> failure = repair.failure(goal.budget)) return failure;
  const bool drains_at_known_cost = goal.least_budget && repair.is_cheapest();
  if (drains_at_known_cost) {
    goal.budget = repair.cost();
    search.aim = aim_of(goal, lowered);
  } else if (goal.least_budget) {
    search.aim = {.target = search.problem.top_value};
  }
  search.absorb(repair.search());
  start.offer(search);
  search_with<true>(method, lowered, goal, search, repair.search().assignment);
  if (goal.least_budget && !drains_at_known_cost && !search.problem.rounding.prices)
    search.aim.budget = search.best.value().cost;
  return std::nullopt;
}

/// Without `MayRound`, the problem must be exact and free of placement rules.
template <bool MayRound>
Result run_lowered(const Lowered& lowered, Objective objective, Algorithm algorithm, Goal goal,
                   const Options& options, const Control& control, const Method& method) {
  require_lowered(algorithm, objective, lowered);
  const auto without_plan = [&](Result result) {
    result.objective = objective;
    result.algorithm = algorithm;
    result.seconds = control.seconds();
    return result;
  };
  if (!lowered.impossible.empty())
    return without_plan({.status = Status::infeasible, .reason = lowered.impossible});
  const bool has_rules = lowered.problem.has_rules() && lowered.problem.jobs > 0;
  if (!has_rules && goal.least_budget) goal.budget = lowered.forced_cost;
  if (!has_rules && goal.budget && *goal.budget < lowered.forced_cost)
    return without_plan({.status = Status::infeasible,
                         .cost_bound = lowered.forced_cost,
                         .forced_cost = lowered.forced_cost,
                         .reason = budget_too_small(lowered, lowered.forced_cost)});
  Search search = start_search(lowered, objective, aim_of(goal, lowered), control, options);
  search.algorithm = algorithm;
  search.outermost = true;
  WarmStart start(lowered, objective, options.start);
  // The papers' algorithms, which are those that know no rules, run as they are written.
  const bool is_own = abilities_of(algorithm).has(Abilities::rules);
  const Method checked = [&](Search& step) {
    require_goal(algorithm, step.aim);
    method(step);
  };
  if (lowered.problem.jobs == 0) {
    search.offer({});
  } else if (!has_rules) {
    if (is_own) start.offer(search);
    search_with<MayRound>(checked, lowered, goal, search);
    if (objective == Objective::makespan && search.best && is_own &&
        lowered.problem.release.empty())
      even_out_counts(lowered, search, goal);
  } else if constexpr (MayRound) {
    if (const std::optional<Result> failure =
            search_under_rules(checked, lowered, goal, start, search))
      return without_plan(*failure);
  }
  if constexpr (MayRound) {
    if (search.best) gather_on_first_machines(lowered, search);
    if (search.best && is_own) keep_moves_local(lowered, search);
  }
  start.hold(search, goal);
  Result result = conclude(lowered, search, goal);
  start.explain(result);
  return result;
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
