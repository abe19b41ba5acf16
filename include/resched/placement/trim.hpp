// Takes the moves that gain nothing out of a schedule.
#pragma once

#include <algorithm>
#include <utility>

#include "resched/placement/horizon.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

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

}  // namespace resched::detail
