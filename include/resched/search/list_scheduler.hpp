#pragma once

#include <algorithm>
#include <compare>
#include <utility>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/machine_scan.hpp"
#include "resched/support/heap.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// Places jobs one at a time where they finish first, in O(log m) for each distinct speed. Under
/// placement rules it prefers the machines where they fit.
class ListScheduler {
 public:
  explicit ListScheduler(const Problem& problem) : ListScheduler(problem, Packing(problem)) {}
  ListScheduler(const Problem& problem, Packing packing)
      : problem_(problem),
        packing_(std::move(packing)),
        scan_(problem),
        has_rules_(problem.has_rules()) {
    std::vector<Index> open = problem.open;
    sort_by(open,
            [&](Index left, Index right) { return problem.pace[left] < problem.pace[right]; });
    for (const Index machine : open) {
      if (heaps_.empty() || problem.pace[heaps_.back().top().index] != problem.pace[machine])
        heaps_.emplace_back();
      heaps_.back().push({packing_.load(machine), machine});
    }
  }

  /// Gives the job's machine. With `cheapest`, the price comes before the finishing time.
  Index place(Index job, bool cheapest) {
    Choice best;
    const auto consider = [&](Index machine) {
      const Choice choice{has_rules_ && !packing_.fits(job, machine),
                          cheapest ? problem_.price(job, machine) : 0,
                          packing_.load(machine) + problem_.duration(job, machine),
                          problem_.home[job] != machine, machine};
      if (choice < best) best = choice;
      return !choice.breaks_rule;
    };
    if (problem_.anywhere_alike(job)) {
      if (problem_.home[job] >= 0) consider(problem_.home[job]);
      for (Heap<Ticks>& heap : heaps_) consider(lightest(heap));
    }
    if (best.breaks_rule) scan_(job, consider);
    packing_.put(job, best.machine);
    return best.machine;
  }

  [[nodiscard]] Assignment assignment() && { return std::move(packing_).assignment(); }

 private:
  struct Choice {
    bool breaks_rule = true;
    Ticks price = no_limit;
    Ticks finish = 0;
    bool moves = false;
    Index machine = 0;

    friend auto operator<=>(const Choice&, const Choice&) = default;
  };

  Index lightest(Heap<Ticks>& heap) {
    while (heap.top().key != packing_.load(heap.top().index))
      heap.replace_top({packing_.load(heap.top().index), heap.top().index});
    return heap.top().index;
  }

  const Problem& problem_;
  Packing packing_;
  MachineScan scan_;
  bool has_rules_;
  std::vector<Heap<Ticks>> heaps_;  ///< One for each pace.
};

/// Shortest processing time first, from empty machines.
inline Assignment place_shortest_first(const Problem& problem) {
  ListScheduler scheduler(problem);
  for (Index job = problem.jobs - 1; job >= 0; --job) scheduler.place(job, false);
  return std::move(scheduler).assignment();
}

/// Leaves every job that may stay, and places the others longest first.
inline Assignment place_displaced(const Problem& problem, bool cheapest) {
  Packing staying(problem);
  for (Index job = 0; job < problem.jobs; ++job) {
    if (problem.may_stay(job)) staying.put(job, problem.home[job]);
  }
  ListScheduler scheduler(problem, std::move(staying));
  for (Index job = 0; job < problem.jobs; ++job) {
    if (!problem.may_stay(job)) scheduler.place(job, cheapest);
  }
  return std::move(scheduler).assignment();
}

/// A schedule of the least cost. Under placement rules it is an attempt at one, and may break them.
inline Assignment cheapest_assignment(const Problem& problem) {
  return place_displaced(problem, true);
}

}  // namespace resched::detail
