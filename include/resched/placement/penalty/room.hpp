// What shifts would do to the machines' room. Overruns count in average jobs.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/state/weighted_packing.hpp"
#include "resched/rules/excess_rows.hpp"

namespace resched::detail {

class Room {
 public:
  explicit Room(const WeightedPacking& state)
      : state_(state),
        problem_(state.problem),
        is_plain_(!problem_.objective->counts_time() && problem_.resources.varying < 0) {}

  /// Call whenever the limits have changed, or all the loads.
  void survey() {
    std::vector<Index> limited;
    for (Index dimension = 0; dimension < problem_.dimensions(); ++dimension) {
      Index machine = 0;
      while (machine < problem_.machines && state_.packing.limit(machine, dimension) >= no_limit)
        ++machine;
      if (machine < problem_.machines) limited.push_back(dimension);
    }
    if (limited != limited_ || excesses_.width() == 0) lay_out(std::move(limited));
    for (Index machine = 0; machine < problem_.machines; ++machine) refresh(machine);
  }

  /// Call whenever the machine's loads have changed.
  void refresh(Index machine) {
    for (std::size_t column = 0; column < limited_.size(); ++column)
      excesses_.set(
          machine, column,
          state_.overrun(machine, limited_[column]) * state_.weight(machine, limited_[column]));
  }

  /// The work of judging one shift.
  [[nodiscard]] Index effort() const {
    return is_plain_ ? static_cast<Index>(excesses_.width()) : 4 * count_of(limited_);
  }
  /// The same for a swap, beyond what the step that tries it has counted.
  [[nodiscard]] Index swap_effort() const { return is_plain_ ? 0 : 4 * effort(); }

  /// Whether every machine that gets a job then keeps its limits. This alone is exact.
  [[nodiscard]] bool fits(std::span<const Shift> shifts) const {
    for (const Shift& shift : shifts) {
      for (const Index dimension : limited_) {
        if (added_load(shifts, shift.to, dimension) > state_.packing.room(shift.to, dimension))
          return false;
      }
    }
    return true;
  }

  [[nodiscard]] double added_overrun(std::span<const Shift> shifts) const {
    return is_plain_ ? rows().added_by(shifts) : added_slowly(shifts);
  }
  [[nodiscard]] double added_by_swap(const Shift& shift, Index other) const {
    return is_plain_ ? rows().added_by_swap(shift, other)
                     : added_slowly(std::array{shift, Shift{other, shift.to, shift.from}});
  }

 private:
  [[nodiscard]] ExcessRows rows() const { return {sizes_, excesses_, ones_}; }

  void lay_out(std::vector<Index> limited) {
    limited_ = std::move(limited);
    excesses_ = FloatRows(problem_.machines, limited_.size());
    sizes_ = FloatRows(is_plain_ ? problem_.jobs : 0, limited_.size());
    ones_ = FloatRows(1, limited_.size());
    for (std::size_t column = 0; is_plain_ && column < limited_.size(); ++column) {
      const Index dimension = limited_[column];
      ones_.set(0, column, 1);
      for (Index job = 0; job < problem_.jobs; ++job)
        sizes_.set(
            job, column,
            static_cast<double>(problem_.size(job, 0, dimension)) * state_.weight(0, dimension));
    }
  }

  [[nodiscard]] Ticks added_load(std::span<const Shift> shifts, Index machine,
                                 Index dimension) const {
    Ticks added = 0;
    for (const auto [job, from, to] : shifts) {
      if (to == machine) added += problem_.size(job, machine, dimension);
      if (from == machine) added -= problem_.size(job, machine, dimension);
    }
    return added;
  }

  [[nodiscard, gnu::noinline]] double added_slowly(std::span<const Shift> shifts) const {
    double total = 0;
    for (std::size_t next = 0; next < shifts.size(); ++next) {
      for (const Index machine : {shifts[next].from, shifts[next].to}) {
        for (const Index dimension : limited_) {
          const double before =
              state_.overrun(machine, dimension) +
              static_cast<double>(added_load(shifts.first(next), machine, dimension));
          const double after =
              before + static_cast<double>(added_load(shifts.subspan(next, 1), machine, dimension));
          total +=
              state_.weight(machine, dimension) * (std::max(after, 0.0) - std::max(before, 0.0));
        }
      }
    }
    return total;
  }

  const WeightedPacking& state_;
  const Problem& problem_;
  bool is_plain_;               ///< Each job has one size on every machine.
  std::vector<Index> limited_;  ///< The dimensions in which some machine has a limit.
  FloatRows sizes_;             ///< By job, if they are plain. Each has a column for each of those.
  FloatRows excesses_;          ///< By machine.
  FloatRows ones_;
};

}  // namespace resched::detail
