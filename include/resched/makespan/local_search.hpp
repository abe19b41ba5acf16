// Makespan or utilization for any goal, every field and any size. It is anytime, and stops when
// the bounds meet.
//
// This is the placement search (placement/portfolio.hpp) without its branching. It starts in
// O(n log n). Memory is O(n) beyond the input, and at most some hundred megabytes for the bounds.
#pragma once

#include "resched/makespan/detail/releases.hpp"
#include "resched/placement/methods.hpp"
#include "resched/placement/run.hpp"

namespace resched::detail {

inline void run_makespan_local_search(Search& search) {
  search.problem.release.empty() ? run_placement_local_search(search)
                                 : ReleaseSearch(search).run(false);
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result local_search(const Instance<Time, Cost>& instance, const Goal& goal = {},
                    const Options& options = {}) {
  return detail::run_with_rules(instance, Objective::makespan, Algorithm::local_search, goal,
                                options, detail::linked<detail::run_makespan_local_search>());
}

}  // namespace resched::makespan
