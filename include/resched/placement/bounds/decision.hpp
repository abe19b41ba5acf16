// The decision problem that the strong bounds answer: do the jobs fit within a horizon, for at most
// a cost?
//
// It looks at one dimension, perhaps with the other resources as its sides, and at no other rule.
// So a "no" holds for the whole problem, and a "yes" is only a schedule to offer.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/placement/horizon.hpp"

namespace resched::detail {

struct Decision {
  const Problem& problem;
  Index dimension;
  Ticks horizon;
  Ticks cost;

  /// If not, every schedule is cheap enough.
  [[nodiscard]] bool priced() const { return cost < problem.total_price; }
  [[nodiscard]] Ticks size(Index job, Index machine) const {
    return problem.size(job, machine, dimension);
  }
  /// Negative if the machine cannot start in time.
  [[nodiscard]] Ticks room(Index machine) const {
    const Ticks limit = problem.limit(machine, dimension, horizon);
    return std::min(limit - problem.idle_load(machine, dimension), tick_range);
  }
  [[nodiscard]] Ticks pace(Index machine) const {
    return dimension == time_dimension ? problem.pace[machine] : 1;
  }
  /// Of all machines, counted as Problem::least_size counts.
  [[nodiscard]] Wide all_room() const {
    Wide total = 0;
    for (Index machine = 0; machine < problem.machines; ++machine)
      total += std::max<Ticks>(0, room(machine)) / pace(machine);
    return total;
  }
  /// The other resources, as far as a job takes the same of them on every machine.
  [[nodiscard]] std::vector<Decision> sides() const {
    std::vector<Decision> found;
    for (Index side = 1; side < problem.dimensions(); ++side) {
      if (side != dimension && side - 1 != problem.resources.varying)
        found.push_back({problem, side, horizon, cost});
    }
    return found;
  }
  /// By machine: what it takes of the horizon if it is in use. Empty unless that limits anything.
  /// Terms are never negative, so the charges of any one will do.
  [[nodiscard]] std::span<const Ticks> fixed_charges() const {
    for (const std::shared_ptr<const Term>& term : problem.terms) {
      if (horizon < problem.top_value && !term->fixed_charges().empty())
        return term->fixed_charges();
    }
    return {};
  }
  [[nodiscard]] bool holds(const std::optional<Score>& score) const {
    return score && score->value <= horizon && score->cost <= cost;
  }
};

/// Whether a job's size or price depends on where it goes, or it cannot go everywhere.
inline bool places_differ(const Problem& problem) {
  return problem.extended || problem.restricted() || problem.move_price.by_machine();
}

/// What a search says about a Decision when it pauses.
enum class Finding { open, none, schedule, unknown };

/// Counts prices in a finer or coarser unit, in which whole multipliers are precise and their sums
/// do not overflow. It rounds down, so a set of prices within a cost stays within it.
class PriceScale {
 public:
  /// No scaled price is larger, and multipliers stay below `most_multiplier`.
  static constexpr int price_bits = 28;
  static constexpr double dearest_scaled = 0x1p28;
  static constexpr double most_multiplier = 0x1p36;

  explicit PriceScale(Ticks dearest = 1)
      : shift_(price_bits - static_cast<int>(std::bit_width(static_cast<std::uint64_t>(dearest)))) {
  }

  [[nodiscard]] Wide scaled(Wide price) const {
    return shift_ >= 0 ? price << shift_ : price >> -shift_;
  }
  [[nodiscard]] double per_tick() const { return std::ldexp(1.0, shift_); }
  /// The least cost whose scaled value reaches the bound.
  [[nodiscard]] Wide least_cost(Wide bound) const {
    return shift_ >= 0 ? -(-bound >> shift_) : bound << -shift_;
  }

 private:
  int shift_;
};

}  // namespace resched::detail
