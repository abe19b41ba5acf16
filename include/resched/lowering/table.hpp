#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "resched/support/integers.hpp"

namespace resched::detail {

/// A time or a cost, counted in the problem's own unit.
using Ticks = std::int64_t;

/// The most that all durations, or all prices, may add up to.
inline constexpr Ticks tick_range = Ticks{1} << 61;
inline constexpr Ticks no_limit = unreachable<Ticks>;

/// Ticks by job and machine: one for each job, with a full matrix or sparse exceptions if needed.
struct Table {
  std::vector<Ticks> usual;
  std::shared_ptr<const Ticks> cells;  ///< Its own, or the instance's if that is already in ticks.
  std::vector<Index> row_of;           ///< By job: its row in `cells`.
  std::vector<Ticks> row_most;         ///< By row: nothing in it is larger. May be empty.
  std::size_t columns = 0;
  Array<std::size_t> first;
  Array<std::pair<Index, Ticks>> exceptions;  ///< Each job's, ordered by machine.

  [[nodiscard]] bool by_machine() const { return columns > 0 || !exceptions.empty(); }
  /// If not, the job's amount is its usual one everywhere.
  [[nodiscard]] bool by_machine(Index job) const {
    return columns > 0 || (!exceptions.empty() && first[job + 1] > first[job]);
  }

  /// Only with a full matrix.
  [[nodiscard]] std::span<const Ticks> row(Index job) const {
    return {cells.get() + row_of[job] * columns, columns};
  }

  [[gnu::always_inline]] Ticks operator()(Index job, Index machine) const {
    if (columns > 0) return row(job)[machine];
    return exceptions.empty() ? usual[job] : look_up(job, machine);
  }

  /// Only without a full matrix.
  [[nodiscard]] std::span<const std::pair<Index, Ticks>> exceptions_of(Index job) const {
    if (exceptions.empty()) return {};
    return {exceptions.data() + first[job], first[job + 1] - first[job]};
  }

  [[nodiscard, gnu::noinline]] Ticks look_up(Index job, Index machine) const {
    const std::span<const std::pair<Index, Ticks>> own = exceptions_of(job);
    const auto found =
        std::lower_bound(own.begin(), own.end(), std::pair<Index, Ticks>(machine, 0));
    return found != own.end() && found->first == machine ? found->second : usual[job];
  }
};

}  // namespace resched::detail
