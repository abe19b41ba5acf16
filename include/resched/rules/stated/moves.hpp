// The rule `moves`: a set's moves beyond `max`. All machines are one place, and a job adds nothing
// to it at home.
#pragma once

#include <algorithm>
#include <utility>

#include "resched/rules/stated/drafts.hpp"

namespace resched::detail {

inline void draft_moves(const Rule& rule, Drafts& drafts) {
  const Problem& problem = drafts.lowered.problem;
  const Number most = std::min<Number>(rule.max.value(), problem.jobs);
  Grid grid;
  grid.see(1);
  grid.see(most.reduced());
  if (!grid.fit(problem.jobs, tick_range)) refuse_rule(rule, "'max' has too many digits");
  const Ticks each = grid.ticks(Number(1));
  SetDraft draft{.pattern = {.spare = grid.ticks(most)},
                 .places = drafts.one_place(),
                 .extent = {.unit = grid.unit(), .usual = static_cast<double>(each)}};
  for (const JobSet& set : drafts.scopes.sets(rule)) {
    if (most >= set.jobs.size()) continue;
    draft.add_set(set);
    for (const JobId id : set.jobs) {
      const Index job = drafts.number(id);
      if (problem.home[job] != no_home) draft.add_job(job, each, std::max(problem.home[job], -1));
    }
  }
  drafts.add_sets(rule, std::move(draft));
}

}  // namespace resched::detail
