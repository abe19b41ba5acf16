// A horizon is a trial value: one that a schedule has to stay within.
#pragma once

#include <algorithm>
#include <concepts>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

/// The least value in [low, high] that `passes`, or high if none below it does.
template <std::predicate<Ticks> Passes>
Ticks least_passing(Ticks low, Ticks high, const Passes& passes) {
  while (low < high) {
    const Ticks middle = low + (high - low) / 2;
    if (passes(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return high;
}

inline Ticks as_horizon(const Problem& problem, Wide value) {
  return static_cast<Ticks>(std::min<Wide>(value, problem.top_value));
}

/// Whether the job could be on the machine in a schedule that ends by `horizon`.
inline bool fits_by(const Problem& problem, Index job, Index machine, Ticks horizon) {
  return problem.ready[machine] + problem.duration(job, machine) <= horizon;
}

/// The work that a machine can do by `horizon`; negative if it cannot even start.
inline Ticks capacity_by(const Problem& problem, Index machine, Ticks horizon) {
  return horizon < problem.ready[machine]
             ? -1
             : (horizon - problem.ready[machine]) / problem.pace[machine];
}

/// What the machine can take by `horizon` on top of `load`, counted as Problem::least_size counts.
inline Ticks room_by(const Problem& problem, Index machine, Index dimension, Ticks horizon,
                     Ticks load = 0) {
  const Ticks room =
      dimension == time_dimension
          ? capacity_by(problem, machine, problem.limit(machine, dimension, horizon) - load)
          : problem.limit(machine, dimension, horizon) - load;
  return std::max<Ticks>(0, room);
}

}  // namespace resched::detail
