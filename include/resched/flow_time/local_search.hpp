// Flow time for any goal and any size: greedy moves by gain for their price, then annealing on one
// thread while another proves a bound. It takes O(n) memory.
#pragma once

#include <algorithm>

#include "resched/flow_time/detail/flow_annealer.hpp"
#include "resched/flow_time/detail/greedy_moves.hpp"
#include "resched/flow_time/detail/profile_bound.hpp"
#include "resched/flow_time/detail/restarts.hpp"
#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/flow_time/detail/run.hpp"
#include "resched/search/lanes.hpp"
#include "resched/sequence/search.hpp"

namespace resched::detail {

struct FlowStart {
  Assignment assignment;
  double rate;  ///< The flow time that one more unit of cost would buy.
};

/// Offers a greedy schedule. Gives the best one, or the greedy one if none is admissible.
inline FlowStart start_greedily(Search& search) {
  const Problem& problem = search.problem;
  search.proof.value_at_least(spt_bound(problem));
  FlowState state(problem, cheapest_assignment(problem));
  const double rate = GreedyMoves(search, state).run();
  send_home(problem, state, std::max(state.score().value, search.aim.target.value_or(0)),
            search.control);
  search.offer(state.assignment(), state.score());
  return {search.best ? search.assignment : state.assignment(), rate};
}

inline void anneal_and_bound(Search& search, const FlowStart& start) {
  if (search.proven() || search.control.stopped()) return;
  const Problem& problem = search.problem;
  ProfileBound bound(problem, start.assignment);
  const auto raise_bound = [&](Search& own) {
    const Ticks cost = own.aim.target && own.best ? own.best->cost - 1
                                                  : std::min(own.aim.budget, problem.total_price);
    bound.step(cost, own.proof, own.control);
  };
  // The greedy schedule is often within epsilon, and one step then shows it.
  if (search.aim.epsilon) raise_bound(search);
  if (search.proven()) return;
  FlowAnnealer annealer(search, start.assignment, start.rate, search.control.seed());
  const Effort allowance =
      std::min<Effort>(600'000'000, 20'000 * static_cast<Effort>(problem.pairs));
  const Effort slice =
      std::max(bound.effort_per_step(), std::min<Effort>(allowance / 16, 4'000'000));
  for (Effort spent = 0; !search.proven() && search.control.permits(spent, allowance);
       spent += slice) {
    run_lanes(search, 2, [&](Index lane, Search& own) {
      if (lane == 0) {
        annealer.run(own, slice);
        return;
      }
      for (Effort step = 0; step < slice / bound.effort_per_step(); ++step) raise_bound(own);
    });
  }
}

inline void run_flow_local_search(Search& search) {
  if (search.problem.sequence) {
    run_sequence_local_search(search);
    return;
  }
  with_restarts(search,
                [](Search& relaxed) { anneal_and_bound(relaxed, start_greedily(relaxed)); });
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result local_search(const Instance<Time, Cost>& instance, const Goal& goal = {},
                    const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::local_search, goal, options,
                                   detail::linked<detail::run_flow_local_search>());
}

}  // namespace resched::flow_time
