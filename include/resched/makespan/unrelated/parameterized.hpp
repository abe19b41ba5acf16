// Within 1 + epsilon on unrelated machines (Mo 3.2), for every field. A pair is large if the job
// takes more than epsilon T there. Once the LP uses each large pair wholly or not at all, rounding
// adds at most epsilon T. O(2^k) linear programs for k large pairs.
//
// Departures: it branches only on pairs that the LP splits, and cuts a branch when the duals prove
// it empty. It also keeps epsilon's promise on cost; see placement/approximation.hpp.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/makespan/schemes/reapproximation.hpp"
#include "resched/makespan/unrelated/lp_rounding.hpp"

namespace resched::detail {

class LargePairSearch {
 public:
  LargePairSearch(Search& search, const Trial& trial, const PlainSolver& solver)
      : search_(search), trial_(trial), solver_(solver), problem_(search.problem) {
    problem_.lists.resize(problem_.jobs);
  }

  /// See Approximation::test.
  bool run() {
    const Outcome outcome = explore();
    if (outcome == Outcome::empty) search_.proof.exclude(trial_.horizon, trial_.cost);
    return outcome != Outcome::unknown;
  }

 private:
  enum class Outcome { found, empty, unknown };

  Outcome explore() {
    spent_ += 20'000 + 200 * static_cast<Effort>(problem_.pairs);
    if (!search_.control.permits(spent_, 10'000'000'000)) return Outcome::unknown;
    const Relaxation relaxed =
        AssignmentLp(problem_, {trial_.horizon, trial_.cost}).solve(solver_, search_.control);
    if (relaxed.impossible ||
        (relaxed.solved && relaxed.weights.cost_bound(problem_, trial_.horizon) > trial_.cost))
      return Outcome::empty;
    if (!relaxed.solved) return Outcome::unknown;
    offer_rounding(search_, relaxed);
    if (search_.best.value().within({trial_.limit, trial_.cost, any_moves})) return Outcome::found;
    // The longest split pair is large, unless the solver's tolerance spoilt the rounding.
    const auto rank = [&](const Fraction& fraction) {
      return std::tuple(problem_.choice_count(fraction.job) > 1, fraction.amount < 1 - 1e-9,
                        problem_.duration(fraction.job, fraction.machine));
    };
    const Fraction pair = *std::max_element(
        relaxed.fractions.begin(), relaxed.fractions.end(),
        [&](const Fraction& left, const Fraction& right) { return rank(left) < rank(right); });
    return problem_.choice_count(pair.job) > 1 ? branch(pair) : Outcome::empty;
  }

  Outcome branch(const Fraction& pair) {
    std::vector<Index> others;
    problem_.for_each_choice(pair.job, [&](Index machine) {
      if (machine != pair.machine) others.push_back(machine);
    });
    std::sort(others.begin(), others.end());
    const Problem::List before = problem_.lists[pair.job];
    const std::size_t listed = problem_.listed.size();
    Outcome outcome = Outcome::empty;
    for (const bool take : {pair.amount >= 0.5, pair.amount < 0.5}) {
      if (outcome != Outcome::empty) break;
      problem_.confine(pair.job, take ? std::vector{pair.machine} : others);
      outcome = explore();
    }
    problem_.lists[pair.job] = before;
    problem_.listed.resize(listed);
    return outcome;
  }

  Search& search_;
  Trial trial_;
  const PlainSolver& solver_;
  Problem problem_;
  Effort spent_ = 0;
};

inline void solve_parameterized(Search& search, const PlainSolver& solver) {
  require_epsilon(search);
  require_lp_size(search);
  const auto start = [](Search& step) {
    step.offer(cheapest_assignment(step.problem));
    prove_quick_bounds(step);
  };
  Approximation{
      start,
      [&](Search& step, const Trial& trial) { return LargePairSearch(step, trial, solver).run(); }}
      .run(search);
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result parameterized(const Instance<Time, Cost>& instance, const Goal& goal,
                     const Options& options = {}, const lp::Solver& solver = lp::simplex) {
  return detail::run_for_makespan(
      instance, Algorithm::parameterized, goal, options, [&](detail::Search& search) {
        detail::linked<detail::solve_parameterized>()(search, detail::plain_solver(solver));
      });
}

}  // namespace resched::makespan
