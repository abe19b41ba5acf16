// The sizes that are typical of a problem, by which the engines scale their steps.
#pragma once

#include <algorithm>

#include "resched/lowering/sequencing.hpp"

namespace resched::detail {

/// In ticks, and all positive.
struct Means {
  double pace = 0;
  double duration = 0;
  double weight = 0;  ///< Of the jobs that have one.
  double price = 0;
  double changeover = 0;

  explicit Means(const Problem& problem) {
    const Sequencing& sequence = *problem.sequence;
    for (const Ticks each : problem.pace) pace += 1 / static_cast<double>(each);
    pace = problem.machines / pace;
    Index weighted = 0;
    Index placed = 0;
    for (Index job = 0; job < problem.jobs; ++job) {
      duration += static_cast<double>(problem.home_work[job]) * pace;
      weight += static_cast<double>(sequence.orders[job].weight);
      weighted += sequence.orders[job].weight > 0 ? 1 : 0;
      placed += problem.home[job] != no_home ? 1 : 0;
    }
    for (const Ticks each : sequence.table) changeover += static_cast<double>(each);
    changeover = sequence.table.empty() ? static_cast<double>(sequence.usual_changeover)
                                        : changeover / count_of(sequence.table);
    duration = std::max(1.0, duration / problem.jobs);
    weight = std::max(1.0, weight / std::max(1, weighted));
    price = std::max(1.0, static_cast<double>(problem.total_price) / std::max(1, placed));
    changeover = std::max(1.0, changeover);
  }

  /// What it does to the value if one job has to wait for another.
  [[nodiscard]] double delay() const { return weight * duration; }
};

}  // namespace resched::detail
