#pragma once

#include <optional>
#include <string>
#include <vector>

#include "resched/model/goal.hpp"
#include "resched/model/schedule.hpp"

namespace resched {

/// A plan with one job in another place, and all else as it is. Jobs that stay together with that
/// one go along. Under weights, changeovers or a kept order, it takes its best place in its new
/// queue. Otherwise it runs before the first job that is released later, or is longer.
struct WhatIf {
  Move move{};     ///< From where the plan has the job.
  Number value{};  ///< These two are what evaluate() gives for the plan so changed.
  Number cost{};
  std::vector<std::string> broken{};  ///< The rules that it would break.
  std::vector<std::string> worse{};   ///< The parts of the value that would rise.
  std::vector<std::string> better{};
  /// The plan's moves that need the room which the job would take.
  std::vector<Move> crowded_out{};
};

/// Why a plan puts a job where it does, or gives a machine its load.
struct Explanation {
  std::optional<JobId> job{};  ///< Nothing if it is about the machine.
  MachineId machine{};         ///< For a job: where the plan has it.
  Objective objective{};
  Number value{};  ///< These two are the plan's.
  Number cost{};
  std::vector<std::string> facts{};  ///< For a machine: its loads and their limits.
  /// For a job that moves, one: it stays. For any other, one for each other machine, the best
  /// first. For a machine, the best way out for each of its largest jobs, and then the ways in for
  /// the largest jobs of the fullest other machine.
  std::vector<WhatIf> trials{};
};

}  // namespace resched
