// IT's genetic algorithm (5.3) on flow time. A heuristic; see search/genetic.hpp.
#pragma once

#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/flow_time/detail/run.hpp"
#include "resched/search/genetic.hpp"

namespace resched::detail {

inline void run_flow_genetic(Search& search) {
  search.proof.value_at_least(spt_bound(search.problem));
  Genetic(search).run(cheapest_assignment(search.problem));
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result genetic(const Instance<Time, Cost>& instance, const Goal& goal = {},
               const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::genetic, goal, options,
                                   detail::linked<detail::run_flow_genetic>());
}

}  // namespace resched::flow_time
