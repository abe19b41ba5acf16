#pragma once

#include <algorithm>
#include <compare>
#include <utility>
#include <vector>

#include "resched/model/detail/score.hpp"
#include "resched/support/heap.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// Places jobs one at a time where they finish first, in O(log m) for each distinct speed.
class ListScheduler {
 public:
  ListScheduler(const Problem& problem, std::vector<Ticks> loads)
      : problem_(problem), loads_(std::move(loads)) {
    std::vector<Index> open = problem.open;
    sort_by(open,
            [&](Index left, Index right) { return problem.pace[left] < problem.pace[right]; });
    for (const Index machine : open) {
      if (heaps_.empty() || problem.pace[heaps_.back().top().index] != problem.pace[machine])
        heaps_.emplace_back();
      heaps_.back().push({loads_[machine], machine});
    }
  }

  /// Gives the job's machine. With `cheapest`, the price comes before the finishing time.
  Index place(Index job, bool cheapest) {
    Choice best;
    const auto consider = [&](Index machine) {
      const Choice choice{cheapest ? problem_.price(job, machine) : 0,
                          loads_[machine] + problem_.duration(job, machine),
                          problem_.home[job] != machine, machine};
      if (choice < best) best = choice;
    };
    if (problem_.anywhere_alike(job)) {
      if (problem_.home[job] >= 0) consider(problem_.home[job]);
      for (Heap<Ticks>& heap : heaps_) consider(lightest(heap));
    } else {
      problem_.for_each_choice(job, consider);
    }
    loads_[best.machine] = best.finish;
    return best.machine;
  }

 private:
  struct Choice {
    Ticks price = no_limit;
    Ticks finish = 0;
    bool moves = false;
    Index machine = 0;

    friend auto operator<=>(const Choice&, const Choice&) = default;
  };

  Index lightest(Heap<Ticks>& heap) {
    while (heap.top().key != loads_[heap.top().index])
      heap.replace_top({loads_[heap.top().index], heap.top().index});
    return heap.top().index;
  }

  const Problem& problem_;
  std::vector<Ticks> loads_;
  std::vector<Heap<Ticks>> heaps_;  ///< One for each pace.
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
