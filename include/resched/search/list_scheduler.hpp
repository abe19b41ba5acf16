#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/model/detail/score.hpp"

namespace resched::detail {

/// Places jobs one at a time where they finish first, in O(log m) for each distinct speed.
class ListScheduler {
 public:
  ListScheduler(const Problem& problem, std::vector<Ticks> loads)
      : problem_(problem), loads_(std::move(loads)) {
    std::map<Ticks, Heap> by_pace;
    for (const Index machine : problem.open)
      by_pace[problem.pace[machine]].emplace(loads_[machine], machine);
    for (auto& [pace, heap] : by_pace) heaps_.push_back(std::move(heap));
  }

  /// Gives the job's machine. With `cheapest`, the price comes before the finishing time.
  Index place(Index job, bool cheapest) {
    std::tuple<Ticks, Ticks, bool, Index> best{no_limit, 0, false, 0};
    const auto consider = [&](Index machine) {
      best = std::min(best, {cheapest ? problem_.price(job, machine) : 0,
                             loads_[machine] + problem_.duration(job, machine),
                             problem_.home[job] != machine, machine});
    };
    if (problem_.anywhere_alike(job)) {
      if (problem_.home[job] >= 0) consider(problem_.home[job]);
      for (Heap& heap : heaps_) consider(lightest(heap));
    } else {
      problem_.for_each_choice(job, consider);
    }
    loads_[std::get<3>(best)] = std::get<1>(best);
    return std::get<3>(best);
  }

 private:
  using Heap = std::priority_queue<std::pair<Ticks, Index>, std::vector<std::pair<Ticks, Index>>,
                                   std::greater<>>;

  Index lightest(Heap& heap) {
    while (heap.top().first != loads_[heap.top().second]) {
      const Index stale = heap.top().second;
      heap.pop();
      heap.emplace(loads_[stale], stale);
    }
    return heap.top().second;
  }

  const Problem& problem_;
  std::vector<Ticks> loads_;
  std::vector<Heap> heaps_;
};

/// Leaves every job that may stay, and places the others longest first.
inline Assignment place_displaced(const Problem& problem, bool cheapest) {
  Assignment assignment = problem.home;
  std::vector<Ticks> loads = problem.ready;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (problem.may_stay(job)) loads[problem.home[job]] += problem.duration(job, problem.home[job]);
  }
  ListScheduler scheduler(problem, std::move(loads));
  for (Index job = 0; job < problem.jobs; ++job) {
    if (!problem.may_stay(job)) assignment[job] = scheduler.place(job, cheapest);
  }
  return assignment;
}

/// A schedule of the least cost.
inline Assignment cheapest_assignment(const Problem& problem) {
  return place_displaced(problem, true);
}

}  // namespace resched::detail
