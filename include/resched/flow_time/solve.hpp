// Flow time by the fastest method that fits. Include this alone if makespan is not needed.
#pragma once

#include "resched/flow_time/branch_and_bound.hpp"
#include "resched/flow_time/detail/quick_plan.hpp"
#include "resched/flow_time/lagrangian.hpp"
#include "resched/flow_time/new_machines.hpp"
#include "resched/sequence/search.hpp"

namespace resched::detail {

/// Whether a ladder solve, which is about quadratic in the jobs, takes at most about `seconds`.
inline bool ladder_fits(const Problem& problem, double seconds) {
  return problem.pairs <= ladder_pair_limit &&
         static_cast<double>(problem.pairs) * problem.jobs <= 1e9 * seconds;
}

inline void solve_flow_without_limits(Search& search) {
  const Problem& problem = search.problem;
  MatchingSolver matching(problem);
  const bool too_large = problem.pairs > ladder_pair_limit && matching.needs_ladder();
  if (too_large || (search.control.timed() && !ladder_fits(problem, 1) && !matching.is_quick())) {
    // The exact method may not finish, so have a good schedule first.
    search.algorithm = Algorithm::local_search;
    const FlowStart start = start_greedily(search);
    if (too_large) {
      anneal_and_bound(search, start);
      return;
    }
  }
  search.algorithm = has_rounds(problem) && !problem.move_price.by_machine() ? Algorithm::rounds
                                                                             : Algorithm::matching;
  matching.solve(search);
}

inline void solve_flow_with_limits(Search& search) {
  const Problem& problem = search.problem;
  if (PooledLadder::applies(problem)) {
    search.algorithm = Algorithm::new_machines;
    solve_on_pooled_ladder(search);
  } else if (ladder_fits(problem, 0.2)) {
    search.algorithm = Algorithm::lagrangian;
    solve_by_rates(search);
    constexpr Index tie_search_jobs = 24;
    if (search.open_stage() != moves_stage || problem.jobs > tie_search_jobs) return;
    const Control whole = std::exchange(search.control, search.control.brief(1));
    TreeSearch(FlowTree(problem)).finish(search, 20'000'000);
    search.control = whole;
  } else {
    search.algorithm = Algorithm::local_search;
    if (MatchingSolver matching(problem);
        matching.is_quick() ||
        (search.aim.target && (ladder_fits(problem, 100) || !matching.needs_ladder()))) {
      const Control whole = std::exchange(search.control, search.control.leaving(2));
      unlimited_optimum(search, &matching);
      search.control = whole;
    }
    if (!search.proven()) anneal_and_bound(search, start_greedily(search));
  }
}

/// Epsilon alone: finds the optimum, and then sends jobs home while the value allows.
inline void solve_flow_within_epsilon(Search& search) {
  const std::optional<Wide> epsilon = std::exchange(search.aim.epsilon, std::nullopt);
  with_restarts(search, solve_flow_without_limits);
  const bool exact =
      search.best && search.best->value <= search.value_bound() + search.slack(search.best->value);
  search.aim.epsilon = epsilon;
  if (!exact || !search.problem.restartable.empty()) return;
  FlowState state(search.problem, search.true_optimum ? *search.true_optimum : search.assignment);
  const Wide limit = search.aim.stretch(search.value_bound());
  send_home(search.problem, state, limit - search.slack(limit), search.control);
  search.take(state.assignment());
  search.fewest_moves = true;
}

/// The least total is one matching. It finds nothing where that is too slow, or not exact.
inline void solve_flow_at_rate(Search& search) {
  constexpr double patient_seconds = 20;
  const Problem& problem = search.problem;
  const Rate rate = search.aim.rate.value();
  // Ties go to the lower cost, and then to fewer moves.
  const Wide per_tick = problem.jobs + 1;
  const Wide per_unit = per_tick * (problem.total_price + 1);
  const double heaviest =
      static_cast<double>(per_unit) *
      std::max(
          static_cast<double>(rate.per_value) * static_cast<double>(problem.total_time + 1),
          static_cast<double>(rate.per_cost + 1) * static_cast<double>(problem.total_price + 1));
  if (problem.rounding.any() || !problem.restartable.empty() ||
      !ladder_fits(problem, patient_seconds) ||
      2 * heaviest >= static_cast<double>(Ladder<Wide>::range))
    return;
  Assignment assignment = search.assignment;
  Ladder<Wide> ladder(problem, {rate.per_value * per_unit, rate.per_cost * per_unit + per_tick, 1},
                      assignment);
  if (!ladder.solve(search.control)) return;
  ladder.write(assignment);
  search.algorithm = Algorithm::matching;
  search.least_total = score_of(problem, Objective::flow_time, assignment);
  search.proof.value_at_least(spt_bound(problem));
  search.proof.value_at_least(search.least_total->value, search.least_total->cost);
  search.proof.cost_at_least(search.least_total->cost, search.least_total->value);
  if (search.least_total->cost <= search.aim.budget) search.take(std::move(assignment));
}

inline void run_plain_flow(Search& search) {
  if (search.aim.rate) {
    solve_flow_at_rate(search);
    return;
  }
  // The exact methods have nothing to show until they finish.
  if (search.control.timed()) {
    offer_quick_plan(search);
    if (search.control.stopped()) return;
  }
  if (search.aim.has_budget() || search.aim.target) {
    with_restarts(search, solve_flow_with_limits);
  } else if (search.aim.epsilon) {
    solve_flow_within_epsilon(search);
  } else {
    with_restarts(search, solve_flow_without_limits);
  }
  if (!search.control.timed() && search.control.stopped() && !search.proven())
    offer_quick_plan(search);
}

/// Whether the weighted flow time is a plain one, tick for tick.
inline bool is_plain_flow(const Search& search) {
  const Problem& problem = search.problem;
  const Sequencing& sequence = *problem.sequence;
  return sequence.families == 0 && !sequence.keeps_order && !problem.rounding.any() &&
         std::all_of(sequence.orders.begin(), sequence.orders.end(),
                     [](const Sequencing::Order& order) {
                       return order.weight == 1 && order.since == 0 && order.release == 0;
                     });
}

/// Under equal weights, the exact algorithms apply. False if they have found nothing.
[[gnu::noinline]] inline bool solve_as_plain_flow(Search& search) {
  Problem plain = search.problem;
  plain.sequence.reset();
  Search flow = search.on(plain);
  flow.objective = Objective::flow_time;
  flow.proof = search.proof;
  if (search.best) flow.offer({search.assignment.begin(), search.assignment.begin() + plain.jobs});
  run_plain_flow(flow);
  search.proof.add(flow.proof);
  if (flow.least_total) search.least_total = flow.least_total;
  if (flow.best) {
    const Assignment plan = plan_of(plain, answer_order(plain, flow.objective, flow.assignment));
    search.aim.epsilon ? search.take(plan) : search.offer(plan);
    search.least_value = std::min(search.least_value, flow.least_value);
  }
  if (search.aim.rate && !flow.least_total) return false;
  search.algorithm = flow.algorithm;
  return true;
}

/// Also for weighted flow time and tardiness.
inline void run_flow_auto(Search& search) {
  if (!search.problem.sequence) {
    run_plain_flow(search);
  } else if (!is_plain_flow(search) || !solve_as_plain_flow(search)) {
    run_sequence_auto(search);
  }
}

}  // namespace resched::detail

namespace resched::flow_time {

/// Exact without a budget or target; with one, exact if the search finishes, and always bounded.
template <Scalar Time, Scalar Cost>
Result solve(const Instance<Time, Cost>& instance, const Goal& goal = {},
             const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::automatic, goal, options,
                                   detail::linked<detail::run_flow_auto>());
}

}  // namespace resched::flow_time
