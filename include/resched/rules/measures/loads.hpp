// The counter of the measures: each tally's loads, and how far those lie outside their bands.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "resched/rules/load_table.hpp"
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

    for (Index tally = 0; tally < tallies_->count(); ++tally) {
      const Tally& own = (*tallies_)[tally];
      loads_.add_set(own.jobs, problem.machines);
      sums_[tally] = {0, own.idle, own.total};
      add_distance(tally, least_distance(tally));
    }
    loads_.finish();
  }

  [[nodiscard]] std::unique_ptr<Counter> copy() const override {
    return std::make_unique<TallyLoads>(*this);
  }
  [[nodiscard]] bool can_clash() const override { return false; }

  [[nodiscard, gnu::always_inline]] Ticks load(Index tally, Index machine) const {
    return loads_.load(tally, machine);
  }
  /// What `amount` more on the machine would add to the tally's distances, in ticks.
  [[nodiscard]] double rough_change(Index tally, Index machine, Ticks amount) const {
    const FineBand band = tallies_->band(tally, machine);
    const Ticks held = load(tally, machine);
    return band.rough_distance(held + amount) - band.rough_distance(held);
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
      const Ticks after = loads_.change(tally, machine, sign * amount);
      const Ticks before = after - sign * amount;
      const Wide old_distance = least_distance(tally);
      sums_[tally].over += band.above(after) - band.above(before);
      sums_[tally].under += band.below(after) - band.below(before);
      sums_[tally].unplaced -= sign * amount;
      add_distance(tally, least_distance(tally) - old_distance);
    }
  }

  void blame_machines(std::vector<Index>& heavy, std::vector<Index>& light) const override {
    for (Index tally = 0; tally < tallies_->count(); ++tally) {
      if (is_even(tally)) continue;
      for (const Index machine : tallies_->shares_of(tally).machines) {
        const FineBand band = tallies_->band(tally, machine);
        const Ticks held = load(tally, machine);
        if (!band.holds(held)) (band.above(held) > 0 ? heavy : light).push_back(machine);
      }
    }
  }

  /// Changes the loads and nothing else, to try a move. The move back must follow.
  void try_move(Index job, Index from, Index to) {
    for (const auto& [amount, tally] : tallies_->of(job)) {
      loads_.change(tally, from, -amount);
      loads_.change(tally, to, amount);
    }
  }

 private:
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

  const Tallies* tallies_;

  std::vector<Sums> sums_;
  std::vector<Wide> distances_;       ///< By measure.
  std::vector<Wide> pool_distances_;  ///< By pool, and then by measure.
  LoadTable loads_;
};

}  // namespace resched::detail
