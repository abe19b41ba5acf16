// The score of an assignment.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/lowering/loads.hpp"
#include "resched/lowering/running_order.hpp"
#include "resched/model/goal.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct Score {
  Wide value = 0;
  Ticks cost = 0;
  Index moves = 0;

  /// Whether no part exceeds that of `corner`.
  [[nodiscard]] bool within(const Score& corner) const {
    return value <= corner.value && cost <= corner.cost && moves <= corner.moves;
  }
  friend bool operator==(const Score&, const Score&) = default;
};

inline Wide flow_time_of(const Problem& problem, const Assignment& assignment) {
  Wide flow = 0;
  const std::vector<char> unsorted = out_of_order(problem, assignment);
  if (std::find(unsorted.begin(), unsorted.end(), 1) != unsorted.end()) {
    const Queues queues = running_order(problem, Objective::flow_time, assignment);
    const Array<Restartable> running = restartable_by_machine(problem, assignment);
    for (Index machine = 0; machine < problem.machines; ++machine)
      flow += flow_of(problem, machine, queues[machine], running[machine]);
    return flow;
  }
  std::vector<Ticks> clock = problem.ready;
  for (Index job = problem.jobs - 1; job >= 0; --job) {
    const Index machine = assignment[job];
    const Ticks duration = problem.duration(job, machine);
    clock[machine] += duration;
    flow += duration > 0 ? clock[machine] : problem.ready[machine];
  }
  return flow;
}

inline Score score_of(const Problem& problem, Objective objective, const Assignment& assignment) {
  Score score;
  if (problem.sequence) {
    score.value = problem.sequence->value_of(problem, assignment);
  } else {
    score.value = objective == Objective::flow_time ? flow_time_of(problem, assignment)
                                                    : problem.objective->value(problem, assignment);
  }
  for (Index job = 0; job < problem.jobs; ++job) {
    if (!problem.moves(job, assignment[job])) continue;
    score.cost += problem.price(job, assignment[job]);
    score.moves += problem.move_count(job, assignment[job]);
  }
  return score;
}

/// The most by which rounding can have lowered a value to this one.
inline Wide rounding_slack(const Problem& problem, Objective objective, Wide value) {
  if (!problem.rounding.times() || problem.jobs == 0) return 0;
  if (problem.sequence) return problem.sequence->slack;
  if (!problem.objective->counts_time()) return problem.objective->rounding_slack();
  const auto [fastest, slowest] = std::minmax_element(problem.pace.begin(), problem.pace.end());
  // Each unit of work loses less than a tick to its pace, and each start time less than a tick.
  // A length and an extension each lose less than a unit of work.
  const Wide by_paces = problem.rounding.paces ? value / *fastest + 1 : 0;
  const Wide by_work = problem.rounding.work ? Wide{2} * problem.jobs * (*slowest + 1) : 0;
  const Wide completions = objective == Objective::flow_time ? problem.jobs : 1;
  return by_paces + completions * (by_work + 1);
}

}  // namespace resched::detail
