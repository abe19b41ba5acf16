// The least flow time within a budget, when prices are equal and jobs may move only to the added
// machines (BT 3.2). Close every old machine to ask for it. Exact for any goal, at t = 0 and later.
//
// The paper's network has O(n^2) arcs and answers one budget. The pooled ladder takes O(n) memory
// and a few O(n) sweeps for each unit of budget.
#pragma once

#include "resched/flow_time/detail/pooled_ladder.hpp"
#include "resched/flow_time/detail/restarts.hpp"
#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/flow_time/detail/run.hpp"

namespace resched::detail {

inline void solve_on_pooled_ladder(Search& search) {
  const Problem& problem = search.problem;
  PooledLadder ladder(problem);
  Ticks price = 0;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (problem.home[job] != no_home && problem.leaving_price(job) < no_limit)
      price = problem.leaving_price(job);
  }
  const auto wants_more = [&] {
    return price == 0 || (search.aim.target ? ladder.score().value > *search.aim.target
                                            : ladder.score().cost + price <= search.aim.budget);
  };
  bool exhausted = false;
  while (wants_more() && !exhausted && !search.control.stopped()) exhausted = !ladder.grow();
  search.offer(ladder.assignment(), ladder.score());
  search.proof.value_at_least(exhausted ? ladder.score().value : spt_bound(problem));
  if (exhausted || !wants_more()) search.close_all();
}

inline void run_new_machines(Search& search) {
  search.require(PooledLadder::applies(search.problem),
                 "equal prices, every old machine closed, and new machines that are alike",
                 Algorithm::lagrangian);
  with_restarts(search, solve_on_pooled_ladder);
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result new_machines(const Instance<Time, Cost>& instance, const Goal& goal = {},
                    const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::new_machines, goal, options,
                                   detail::linked<detail::run_new_machines>());
}

}  // namespace resched::flow_time
