// The running order and the score of an assignment.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/lowering/loads.hpp"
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

using Queues = std::vector<std::vector<Index>>;

/// Each machine's jobs, in the problem's order.
inline Queues group_by_machine(const Problem& problem, const Assignment& assignment) {
  std::vector<Index> counts(problem.machines);
  for (const Index machine : assignment) ++counts[machine];
  Queues queues(problem.machines);
  for (Index machine = 0; machine < problem.machines; ++machine)
    queues[machine].reserve(counts[machine]);
  for (Index job = 0; job < problem.jobs; ++job) queues[assignment[job]].push_back(job);
  return queues;
}

/// Whether each job has one amount of work, so that their order is longest first on every machine.
inline bool order_is_common(const Problem& problem) {
  return problem.plain_work && problem.restartable.empty();
}

/// The flow time of a queue in running order; `running` does its full work unless it is first.
inline Wide flow_of(const Problem& problem, Index machine, const std::vector<Index>& queue,
                    Restartable running) {
  Wide flow = 0;
  Ticks clock = problem.ready[machine];
  for (const Index job : queue) {
    clock += job == running.job && job != queue.front() ? running.full_work * problem.pace[machine]
                                                        : problem.duration(job, machine);
    flow += clock;
  }
  return flow;
}

/// The job that may resume or restart on each machine, or job -1.
inline Array<Restartable> restartable_by_machine(const Problem& problem,
                                                 const Assignment& assignment) {
  Array<Restartable> running(problem.machines, {-1, 0});
  for (const Restartable& entry : problem.restartable) {
    if (assignment[entry.job] == problem.home[entry.job]) running[assignment[entry.job]] = entry;
  }
  return running;
}

/// By machine: whether its jobs need sorting. A job that keeps running does not count.
inline std::vector<char> out_of_order(const Problem& problem, const Assignment& assignment) {
  std::vector<char> flags(problem.machines);
  if (order_is_common(problem)) return flags;
  for (const Restartable& running : problem.restartable) flags[problem.home[running.job]] = 1;
  std::vector<Index> resumed(problem.machines, -1);
  for (const Index job : problem.resumed) resumed[problem.home[job]] = job;
  std::vector<Ticks> last_work(problem.machines, no_limit);
  for (Index job = 0; job < problem.jobs; ++job) {
    const Index machine = assignment[job];
    if (job == resumed[machine]) continue;
    const Ticks work = problem.work(job, machine);
    if (work > std::exchange(last_work[machine], work)) flags[machine] = 1;
  }
  return flags;
}

/// Shortest first, behind a running job unless it pays to restart that one later. Releases come
/// before the lengths.
inline Queues running_order(const Problem& problem, Objective objective,
                            const Assignment& assignment) {
  Queues queues = group_by_machine(problem, assignment);
  const Array<Restartable> running = restartable_by_machine(problem, assignment);
  const std::vector<char> unsorted = out_of_order(problem, assignment);
  const auto to_front = [](std::vector<Index>& queue, Index job) {
    const auto place = std::find(queue.begin(), queue.end(), job);
    std::copy_backward(queue.begin(), place, place + 1);
    queue.front() = job;
  };
  for (Index machine = 0; machine < problem.machines; ++machine) {
    std::vector<Index>& queue = queues[machine];
    std::reverse(queue.begin(), queue.end());
    if (unsorted[machine] == 0) continue;
    const auto key = [&](Index job) {
      return std::pair(
          job == running[machine].job ? running[machine].full_work : problem.work(job, machine),
          -job);
    };
    Array<std::pair<Ticks, Index>> keys(queue.size());
    std::transform(queue.begin(), queue.end(), keys.begin(), key);
    std::sort(keys.begin(), keys.end());
    for (std::size_t place = 0; place < keys.size(); ++place) queue[place] = -keys[place].second;
    if (running[machine].job < 0) continue;
    std::vector<Index> resumed = queue;
    to_front(resumed, running[machine].job);
    if (objective != Objective::flow_time || flow_of(problem, machine, resumed, running[machine]) <=
                                                 flow_of(problem, machine, queue, running[machine]))
      queue = std::move(resumed);
  }
  const auto is_sooner = [&](Index left, Index right) {
    return problem.release[left] < problem.release[right];
  };
  for (Index machine = 0; !problem.release.empty() && machine < problem.machines; ++machine)
    sort_by(queues[machine], is_sooner);
  for (const Index job : problem.resumed) to_front(queues[problem.home[job]], job);
  return queues;
}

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
  Score score{objective == Objective::flow_time ? flow_time_of(problem, assignment)
                                                : problem.objective->value(problem, assignment)};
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
