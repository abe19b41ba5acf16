// Mo 2.2. Let every job fit, within the best makespan T, on a share phi of the machines, and let L
// be the least mean load of a best schedule. If phi >= L / T, the makespan is at most T + L / phi.
// It is never above 2T. Prices are ignored. At most m linear programs.
//
// After rounding, a machine above T + L / phi hands its longest job to one below L / phi; Hall's
// theorem gives each such machine its own.
//
// Correction: the thesis fixes the least T first, but L can then exceed that of a best schedule.
// This minimises T + L / phi for each value of phi, with T at least the time that gives it.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/makespan/unrelated/lp_rounding.hpp"

namespace resched::detail {

/// Entry k is the least time within which every job has k + 1 machines.
inline std::vector<Ticks> share_thresholds(const Problem& problem) {
  std::vector<Ticks> thresholds(problem.machines);
  std::vector<Ticks> durations;
  for (Index job = 0; job < problem.jobs; ++job) {
    durations.clear();
    problem.for_each_choice(
        job, [&](Index machine) { durations.push_back(problem.duration(job, machine)); });
    std::sort(durations.begin(), durations.end());
    thresholds.resize(std::min(thresholds.size(), durations.size()));
    for (std::size_t rank = 0; rank < thresholds.size(); ++rank)
      thresholds[rank] = std::max(thresholds[rank], durations[rank]);
  }
  return thresholds;
}

/// False if the overloaded machines cannot all be matched.
inline bool hand_over_longest(const Problem& problem, Assignment& assignment, Ticks threshold,
                              double light, double heavy) {
  const std::vector<Ticks> loads = loads_of(problem, assignment);
  const Queues members = group_by_machine(problem, assignment);
  std::vector<Index> longest;
  std::vector<MatchingEdge> edges;
  for (Index machine = 0; machine < problem.machines; ++machine) {
    if (static_cast<double>(loads[machine]) <= heavy) continue;
    const Index job = *std::max_element(
        members[machine].begin(), members[machine].end(), [&](Index left, Index right) {
          return problem.work(left, machine) < problem.work(right, machine);
        });
    problem.for_each_choice(job, [&](Index other) {
      if (static_cast<double>(loads[other]) <= light && problem.duration(job, other) <= threshold)
        edges.push_back({count_of(longest), other, loads[other] + problem.duration(job, other)});
    });
    longest.push_back(job);
  }
  const std::optional<std::vector<MatchingEdge>> matching =
      match_all(count_of(longest), problem.machines, edges);
  for (const MatchingEdge& edge : matching.value_or(std::vector<MatchingEdge>()))
    assignment[longest[edge.left]] = edge.right;
  return matching.has_value();
}

/// A schedule within the linear program's T + L / phi; nothing if a step did not finish.
inline std::optional<Assignment> round_for_share(const Problem& problem, const LpRequest& request,
                                                 const PlainSolver& solver,
                                                 const Control& control) {
  const Relaxation relaxed = AssignmentLp(problem, request).solve(solver, control);
  if (!relaxed.solved) return std::nullopt;
  std::optional<Assignment> rounded = round_in_slots(problem, relaxed.fractions, true);
  const double light = relaxed.mean_load / request.share * (1 + 1e-9);
  const double heavy = relaxed.makespan * (1 + 1e-9) + light;
  if (!rounded || !hand_over_longest(problem, *rounded, request.floor, light, heavy))
    return std::nullopt;
  return rounded;
}

/// Whether phi >= L / T is certain, with T known to lie in [bound, value].
inline bool share_condition_holds(const Search& search, const std::vector<Ticks>& thresholds) {
  const Problem& problem = search.problem;
  const Wide bound = search.value_bound();
  const auto count = static_cast<Index>(
      std::upper_bound(thresholds.begin(), thresholds.end(), bound) - thresholds.begin());
  Wide most_load = 0;
  for (Index job = 0; job < problem.jobs; ++job) {
    Ticks longest = 0;
    if (search.best.value().value == bound) {
      longest = problem.duration(job, search.assignment[job]);
    } else {
      problem.for_each_choice(job, [&](Index machine) {
        longest = std::max(longest, problem.duration(job, machine) <= search.best->value
                                        ? problem.duration(job, machine)
                                        : 0);
      });
    }
    most_load += longest;
  }
  return count == problem.machines || most_load <= count * bound;
}

inline void solve_fully_feasible(Search& search, const PlainSolver& solver) {
  const Problem& problem = search.problem;
  search.require(problem.same_ready() && problem.ready.front() == 0,
                 "machines that are all free at time 0", Algorithm::lp_rounding);
  solve_by_lp_rounding(search, solver);
  if (search.control.stopped()) return;
  const std::vector<Ticks> thresholds = share_thresholds(problem);
  bool complete = true;
  for (Index count = count_of(thresholds); count > 0 && complete; --count) {
    const Ticks threshold = thresholds[count - 1];
    const Wide value = search.best.value().value;
    // This is phi only if the best makespan lies from this threshold up to the next.
    if (threshold > value || (count < count_of(thresholds) &&
                              thresholds[count] <= std::max<Wide>(threshold, search.value_bound())))
      continue;
    const std::optional<Assignment> rounded =
        round_for_share(problem,
                        {.horizon = as_horizon(problem, value),
                         .share = static_cast<double>(count) / problem.machines,
                         .floor = threshold},
                        solver, search.control);
    complete = rounded.has_value();
    if (rounded) offer_trimmed(search, *rounded);
  }
  if (!complete) {
    search.note += "; the search over phi did not finish";
  } else if (!problem.rounding.times()) {
    // T and L are not known, so only this very value is sure to be within T + L / phi.
    if (search.promise) search.promise = search.best.value().value;
    search.note +=
        share_condition_holds(search, thresholds)
            ? "; phi >= L/T holds, so it is also at most T + L/phi"
            : "; it is also at most T + L/phi if phi >= L/T, which the bounds cannot confirm";
  }
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result fully_feasible(const Instance<Time, Cost>& instance, const Goal& goal = {},
                      const Options& options = {}, const lp::Solver& solver = lp::simplex) {
  return detail::run_for_makespan(
      instance, Algorithm::fully_feasible, goal, options, [&](detail::Search& search) {
        detail::linked<detail::solve_fully_feasible>()(search, detail::plain_solver(solver));
      });
}

}  // namespace resched::makespan
