// What the bounds share: which question is open, and how a sum of doubles becomes a fact.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "resched/search/search.hpp"

namespace resched::detail {

/// The corner that is to be excluded next. Nothing if value and cost are proven.
inline std::optional<Score> open_question(const Search& search) {
  const int stage = search.open_stage();
  return stage < moves_stage ? search.open_corner(stage) : std::nullopt;
}

/// A sum that knows how far rounding may have raised it.
class CarefulSum {
 public:
  /// `size` is that of the numbers that the part was made of, if those may have cancelled.
  void add(double part, double size = 0) {
    sum_ += part;
    size_ += std::abs(part) + size;
  }
  [[nodiscard]] double at_least() const {
    constexpr long double margin = 1e-10L;
    return static_cast<double>(sum_ - margin * size_);
  }

 private:
  long double sum_ = 0;
  long double size_ = 0;
};

/// Records that every plan has value + rate * cost >= least. `budget` is the one that matters most.
inline void prove_line(Search& search, double least, double rate, Ticks budget) {
  constexpr double scale = 0x1p24;
  constexpr double largest = 0x1p93;
  constexpr double margin = 1 + 1e-12;
  const bool is_usable = least > 0 && least < largest && rate < largest;
  if (!is_usable) return;
  if (rate == 0) {
    search.proof.value_at_least(static_cast<Wide>(std::ceil(least)));
    return;
  }
  search.proof.add({static_cast<Wide>(scale), static_cast<Wide>(std::ceil(rate * scale)),
                    static_cast<Wide>(least * scale)});
  const double value = least / margin - rate * static_cast<double>(budget) * margin;
  if (value > 0) search.proof.value_at_least(static_cast<Wide>(std::ceil(value)), budget);
}

}  // namespace resched::detail
