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

/// How far it is from keeping the rules; 0 if it does.
inline double breach_of(const Problem& problem, const Assignment& assignment) {
  double total = 0;
  for (const std::shared_ptr<const Term>& term : problem.terms)
    total += term->breach(problem, assignment);
  return total;
}

}  // namespace resched::detail
