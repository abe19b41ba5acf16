#pragma once

#include <vector>

#include "resched/model/ids.hpp"

namespace resched {

/// Who runs where, in which order.
struct Schedule {
  std::vector<std::vector<JobId>> queues{};  ///< By index_of(machine).

  /// The machine's jobs in running order.
  const std::vector<JobId>& operator[](MachineId machine) const {
    static const std::vector<JobId> idle;
    return index_of(machine) < queues.size() ? queues[index_of(machine)] : idle;
  }
  friend bool operator==(const Schedule&, const Schedule&) = default;
};

struct Move {
  JobId job{};
  MachineId from{};
  MachineId to{};
  friend bool operator==(const Move&, const Move&) = default;
};

/// Where a new job goes.
struct Placement {
  JobId job{};
  MachineId machine{};

  friend bool operator==(const Placement&, const Placement&) = default;
};

}  // namespace resched
