// The frame around every algorithm: it checks that the algorithm fits, runs it on the lowered
// problem, holds the answer to the instance's own numbers, and concludes. placement/run.hpp adds
// the rules.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/lower.hpp"
#include "resched/search/conclude.hpp"
#include "resched/search/list_scheduler.hpp"
#include "resched/search/own_numbers.hpp"
#include "resched/search/total.hpp"
#include "resched/search/warm_start.hpp"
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

/// The part of a time limit that is kept for choosing the leaders.
inline double seconds_for_leaders(const Lowered& lowered, const Control& control) {
  // They mostly take about as long as lowering did, and far longer where the groups form a ring.
  constexpr double lowerings = 4;
  constexpr double most_part = 0.25;
  if (!lowered.leadership || !control.timed()) return 0;
  return std::min(lowerings * control.seconds(), most_part * std::max(0.0, control.seconds_left()));
}

/// A search of the lowered problem that reports to the caller's progress function.
inline Search start_search(const Lowered& lowered, Objective objective, const Aim& aim,
                           const Control& control, const Options& options) {
  // Concluding takes about as long as lowering did, and longer with machines to sort or waves.
  const double concluding =
      control.seconds() * (lowered.problem.plain_work && !lowered.waves ? 1 : 2);
  Search search{lowered.problem, objective, aim,
                control.reserving(concluding + seconds_for_leaders(lowered, control))};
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
  if (!lowered.order_field.empty())
    require_order(algorithm, objective, lowered.rule, lowered.order_field, "");
  const std::vector<Ticks>& release = lowered.singles().release;
  if (release.empty()) return;
  const JobId last = lowered.job_ids[std::ranges::max_element(release) - release.begin()];
  require_order(algorithm, objective, lowered.rule, "release",
                "job '" + lowered.job_name(last) + "': ");
}

inline std::string budget_too_small(const Lowered& lowered, const Number& least) {
  return "the budget is too small: the least that would do is " +
         lowered.cost_text(least, Round::up);
}

/// One call of an algorithm.
struct Task {
  const Lowered& lowered;
  Objective objective;
  Algorithm algorithm;
  Goal goal;
  const Options& options;
  const Control& control;
  const Method& method;

  /// The papers' algorithms, which are those that know no rules, run as they are written.
  [[nodiscard]] bool is_own() const { return abilities_of(algorithm).has(Abilities::rules); }

  /// The method, which refuses a goal that the algorithm does not take.
  [[nodiscard]] Method checked() const {
    return [this](Search& step) {
      require_goal(algorithm, step.aim);
      method(step);
    };
  }

  [[nodiscard]] Result without_plan(Result result) const {
    result.objective = objective;
    result.algorithm = algorithm;
    result.seconds = control.seconds();
    return result;
  }

  /// Gives the answer if no search is needed to tell that there is no schedule. Without rules the
  /// least cost is known, so the least budget becomes a number.
  std::optional<Result> prepare() {
    require_lowered(algorithm, objective, lowered);
    if (goal.cost_weight && !is_own())
      refuse(algorithm, "a goal without a cost weight", Algorithm::automatic);
    if (!lowered.impossible.empty())
      return without_plan({.status = Status::infeasible, .reason = lowered.impossible});
    if (lowered.problem.has_rules() && lowered.problem.jobs > 0) return std::nullopt;
    if (goal.least_budget) goal.budget = lowered.forced_cost;
    if (!goal.budget || *goal.budget >= lowered.forced_cost) return std::nullopt;
    return without_plan({.status = Status::infeasible,
                         .cost_bound = lowered.forced_cost,
                         .forced_cost = lowered.forced_cost,
                         .reason = budget_too_small(lowered, lowered.forced_cost)});
  }

  [[nodiscard]] Search begin() const {
    Search search = start_search(lowered, objective, aim_of(goal, lowered), control, options);
    search.algorithm = algorithm;
    search.outermost = true;
    return search;
  }
};

/// The part of a time limit that is kept for a second search, if rounding calls for one.
inline constexpr int second_search_part = 8;

/// Without `MayRound`, the problem must be exact. The search may be left without a schedule.
/// Under rules, `repaired` is the cheapest valid schedule that is known.
template <bool MayRound, PartialPlacement Loads>
void search_with(const Method& method, const Lowered& lowered, const Goal& goal, Search& search,
                 const Assignment* repaired = nullptr) {
  const Problem& problem = search.problem;
  const Control whole = search.control;
  if (problem.rounding.times()) search.control = whole.leaving(second_search_part);
  if (goal.cost_weight && !search.aim.target) {
    TotalSearch(lowered, search, method)
        .run(repaired != nullptr ? *repaired : cheapest_assignment<Loads>(problem));
  } else {
    method(search);
  }
  search.control = whole;
  // A valid present schedule stays unless the new one is strictly better. Any plan beats none.
  if (!search.best || (!search.fewest_moves && problem.all_may_stay()))
    search.offer(cheapest_assignment<Loads>(problem));
  if constexpr (MayRound) {
    if (search.best) hold_to_own_numbers(lowered, goal, search, method);
  }
}

/// A last change to a search's schedule, which keeps its status.
using LastTouch = void (*)(const Lowered&, Search&);

/// For a problem without placement rules.
template <bool MayRound, LastTouch Touch>
Result run_plain(Task task) {
  if (std::optional<Result> failure = task.prepare()) return std::move(*failure);
  Search search = task.begin();
  WarmStart start(task.lowered, task.objective, task.options.start, complete_cheaply<PlainLoads>);
  if (search.problem.jobs == 0) {
    search.offer({});
  } else {
    if (task.is_own()) start.offer(search);
    search_with<MayRound, PlainLoads>(task.checked(), task.lowered, task.goal, search);
    if (search.best) Touch(task.lowered, search);
  }
  start.hold(search, task.goal);
  Result result = conclude(task.lowered, search, task.goal);
  start.explain(result);
  return result;
}

/// With `Weighted`, it allows for weights that are rounded.
template <LastTouch Touch, bool Weighted = false, Scalar Time, Scalar Cost>
Result run(const Instance<Time, Cost>& instance, Objective objective, Algorithm algorithm,
           const Goal& goal, const Options& options, const Method& method) {
  const Control control(options);
  check_goal(goal);
  const Lowered lowered = lower(instance, goal, {}, objective);
  return linked<run_plain<Weighted || may_round<Time, Cost>, Touch>>()(
      {lowered, objective, algorithm, goal, options, control, method});
}

}  // namespace resched::detail
