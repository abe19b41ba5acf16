// Jobs that stay together become one job, so the search needs no term for them.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "resched/lowering/merge.hpp"
#include "resched/lowering/sets.hpp"
#include "resched/rules/wording.hpp"

namespace resched::detail {

/// Gives a job whose parts have no machine in common, or -1. `of_job` numbers the `count` sets that
/// stay together.
inline Index merge_jobs(Lowered& lowered, const Lists& of_job, Index count) {
  Lists sets = of_job.inverse(count);
  for (Index job = 0; job < lowered.problem.jobs; ++job) {
    if (!of_job[job].empty()) continue;
    sets.add(job);
    sets.end_list();
  }
  Problem singles = std::move(lowered.problem);
  Merger merger(singles, sets);
  std::erase_if(singles.terms, [](const std::shared_ptr<const Term>& term) {
    return !term->has_say_on_the_way();
  });
  lowered.unmerged = std::make_shared<const Problem>(std::move(singles));
  lowered.problem = std::move(merger.merged);
  lowered.parts = std::move(merger.parts);
  lowered.prices_by_machine = lowered.prices_by_machine || count > 0;
  lowered.forced_cost = std::max(lowered.forced_cost, lowered.as_cost(lowered.problem.forced_cost));
  return merger.stranded;
}

/// It comes after every term, since those follow the merging. Where time does not count, it also
/// puts the jobs in the order of their sizes.
template <Scalar Time, Scalar Cost>
void lower_together(const Instance<Time, Cost>& instance, Lowered& lowered) {
  const auto [of_job, sets] =
      number_sets(lowered, [&](JobId job) -> const std::string& { return instance.together(job); });
  lowered.set_name = [&instance](JobId job) { return instance.together(job); };
  if (sets == 0 && lowered.problem.objective->counts_time()) return;
  if (const Index stranded = merge_jobs(lowered, of_job, sets); stranded >= 0)
    lowered.impossible =
        Wording{lowered}.job(stranded) + " has no machine that all its jobs may use";
}

}  // namespace resched::detail
