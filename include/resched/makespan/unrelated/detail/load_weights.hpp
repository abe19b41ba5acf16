// The dual of the assignment LP, checked without the solver. For any weights, a schedule that ends
// by T has weighted loads plus weighted cost of at least each job's least, and at most T's share.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "resched/makespan/detail/bounds.hpp"

namespace resched::detail {

struct LoadWeights {
  std::vector<double> machine;  ///< For each tick of load; not negative.
  double cost = 0;

  /// The least that the job weighs anywhere it fits; infinite if it fits nowhere.
  [[nodiscard]] long double least(const Problem& problem, Index job, Ticks horizon) const {
    long double best = HUGE_VALL;
    problem.for_each_choice(job, [&](Index where) {
      if (!fits_by(problem, job, where, horizon)) return;
      best =
          std::min(best, machine[where] * static_cast<long double>(problem.duration(job, where)) +
                             cost * static_cast<long double>(problem.price(job, where)));
    });
    return best;
  }

  /// No schedule that ends by the horizon costs less; above no_limit if there is none.
  [[nodiscard]] Ticks cost_bound(const Problem& problem, Ticks horizon) const {
    long double needed = 0;
    long double offered = 0;
    for (Index job = 0; job < problem.jobs; ++job) needed += least(problem, job, horizon);
    for (Index where = 0; where < problem.machines; ++where) {
      offered += machine[where] *
                 static_cast<long double>(std::max<Ticks>(0, capacity_by(problem, where, horizon)) *
                                          problem.pace[where]);
    }
    const long double error =
        4.0L * (problem.jobs + problem.machines) * std::numeric_limits<long double>::epsilon();
    const long double shortfall = needed * (1 - error) - offered * (1 + error);
    if (shortfall <= 0) return 0;
    return shortfall > cost * static_cast<long double>(problem.total_price)
               ? no_limit + 1
               : static_cast<Ticks>(std::ceil(shortfall / cost));
  }

  /// Raises the search's bounds as far as these weights allow.
  void prove(Search& search) const {
    const Problem& problem = search.problem;
    const auto affordable = [&](Ticks horizon) {
      if (search.control.stopped()) return true;
      const Ticks bound = cost_bound(problem, horizon);
      search.proof.cost_at_least(bound, horizon);
      return bound <= search.aim.budget;
    };
    const Ticks high = as_horizon(problem, search.best ? search.best->value : any_value);
    const Aim& aim = search.aim;
    affordable(aim.target ? as_horizon(problem, *aim.target) : high);
    if (aim.has_lower_rival()) affordable(as_horizon(problem, *aim.rival));
    const Ticks low = as_horizon(problem, search.value_bound());
    if (!affordable(low)) least_passing(low + 1, high, affordable);
  }
};

}  // namespace resched::detail
