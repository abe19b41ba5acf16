// List scheduling of the displaced and new jobs; no other job moves (IT Theorem 5). Each goes to
// the machine where it finishes first; under a budget, among its cheapest. O(n log m).
//
// On identical machines the result is within 2 - 1/m of the best makespan at any cost, if the
// present schedule was. That is reported as guaranteed only when the bounds show it.
#pragma once

#include "resched/makespan/detail/run.hpp"
#include "resched/placement/bounds/quick.hpp"

namespace resched::detail {

inline void run_list(Search& search) {
  const Problem& problem = search.problem;
  search.offer(place_displaced(problem, search.aim.has_budget()));
  prove_quick_bounds(search);
  const Wide promised =
      search.proof.value_bound(no_limit) * (2 * problem.machines - 1) / problem.machines;
  if (search.aim.epsilon || search.best.value().value > promised) return;
  search.promise = promised;
  search.note = "the makespan is within 2 - 1/m of the best at any cost";
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result list(const Instance<Time, Cost>& instance, const Goal& goal = {},
            const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::list, goal, options,
                                  detail::linked<detail::run_list>());
}

}  // namespace resched::makespan
