#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "resched/model/ids.hpp"

namespace resched {

namespace detail {

/// Says which ids a schedule was made with; see numbering.hpp. One that is made by hand has none.
struct Stamp {
  std::uint64_t numbering = 0;
  std::uint64_t content = 0;
};

}  // namespace detail

/// Where a new job goes, or where a job takes refuge.
struct Placement {
  JobId job{};
  MachineId machine{};

  friend bool operator==(const Placement&, const Placement&) = default;
};

/// Who runs where, in which order.
struct Schedule {
  std::vector<std::vector<JobId>> queues{};  ///< By index_of(machine).
  /// \cond
  detail::Stamp stamp{};
  /// \endcond
  /// Under a rule of the kind failover: where each job goes if its place is lost, in the order of
  /// their names. That is the proof that the schedule survives, and evaluate() checks it.
  std::optional<std::vector<Placement>> refuges{};

  /// The machine's jobs in running order.
  const std::vector<JobId>& operator[](MachineId machine) const {
    static const std::vector<JobId> idle;
    return index_of(machine) < queues.size() ? queues[index_of(machine)] : idle;
  }
  friend bool operator==(const Schedule& left, const Schedule& right) {
    return left.queues == right.queues;
  }
};

struct Move {
  JobId job{};
  MachineId from{};
  MachineId to{};
  friend bool operator==(const Move&, const Move&) = default;
};

}  // namespace resched
