// IT's genetic algorithm (5.3) on makespan. A heuristic; see search/genetic.hpp.
#pragma once

#include "resched/makespan/detail/run.hpp"
#include "resched/placement/bounds/quick.hpp"
#include "resched/search/genetic.hpp"

namespace resched::detail {

inline void run_makespan_genetic(Search& search) {
  search.offer(cheapest_assignment(search.problem));
  prove_quick_bounds(search);
  Genetic(search).run(cheapest_assignment(search.problem));
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result genetic(const Instance<Time, Cost>& instance, const Goal& goal = {},
               const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::genetic, goal, options,
                                  detail::linked<detail::run_makespan_genetic>());
}

}  // namespace resched::makespan
