// What has been proven about all schedules of a problem. Every bound and every status that the
// library reports is read off these facts.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/search/aim.hpp"

namespace resched::detail {

class Proof {
 public:
  /// Every schedule has per_value * value + per_cost * cost >= least. Both weights are positive.
  struct Line {
    Wide per_value;
    Wide per_cost;
    Wide least;
    friend bool operator==(const Line&, const Line&) = default;
  };

  /// Records that no schedule has both at most this value and at most this cost.
  [[gnu::noinline]] void exclude(Wide value, Ticks cost) {
    const Score corner{value, cost, 0};
    for (const Score& known : corners_) {
      if (corner.within(known)) return;
    }
    std::size_t kept = 0;
    for (const Score& known : corners_) {
      if (!known.within(corner)) corners_[kept++] = known;
    }
    corners_.resize(kept);
    corners_.push_back(corner);
  }
  void value_at_least(Wide value, Ticks budget = no_limit) { exclude(value - 1, budget); }
  void cost_at_least(Ticks cost, Wide value = any_value) { exclude(value, cost - 1); }
  [[gnu::noinline]] void add(const Line& line) {
    if (std::find(lines_.begin(), lines_.end(), line) != lines_.end()) return;
    // Later lines are the better ones. Forgetting a fact only weakens the bounds.
    constexpr std::size_t kept = 64;
    if (lines_.size() == kept) lines_.erase(lines_.begin());
    lines_.push_back(line);
  }
  [[gnu::noinline]] void add(const Proof& other) {
    for (const Score& corner : other.corners_) exclude(corner.value, corner.cost);
    // Adding a line may push out one that the other has too, so the fresh ones are chosen first.
    Array<Line> fresh;
    for (const Line& line : other.lines_) {
      if (std::find(lines_.begin(), lines_.end(), line) == lines_.end()) fresh.push_back(line);
    }
    for (const Line& line : fresh) add(line);
  }

  /// No schedule within the budget has a lower value.
  [[nodiscard, gnu::noinline]] Wide value_bound(Ticks budget) const {
    Wide bound = 0;
    for (const Score& corner : corners_) {
      if (corner.cost >= budget) bound = std::max(bound, corner.value + 1);
    }
    for (const Line& line : lines_) {
      if (budget <= line.least / line.per_cost)
        bound = std::max(bound, ceil_div(line.least - line.per_cost * budget, line.per_value));
    }
    return bound;
  }

  /// No schedule of at most this value costs less; above no_limit if there is none at all.
  [[nodiscard, gnu::noinline]] Ticks cost_bound(Wide value) const {
    Wide bound = 0;
    for (const Score& corner : corners_) {
      if (corner.value >= value) bound = std::max<Wide>(bound, corner.cost + 1);
    }
    for (const Line& line : lines_) {
      if (value <= line.least / line.per_value)
        bound = std::max(bound, ceil_div(line.least - line.per_value * value, line.per_cost));
    }
    return static_cast<Ticks>(std::min<Wide>(bound, no_limit + 1));
  }

  [[nodiscard]] bool excludes(const Score& corner) const {
    return corner.cost < 0 || corner.value < value_bound(corner.cost);
  }

 private:
  Array<Score> corners_;
  Array<Line> lines_;
};

}  // namespace resched::detail
