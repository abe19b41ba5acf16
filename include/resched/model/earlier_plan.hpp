#pragma once

#include <optional>

#include "resched/model/number.hpp"
#include "resched/model/schedule.hpp"

namespace resched {

/// What amend() goes on from.
struct EarlierPlan {
  /// Jobs may have come and gone since, and some of its moves may be done.
  Schedule schedule{};
  /// What it reached when it was made. By default, what its schedule reaches today.
  std::optional<Number> value{};
  /// It chose jobs to drop, as solve_dropping() does, and the instance is now without those.
  /// Another choice may be better, so the answer claims no bound.
  bool dropped_jobs = false;
};

}  // namespace resched
