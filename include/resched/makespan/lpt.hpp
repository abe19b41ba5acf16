// Longest processing time first, each job to the machine where it finishes first. It ignores
// prices. Within 4/3 of the best on identical machines (Graham). O(n log m).
#pragma once

#include <algorithm>
#include <utility>

#include "resched/makespan/detail/run.hpp"
#include "resched/placement/bounds/quick.hpp"

namespace resched::detail {

inline void run_lpt(Search& search) {
  const Problem& problem = search.problem;
  ListScheduler scheduler(problem);
  for (Index job = 0; job < problem.jobs; ++job) scheduler.place(job, false);
  search.offer(std::move(scheduler).assignment());
  prove_quick_bounds(search);
  const bool identical = !problem.restricted() && order_is_common(problem) && problem.same_pace() &&
                         problem.same_ready();
  if (search.aim.epsilon || !identical) return;
  search.promise = std::max(search.best.value().value, search.value_bound() * 4 / 3);
  search.note = "the makespan is within 4/3 of the best";
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result lpt(const Instance<Time, Cost>& instance, const Goal& goal = {},
           const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::lpt, goal, options,
                                  detail::linked<detail::run_lpt>());
}

}  // namespace resched::makespan
