#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "resched/support/random.hpp"

namespace resched::detail {

/// The waves in which each port is taken, 64 to a word. Memory follows the number of moves.
class Bookings {
 public:
  static constexpr Index word_bits = 64;

  explicit Bookings(Index ports = 0)
      : slots_(std::bit_ceil(2 * static_cast<std::size_t>(ports) + 4)), first_open_(ports) {}

  [[nodiscard]] bool is_taken(Index port, Index wave) const {
    return (word(port, wave / word_bits) >> (wave % word_bits) & 1U) != 0;
  }

  void flip(Index port, Index wave) {
    if (2 * used_ >= slots_.size()) grow();
    const std::uint64_t key = key_of(port, wave / word_bits);
    Slot& slot = slots_[find(key)];
    used_ += std::exchange(slot.key, key) == 0 ? 1 : 0;
    slot.bits ^= std::uint64_t{1} << (wave % word_bits);
    Index& open = first_open_[port];
    open = std::min(open, wave / word_bits);
    while (~word(port, open) == 0) ++open;
  }

  /// From `earliest` on.
  [[nodiscard]] Index first_free(std::span<const Index> ports, Index earliest) const {
    for (const Index port : ports) earliest = std::max(earliest, first_open_[port] * word_bits);
    std::uint64_t taken = (std::uint64_t{1} << (earliest % word_bits)) - 1;
    for (Index block = earliest / word_bits;; ++block, taken = 0) {
      for (const Index port : ports) taken |= word(port, block);
      if (~taken != 0) return block * word_bits + std::countr_one(taken);
    }
  }

 private:
  struct Slot {
    std::uint64_t key;  ///< 0 if it is empty.
    std::uint64_t bits;
  };

  static std::uint64_t key_of(Index port, Index block) {
    return (static_cast<std::uint64_t>(port) << 32U) + static_cast<std::uint64_t>(block) + 1;
  }
  [[nodiscard]] std::size_t find(std::uint64_t key) const {
    std::size_t place = Random(key).next() & (slots_.size() - 1);
    while (slots_[place].key != 0 && slots_[place].key != key)
      place = (place + 1) & (slots_.size() - 1);
    return place;
  }
  [[nodiscard]] std::uint64_t word(Index port, Index block) const {
    return slots_[find(key_of(port, block))].bits;
  }
  void grow() {
    const Array<Slot> old = std::exchange(slots_, Array<Slot>(2 * slots_.size()));
    for (const Slot& slot : old) {
      if (slot.key != 0) slots_[find(slot.key)] = slot;
    }
  }

  Array<Slot> slots_;
  std::size_t used_ = 0;
  std::vector<Index> first_open_;  ///< By port: the words before it are full.
};

}  // namespace resched::detail
