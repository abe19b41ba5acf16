#pragma once

#include <algorithm>
#include <concepts>

#include "resched/support/integers.hpp"

namespace resched::detail {

/// The first of [begin, end) where a convex function is least. Fast if that is close to `near`.
template <std::invocable<Index> Convex>
Index lowest_point(Index begin, Index end, Index near, const Convex& value) {
  const auto falls_after = [&](Index at) {
    return at < begin || (at + 1 < end && value(at + 1) < value(at));
  };
  Index falling = std::clamp(near, begin, end - 1);
  Index rising = falling;
  if (falls_after(falling)) {
    for (Index step = 1; falls_after(rising = std::min(falling + step, end - 1)); step *= 2)
      falling = rising;
  } else {
    for (Index step = 1; !falls_after(falling = std::max(rising - step, begin - 1)); step *= 2)
      rising = falling;
  }
  while (rising - falling > 1) {
    const Index middle = falling + (rising - falling) / 2;
    (falls_after(middle) ? falling : rising) = middle;
  }
  return rising;
}

}  // namespace resched::detail
