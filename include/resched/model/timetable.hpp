#pragma once

#include <string>
#include <vector>

#include "resched/model/ids.hpp"
#include "resched/model/result.hpp"

namespace resched {

/// A stretch of time in which one job runs on one machine.
struct Piece {
  JobId job{};
  MachineId machine{};
  double start = 0;
  double end = 0;
};

/// A preemptive schedule.
struct Timetable {
  Status status = Status::unknown;
  std::vector<Piece> pieces{};  ///< By machine, then by time.
  double value = 0;             ///< The sum of completion times.
  double value_bound = 0;       ///< Proven by the linear program's duals.
  std::string reason{};         ///< Why there is no schedule.
  double seconds = 0;

  [[nodiscard]] bool has_schedule() const {
    return status != Status::infeasible && status != Status::unknown;
  }
};

}  // namespace resched
