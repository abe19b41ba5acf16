// The dual of the assignment LP, checked without the solver. For any weights, a schedule that ends
// by T has weighted loads plus weighted cost of at least each job's least, and at most T's share.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <vector>

#include "resched/placement/bounds/quick.hpp"
#include "resched/placement/bounds/shedding.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

struct DualCertificate {
  std::vector<double> machine;  ///< For each tick of load; not negative.
  double cost = 0;

  template <std::floating_point Real>
  [[nodiscard]] Real weight(const Problem& problem, Index job, Index where) const {
    return machine[where] * static_cast<Real>(problem.duration(job, where)) +
           cost * static_cast<Real>(problem.price(job, where));
  }

  /// The open machines, from the lightest for a job that all of them treat alike.
  [[nodiscard]] std::vector<Index> lightest_first(const Problem& problem) const {
    const auto rate = [&](Index where) {
      return machine[where] * static_cast<long double>(problem.pace[where]);
    };
    std::vector<Index> order = problem.open;
    sort_by(order, [&](Index left, Index right) { return rate(left) < rate(right); });
    return order;
  }

  /// No schedule that ends by the horizon costs less; above no_limit if there is none.
  [[nodiscard]] Ticks cost_bound(const Problem& problem, Ticks horizon) const {
    return cost_bound(problem, horizon, least(problem, horizon).weight);
  }

  /// Raises the search's bounds as far as these weights allow.
  void prove(Search& search) const {
    const Problem& problem = search.problem;
    const Least anywhere = least(problem, no_limit);
    prove_by_costs(search, [&](Ticks horizon) {
      if (horizon >= anywhere.reach) return cost_bound(problem, horizon, anywhere.weight);
      return search.control.stopped() ? 0 : cost_bound(problem, horizon);
    });
  }

 private:
  struct Least {
    long double weight = 0;  ///< Infinite if a job fits nowhere.
    Ticks reach = 0;         ///< It is the same for any horizon down to this.
  };

  /// Of all jobs, each where it weighs least among the machines that it fits.
  [[nodiscard]] Least least(const Problem& problem, Ticks horizon) const {
    constexpr double quick_error = 1e-14;
    const std::vector<Index> order = lightest_first(problem);
    Least all;
    for (Index job = 0; job < problem.jobs; ++job) {
      long double best = HUGE_VALL;
      double near_best = HUGE_VAL;
      Ticks end = 0;
      const auto fits = [&](Index where) { return fits_by(problem, job, where, horizon); };
      const auto consider = [&](Index where) {
        if (weight<double>(problem, job, where) > near_best) return;
        const auto exact = weight<long double>(problem, job, where);
        if (exact >= best || !fits(where)) return;
        best = exact;
        near_best = static_cast<double>(best) * (1 + quick_error);
        end = problem.ready[where] + problem.duration(job, where);
      };
      if (problem.anywhere_alike(job)) {
        const Index home = problem.home[job];
        const auto away =
            std::ranges::find_if(order, [&](Index where) { return where != home && fits(where); });
        if (away != order.end()) consider(*away);
        if (home >= 0) consider(home);
      } else {
        problem.for_each_choice(job, consider);
      }
      all = {all.weight + best, std::max(all.reach, end)};
    }
    return all;
  }

  [[nodiscard]] Ticks cost_bound(const Problem& problem, Ticks horizon, long double needed) const {
    long double offered = 0;
    for (Index where = 0; where < problem.machines; ++where) {
      offered += machine[where] *
                 static_cast<long double>(std::max<Ticks>(0, capacity_by(problem, where, horizon)) *
                                          problem.pace[where]);
    }
    const long double error =
        4.0L * (problem.jobs + problem.machines + 1) * std::numeric_limits<long double>::epsilon();
    const long double shortfall = needed * (1 - error) - offered * (1 + error);
    if (shortfall <= 0) return 0;
    return shortfall > cost * static_cast<long double>(problem.total_price)
               ? no_limit + 1
               : static_cast<Ticks>(std::ceil(shortfall / cost));
  }
};

}  // namespace resched::detail
