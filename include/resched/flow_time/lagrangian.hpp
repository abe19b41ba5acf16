// Flow time within a budget or a target, for any prices and every field. The problem is NP-hard
// (IT Theorem 4). This searches for the rate at which cost trades against flow time, which gives a
// bound and two schedules around the goal. Annealing closes the gap from above on one thread,
// while branching on the relaxation closes it from below on another. Exact if given the time.
#pragma once

#include "resched/flow_time/detail/rate_search.hpp"
#include "resched/flow_time/local_search.hpp"
#include "resched/flow_time/matching.hpp"

namespace resched::detail {

template <WeightType Weight>
void search_rates(Search& search, const FlowStart& start) {
  RateSearch<Weight> rates(search.problem, start.rate > 0 ? start.rate : 1, start.assignment);
  rates.run(search, std::min<Effort>(200'000, 2'000 * static_cast<Effort>(search.problem.pairs)));
  if (search.proven() || search.control.stopped()) return;
  FlowAnnealer annealer(search, search.assignment, rates.rate(), search.control.seed());
  constexpr Effort brief_allowance = 300'000'000;
  constexpr Effort ample_allowance = 1'000'000'000;
  const Effort allowance = allowance_for(search.problem.jobs, brief_allowance, ample_allowance);
  Effort slice = 200'000;
  for (Effort spent = 0; !search.proven() && search.control.permits(spent, allowance);
       spent += slice) {
    slice = std::min<Effort>(2 * slice, 10'000'000);
    run_lanes(search, 2, [&](Index lane, Search& own) {
      if (lane == 0) {
        rates.run(own, slice);
      } else {
        annealer.run(own, slice / 2);
      }
    });
  }
}

inline void solve_by_rates(Search& search) {
  const Problem& problem = search.problem;
  search.require(problem.pairs <= ladder_pair_limit, "at most 10^8 choices of a job and a machine",
                 Algorithm::local_search);
  const FlowStart start = start_greedily(search);
  if (!search.proven()) unlimited_optimum(search);
  if (search.proven() || !search.best) return;
  if (RateSearch<Ticks>::value_weight(problem) > std::max<Ticks>(problem.total_price, 1 << 16)) {
    search_rates<Ticks>(search, start);
  } else {
    search_rates<Wide>(search, start);
  }
}

inline void run_lagrangian(Search& search) { with_restarts(search, solve_by_rates); }

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result lagrangian(const Instance<Time, Cost>& instance, const Goal& goal = {},
                  const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::lagrangian, goal, options,
                                   detail::linked<detail::run_lagrangian>());
}

}  // namespace resched::flow_time
