// What a whole assignment puts on each machine, and how far that breaks the placement rules.
#pragma once

#include <cstddef>
#include <vector>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

/// When each machine finishes, or is ready if it has no job.
inline std::vector<Ticks> loads_of(const Problem& problem, const Assignment& assignment) {
  std::vector<Ticks> loads = problem.ready;
  for (Index job = 0; job < problem.jobs; ++job)
    loads[assignment[job]] += problem.duration(job, assignment[job]);
  return loads;
}

/// By machine and resource.
inline std::vector<Ticks> usage_of(const Problem& problem, const Assignment& assignment) {
  const Resources& resources = problem.resources;
  std::vector<Ticks> usage(resources.limits.size());
  for (Index job = 0; job < problem.jobs; ++job) {
    const Index machine = assignment[job];
    for (Index resource = 0; resource < resources.count; ++resource)
      usage[resources.cell(machine, resource)] += resources.demand(job, machine, resource);
  }
  return usage;
}

/// The jobs beyond the limits on their groups.
inline Index crowding_of(const Groups& groups, const Assignment& assignment) {
  std::vector<Index> held(groups.count() > 0 ? groups.first_place.back() : 0);
  Index beyond = 0;
  for (Index group = 0; group < groups.count(); ++group) {
    for (Index level = 0; level < groups.levels; ++level) {
      for (const Index job : groups.members[group]) {
        const Index place = groups.place(assignment[job], level);
        beyond += groups.exceeds(group, level, place, ++held[place]) ? 1 : 0;
      }
      for (const Index job : groups.members[group]) held[groups.place(assignment[job], level)] = 0;
    }
  }
  return beyond;
}

/// How far it is from keeping the capacities and the groups; 0 if it does.
[[gnu::noinline]] inline double breach_of(const Problem& problem, const Assignment& assignment) {
  const std::vector<Ticks> usage = usage_of(problem, assignment);
  double total = 0;
  for (std::size_t cell = 0; cell < usage.size(); ++cell) {
    const Ticks excess = usage[cell] - problem.resources.limits[cell];
    if (excess > 0) total += static_cast<double>(excess) / static_cast<double>(usage[cell]);
  }
  return total + crowding_of(problem.groups, assignment);
}

}  // namespace resched::detail
