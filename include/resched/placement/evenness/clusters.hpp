// Lumps machines that are about equally full now, so that a bound has few rows to price.
#pragma once

#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/rules/measures/loads.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct ClusterTuning {
  /// More clusters tighten the bound, and slow each pass. Up to so many machines, each is its own.
  Index most_single = 32;
  /// So many measures tell machines apart, each in four ways.
  Index measures = 2;
};

/// By pool, and by whether the first measures are now far too low, low, even or high.
inline Queues cluster_machines(const Problem& problem) {
  constexpr ClusterTuning tuning;
  const Tallies& tallies = tallies_of(problem);
  TallyLoads present(problem);
  for (Index job = 0; job < problem.jobs; ++job) {
    if (problem.may_stay(job)) present.add(job, problem.home[job], 1);
  }
  const bool are_few = problem.machines <= tuning.most_single;
  Queues kinds;  // The pool, and then a grade for each measure.
  for (Index machine = 0; machine < problem.machines; ++machine)
    kinds.push_back({are_few ? machine : tallies.pool_of(machine)});
  for (Index tally = 0; tally < tallies.count(); ++tally) {
    if (tallies.measure_of(tally).has_label) continue;
    for (const Index machine : tallies.shares_of(tally).machines) {
      if (count_of(kinds[machine]) > tuning.measures) continue;
      const FineBand band = tallies.band(tally, machine);
      const auto load = static_cast<double>(present.load(tally, machine));
      Index& grade = kinds[machine].emplace_back(0);
      for (const double border : {band.rough_low / 2, band.rough_low, band.rough_high})
        grade += load > border ? 1 : 0;
    }
  }
  return groups_by(problem.machines,
                   [&](Index left, Index right) { return kinds[left] < kinds[right]; });
}

}  // namespace resched::detail
