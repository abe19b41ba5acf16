// Keeps the promise of epsilon, from a heuristic and a complete but approximate test.
//
// Take L <= OPT <= U. A schedule of makespan at most (1 + epsilon) L is close enough. If it costs
// no more than every schedule of makespan U, it costs no more than the cheapest optimal one. So
// this first brings U near L, then lowers the cost at (1 + epsilon) L until it meets the bound at
// U. Each step tries the heuristic, and calls the test only if its bounds did not meet.
#pragma once

#include <algorithm>
#include <functional>

#include "resched/makespan/detail/bounds.hpp"

namespace resched::detail {

struct Trial {
  Ticks horizon;
  Ticks limit;  ///< At least the horizon.
  Ticks cost;
};

struct Approximation {
  std::function<void(Search&)> heuristic;
  /// Offers a schedule within the trial's limit and cost, or proves that there is none within its
  /// horizon and cost. False if it was stopped, or ran out of room. May be empty.
  std::function<bool(Search&, const Trial&)> test;

  void run(Search& search) const {
    if (search.aim.has_budget()) {
      try_heuristic(search, 1);
      narrow(search);
      return;
    }
    const Wide epsilon = search.aim.epsilon.value();
    Search near = search.with({.epsilon = epsilon / 8});
    near.control = search.control.share(2).brief(test ? 16 : 2);
    heuristic(near);
    near.control = search.control;
    near.aim.epsilon = epsilon / 2;
    if (!test && !near.proven()) heuristic(near);
    narrow(near);
    search.absorb(near);
    const Wide upper = search.best.value().value;
    const Wide limit = search.aim.stretch(search.value_bound());
    if (upper > limit) return;

    Search cheap = search.with({.target = limit, .rival = upper});
    try_heuristic(cheap, 4);
    while (test && !cheap.proven() &&
           test(cheap, {as_horizon(search.problem, upper), as_horizon(search.problem, limit),
                        cheap.best.value().cost - 1})) {
    }
    search.absorb(cheap);
    search.assignment = cheap.assignment;
    search.best = cheap.best;
    search.promise_kept = cheap.proven();
  }

 private:
  void try_heuristic(Search& search, int thrift) const {
    const Control whole = search.control;
    if (test) search.control = whole.share(2).brief(thrift);
    heuristic(search);
    search.control = whole;
  }

  /// Each trial halves the range of horizons between the bound and the one that would prove
  /// epsilon.
  void narrow(Search& search) const {
    for (std::optional<Score> corner; test && (corner = search.open_corner(0));) {
      const Ticks horizon =
          as_horizon(search.problem, (search.value_bound() + corner->value + 1) / 2);
      if (!test(search, {horizon, as_horizon(search.problem, search.aim.stretch(horizon)),
                         search.aim.budget}))
        return;
    }
  }
};

}  // namespace resched::detail
