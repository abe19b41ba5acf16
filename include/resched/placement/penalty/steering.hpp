// How annealing weighs value against cost. A goal lowers one of the two, and holds the other to a
// limit. That one gets a price, which rises while it is beyond its limit and falls while it is not,
// as a Lagrange multiplier does.
#pragma once

#include <algorithm>

namespace resched::detail {

/// What a change in the value, or in the cost, adds to the measure that annealing lowers.
struct Slope {
  /// Beyond the limit the price is higher by this part, and below it lower. More holds the search
  /// nearer to the limit, and makes it harder to trade one move for another.
  static constexpr double kink = 0.1;

  double fixed = 0;
  double price = 0;  ///< 0 if there is no limit.
  double limit = 0;

  [[nodiscard]] double of(double now, double change) const {
    const double beyond = std::max(now + change - limit, 0.0) - std::max(now - limit, 0.0);
    return (fixed + price * (1 - kink)) * change + 2 * kink * price * beyond;
  }

  /// `factor` is a little above 1. The price stays within the range.
  void adapt(double now, double factor, double least, double most) {
    if (price > 0) price = std::clamp(now > limit ? price * factor : price / factor, least, most);
  }
};

}  // namespace resched::detail
