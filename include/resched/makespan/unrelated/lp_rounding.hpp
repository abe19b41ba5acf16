// Shmoys and Tardos (Mo Theorem 2.1) with migration prices, for every field: the cost is within the
// budget, and the makespan at most twice the best within it. Polynomial.
//
// It finds the least T for which the LP is feasible using only pairs that end by T, and rounds the
// cheapest solution there. The bound comes from the duals, checked apart from the solver.
//
// Correction: Mo's Table 1.3 also promises the cost of the cheapest optimal schedule. That needs
// T = OPT, and at the LP's own least T the cost can be higher.
#pragma once

#include <algorithm>
#include <cmath>

#include "resched/lp/simplex.hpp"
#include "resched/makespan/detail/run.hpp"
#include "resched/makespan/unrelated/detail/slot_rounding.hpp"
#include "resched/placement/bounds/quick.hpp"

namespace resched::detail {

inline void require_lp_size(const Search& search) {
  search.require(search.problem.jobs <= 50'000 && search.problem.pairs <= 10'000'000,
                 "at most 50,000 jobs and 10 million choices of a job and a machine");
}

inline void offer_rounding(Search& search, const Relaxation& relaxed) {
  if (!relaxed.solved) return;
  if (const std::optional<Assignment> rounded = round_in_slots(search.problem, relaxed.fractions))
    offer_trimmed(search, *rounded);
}

inline void solve_by_lp_rounding(Search& search, const PlainSolver& solver) {
  const Problem& problem = search.problem;
  require_lp_size(search);
  search.offer(cheapest_assignment(problem));
  prove_quick_bounds(search);
  Ticks low = as_horizon(problem, search.value_bound());
  Ticks high = as_horizon(problem, search.best.value().value);
  for (Ticks horizon = high; low < high && !search.control.stopped();
       horizon = low + (high - low) / 2) {
    const Relaxation relaxed =
        AssignmentLp(problem, {horizon, search.aim.budget}).solve(solver, search.control);
    if (relaxed.impossible) {
      search.proof.exclude(horizon, search.aim.budget);
    } else if (relaxed.solved) {
      offer_rounding(search, relaxed);
      relaxed.weights.prove(search);
      auto reach = static_cast<Ticks>(std::ceil(
          std::min(relaxed.makespan * (1 - 1e-9), static_cast<double>(problem.total_time))));
      for (const Fraction& fraction : relaxed.fractions)
        reach = std::max(reach, problem.ready[fraction.machine] +
                                    problem.duration(fraction.job, fraction.machine));
      high = std::min(high, reach);
    } else {
      break;
    }
    low = std::max(horizon < high ? horizon + 1 : low, as_horizon(problem, search.value_bound()));
    if (high - low <= high / 100'000'000) break;
  }
  if (problem.total_price > problem.forced_cost && !search.control.stopped())
    offer_rounding(
        search,
        AssignmentLp(problem, {.horizon = high, .budget = search.aim.budget, .for_cost = true})
            .solve(solver, search.control));
  const auto is_within_two = [&] { return search.best.value().value <= 2 * search.value_bound(); };
  if (!is_within_two() && search.aim.has_budget()) {
    // The LP's tolerance can put each rounding a hair above a large budget.
    constexpr Ticks hair = 1'000'000;
    const Ticks safe = std::max(problem.forced_cost, search.aim.budget - search.aim.budget / hair);
    offer_rounding(search, AssignmentLp(problem, {high, safe}).solve(solver, search.control));
  }
  const bool holds = is_within_two();
  if (holds && !search.aim.epsilon) search.promise = 2 * search.value_bound();
  search.note = holds ? "the makespan is at most twice the best" +
                            std::string(search.aim.has_budget() ? " within the budget" : "")
                      : "the linear program was not solved, so the factor of 2 is not proven";
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result lp_rounding(const Instance<Time, Cost>& instance, const Goal& goal = {},
                   const Options& options = {}, const lp::Solver& solver = lp::simplex) {
  return detail::run_for_makespan(
      instance, Algorithm::lp_rounding, goal, options, [&](detail::Search& search) {
        detail::linked<detail::solve_by_lp_rounding>()(search, detail::plain_solver(solver));
      });
}

}  // namespace resched::makespan
