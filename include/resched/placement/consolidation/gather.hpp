// Where the value is the machines in use, and some of them are alike and new to every job, it is
// the first of those by name that get the jobs. So test runners are numbered without gaps.
#pragma once

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/lowering/symmetry.hpp"
#include "resched/search/verdict.hpp"

namespace resched::detail {

inline void gather_on_first_machines(const Lowered& lowered, Search& search) {
  const Problem& problem = lowered.singles();
  std::vector<Index> homes(problem.machines, -1);
  for (const Index home : problem.home) {
    if (home >= 0) homes[home] = home;
  }
  const std::vector<Index> kinds = kinds_by_rules(problem);
  const auto traits = [&](Index machine) {
    return std::tuple(homes[machine], problem.closed[machine], kinds[machine]);
  };
  std::vector<char> used(problem.machines);
  for (const Index machine : search.assignment) used[machine] = 1;
  std::vector<Index> renumbered(problem.machines);
  for (const std::vector<Index>&alike : groups_by(problem.machines, [&](Index left, Index right) {
         return traits(left) < traits(right);
       })) {
    std::size_t next = 0;
    for (const Index machine : alike) {
      if (used[machine] != 0) renumbered[machine] = alike[next++];
    }
  }
  Assignment gathered = search.assignment;
  for (Index job = 0; job < lowered.problem.jobs; ++job) {
    gathered[job] = renumbered[gathered[job]];
    if (!lowered.problem.allows(job, gathered[job])) return;
  }
  if (gathered == search.assignment) return;
  // Prices may depend on the machine, and rounding can make machines look alike.
  const OwnScore before = own_score(lowered, search.objective, search.assignment);
  const OwnScore after = own_score(lowered, search.objective, gathered);
  if (after.value <= before.value && after.cost <= before.cost) search.take(std::move(gathered));
}

}  // namespace resched::detail
