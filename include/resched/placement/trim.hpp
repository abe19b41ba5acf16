// Makes a schedule cheaper, at the same value or at one that is allowed to be a little higher.
#pragma once

#include <algorithm>
#include <utility>

#include "resched/placement/horizon.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

/// Unless it is proven optimal, a plan of the placement search pays for no gain below one
/// part in this many. Larger numbers buy more of the last digits, with more moves.
inline constexpr Wide slight_gain = 100'000;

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

/// Sends jobs home wherever that keeps the rules and a value within `horizon`, longest first.
inline void send_home_within(const Problem& problem, Assignment& assignment, Ticks horizon) {
  Packing packing(problem, assignment);
  packing.aim_at(horizon);
  for (bool changed = true; std::exchange(changed, false);) {
    for (Index job = 0; job < problem.jobs; ++job) {
      const Index home = problem.home[job];
      if (packing.machine_of(job) == home || !problem.may_stay(job)) continue;
      if (!packing.fits(job, home) || !packing.can_spare(job)) continue;
      const Index away = packing.machine_of(job);
      packing.move(job, home);
      if (packing.keeps_sum()) {
        changed = true;
      } else {
        packing.move(job, away);
      }
    }
  }
  assignment = std::move(packing).assignment();
}

/// Offers the schedule without the moves that gain nothing.
inline void offer_trimmed(Search& search, const Assignment& assignment) {
  const Problem& problem = search.problem;
  const Wide value = problem.objective->value(problem, assignment);
  Assignment trimmed = assignment;
  send_home_within(problem, trimmed,
                   as_horizon(problem, std::max(value, search.aim.target.value_or(0))));
  if (!search.offer(trimmed) && search.objection && trimmed != assignment) search.offer(assignment);
}

/// Runs the method for the aim's target, and takes its schedule if that is cheaper.
inline void cheapen_by(const Method& method, Search& search, const Aim& aim,
                       const Control& control) {
  Search cheap = search.with(aim);
  cheap.observer = nullptr;
  cheap.control = control;
  method(cheap);
  search.absorb(cheap);
  if (cheap.best && cheap.best->cost < search.best.value().cost)
    search.take(std::move(cheap.assignment));
}

}  // namespace resched::detail
