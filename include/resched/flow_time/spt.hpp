// Shortest processing time first, each job to the machine where it finishes first. It ignores
// prices, and is optimal in flow time without extensions or restrictions. O(n log m).
#pragma once

#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/search/run.hpp"

namespace resched::detail {

inline void run_spt(Search& search) {
  search.require_no_limits(Algorithm::lagrangian);
  const Problem& problem = search.problem;
  ListScheduler scheduler(problem, problem.ready);
  Assignment assignment(problem.jobs);
  for (Index job = problem.jobs - 1; job >= 0; --job) assignment[job] = scheduler.place(job, false);
  search.offer(assignment);
  search.proof.value_at_least(spt_bound(problem));
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result spt(const Instance<Time, Cost>& instance, const Goal& goal = {},
           const Options& options = {}) {
  return detail::run(instance, Objective::flow_time, Algorithm::spt, goal, options,
                     detail::run_spt);
}

}  // namespace resched::flow_time
