#pragma once

#include <algorithm>
#include <compare>
#include <concepts>
#include <utility>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/search/machine_scan.hpp"
#include "resched/support/heap.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// Jobs on machines, as far as they are placed. A job with a negative machine is not.
template <class T>
concept PartialPlacement = std::constructible_from<T, const Problem&, const Assignment&> &&
                           requires(T loads, const Problem& problem, Index job, Index machine) {
                             T(problem);
                             loads.put(job, machine);
                             { loads.load(machine) } -> std::same_as<Ticks>;
                             { loads.fits(job, machine) } -> std::same_as<bool>;
                             { std::move(loads).assignment() } -> std::same_as<Assignment>;
                           };

/// For a problem without placement rules. With those, a Packing takes its place.
class PlainLoads {
 public:
  explicit PlainLoads(const Problem& problem)
      : problem_(&problem),
        loads_(problem.ready),
        assignment_(large_vector<Index>(problem.jobs, -1)) {}
  PlainLoads(const Problem& problem, const Assignment& assignment) : PlainLoads(problem) {
    for (Index job = 0; job < problem.jobs; ++job) {
      if (assignment[job] >= 0) put(job, assignment[job]);
    }
  }

  void put(Index job, Index machine) {
    assignment_[job] = machine;
    loads_[machine] += problem_->duration(job, machine);
  }
  [[nodiscard]] Ticks load(Index machine) const { return loads_[machine]; }
  [[nodiscard]] static bool fits(Index /*job*/, Index /*machine*/) { return true; }
  [[nodiscard]] Assignment assignment() && { return std::move(assignment_); }

 private:
  const Problem* problem_;
  std::vector<Ticks> loads_;
  Assignment assignment_;
};

/// Places jobs one at a time where they finish first, in O(log m) for each distinct speed. Under
/// placement rules it prefers the machines where they fit.
template <PartialPlacement Loads = PlainLoads>
class ListScheduler {
 public:
  explicit ListScheduler(const Problem& problem) : ListScheduler(problem, Loads(problem)) {}
  ListScheduler(const Problem& problem, Loads placed)
      : problem_(problem),
        placed_(std::move(placed)),
        scan_(problem),
        has_rules_(problem.has_rules()) {
    std::vector<Index> open = problem.open;
    sort_by(open,
            [&](Index left, Index right) { return problem.pace[left] < problem.pace[right]; });
    for (const Index machine : open) {
      if (heaps_.empty() || problem.pace[heaps_.back().top().index] != problem.pace[machine])
        heaps_.emplace_back();
      heaps_.back().push({placed_.load(machine), machine});
    }
  }

  /// Gives the job's machine. With `cheapest`, the price comes before the finishing time.
  Index place(Index job, bool cheapest) {
    Choice best;
    const auto consider = [&](Index machine) {
      const Choice choice{has_rules_ && !placed_.fits(job, machine),
                          cheapest ? problem_.price(job, machine) : 0,
                          placed_.load(machine) + problem_.duration(job, machine),
                          problem_.home[job] != machine, machine};
      if (choice < best) best = choice;
      return !choice.breaks_rule;
    };
    if (problem_.anywhere_alike(job)) {
      if (problem_.home[job] >= 0) consider(problem_.home[job]);
      for (Heap<Ticks>& heap : heaps_) consider(lightest(heap));
    }
    if (best.breaks_rule) scan_(job, consider);
    placed_.put(job, best.machine);
    return best.machine;
  }

  [[nodiscard]] Assignment assignment() && { return std::move(placed_).assignment(); }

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
    while (heap.top().key != placed_.load(heap.top().index))
      heap.replace_top({placed_.load(heap.top().index), heap.top().index});
    return heap.top().index;
  }

  const Problem& problem_;
  Loads placed_;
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
template <PartialPlacement Loads = PlainLoads>
Assignment place_displaced(const Problem& problem, bool cheapest) {
  Loads staying(problem);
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
template <PartialPlacement Loads = PlainLoads>
Assignment cheapest_assignment(const Problem& problem) {
  return place_displaced<Loads>(problem, true);
}

/// Places the jobs that have a negative machine where they fit at the least price, which is at home
/// if it can be.
template <PartialPlacement Loads>
Assignment complete_cheaply(const Problem& problem, const Assignment& partial) {
  ListScheduler scheduler(problem, Loads(problem, partial));
  for (const bool has_home : {true, false}) {
    for (Index job = 0; job < problem.jobs; ++job) {
      if (partial[job] < 0 && problem.may_stay(job) == has_home) scheduler.place(job, true);
    }
  }
  return std::move(scheduler).assignment();
}

}  // namespace resched::detail
