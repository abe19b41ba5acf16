// Finds the unit in which a set of numbers becomes whole, so that ties are real ties.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/model/number.hpp"

namespace resched::detail {

class Grid {
 public:
  /// Amounts above `cap` count as that. It must be left out for integer types.
  explicit Grid(const std::optional<Number>& cap = std::nullopt) : cap_(cap) {}

  [[nodiscard]] bool has_cap() const { return cap_.has_value(); }
  [[nodiscard]] double capped(double amount) const {
    return cap_ ? std::min(amount, cap_->to_double()) : amount;
  }

  template <Scalar Amount>
  void see(const Amount& amount) {
    if constexpr (std::integral<Amount>) {
      if (divisor_ != 1) divisor_ = wide_gcd(amount, divisor_);
    } else {
      const Number number = within_cap(amount);
      if (divisor_ != 1) divisor_ = wide_gcd(number.numerator(), divisor_);
      if (too_fine_ || number.denominator() == 1 || denominator_ % number.denominator() == 0)
        return;
      too_fine_ =
          __builtin_mul_overflow(denominator_ / wide_gcd(denominator_, number.denominator()),
                                 number.denominator(), &denominator_);
    }
  }

  /// Whether no further amount of this type can change the unit.
  template <Scalar Amount>
  [[nodiscard]] bool is_settled() const {
    return std::integral<Amount> && divisor_ == 1;
  }
  [[nodiscard]] bool is_whole() const { return denominator_ == 1 && !too_fine_; }

  /// The ticks that `total` takes in the exact unit.
  [[nodiscard]] double exact_ticks(double total) const {
    return too_fine_ ? HUGE_VAL
                     : total * static_cast<double>(denominator_) /
                           static_cast<double>(std::max<Wide>(divisor_, 1));
  }

  /// Fixes the unit so that `total` stays within `room` ticks. False if that takes rounding.
  bool fit(double total, double room) {
    divisor_ = std::max<Wide>(divisor_, 1);
    const bool exact = exact_ticks(total) <= room;
    if (!exact) {
      const int places =
          static_cast<int>(std::clamp(std::floor(std::log10(room / total)), -36.0, 36.0));
      denominator_ = power_of_ten(places);
      divisor_ = power_of_ten(-places);
    }
    return exact;
  }

  /// Rounds down, which keeps every lower bound true.
  template <Scalar Amount>
  [[nodiscard]] Ticks ticks(const Amount& amount) const {
    if constexpr (std::integral<Amount>) {
      return divisor_ == 1 ? static_cast<Ticks>(amount) : static_cast<Ticks>(amount / divisor_);
    } else {
      return static_cast<Ticks>(
          (within_cap(amount) * Number::fraction(denominator_, divisor_)).floor());
    }
  }

  [[nodiscard]] Number unit() const { return Number::fraction(divisor_, denominator_); }

 private:
  [[nodiscard]] Number within_cap(const Number& amount) const {
    return cap_ ? std::min(amount, *cap_) : amount;
  }

  std::optional<Number> cap_;
  Wide denominator_ = 1;
  Wide divisor_ = 0;
  bool too_fine_ = false;
};

/// Whole numbers in the ratio of the machines' slowness: pace = scale / speed.
struct Paces {
  std::vector<Ticks> pace;
  Number scale = 1;
  double slowest = 1;
  bool exact = true;
};

/// Exact if no pace need exceed `room`; otherwise rounded down, to about 7 digits or better.
inline Paces paces_of(const Array<Number>& speeds, double room) {
  Paces result;
  if (speeds.empty()) return result;
  const Number least = *std::min_element(speeds.begin(), speeds.end());
  const double spread = (*std::max_element(speeds.begin(), speeds.end()) / least).to_double();
  if (spread > 1e9)
    throw InvalidInput("machine speeds: the fastest is more than 10^9 times the slowest");
  Grid slowness;
  for (const Number& speed : speeds) slowness.see((Number(1) / speed).reduced());
  result.exact = slowness.fit(1 / least.to_double(), std::max(room, 1e8 * spread));
  result.scale = Number(1) / slowness.unit();
  for (const Number& speed : speeds) result.pace.push_back(slowness.ticks(Number(1) / speed));
  result.slowest = static_cast<double>(*std::max_element(result.pace.begin(), result.pace.end()));
  return result;
}

}  // namespace resched::detail
