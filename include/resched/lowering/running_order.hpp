// The order in which each machine runs the jobs of an assignment.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/lowering/sequencing.hpp"
#include "resched/model/goal.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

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

/// When a queue ends, where its jobs may have releases and nothing is changed over.
inline Ticks finish_of(const Problem& problem, Index machine, const std::vector<Index>& queue) {
  Ticks clock = problem.ready[machine];
  for (const Index job : queue)
    clock = std::max(clock, problem.release[job]) + problem.duration(job, machine);
  return clock;
}

/// Among the orders that are as good as running_order(), one in which the jobs that stay follow
/// their positions.
[[gnu::noinline]] inline Queues answer_order(const Problem& problem, Objective objective,
                                             const Assignment& assignment) {
  if (problem.sequence) return problem.sequence->queues_of(problem, assignment);
  Queues queues = running_order(problem, objective, assignment);
  if (problem.position.empty()) return queues;
  const bool waits = !problem.release.empty();
  const Ticks makespan = waits ? problem.objective->value(problem, assignment) : 0;
  std::vector<char> is_running(problem.jobs);
  for (const Index job : problem.resumed) is_running[job] = 1;
  for (const Restartable& running : problem.restartable) is_running[running.job] = 1;
  for (Index machine = 0; machine < problem.machines; ++machine) {
    const auto turn = [&](Index job) {
      const bool stays = problem.home[job] == machine && problem.position[job] >= 0;
      return std::pair(objective == Objective::flow_time ? problem.work(job, machine) : 0,
                       stays ? problem.position[job] : last_position);
    };
    // A running job keeps its place. Under releases, a second try leaves the newcomers theirs too.
    for (const bool moves_all : {true, false}) {
      std::vector<Index> queue = queues[machine];
      const auto is_free = [&](Index job) {
        return (is_running[job] == 0 || problem.home[job] != machine) &&
               (moves_all || turn(job).second < last_position);
      };
      std::vector<Index> sorted;
      for (const Index job : queue) {
        if (is_free(job)) sorted.push_back(job);
      }
      sort_by(sorted, [&](Index left, Index right) { return turn(left) < turn(right); });
      std::size_t next = 0;
      for (Index& job : queue) job = is_free(job) ? sorted[next++] : job;
      if (waits && finish_of(problem, machine, queue) > makespan) continue;
      queues[machine] = std::move(queue);
      break;
    }
  }
  return queues;
}

}  // namespace resched::detail
