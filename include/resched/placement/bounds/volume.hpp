// Lower bounds on the value from the jobs' sizes alone, whatever moving them costs.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "resched/placement/horizon.hpp"
#include "resched/rules/groups/places.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// From the work alone: every job must fit somewhere, the q longest on the q roomiest machines,
/// and all on all; and of the km + 1 longest, some machine has k + 1.
inline Ticks work_bound(const Problem& problem) {
  std::vector<Ticks> sums(problem.jobs + 1);
  Ticks low = 0;
  Wide grain = 0;
  for (Index job = 0; job < problem.jobs; ++job) {
    sums[job + 1] = problem.least_work(job);
    if (grain != 1) grain = problem.extended ? 1 : wide_gcd(sums[job + 1], grain);
    if (problem.anywhere_alike(job)) continue;
    Ticks earliest = no_limit;
    problem.for_each_choice(job, [&](Index machine) {
      earliest = std::min(earliest, problem.ready[machine] + problem.duration(job, machine));
    });
    low = std::max(low, earliest);
  }
  if (!std::is_sorted(sums.begin() + 1, sums.end(), std::greater<>()))
    std::sort(sums.begin() + 1, sums.end(), std::greater<>());
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  Ticks heaviest = 0;
  for (Index count = 1; (count - 1) * Wide{problem.machines} < problem.jobs; ++count) {
    const Index last = (count - 1) * problem.machines + 1;
    heaviest = std::max(heaviest, sums[last] - sums[last - count]);
  }
  const auto step = static_cast<Ticks>(std::max<Wide>(grain, 1));
  std::vector<Ticks> rooms(problem.machines);
  return least_passing(low, problem.total_time, [&](Ticks horizon) {
    for (Index machine = 0; machine < problem.machines; ++machine)
      rooms[machine] = capacity_by(problem, machine, horizon);
    if (!std::is_sorted(rooms.rbegin(), rooms.rend())) std::sort(rooms.rbegin(), rooms.rend());
    Wide room = 0;
    for (Index rank = 0; rank < problem.machines; ++rank) {
      room += std::max<Ticks>(0, rooms[rank]) / step * step;
      if (room < sums[std::min(rank + 1, problem.jobs)]) return false;
    }
    return room >= sums.back() && rooms.front() >= heaviest;
  });
}

/// In this dimension all jobs must fit on all machines, the largest on one, and its share on each
/// place. Above top_value if they never do.
inline Ticks dimension_bound(const Problem& problem, Index dimension) {
  const Groups& groups = problem.groups;
  Wide total = 0;
  Ticks largest = 0;
  for (Index job = 0; job < problem.jobs; ++job) {
    const Ticks size = problem.least_size(job, dimension);
    total += size;
    largest = std::max(largest, size);
  }
  const std::vector<Ticks> shares =
      groups.count() > 0 ? shares_of_places(problem, dimension) : std::vector<Ticks>();
  return least_passing(0, problem.top_value + 1, [&](Ticks horizon) {
    std::vector<Ticks> wanting = shares;
    Wide all = 0;
    Ticks roomiest = 0;
    for (Index machine = 0; machine < problem.machines; ++machine) {
      const Ticks room = room_by(problem, machine, dimension, horizon);
      all += room;
      roomiest = std::max(roomiest, room);
      for (Index level = 0; !shares.empty() && level < groups.levels; ++level) {
        Ticks& share = wanting[groups.place(machine, level)];
        share -= std::min(share, room);
      }
    }
    return all >= total && roomiest >= largest &&
           std::all_of(wanting.begin(), wanting.end(), [](Ticks share) { return share == 0; });
  });
}

inline Ticks volume_bound(const Problem& problem) {
  Ticks bound = problem.objective->counts_time() ? work_bound(problem) : 0;
  for (Index dimension = problem.first_dimension();
       problem.has_rules() && dimension < problem.dimensions(); ++dimension)
    bound = std::max(bound, dimension_bound(problem, dimension));
  return bound;
}

}  // namespace resched::detail
