// A goal in ticks. Whatever beats a given score lies in one of three boxes, each named by its
// corner: better in the first criterion, in the second, or in the number of moves. Every search
// either finds a schedule within a corner or proves that there is none.
#pragma once

#include <limits>
#include <optional>

#include "resched/lowering/score.hpp"

namespace resched::detail {

inline constexpr Wide any_value = Wide{1} << 93;
inline constexpr Index any_moves = std::numeric_limits<Index>::max();
inline constexpr int first_stage = 0;
inline constexpr int second_stage = 1;
inline constexpr int moves_stage = 2;
inline constexpr int stage_count = 3;

/// A tick of cost is worth per_cost / per_value ticks of value.
struct Rate {
  Wide per_value;
  Wide per_cost;

  [[nodiscard]] double rough() const {
    return static_cast<double>(per_cost) / static_cast<double>(per_value);
  }
};

struct Aim {
  static constexpr Wide billion = 1'000'000'000;

  Ticks budget = no_limit;
  std::optional<Wide> target{};
  std::optional<Wide> epsilon{};  ///< In billionths.
  /// With a target: the cost has only to match the cheapest schedule of this value, no higher.
  std::optional<Wide> reference{};
  /// Any schedule of at most this cost will do.
  Ticks enough = -1;
  /// If positive, epsilon is a part of this, and not of the value.
  Ticks scale = 0;
  /// If set, the first criterion is the value plus the cost at this rate. What beats a score then
  /// lies in no box, so only engines that prove nothing may be given such an aim.
  std::optional<Rate> rate{};

  [[nodiscard]] int value_stage() const { return target ? second_stage : first_stage; }
  [[nodiscard]] int cost_stage() const { return target ? first_stage : second_stage; }

  [[nodiscard]] bool has_budget() const { return budget < no_limit; }
  [[nodiscard]] bool admits(const Score& score) const {
    return score.cost <= budget && score.value <= target.value_or(any_value);
  }

  [[nodiscard]] bool prefers(const Score& left, const Score& right) const {
    if (rate && left.cost != right.cost) {
      const double gain = static_cast<double>(right.value - left.value) +
                          rate->rough() * static_cast<double>(right.cost - left.cost);
      return gain != 0 ? gain > 0 : left.cost < right.cost;
    }
    if (target && left.cost != right.cost) return left.cost < right.cost;
    if (left.value != right.value) return left.value < right.value;
    return left.cost != right.cost ? left.cost < right.cost : left.moves < right.moves;
  }
  [[nodiscard]] bool improves(const Score& score, const std::optional<Score>& best) const {
    return admits(score) && (!best || prefers(score, *best));
  }

  /// The largest value within 1 + epsilon of `bound`.
  [[nodiscard]] Wide stretch(Wide bound) const {
    return bound + (scale > 0 ? scale : bound) * epsilon.value_or(0) / billion;
  }
  /// The least bound that proves `value` to be within 1 + epsilon.
  [[nodiscard]] Wide shrink(Wide value) const {
    if (scale > 0) return std::max<Wide>(0, value - stretch(0));
    return ceil_div(value * billion, billion + epsilon.value_or(0));
  }

  /// Nothing if this aim does not ask for the stage.
  [[nodiscard]] std::optional<Score> corner(int stage, const std::optional<Score>& best) const {
    if (stage != first_stage && (!best || epsilon || reference)) return std::nullopt;
    if (!best) return Score{reference.value_or(target.value_or(any_value)), budget, any_moves};
    if (stage == moves_stage) return Score{best->value, best->cost, best->moves - 1};
    if (target)
      return stage == first_stage ? Score{reference.value_or(*target), best->cost - 1, any_moves}
                                  : Score{best->value - 1, best->cost, any_moves};
    return stage == first_stage ? Score{shrink(best->value) - 1, budget, any_moves}
                                : Score{best->value, best->cost - 1, any_moves};
  }
};

}  // namespace resched::detail
