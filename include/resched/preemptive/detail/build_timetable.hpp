// From stretches to a timetable, which is checked before any claim is made about it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <tuple>
#include <vector>

#include "resched/preemptive/detail/arrivals.hpp"
#include "resched/support/linked.hpp"
#include "resched/support/radix_order.hpp"

namespace resched::detail {

/// The relative error allowed in a job's work, and between a value and the bound that proves it.
inline constexpr double preemptive_tolerance = 5e-8;

/// The stretches' numbers by one of their fields, and then by time. They are made nearly in the
/// order of time, so a radix sort leaves little to compare.
inline std::vector<Index> in_order_of(const std::vector<Stretch>& stretches,
                                      Index Stretch::*field) {
  Index highest = 0;
  for (const Stretch& stretch : stretches) highest = std::max(highest, stretch.*field);
  std::vector<std::int64_t> keys;
  keys.reserve(stretches.size());
  for (const Stretch& stretch : stretches) keys.push_back(highest - stretch.*field);
  std::vector<Index> order = descending_order(keys);
  const auto earlier = [&](Index left, Index right) {
    return std::tie(stretches[left].start, stretches[left].end) <
           std::tie(stretches[right].start, stretches[right].end);
  };
  for (auto begin = order.begin(), end = begin; begin != order.end(); begin = end) {
    while (end != order.end() && keys[*end] == keys[*begin]) ++end;
    if (!std::is_sorted(begin, end, earlier)) std::sort(begin, end, earlier);
  }
  return order;
}

/// Joins a job's neighbouring stretches on a machine, and drops the slivers that rounding leaves.
inline std::vector<Stretch> tidied(std::vector<Stretch> stretches) {
  constexpr double sliver = 1e-9;
  std::vector<Stretch> by_machine;
  by_machine.reserve(stretches.size());
  for (const Index number : in_order_of(stretches, &Stretch::machine))
    by_machine.push_back(stretches[number]);
  stretches = std::move(by_machine);
  for (const double shortest : {0.0, sliver}) {
    std::vector<Stretch> kept;
    kept.reserve(stretches.size());
    for (const Stretch& next : stretches) {
      if (next.end - next.start <= shortest) continue;
      const bool continues = !kept.empty() && kept.back().machine == next.machine &&
                             kept.back().job == next.job &&
                             next.start - kept.back().end <= 4 * shortest;
      continues ? void(kept.back().end = next.end) : kept.push_back(next);
    }
    stretches = std::move(kept);
  }
  // Joining across a sliver can leave a job on two machines for that long; the later one yields.
  const std::vector<Index> order = in_order_of(stretches, &Stretch::job);
  for (Index rank = 1, last = 0; rank < count_of(order); ++rank) {
    Stretch& next = stretches[order[rank]];
    if (next.job == stretches[order[last]].job)
      next.start = std::max(next.start, stretches[order[last]].end);
    if (next.start < next.end) last = rank;
  }
  std::erase_if(stretches, [](const Stretch& stretch) { return stretch.start >= stretch.end; });
  return stretches;
}

/// `bound` is on the sum of completion times, in the units of `arrivals`.
inline Timetable conclude_timetable(const Arrivals& arrivals, std::vector<Stretch> stretches,
                                    double bound) {
  Timetable timetable;
  std::vector<double> work(arrivals.jobs.size());
  std::vector<double> finish = arrivals.release;
  for (const Stretch& stretch : tidied(std::move(stretches))) {
    const Piece piece{arrivals.jobs[stretch.job], arrivals.machines[stretch.machine],
                      arrivals.origin + arrivals.unit * stretch.start,
                      arrivals.origin + arrivals.unit * stretch.end};
    if (piece.start >= piece.end) continue;
    timetable.pieces.push_back(piece);
    work[stretch.job] +=
        (piece.end - piece.start) / arrivals.unit * arrivals.speed[stretch.machine];
    finish[stretch.job] = std::max(finish[stretch.job], stretch.end);
  }
  if (!std::all_of(work.begin(), work.end(),
                   [](double done) { return std::abs(done - 1) <= preemptive_tolerance; })) {
    return {.reason =
                "the times are too far apart for a timetable in double precision; count them from "
                "the first release, or split the jobs at long gaps"};
  }
  const double sum = std::accumulate(finish.begin(), finish.end(), 0.0);
  const double offset = arrivals.origin * count_of(arrivals.jobs);
  timetable.value = offset + arrivals.unit * sum;
  timetable.value_bound = offset + arrivals.unit * std::min(bound, sum);
  timetable.status = sum - bound <= preemptive_tolerance * sum ? Status::optimal : Status::feasible;
  return timetable;
}

/// The frame around both formulations. `method` fills in the stretches and gives the bound.
template <Scalar Time, Scalar Cost,
          std::invocable<const Arrivals&, const Control&, std::vector<Stretch>&> Method>
Timetable run_preemptive(const Instance<Time, Cost>& instance, const Options& options,
                         const Method& method) {
  const Control control(options);
  const Arrivals arrivals(instance);
  Timetable timetable{.status = Status::optimal};
  if (!arrivals.jobs.empty() && arrivals.machines.empty()) {
    timetable = {.status = Status::infeasible,
                 .reason = "job '" + instance.name(arrivals.jobs.front()) +
                           "' can run nowhere: there is no machine"};
  } else if (arrivals.unit == 0) {
    for (const JobId job : arrivals.jobs)
      timetable.value_bound = timetable.value += real_of(instance.release(job));
  } else {
    std::vector<Stretch> stretches;
    const double bound = method(arrivals, control, stretches);
    timetable = linked<conclude_timetable>()(arrivals, std::move(stretches), bound);
  }
  timetable.seconds = control.seconds();
  return timetable;
}

}  // namespace resched::detail
