// The counter of the measures: each tally's loads, and how far those lie outside their bands. A
// tally with few jobs keeps its loads in a small hash table, so memory is O(jobs).
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "resched/rules/measures.hpp"

namespace resched::detail {

class TallyLoads final : public Counter {
 public:
  using Counted = MeasureTerm;

  /// No job is placed yet.
  explicit TallyLoads(const Problem& problem)
      : tallies_(&tallies_of(problem)), sums_(tallies_->count()) {
    distances_.resize(tallies_->measures().size());
    pool_distances_.resize(distances_.size() * tallies_->pools());
    std::size_t slots = 0;
    for (Index tally = 0; tally < tallies_->count(); ++tally) {
      const Tally& own = (*tallies_)[tally];
      const std::uint32_t hashed = std::bit_ceil(2 * static_cast<std::uint32_t>(own.jobs));
      const bool is_dense = hashed + spare_slots >= static_cast<std::uint32_t>(problem.machines);
      rows_.push_back({slots, is_dense ? 0 : hashed - 1});
      slots += is_dense ? problem.machines : hashed;
      sums_[tally] = {0, own.idle, own.total};
      add_distance(tally, least_distance(tally));
    }
    loads_.resize(slots);
    keys_.resize(slots);
  }

  [[nodiscard]] std::unique_ptr<Counter> copy() const override {
    return std::make_unique<TallyLoads>(*this);
  }
  [[nodiscard]] bool can_clash() const override { return false; }

  [[nodiscard, gnu::always_inline]] Ticks load(Index tally, Index machine) const {
    return loads_[slot_of(rows_[tally], machine)];
  }
  /// Whether all its loads lie in their bands.
  [[nodiscard]] bool is_even(Index tally) const {
    return sums_[tally].over == 0 && sums_[tally].under == 0;
  }
  [[nodiscard]] Ticks value() const override { return imbalance_value(*tallies_, distances_); }
  [[nodiscard]] Ticks value_in(Index pool) const {
    const std::size_t measures = distances_.size();
    return imbalance_value(*tallies_,
                           std::span(pool_distances_).subspan(pool * measures, measures));
  }

  [[gnu::noinline]] void add(Index job, Index machine, Index sign) override {
    for (const auto& [amount, tally] : tallies_->of(job)) {
      const FineBand band = tallies_->band(tally, machine);
      const Ticks after = change(tally, machine, sign * amount);
      const Ticks before = after - sign * amount;
      const Wide old_distance = least_distance(tally);
      sums_[tally].over += band.above(after) - band.above(before);
      sums_[tally].under += band.below(after) - band.below(before);
      sums_[tally].unplaced -= sign * amount;
      add_distance(tally, least_distance(tally) - old_distance);
    }
  }

  /// Changes the loads and nothing else, to try a move. The move back must follow.
  void try_move(Index job, Index from, Index to) {
    for (const auto& [amount, tally] : tallies_->of(job)) {
      change(tally, from, -amount);
      change(tally, to, amount);
    }
  }

 private:
  /// A slot for each machine is quicker, and worth this many more than a hash table would take.
  static constexpr std::uint32_t spare_slots = 16;

  struct Row {
    std::size_t first;
    std::uint32_t mask;  ///< 0 if it has a slot for each machine.
  };
  struct Sums {
    Wide over;
    Wide under;
    Ticks unplaced;
  };

  [[nodiscard]] Wide least_distance(Index tally) const {
    const Sums& sums = sums_[tally];
    return sums.over + std::max<Wide>(0, sums.under - (Wide{sums.unplaced} << FineBand::bits));
  }

  void add_distance(Index tally, Wide distance) {
    const Tally& own = (*tallies_)[tally];
    distances_[own.measure] += distance;
    pool_distances_[own.pool * distances_.size() + own.measure] += distance;
  }

  static std::uint32_t hash_of(Index machine) {
    return static_cast<std::uint32_t>(machine) * 0x9e3779b1U >> 8U;
  }
  /// A slot without a load is free.
  [[nodiscard, gnu::always_inline]] std::size_t slot_of(const Row& row, Index machine) const {
    if (row.mask == 0) return row.first + machine;
    std::uint32_t slot = hash_of(machine) & row.mask;
    while (loads_[row.first + slot] != 0 && keys_[row.first + slot] != machine)
      slot = (slot + 1) & row.mask;
    return row.first + slot;
  }

  /// Gives the new load.
  Ticks change(Index tally, Index machine, Ticks amount) {
    const Row& row = rows_[tally];
    const std::size_t slot = slot_of(row, machine);
    keys_[slot] = machine;
    const Ticks load = loads_[slot] += amount;
    if (load == 0 && row.mask != 0) close_gap(row, static_cast<std::uint32_t>(slot - row.first));
    return load;
  }

  /// Enters anew what a search may have passed over this slot to reach.
  void close_gap(const Row& row, std::uint32_t freed) {
    for (std::uint32_t next = (freed + 1) & row.mask; loads_[row.first + next] != 0;
         next = (next + 1) & row.mask) {
      const Index machine = keys_[row.first + next];
      const Ticks load = std::exchange(loads_[row.first + next], 0);
      const std::size_t slot = slot_of(row, machine);
      keys_[slot] = machine;
      loads_[slot] = load;
    }
  }

  const Tallies* tallies_;
  std::vector<Row> rows_;
  std::vector<Sums> sums_;
  std::vector<Wide> distances_;       ///< By measure.
  std::vector<Wide> pool_distances_;  ///< By pool, and then by measure.
  std::vector<Ticks> loads_;
  std::vector<Index> keys_;
};

}  // namespace resched::detail
