// What the tree search knows about a problem before it starts, whatever the objective.
#pragma once

#include <algorithm>
#include <compare>
#include <concepts>
#include <vector>

#include "resched/lowering/symmetry.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct TreeLayout {
  std::vector<Index> order;       ///< The job of each depth, longest first.
  std::vector<Ticks> least_work;  ///< By job.
  std::vector<Ticks> cost_below;  ///< By depth: the least cost of the jobs from there on.
  std::vector<Index> moves_below;
  std::vector<Index> kind;      ///< By machine; those of one kind treat outside jobs alike.
  std::vector<Index> last_own;  ///< By machine: the last depth of a job that lives there, or -1.

  explicit TreeLayout(const Problem& problem)
      : order(indices(problem.jobs)),
        least_work(problem.jobs),
        cost_below(problem.jobs + 1),
        moves_below(problem.jobs + 1),
        kind(problem.machines),
        last_own(problem.machines, -1) {
    for (Index job = 0; job < problem.jobs; ++job) least_work[job] = problem.least_work(job);
    sort_by(order, [&](Index left, Index right) { return least_work[left] > least_work[right]; });
    for (Index depth = problem.jobs - 1; depth >= 0; --depth) {
      const Index job = order[depth];
      cost_below[depth] = cost_below[depth + 1] + problem.least_price(job);
      moves_below[depth] =
          moves_below[depth + 1] + (problem.home[job] != no_home && !problem.may_stay(job) ? 1 : 0);
      if (problem.home[job] >= 0)
        last_own[problem.home[job]] = std::max(last_own[problem.home[job]], depth);
    }
    refine([&](Index machine) {
      return Trait{problem.pace[machine], problem.ready[machine], problem.closed[machine] != 0};
    });
    if (problem.has_rules()) {
      const std::vector<Index> by_rules = kinds_by_rules(problem);
      refine([&](Index machine) { return Trait{by_rules[machine], 0, false}; });
    }
    Ticks compared = 0;
    for (Index job = 0; job < problem.jobs && kinds_ < problem.machines; ++job) {
      if (problem.anywhere_alike(job)) continue;
      compared += problem.machines;
      if (compared > most_compared_machines) {
        kind = indices(problem.machines);
        break;
      }
      if (problem.move_counts.by_machine())
        refine([&](Index machine) { return Trait{problem.move_counts(job, machine), 0, false}; });
      refine([&](Index machine) {
        return Trait{problem.away_work(job, machine), problem.move_price(job, machine),
                     problem.allows(job, machine)};
      });
    }
  }

  /// Whether the jobs from this depth on cannot tell the two machines apart,
  /// but for what they hold.
  [[nodiscard]] bool twins(Index depth, Index left, Index right) const {
    return kind[left] == kind[right] && last_own[left] < depth && last_own[right] < depth;
  }

 private:
  /// Each job that tells machines apart takes a sort of them all. Beyond this much sorting no two
  /// count as alike, which only makes the tree larger.
  static constexpr Ticks most_compared_machines = 200'000;

  /// Three things in which two machines may differ.
  struct Trait {
    Ticks first;
    Ticks second;
    bool third;

    // NOLINTNEXTLINE(readability-implicit-bool-conversion): in the code that is generated.
    friend auto operator<=>(const Trait&, const Trait&) = default;
  };

  template <std::invocable<Index> TraitOf>
  void refine(const TraitOf& trait_of) {
    const std::vector<std::vector<Index>> kinds =
        groups_by(count_of(kind), [&](Index left, Index right) {
          return kind[left] != kind[right] ? kind[left] < kind[right]
                                           : trait_of(left) < trait_of(right);
        });
    kinds_ = count_of(kinds);
    for (Index number = 0; number < kinds_; ++number) {
      for (const Index machine : kinds[number]) kind[machine] = number;
    }
  }

  Index kinds_ = 0;
};

}  // namespace resched::detail
