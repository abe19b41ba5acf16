// Keeps the promise of epsilon, from a heuristic and a complete but approximate test.
//
// Take L <= OPT <= U. A schedule of makespan at most (1 + epsilon) L is close enough. If it costs
// no more than every schedule of makespan U, it costs no more than the cheapest optimal one. So
// this first brings U near L, then lowers the cost at (1 + epsilon) L until it meets the bound at
// U. Each step tries the heuristic, and calls the test only if its bounds did not meet.
// Where the value stays unproven, it still lowers the cost of the best schedule that it has.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "resched/placement/bounds/decision.hpp"
#include "resched/placement/bounds/quick.hpp"
#include "resched/search/cheapen.hpp"

namespace resched::detail {

struct Trial {
  Ticks horizon;
  Ticks limit;  ///< At least the horizon.
  Ticks cost;
};

struct ApproximationTuning {
  /// The part of a time limit that is kept for the cost, should the value take all the rest.
  int cost_stage_part = 4;
  /// Within a budget no cost is promised, so it is lowered only where that is too quick to notice.
  Index quick_jobs = 1000;
  /// The first attempt aims this many times nearer than epsilon, to leave room for saving cost.
  Wide first_aim = 8;
  /// The same where machines differ, and getting nearer takes most of the time.
  Wide first_aim_unlike = 4;
  /// Parts of the usual work: for an attempt on which the answer rests, and for one that only
  /// spares the complete test some trials.
  int full_thrift = 2;
  int quick_thrift = 16;
};

struct Approximation {
  Method heuristic;
  /// Offers a schedule within the trial's limit and cost, or proves that there is none within its
  /// horizon and cost. False if it was stopped, or ran out of room. May be empty.
  std::function<bool(Search&, const Trial&)> test;

  void run(Search& search) const {
    const Control given = search.control;
    // Without a test, the heuristic runs up to four times.
    const bool is_brief = !test && !given.timed() && search.problem.jobs <= few_jobs;
    const Control whole = is_brief ? given.brief(2) : given;
    search.control = whole;
    if (search.problem.total_price > search.problem.forced_cost)
      search.control = whole.leaving(tuning.cost_stage_part);
    if (search.aim.has_budget()) {
      try_heuristic(search);
      narrow(search);
    } else {
      approach(search);
    }
    if (!is_near(search)) search_exactly(search);
    search.control = whole;
    cheapen(search);
    search.control = given;
  }

 private:
  static constexpr ApproximationTuning tuning{};

  /// The highest value, as rounded, that is sure to be within epsilon of the best.
  static Wide limit_of(const Search& search) {
    const Wide limit = search.aim.stretch(search.value_bound());
    return limit - search.slack(limit);
  }

  static bool is_near(const Search& search) {
    return search.best.value().value <= limit_of(search);
  }

  /// Brings the value within half of epsilon, which leaves the other half for saving cost.
  void approach(Search& search) const {
    const Wide epsilon = search.aim.epsilon.value();
    const Wide aim = places_differ(search.problem) ? tuning.first_aim_unlike : tuning.first_aim;
    Search near = search.with({.epsilon = epsilon / aim});
    near.control = search.control.share(2).brief(test ? tuning.quick_thrift : tuning.full_thrift);
    heuristic(near);
    near.control = search.control;
    near.aim.epsilon = epsilon / 2;
    if (!test && !near.proven()) heuristic(near);
    narrow(near);
    search.absorb(near);
  }

  /// The search without epsilon, so that asking for less does not give a worse plan.
  void search_exactly(Search& search) const {
    if (search.control.stopped()) return;
    Search exact = search.with({.budget = search.aim.budget});
    heuristic(exact);
    search.absorb(exact);
  }

  void cheapen(Search& search) const {
    const Score best = search.best.value();
    if (best.cost == search.problem.forced_cost) return;
    const bool near = is_near(search);
    const bool promised = near && !search.aim.has_budget();
    if (near && !promised && search.problem.jobs > tuning.quick_jobs) return;
    if (!promised) {
      const Control& whole = search.control;
      cheapen_by(heuristic, search, {.target = best.value, .reference = best.value},
                 whole.timed() && !near
                     ? whole
                     : whole.brief(near ? tuning.quick_thrift : tuning.full_thrift));
      return;
    }
    const Wide reference = best.value + search.slack(best.value);
    const Wide limit = limit_of(search);
    const auto method = [&](Search& cheap) {
      try_heuristic(cheap);
      while (test && reference <= limit && !cheap.proven() &&
             test(cheap, {as_horizon(search.problem, reference), as_horizon(search.problem, limit),
                          cheap.best.value().cost - 1})) {
      }
    };
    cheapen_by(method, search, {.target = limit, .reference = reference}, search.control);
  }

  /// It gets half of all the work, since the test is far slower if it must find a schedule itself.
  void try_heuristic(Search& search) const {
    const Control whole = search.control;
    if (test) search.control = whole.share(2).brief(1);
    heuristic(search);
    search.control = whole;
  }

  /// Each trial halves the range of horizons between the bound and the
  /// one that would prove epsilon.
  void narrow(Search& search) const {
    for (std::optional<Score> corner; test && (corner = search.open_corner(first_stage));) {
      const Ticks horizon =
          as_horizon(search.problem, (search.value_bound() + corner->value + 1) / 2);
      if (!test(search, {horizon, as_horizon(search.problem, search.aim.stretch(horizon)),
                         search.aim.budget}))
        return;
    }
  }
};

}  // namespace resched::detail
