// A load for each set of jobs and each place. A set with few jobs keeps its loads in a small hash
// table, so memory is O(jobs).
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "resched/lowering/table.hpp"

namespace resched::detail {

class LoadTable {
 public:
  /// Sets are numbered as they are added. Call finish() after the last.
  void add_set(Index jobs, Index places) {
    const std::uint32_t hashed = std::bit_ceil(2 * static_cast<std::uint32_t>(jobs));
    const bool is_dense = hashed + spare_slots >= static_cast<std::uint32_t>(places);
    rows_.push_back({slots_, is_dense ? 0 : hashed - 1});
    slots_ += is_dense ? places : hashed;
  }
  void finish() {
    loads_.resize(slots_);
    keys_.resize(slots_);
  }

  [[nodiscard, gnu::always_inline]] Ticks load(Index set, Index place) const {
    return loads_[slot_of(rows_[set], place)];
  }

  /// Gives the new load.
  Ticks change(Index set, Index place, Ticks amount) {
    const Row& row = rows_[set];
    const std::size_t slot = slot_of(row, place);
    keys_[slot] = place;
    const Ticks load = loads_[slot] += amount;
    if (load == 0 && row.mask != 0) close_gap(row, static_cast<std::uint32_t>(slot - row.first));
    return load;
  }

 private:
  /// A slot for each place is quicker, and worth this many more than a hash table would take.
  static constexpr std::uint32_t spare_slots = 16;

  struct Row {
    std::size_t first;
    std::uint32_t mask;  ///< 0 if it has a slot for each place.
  };

  static std::uint32_t hash_of(Index place) {
    return static_cast<std::uint32_t>(place) * 0x9e3779b1U >> 8U;
  }
  /// A slot without a load is free.
  [[nodiscard, gnu::always_inline]] std::size_t slot_of(const Row& row, Index place) const {
    if (row.mask == 0) return row.first + place;
    std::uint32_t slot = hash_of(place) & row.mask;
    while (loads_[row.first + slot] != 0 && keys_[row.first + slot] != place)
      slot = (slot + 1) & row.mask;
    return row.first + slot;
  }

  /// Enters anew what a search may have passed over this slot to reach.
  void close_gap(const Row& row, std::uint32_t freed) {
    for (std::uint32_t next = (freed + 1) & row.mask; loads_[row.first + next] != 0;
         next = (next + 1) & row.mask) {
      const Index place = keys_[row.first + next];
      const Ticks load = std::exchange(loads_[row.first + next], 0);
      const std::size_t slot = slot_of(row, place);
      keys_[slot] = place;
      loads_[slot] = load;
    }
  }

  Array<Row> rows_;
  std::size_t slots_ = 0;
  std::vector<Ticks> loads_;
  std::vector<Index> keys_;
};

}  // namespace resched::detail
