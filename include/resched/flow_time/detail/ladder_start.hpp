// Rungs and prices for the ladder to start from. Any convex prices would be correct. Good ones
// leave each hole close to a job that wants it; from empty ladders, every path crosses the graph.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "resched/flow_time/detail/flow_state.hpp"
#include "resched/flow_time/detail/relaxed_start.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// The weights of one sum that stands for flow time, cost and moves together.
struct LadderWeights {
  Wide per_value = 1;
  Wide per_cost = 0;
  Wide per_move = 0;
};

/// Each job in turn goes where it adds the least, until few still move. O(nm log n) a sweep.
inline FlowState best_responses(const Problem& problem, const LadderWeights& weights,
                                const Control& control, const Assignment& start) {
  constexpr int most_sweeps = 12;
  FlowState state(problem, start);
  const auto per_cost =
      static_cast<double>(weights.per_cost) / static_cast<double>(weights.per_value);
  for (int sweep = 0, moved = problem.jobs; sweep < most_sweeps && moved > problem.jobs / 100;
       ++sweep) {
    moved = 0;
    for (Index job = 0; job < problem.jobs && (job % 64 != 0 || !control.stopped()); ++job) {
      const Index from = state.machine_of(job);
      const Ticks share = state.share(job);
      std::pair<double, Index> best{0, from};
      problem.for_each_choice(job, [&](Index machine) {
        if (machine == from) return;
        const double change =
            static_cast<double>(state.share(job, machine) - share) +
            per_cost * static_cast<double>(problem.price(job, machine) - problem.price(job, from));
        if (change < best.first) best = {change, machine};
      });
      moved += best.second != from ? 1 : 0;
      state.move(job, best.second);
    }
  }
  return state;
}

/// The schedule's own rungs, at prices midway between those that keep its order.
inline LadderStart rungs_of(const Problem& problem, const Assignment& assignment, Wide per_value) {
  LadderStart start(problem.machines);
  Queues members = group_by_machine(problem, assignment);
  for (Index machine = 0; machine < problem.machines; ++machine) {
    std::vector<Index>& jobs = members[machine];
    sort_by(jobs, [&](Index left, Index right) {
      return problem.work(left, machine) > problem.work(right, machine);
    });
    start[machine].resize(jobs.size());
    Wide below = 0;
    for (Index rank = count_of(jobs) - 1; rank >= 0; --rank) {
      const Ticks duration = problem.duration(jobs[rank], machine);
      start[machine][rank] = {duration, below + per_value * duration / 2, jobs[rank]};
      below += per_value * duration;
    }
  }
  return start;
}

/// Improves `assignment`, and gives the better-suited of the two starts; nothing if it was stopped.
inline LadderStart ladder_start(const Problem& problem, const LadderWeights& weights,
                                const Control& control, Assignment& assignment) {
  const FlowState state = best_responses(problem, weights, control, assignment);
  assignment = state.assignment();
  if (control.stopped()) return {};
  if (weights.per_cost * problem.total_price < weights.per_value && problem.machines <= 2000 &&
      !control.stopped()) {
    RelaxedStart relaxed(problem, assignment, control);
    const bool close = state.score().value - relaxed.flow_time() <= relaxed.flow_time() / 200;
    if (std::optional<LadderStart> start =
            close ? std::move(relaxed).priced(weights.per_value) : std::nullopt)
      return std::move(*start);
  }
  return rungs_of(problem, assignment, weights.per_value);
}

}  // namespace resched::detail
