// Exact makespan or utilization for any goal and every field, by IT's tree search (4.1): jobs
// longest first, on threads. O(m^n) at worst, so for a few dozen jobs.
//
// Beyond the paper: it starts from a repacked schedule, bounds the cost by what machines must
// shed, and breaks the symmetry of machines and of jobs; see placement/engines/tree_model.hpp.
#pragma once

#include "resched/makespan/local_search.hpp"

namespace resched::detail {

inline void run_makespan_branch_and_bound(Search& search) {
  if (search.problem.sequence) {
    run_in_sequence(search, run_sequence_branch_and_bound);
    return;
  }
  require_tree_fits(search);
  search.problem.release.empty() ? run_placement_branch_and_bound(search)
                                 : ReleaseSearch(search).run(true);
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result branch_and_bound(const Instance<Time, Cost>& instance, const Goal& goal = {},
                        const Options& options = {}) {
  return detail::run_with_rules(instance, Objective::makespan, Algorithm::branch_and_bound, goal,
                                options, detail::linked<detail::run_makespan_branch_and_bound>());
}

}  // namespace resched::makespan
