// Shortest processing time first. It ignores prices. Where SPT's rounds hold it fills them in
// order, which is optimal in flow time; otherwise each job goes where it finishes first. O(n log
// m).
#pragma once

#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/flow_time/detail/run.hpp"

namespace resched::detail {

inline void run_spt(Search& search) {
  const Problem& problem = search.problem;
  ListScheduler scheduler(problem);
  Assignment assignment(problem.jobs);
  const std::vector<Index> places =
      has_rounds(problem) ? RoundPlan(problem).places : std::vector<Index>();
  for (Index job = problem.jobs - 1; job >= 0; --job)
    assignment[job] =
        !places.empty() && problem.home_work[job] > 0 ? places[job] : scheduler.place(job, false);
  search.offer(assignment);
  search.proof.value_at_least(spt_bound(problem));
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result spt(const Instance<Time, Cost>& instance, const Goal& goal = {},
           const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::spt, goal, options,
                                   detail::linked<detail::run_spt>());
}

}  // namespace resched::flow_time
