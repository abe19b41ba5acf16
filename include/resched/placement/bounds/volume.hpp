// Lower bounds on the value from the jobs' sizes alone, whatever moving them costs.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <numeric>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/placement/horizon.hpp"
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

/// `rooms` is by machine.
inline bool each_place_holds(const Division& division, const std::vector<Ticks>& rooms,
                             Ticks share) {
  std::vector<Wide> held(division.places);
  for (Index machine = 0; machine < count_of(rooms); ++machine)
    held[division.place_of[machine]] += rooms[machine];
  return *std::min_element(held.begin(), held.end()) >= share;
}

/// In this dimension all jobs must fit on all machines, the largest on one, and its share on each
/// place. Above top_value if they never do.
inline Ticks dimension_bound(const Problem& problem, const Divisions& divisions, Index dimension) {
  Wide total = 0;
  Ticks largest = 0;
  for (Index job = 0; job < problem.jobs; ++job) {
    const Ticks size = problem.least_size(job, dimension);
    total += size;
    largest = std::max(largest, size);
  }
  std::vector<Ticks> shares;
  for (const std::unique_ptr<const Division>& division : divisions)
    shares.push_back(division->least_load(problem, dimension));
  std::vector<Ticks> rooms(problem.machines);
  return least_passing(0, problem.top_value + 1, [&](Ticks horizon) {
    for (Index machine = 0; machine < problem.machines; ++machine)
      rooms[machine] = room_by(problem, machine, dimension, horizon);
    for (std::size_t number = 0; number < shares.size(); ++number) {
      if (!each_place_holds(*divisions[number], rooms, shares[number])) return false;
    }
    return std::accumulate(rooms.begin(), rooms.end(), Wide{0}) >= total &&
           *std::max_element(rooms.begin(), rooms.end()) >= largest;
  });
}

inline Ticks volume_bound(const Problem& problem) {
  Ticks bound = problem.objective->counts_time() ? work_bound(problem) : 0;
  const Divisions divisions = divisions_of(problem);
  for (Index dimension = problem.first_dimension();
       problem.has_rules() && dimension < problem.dimensions(); ++dimension)
    bound = std::max(bound, dimension_bound(problem, divisions, dimension));
  return bound;
}

}  // namespace resched::detail
