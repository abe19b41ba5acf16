// The dimensions of a machine's load beyond time: what each job takes of them, and their limits.
#pragma once

#include <cstddef>
#include <vector>

#include "resched/lowering/table.hpp"

namespace resched::detail {

/// Each resource counts in ticks of its own.
struct Resources {
  Index count = 0;
  std::vector<Ticks> demands;  ///< By job and resource: the least on any machine.
  Index varying = -1;          ///< The resource `length`, if lengths depend on the machine.
  Table lengths;               ///< Its demands.
  std::vector<Ticks> limits;   ///< By machine and resource; no_limit for none.

  [[nodiscard]] std::size_t cell(Index row, Index resource) const {
    return static_cast<std::size_t>(row) * count + resource;
  }
  [[nodiscard]] Ticks demand(Index job, Index machine, Index resource) const {
    return resource == varying ? lengths(job, machine) : demands[cell(job, resource)];
  }
};

}  // namespace resched::detail
