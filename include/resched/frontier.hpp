// The trade between cost and value.
#pragma once

#include <optional>

#include "resched/model/frontier.hpp"
#include "resched/placement/lower.hpp"
#include "resched/search/control.hpp"

#ifdef RESCHED_COMPILED
namespace resched::detail {
Frontier frontier_in_library(const Lowered& lowered, Objective objective, int points,
                             const Options& options, const Control& control);
}  // namespace resched::detail
#else
#include "resched/detail/frontier_search.hpp"
#endif

namespace resched {

/// Up to `points` efficient plans, from the cheapest to the best; all of them for up to 10 jobs.
/// A time limit holds for the whole. `waves` is as in a Goal.
template <Scalar Time, Scalar Cost>
Frontier frontier(const Instance<Time, Cost>& instance, Objective objective, int points = 20,
                  const Options& options = {}, std::optional<int> waves = {}) {
  if (points < 2) throw InvalidInput("a frontier needs at least 2 points");
  const detail::Control control(options);
  const Goal goal{.waves = waves};
  detail::check_goal(goal);
  const detail::Lowered lowered = detail::lower_with_rules(instance, objective, goal);
#ifdef RESCHED_COMPILED
  return detail::frontier_in_library(lowered, objective, points, options, control);
#else
  return detail::search_frontier(lowered, objective, points, options, control);
#endif
}

}  // namespace resched
