// IT section 3: only displaced and new jobs are placed, extensions count, and the makespan is
// within 1 + epsilon of the best such schedule.
//
// The paper glues each machine's own jobs into one and calls a scheme for restricted machines.
// Here they become the machine's start time, and the rounded search of the other schemes does the
// rest.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "resched/makespan/schemes/reapproximation.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// The jobs that have to be placed, as new jobs on machines that start late.
struct Drain {
  Problem problem;
  std::vector<Index> jobs;
  std::vector<Index> machines;
  Ticks standing = 0;  ///< The makespan of the jobs that stay.

  static bool applies(const Problem& whole) {
    for (Index job = 0; job < whole.jobs; ++job) {
      if (!whole.may_stay(job) && !whole.anywhere_alike(job)) return false;
    }
    return true;
  }

  explicit Drain(const Problem& whole) : machines(whole.open) {
    std::vector<Ticks> loads = whole.ready;
    for (Index job = 0; job < whole.jobs; ++job) {
      whole.may_stay(job)
          ? void(standing = std::max(
                     standing, loads[whole.home[job]] += whole.duration(job, whole.home[job])))
          : jobs.push_back(job);
    }
    sort_by(jobs, [&](Index left, Index right) {
      return whole.away_work.usual[left] > whole.away_work.usual[right];
    });
    problem.objective = whole.objective;
    problem.jobs = count_of(jobs);
    problem.machines = count_of(machines);
    for (const Index machine : machines) {
      problem.pace.push_back(whole.pace[machine]);
      problem.ready.push_back(loads[machine]);
    }
    problem.closed.resize(machines.size());
    problem.open = indices(problem.machines);
    problem.home.assign(jobs.size(), no_home);
    for (const Index job : jobs) problem.home_work.push_back(whole.away_work.usual[job]);
    problem.away_work.usual = problem.home_work;
    problem.move_price.usual.resize(jobs.size());
    problem.summarise();
  }
};

/// Whether the budget leaves no room for any move that is not forced.
inline bool budget_only_drains(const Search& search) {
  const Problem& problem = search.problem;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (problem.may_stay(job) && problem.leaving_price(job) < no_limit &&
        problem.leaving_price(job) <= search.aim.budget - problem.forced_cost)
      return false;
  }
  return true;
}

inline void solve_drain(Search& search, const Approximation& approximation) {
  const Drain drain(search.problem);
  Assignment assignment = search.problem.home;
  Wide bound = drain.standing;
  if (!drain.jobs.empty()) {
    Search sub = search.on(drain.problem);
    sub.aim.budget = 0;
    // Nothing is gained below the jobs that stay, so the search may take that as its bound.
    sub.proof.value_at_least(drain.standing);
    approximation.run(sub);
    for (Index job = 0; job < drain.problem.jobs; ++job)
      assignment[drain.jobs[job]] = drain.machines[sub.assignment[job]];
    bound = sub.value_bound();
    search.note = sub.note;
  }
  search.offer(assignment);
  if (search.best.value().value <= search.aim.stretch(bound)) {
    search.promise = search.aim.stretch(bound);
    search.note = "the makespan is within 1 + epsilon of the best that moves only displaced jobs";
  }
  if (budget_only_drains(search)) {
    search.proof.value_at_least(bound, search.aim.budget);
  } else {
    prove_quick_bounds(search);
  }
}

inline void run_removal_scheme(Search& search) {
  require_epsilon(search);
  search.require(Drain::applies(search.problem),
                 "displaced jobs that may go anywhere, at one price and one extension each");
  solve_drain(search, {run_portfolio, test_rounded});
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result removal_scheme(const Instance<Time, Cost>& instance, const Goal& goal,
                      const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::removal_scheme, goal, options,
                                  detail::linked<detail::run_removal_scheme>());
}

}  // namespace resched::makespan
