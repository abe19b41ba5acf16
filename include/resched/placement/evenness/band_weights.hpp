// The penalty for each tick outside a band. A weight rises while its band is missed and falls while
// it is met, so that a band is no higher a wall than it need be.
//
// A tally of a label's value has one weight for all machines, and any other has one for each.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "resched/rules/measures/loads.hpp"

namespace resched::detail {

/// Rises and falls are factors for one period. Quicker rises meet the bands sooner, and by dearer
/// moves.
struct WeightStyle {
  double label_rise = 1.1;
  double label_fall = 0.998;
  double machine_rise = 1;
  double machine_fall = 1;
  /// In this last part of a run, the weights of an uneven tally all rise together, and no label's
  /// weight falls, so that all bands come to be met at once.
  double freezing = 1;
  double freezing_rise = 1;
  double last_rise = 0.06;  ///< Is added to that towards the very end.
  double thaw = 0.994;      ///< For an even tally while it freezes.
  /// From this part of the freezing on, moves aim straight at missed bands. That is quick, and
  /// dear.
  double pressing = 1;
  bool forgets = false;  ///< Each run starts from the first weights.
};

/// A tally that is uneven. Late in a run, a measure without a label names each machine too.
struct MissedBand {
  Index tally;
  Index machine = -1;
};

class BandWeights {
 public:
  /// `first` is by tally.
  BandWeights(const Problem& problem, const std::vector<double>& first, const WeightStyle& style)
      : tallies_(tallies_of(problem)), style_(style) {
    for (Index tally = 0; tally < tallies_.count(); ++tally) {
      const Shares& shares = tallies_.shares_of(tally);
      const bool has_label = tallies_.measure_of(tally).has_label;
      const Index count = has_label ? 1 : count_of(shares.machines);
      rows_.push_back({count_of(walls_), has_label ? 0 : ~Index{0}, count,
                       has_label && shares.classes.size() > 1});
      for (const Index machine : std::span(shares.machines).first(count))
        walls_.push_back(wall_of(tallies_.band(tally, machine), first[tally]));
    }
    if (style.forgets) first_walls_ = walls_;
  }

  /// What the move adds to the penalties. This is where annealing spends its time.
  [[nodiscard]] double change_by(const TallyLoads& loads, Index job, Index from, Index to) const {
    const Index from_place = tallies_.place_in_pool(from);
    const Index to_place = tallies_.place_in_pool(to);
    double change = 0;
    for (const auto& [amount, tally] : tallies_.of(job)) {
      const Row& row = rows_[tally];
      Wall left = walls_[row.first + (from_place & row.mask)];
      Wall entered = walls_[row.first + (to_place & row.mask)];
      if (row.bands_differ) [[unlikely]] {
        left = wall_of(tallies_.band(tally, from), left.weight);
        entered = wall_of(tallies_.band(tally, to), entered.weight);
      }
      const auto size = static_cast<double>(amount);
      change += left.change_by(static_cast<double>(loads.load(tally, from)), -size);
      change += entered.change_by(static_cast<double>(loads.load(tally, to)), size);
    }
    return change;
  }
  [[nodiscard]] Index count() const { return count_of(walls_); }
  /// As of the last adapt().
  [[nodiscard]] const std::vector<MissedBand>& missed() const { return missed_; }

  /// Each stays between these two rates times the true price of its band. `progress` runs from 0
  /// to 1 in a run.
  void adapt(const TallyLoads& loads, double least_rate, double most_rate, double progress) {
    const double lateness = 1 - (1 - progress) / style_.freezing;
    if (progress == 0 && style_.forgets) walls_ = first_walls_;
    missed_.clear();
    for (Index tally = 0; tally < tallies_.count(); ++tally) {
      const std::span<Wall> walls(&walls_[rows_[tally].first], rows_[tally].count);
      if (!loads.is_even(tally)) missed_.push_back({tally});
      if (rows_[tally].mask != 0) {
        adapt_machines(loads, tally, walls, lateness);
      } else if (!loads.is_even(tally)) {
        walls.front().weight *= style_.label_rise;
      } else if (lateness <= 0) {
        walls.front().weight *= style_.label_fall;
      }
      const double price = tallies_.price_of(tally);
      for (Wall& wall : walls)
        wall.weight = std::clamp(wall.weight, price * least_rate, price * most_rate);
    }
  }

 private:
  /// A band by its middle and half its width, so that a distance needs no branch.
  struct Wall {
    double middle;
    double reach;
    double weight;

    [[nodiscard]] double change_by(double load, double size) const {
      const double before = std::abs(load - middle) - reach;
      const double after = std::abs(load + size - middle) - reach;
      return weight * (after + std::abs(after) - before - std::abs(before)) / 2;
    }
  };
  struct Row {
    Index first;
    Index mask;  ///< 0 if all machines have the same weight.
    Index count;
    bool bands_differ;  ///< From machine to machine, though it has one wall.
  };

  static Wall wall_of(const FineBand& band, double weight) {
    return {(band.rough_low + band.rough_high) / 2, (band.rough_high - band.rough_low) / 2, weight};
  }

  void adapt_machines(const TallyLoads& loads, Index tally, std::span<Wall> walls,
                      double lateness) {
    const std::vector<Index>& machines = tallies_.shares_of(tally).machines;
    const double squared = lateness * lateness;
    const double frost = loads.is_even(tally)
                             ? style_.thaw
                             : style_.freezing_rise + style_.last_rise * squared * squared;
    for (Index place = 0; place < count_of(machines); ++place) {
      const Index machine = machines[place];
      const bool is_met = tallies_.band(tally, machine).holds(loads.load(tally, machine));
      if (!is_met && lateness > style_.pressing) missed_.push_back({tally, machine});
      const double own = is_met ? style_.machine_fall : style_.machine_rise;
      walls[place].weight *= lateness > 0 ? frost : own;
    }
  }

  const Tallies& tallies_;
  WeightStyle style_;
  std::vector<Row> rows_;
  std::vector<Wall> walls_;
  std::vector<Wall> first_walls_;
  std::vector<MissedBand> missed_;
};

}  // namespace resched::detail
