// SplitMix64. The standard distributions differ between libraries; this gives the same draws on
// all.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "resched/support/integers.hpp"

namespace resched::detail {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    state_ += 0x9e3779b97f4a7c15U;
    std::uint64_t bits = (state_ ^ (state_ >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }
  Index below(Index limit) {
    return static_cast<Index>(((next() >> 32U) * static_cast<std::uint64_t>(limit)) >> 32U);
  }
  std::int64_t between(std::int64_t least, std::int64_t most) {
    return least + static_cast<std::int64_t>(next() % static_cast<std::uint64_t>(most - least + 1));
  }
  /// Uniform in (0, 1).
  double fraction() { return (static_cast<double>(next() >> 12U) + 0.5) * 0x1p-52; }
  Index pick(const std::vector<Index>& items) { return items[below(count_of(items))]; }
  void shuffle(std::vector<Index>& items) {
    for (Index left = count_of(items); left > 1; --left)
      std::swap(items[left - 1], items[below(left)]);
  }

 private:
  std::uint64_t state_;
};

}  // namespace resched::detail
