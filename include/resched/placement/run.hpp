// The frame for the algorithms that keep placement rules: a repair before the search, and last
// touches after it.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "resched/placement/leaders.hpp"
#include "resched/placement/local_moves.hpp"
#include "resched/placement/lower.hpp"
#include "resched/placement/needless_moves.hpp"
#include "resched/placement/objectives.hpp"
#include "resched/placement/repair.hpp"

namespace resched::detail {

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
  search_with<true, Packing>(method, lowered, goal, search, &repair.search().assignment);
  // The cheapest assignment may break a rule, and the repair is valid and within the budget.
  if (!search.best && goal.budget) search.take(repair.search().assignment);
  if (search.best) drop_needless_moves(lowered, search);
  if (goal.least_budget && !drains_at_known_cost && !search.problem.rounding.prices)
    search.aim.budget = search.best.value().cost;
  return std::nullopt;
}

/// conclude(), with what only a placement has. `whole` is the control of the whole call.
inline Result conclude_placement(const Lowered& lowered, const Search& search, const Goal& goal,
                                 const Control& whole) {
  Result result = conclude(lowered, search, goal);
  if (!result.has_schedule()) return result;
  if (result.reason.empty()) result.reason = strategy_for(search)->explain(lowered, search);
  if (lowered.leadership) add_leaders(lowered, whole, result);
  result.seconds = search.control.seconds();
  return result;
}

/// Gives the answer if the rules leave no schedule to go on from.
inline std::optional<Result> search_placement(const Task& task, const WarmStart& start,
                                              Search& search) {
  const Lowered& lowered = task.lowered;
  if (lowered.problem.jobs == 0) {
    search.offer({});
    return std::nullopt;
  }
  if (lowered.problem.has_rules())
    return search_under_rules(task.checked(), lowered, task.goal, start, search);
  if (task.is_own()) start.offer(search);
  search_with<true, Packing>(task.checked(), lowered, task.goal, search);
  if (search.best) drop_needless_moves(lowered, search);
  return std::nullopt;
}

/// For any objective but flow time.
inline Result run_placement(Task task) {
  if (std::optional<Result> failure = task.prepare()) return std::move(*failure);
  const Lowered& lowered = task.lowered;
  Search search = task.begin();
  WarmStart start(lowered, task.objective, task.options.start, complete_cheaply<Packing>);
  if (std::optional<Result> failure = search_placement(task, start, search))
    return task.without_plan(std::move(*failure));
  if (search.best && task.is_own()) {
    strategy_for(search)->touch_up(lowered, search, task.goal);
    keep_moves_local(lowered, search);
  }
  start.hold(search, task.goal);
  Result result = conclude_placement(lowered, search, task.goal, task.control);
  start.explain(result);
  return result;
}

template <Scalar Time, Scalar Cost>
Result run_with_rules(const Instance<Time, Cost>& instance, Objective objective,
                      Algorithm algorithm, const Goal& goal, const Options& options,
                      const Method& method) {
  const Control control(options);
  check_goal(goal);
  const Lowered lowered = lower_with_rules(instance, objective, goal);
  return linked<run_placement>()({lowered, objective, algorithm, goal, options, control, method});
}

}  // namespace resched::detail
