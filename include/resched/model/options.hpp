#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "resched/model/number.hpp"
#include "resched/model/schedule.hpp"
#include "resched/model/stop.hpp"

namespace resched {

struct Progress {
  std::optional<Number> value{};  ///< Of the best schedule so far.
  std::optional<Number> cost{};
  Number value_bound{};
  double seconds = 0;
};

/// How to search. Without a time limit a search stops on counted work, so that the same input
/// gives the same plan on every run and for any number of threads.
struct Options {
  /// Search until then, unless the answer is proven sooner.
  std::optional<std::chrono::duration<double>> time_limit{};
  int threads = 0;         ///< 0 for one on each core.
  std::uint64_t seed = 0;  ///< For the randomised searches.
  StopToken stop{};        ///< A stopped search returns its best schedule and bounds.
  std::function<void(const Progress&)> on_progress{};  ///< Called on the calling thread.
  /// A schedule for `solve` to go on from, such as that of a search that was cut short. Jobs may
  /// have come and gone since. The answer is no worse, if it is valid and meets the budget or the
  /// target. Moves are still counted from the instance's present schedule.
  std::optional<Schedule> start{};
};

}  // namespace resched
