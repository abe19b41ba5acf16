// First schedules for makespan or utilization, by repacking for a few horizons.
#pragma once

#include <algorithm>
#include <optional>

#include "resched/makespan/detail/exits.hpp"
#include "resched/makespan/detail/repack.hpp"
#include "resched/search/trim.hpp"

namespace resched::detail {

/// Offers the schedule without the moves that gain nothing.
inline void offer_trimmed(Search& search, const Assignment& assignment) {
  const Wide value = score_of(search.problem, search.objective, assignment).value;
  Assignment trimmed = assignment;
  send_home_within(search.problem, trimmed,
                   as_horizon(search.problem, std::max(value, search.aim.target.value_or(0))));
  if (!search.offer(trimmed) && search.objection && trimmed != assignment) search.offer(assignment);
}

/// Repacks for a few horizons, from the bound upwards. Gives the last schedule built.
inline std::optional<Assignment> construct(Search& search, const Shedding& shedding) {
  const Problem& problem = search.problem;
  std::optional<Assignment> built;
  const auto reaches = [&](Ticks horizon) {
    if (search.control.stopped()) return true;
    built = Repack(problem, shedding, horizon).run(search.control);
    if (built) offer_trimmed(search, *built);
    return search.best && search.best->value <= horizon;
  };
  if (search.aim.target) {
    reaches(as_horizon(problem, *search.aim.target));
    return built;
  }
  Ticks low = as_horizon(problem, search.value_bound());
  // With short lists, repacking misses every horizon by much, and the local search does better.
  if (has_short_lists(problem)) {
    reaches(low);
    return built;
  }
  const Ticks grain = 1 + low / 8192;
  const auto best = [&] { return as_horizon(problem, search.best.value().value); };
  for (Ticks step = 0;
       low + step < best() && search.open_corner(first_stage) && !reaches(low + step);
       step = 4 * step + grain)
    low += step + 1;
  for (Ticks high = best();
       high - low > grain && search.open_corner(first_stage) && !search.control.stopped();
       high = std::min(high, best())) {
    if (const Ticks middle = low + (high - low) / 2; !reaches(middle)) low = middle + 1;
  }
  if (search.open_corner(second_stage)) reaches(best());
  return built;
}

}  // namespace resched::detail
