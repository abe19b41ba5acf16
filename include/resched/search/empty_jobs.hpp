// Spreads new and displaced jobs of no length over the machines where they change nothing.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/search/verdict.hpp"

namespace resched::detail {

inline void spread_empty_jobs(const Lowered& lowered, Search& search) {
  const Problem& problem = search.problem;
  if (!problem.goes_by_loads()) return;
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
