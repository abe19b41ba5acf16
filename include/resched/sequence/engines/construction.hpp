// The first plans. Jobs come in the dispatch rule's order, and each takes the machine on which it
// ends soonest, with its price counted as a wait. Bisection finds the wait that suits the goal.
#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/search/list_scheduler.hpp"
#include "resched/search/search.hpp"
#include "resched/sequence/engines/dispatch.hpp"

namespace resched::detail {

struct SequenceConstructionTuning {
  /// Each is one pass over the jobs. The engines make up for a wait that is a little off.
  int passes = 7;
  /// The least wait for a move of the mean price, in mean durations.
  double least_wait = 0.25;
  /// With more machines to choose from, it tries only the one that is free first, and its own.
  Index scanned_machines = 32;
};

/// Gives each job in turn the machine on which it ends soonest. `wait` is in ticks of time for a
/// tick of cost.
inline Assignment place_in_turn(const Problem& problem, const std::vector<Index>& order,
                                double wait) {
  const Sequencing& sequence = *problem.sequence;
  Array<Cursor> cursors;
  Heap<Ticks> soonest;
  for (Index machine = 0; machine < problem.machines; ++machine) {
    cursors.push_back(sequence.start(problem, machine));
    if (sequence.lines[machine].must_resume)
      sequence.run(problem, machine, sequence.lines[machine].running, cursors.back());
    if (problem.closed[machine] == 0) soonest.push({cursors.back().clock, machine});
  }
  Assignment plan(problem.jobs);
  for (const Index job : order) {
    std::tuple<double, Ticks, Index> best(HUGE_VAL, 0, 0);
    const auto consider = [&](Index machine) {
      Cursor at = cursors[machine];
      sequence.run(problem, machine, job, at);
      const double delay = wait * static_cast<double>(problem.price(job, machine));
      best = std::min(best, std::tuple(static_cast<double>(at.clock) + delay, at.clock, machine));
    };
    if (problem.choice_count(job) <= SequenceConstructionTuning().scanned_machines ||
        !problem.anywhere_alike(job)) {
      problem.for_each_choice(job, consider);
    } else {
      while (soonest.top().key != cursors[soonest.top().index].clock)
        soonest.replace_top({cursors[soonest.top().index].clock, soonest.top().index});
      consider(soonest.top().index);
      if (problem.home[job] >= 0) consider(problem.home[job]);
    }
    plan[job] = std::get<2>(best);
    if (job != sequence.lines[plan[job]].running || !sequence.lines[plan[job]].must_resume)
      sequence.run(problem, plan[job], job, cursors[plan[job]]);
  }
  plan.insert(plan.end(), order.begin(), order.end());
  return plan;
}

class SequenceConstruction {
 public:
  SequenceConstruction(Search& search, const Means& means)
      : search_(search),
        problem_(search.problem),
        sequence_(*problem_.sequence),
        means_(means),
        rule_(problem_, means_),
        loose_(search.with({.budget = search.aim.budget})) {
    loose_.observer = nullptr;
  }

  /// Gives the plan to go on from, which may miss a target.
  Assignment run() && {
    if (!search_.best && !search_.attempt.empty()) return search_.attempt;
    const Assignment cheapest = cheapest_assignment(problem_);
    offer(cheapest);
    if (!search_.control.stopped()) offer(in_dispatch_order(cheapest));
    if (problem_.machines > 1 && !search_.control.stopped()) bisect();
    return search_.best ? search_.assignment : loose_.assignment;
  }

 private:
  static constexpr SequenceConstructionTuning tuning{};

  Score offer(const Assignment& plan) {
    const Score score = score_of(problem_, search_.objective, plan);
    search_.offer(plan, score);
    loose_.offer(plan, score);
    return score;
  }

  Assignment in_dispatch_order(const Assignment& plan) {
    Queues queues = sequence_.queues_of(problem_, plan);
    for (Index machine = 0; machine < problem_.machines; ++machine)
      queues[machine] = rule_.order_on(machine, queues[machine]);
    return plan_of(problem_, queues);
  }

  void bisect() {
    const std::vector<Index> order = rule_.common_order();
    const Aim& aim = search_.aim;
    double low = tuning.least_wait * means_.duration / means_.price;
    double high = 4 * means_.duration * problem_.jobs / problem_.machines / means_.price + 4 * low;
    Assignment chosen;
    double wait = low;
    const int passes =
        aim.budget > problem_.forced_cost || problem_.total_price == 0 ? tuning.passes : 0;
    for (int pass = 0; pass < passes && !search_.control.stopped(); ++pass) {
      Assignment plan = place_in_turn(problem_, order, wait);
      const Score score = offer(plan);
      const bool can_save =
          aim.target ? score.value <= *aim.target : score.cost > aim.budget || aim.rate;
      if (aim.rate ? score == search_.best : aim.admits(score) || (pass == 0 && aim.target))
        chosen = std::move(plan);
      if (pass == 0 && !can_save) break;
      (can_save ? low : high) = wait;
      wait = std::sqrt(low * high);
    }
    if (chosen.empty() && !search_.control.stopped())
      chosen = place_in_turn(problem_, order, static_cast<double>(no_limit));
    if (!chosen.empty() && !search_.control.stopped()) offer(in_dispatch_order(chosen));
  }

  Search& search_;
  const Problem& problem_;
  const Sequencing& sequence_;
  const Means& means_;
  DispatchRule rule_;
  Search loose_;  ///< Has no target.
};

}  // namespace resched::detail
