// The machines as they stand: what each costs to keep, and what it costs to empty.
#pragma once

#include <span>
#include <vector>

#include "resched/placement/bounds/shedding.hpp"
#include "resched/placement/consolidation/needs.hpp"
#include "resched/rules/upkeep.hpp"

namespace resched::detail {

struct Fleet {
  Needs needs;
  std::span<const Ticks> upkeep;  ///< By machine.
  std::vector<char> required;     ///< By machine: it cannot be emptied, or has no upkeep.
  std::vector<Ticks> worths;      ///< What emptying it costs more than keeping it; 0 if required.
  Wide emptied_cost;  ///< No schedule costs less than this, less the worths that it keeps.

  Fleet(const Problem& problem, const Shedding& shedding)
      : needs(problem), upkeep(upkeep_of(problem)), emptied_cost(problem.forced_cost) {
    for (Index machine = 0; machine < problem.machines; ++machine) {
      const Ticks kept = shedding.least_shed(machine, problem.top_value);
      const Ticks emptied = shedding.in(problem.first_dimension()).emptying(machine);
      const bool stays = emptied == no_limit || upkeep[machine] == 0;
      required.push_back(stays ? 1 : 0);
      worths.push_back(stays ? 0 : emptied - kept);
      emptied_cost += stays ? kept : emptied;
    }
  }
};

}  // namespace resched::detail
