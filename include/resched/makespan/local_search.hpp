// Makespan or utilization for any goal, every field and any size. It is anytime, and stops when
// the bounds meet.
//
// This is the placement search (placement/portfolio.hpp) without its branching. It starts in
// O(n log n). Memory is O(n) beyond the input, and at most some hundred megabytes for the bounds.
#pragma once

#include "resched/makespan/detail/releases.hpp"
#include "resched/placement/bounds/quick.hpp"
#include "resched/placement/methods.hpp"
#include "resched/placement/run.hpp"
#include "resched/sequence/search.hpp"

namespace resched::detail {

/// Changeovers and a kept order only add to the time, so the bounds on the loads hold.
inline void run_in_sequence(Search& search, void (*method)(Search&)) {
  prove_quick_bounds(search);
  method(search);
  if (!search.proven()) prove_quick_bounds(search);
}

inline void run_makespan_local_search(Search& search) {
  if (search.problem.sequence) {
    run_in_sequence(search, run_sequence_local_search);
    return;
  }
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
