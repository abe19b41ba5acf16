// Last touches to a schedule: no move that gains nothing, or next to nothing.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/placement/trim.hpp"
#include "resched/search/list_scheduler.hpp"
#include "resched/search/verdict.hpp"

namespace resched::detail {

/// A plan that is not proven optimal leaves a valid present schedule alone for a gain below one
/// part in this many.
inline constexpr Wide slight_gain_on_present = 10'000;

/// A plan may give up a slight gain, but not a proof, a promise or its target. This is the highest
/// value that keeps those; negative for an optimal plan.
inline Wide affordable_value(const Lowered& lowered, const Search& search) {
  const Verdict verdict(lowered, search);
  const Status status = verdict.status();
  if (status == Status::optimal) return -1;
  const Wide ceiling = status == Status::guaranteed ? verdict.promised_value()
                                                    : search.aim.target.value_or(any_value);
  const Wide hidden = search.problem.objective->fractions() != nullptr ? 1 : 0;
  return std::max<Wide>(
      0, ceiling - hidden - search.slack(std::min<Wide>(ceiling, search.problem.top_value)));
}

/// Gives up the slight gains of a plan, as far as its value stays within `ceiling`.
inline void drop_slight_gains(Search& search, Wide ceiling) {
  const Problem& problem = search.problem;
  const Score best = search.best.value();
  if (best.moves == problem.forced_moves && best.cost == problem.forced_cost) return;
  if (problem.all_may_stay()) {
    const Wide present = score_of(problem, search.objective, problem.home).value;
    if (present <= std::min(ceiling, barely_above(problem, best.value, slight_gain_on_present)) &&
        search.take(problem.home))
      return;
  }
  const Wide horizon =
      std::max(best.value, std::min(ceiling, slightly_worse(problem, search.least_value)));
  Assignment trimmed = search.assignment;
  send_home_within(problem, trimmed, static_cast<Ticks>(horizon));
  search.take(std::move(trimmed));
  if (problem.all_may_stay() || problem.rounding.prices || search.control.stopped()) return;
  Assignment cheapest = cheapest_assignment(problem);
  const Score least = score_of(problem, search.objective, cheapest);
  if (least.value <= horizon && least.cost < search.best->cost) search.take(std::move(cheapest));
}

/// Spreads new and displaced jobs of no length over the machines where they change nothing.
inline void spread_empty_jobs(const Lowered& lowered, Search& search) {
  const Problem& problem = search.problem;
  // Where time does not count, a job's work is only a guide, and one without any may still matter.
  if (!lowered.rule.empty() || !problem.objective->counts_time()) return;
  if (problem.plain_work && problem.jobs > 0 && problem.home_work.back() > 0) return;
  Assignment assignment = search.assignment;
  std::vector<Index> empty;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (assignment[job] != problem.home[job] && problem.work(job, assignment[job]) == 0)
      empty.push_back(job);
  }
  if (empty.empty()) return;
  std::vector<Index> counts(problem.machines);
  for (const Index machine : assignment) ++counts[machine];
  std::vector<char> busy(problem.machines);
  for (const Restartable& running : problem.restartable)
    busy[problem.home[running.job]] = search.objective == Objective::flow_time ? 1 : 0;
  constexpr Index window = 64;
  Index cursor = 0;
  for (const Index job : empty) {
    const Index from = assignment[job];
    const Wide latest =
        search.objective == Objective::makespan ? search.best.value().value : problem.ready[from];
    const Index choices = problem.choice_count(job);
    --counts[from];
    for (Index step = 0; step < std::min(choices, window); ++step) {
      const Index machine = problem.choice(job, (cursor + step) % choices);
      if (counts[machine] < counts[assignment[job]] && problem.work(job, machine) == 0 &&
          busy[machine] == 0 && problem.ready[machine] <= latest &&
          problem.price(job, machine) <= problem.price(job, from))
        assignment[job] = machine;
    }
    ++counts[assignment[job]];
    cursor = (cursor + window) % choices;
  }
  if (problem.rounding.any()) {
    // Rounding can make a job look empty, or two prices equal.
    const OwnScore before = own_score(lowered, search.objective, search.assignment);
    const OwnScore after = own_score(lowered, search.objective, assignment);
    if (after.value > before.value || after.cost > before.cost) return;
  }
  search.take(std::move(assignment));
}

}  // namespace resched::detail
