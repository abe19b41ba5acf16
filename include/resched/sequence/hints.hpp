// When the relaxation has run each job of late. Its bound is often within a per cent, and it then
// knows better than any local search which jobs should be late.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/support/order.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class StartHints {
 public:
  /// More starts give a steadier picture, and keep older prices in it.
  static constexpr Index depth = 32;

  explicit StartHints(Index jobs) : starts_(std::size_t(jobs) * depth, no_limit), next_(jobs) {}

  void add(Index job, Ticks start) {
    starts_[std::size_t(job) * depth + next_[job]] = start;
    next_[job] = (next_[job] + 1) % depth;
  }

  /// The jobs by their starts: for each, the one of the same random rank.
  [[nodiscard]] std::vector<Index> draw_order(Random& random) const {
    const Index rank = depth / 8 + random.below(3 * depth / 4);
    std::vector<Ticks> chosen(next_.size());
    for (Index job = 0; job < count_of(next_); ++job) {
      std::vector<Ticks> own(starts_.begin() + Ticks{job} * depth,
                             starts_.begin() + Ticks{job + 1} * depth);
      sort_descending(own);
      chosen[job] = own[rank];
    }
    return order_by(count_of(chosen),
                    [&](Index left, Index right) { return chosen[left] < chosen[right]; });
  }

 private:
  std::vector<Ticks> starts_;
  std::vector<Index> next_;  ///< By job: where its next start goes.
};

}  // namespace resched::detail
