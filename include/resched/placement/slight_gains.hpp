// How small a gain in the value is not worth paying for.
#pragma once

#include <algorithm>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

/// Unless it is proven optimal, a plan of the placement search pays for no gain below one
/// part in this many. Larger numbers buy more of the last digits, with more moves.
inline constexpr Wide slight_gain = 100'000;

/// A plan that is not proven optimal leaves a valid present schedule alone for a gain below one
/// part in this many.
inline constexpr Wide slight_gain_on_present = 10'000;

/// The highest value from which a fall to `value` is less than one of `parts` parts.
inline Wide barely_above(Wide value, Wide parts) {
  return value + std::max<Wide>(value - 1, 0) / (parts - 1);
}

/// The same, by the objective's own scale if it has one. Then 0 is worth any price.
inline Wide barely_above(const Problem& problem, Wide value, Wide parts) {
  const Ticks scale = problem.objective->scale();
  return scale == 0 || value == 0 ? barely_above(value, parts) : value + scale / parts;
}

/// The highest value that a plan may fall back to, to save cost. Near 0, a slight part of the scale
/// would be a large part of the value, so less is given up there, down to a floor.
inline Wide slightly_worse(const Problem& problem, Wide value) {
  constexpr Wide parts_of_value = 200;
  constexpr Wide parts_of_floor = 10 * slight_gain;
  const Wide limit = barely_above(problem, value, slight_gain);
  const Ticks scale = problem.objective->scale();
  if (scale == 0 || value == 0) return limit;
  return std::max(scale / parts_of_floor, std::min(limit, value + value / parts_of_value));
}

}  // namespace resched::detail
