// Which machines to keep within a horizon, if jobs could be poured like a fluid.
//
// A machine that is kept is worth the price of emptying it. With a multiplier on each of the Needs,
// the best set is a knapsack on upkeep. Column generation over such sets finds the multipliers.
// They are rounded to whole numbers first, so the bound does not rest on the LP.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "resched/lp/detail/program_builder.hpp"
#include "resched/lp/detail/simplex_method.hpp"
#include "resched/placement/consolidation/fleet.hpp"
#include "resched/placement/knapsack/expanding_core.hpp"

namespace resched::detail {

struct UpkeepTuning {
  /// More needs and more rounds tighten the bound, and slow each horizon.
  Index most_needs = 64;
  Index most_rounds = 100;
  /// For missing a whole need, in all the machines' worth. Higher is tighter, and strains the LP.
  double shortfall_price = 100;
};

class UpkeepRelaxation {
 public:
  /// It asks for `margin` more than each need, as a part of it. That spoils no bound.
  UpkeepRelaxation(const Problem& problem, const Fleet& fleet, Ticks horizon,
                   const std::vector<Ticks>& worths, double margin = 0)
      : problem_(problem),
        fleet_(fleet),
        worths_(worths),
        rows_(std::min(count_of(fleet.needs.amounts()), tuning.most_needs)),
        room_(horizon),
        all_worth_(std::max<Ticks>(1, std::accumulate(worths.begin(), worths.end(), Ticks{0}))),
        scale_(std::max<Ticks>(1, scaled_worth / all_worth_)),
        offered_(supplied_by(indices(problem.machines))) {
    for (Index machine = 0; machine < problem.machines; ++machine)
      room_ -= fleet.required[machine] != 0 ? fleet.upkeep[machine] : 0;
    most_worth_ = room_ < 0 ? -1 : all_worth_;
    const Index shortfall = builder_.add_column(tuning.shortfall_price);
    for (Index row = 0; row < rows_; ++row)
      builder_.put(builder_.add_row(std::min(1 + margin, offered_[row]), lp::infinity), shortfall,
                   1);
    builder_.add_row(-lp::infinity, 1);
    generate_sets();
  }

  /// No set that meets the needs within the horizon is worth more; negative if there is none.
  [[nodiscard]] Wide most_worth() const { return most_worth_; }

  /// By machine: the part of it that the best mix of sets keeps.
  [[nodiscard]] std::vector<double> kept_parts() const {
    std::vector<double> parts(problem_.machines);
    for (std::size_t column = 1; column < amounts_.size(); ++column) {
      for (const Index machine : sets_[column - 1]) parts[machine] += amounts_[column];
    }
    return parts;
  }

  [[nodiscard]] Effort effort() const { return effort_; }

 private:
  static constexpr UpkeepTuning tuning{};
  static constexpr Ticks scaled_worth = Ticks{1} << 36;
  static constexpr double most_profit = 0x1p60;
  static constexpr double rounding_margin = 1 + 1e-12;
  static constexpr double least_gain = 1e-7;

  [[nodiscard]] double part_of(const Needs::Supply& supply) const {
    return static_cast<double>(supply.amount) /
           static_cast<double>(fleet_.needs.amounts()[supply.need]);
  }

  /// By row, in parts of the need.
  [[nodiscard]] std::vector<double> supplied_by(const std::vector<Index>& machines) const {
    std::vector<double> parts(rows_);
    for (const Index machine : machines) {
      for (const Needs::Supply& supply : fleet_.needs.supplies(machine)) {
        if (supply.need >= rows_) break;
        parts[supply.need] += part_of(supply);
      }
    }
    return parts;
  }

  void generate_sets() {
    std::vector<double> duals(rows_ + 1);
    lp::Hints hints;
    for (Index round = 0; round < tuning.most_rounds && most_worth_ >= 0; ++round) {
      if (add_set(best_set(multipliers_from(duals)), duals) < least_gain && round > 0) return;
      PlainSolution solution = plain_simplex(builder_.build(), hints);
      effort_ += 4000 + 100 * Effort{rows_} * round;
      if (solution.status != lp::Status::optimal) return;
      hints.start = std::move(solution.basis);
      duals = std::move(solution.duals);
      amounts_ = std::move(solution.values);
    }
  }

  /// For a whole need, in scaled worth. All the profits together stay within 64 bits.
  [[nodiscard]] std::vector<Ticks> multipliers_from(const std::vector<double>& duals) const {
    double total = 0;
    for (Index row = 0; row < rows_; ++row)
      total += std::max(duals[row], 0.0) * std::max(offered_[row], 1.0);
    const double unit =
        std::min(static_cast<double>(all_worth_ * scale_), most_profit / std::max(total, 1.0));
    std::vector<Ticks> multipliers(rows_);
    for (Index row = 0; row < rows_; ++row)
      multipliers[row] = static_cast<Ticks>(std::max(duals[row], 0.0) * unit);
    return multipliers;
  }

  /// Rounded up.
  [[nodiscard]] Ticks profit_of(Index machine, const std::vector<Ticks>& multipliers) const {
    double paid = 0;
    for (const Needs::Supply& supply : fleet_.needs.supplies(machine)) {
      if (supply.need >= rows_) break;
      paid += static_cast<double>(multipliers[supply.need]) * part_of(supply);
    }
    const Ticks whole = paid > 0 ? static_cast<Ticks>(paid * rounding_margin) + 1 : 0;
    return worths_[machine] * scale_ + whole;
  }

  /// Also lowers the bound.
  std::vector<Index> best_set(const std::vector<Ticks>& multipliers) {
    std::vector<Index> kept;
    std::vector<KnapsackItem> items;
    Wide profit = -std::accumulate(multipliers.begin(), multipliers.end(), Wide{0});
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const Ticks own = profit_of(machine, multipliers);
      if (fleet_.required[machine] != 0) {
        kept.push_back(machine);
        profit += own;
      } else if (own > 0 && fleet_.upkeep[machine] <= room_) {
        items.push_back({fleet_.upkeep[machine], own, machine});
      }
    }
    Knapsack::sort(items);
    profit += knapsack_.solve(items, room_);
    knapsack_.for_each_taken([&](Index machine) { kept.push_back(machine); });
    most_worth_ = std::min(most_worth_, floor_div(profit, scale_));
    effort_ += 50 * Effort{problem_.machines} + knapsack_.take_effort();
    return kept;
  }

  /// Gives what the set gains at these duals.
  double add_set(std::vector<Index> kept, const std::vector<double>& duals) {
    Ticks worth = 0;
    for (const Index machine : kept) worth += worths_[machine];
    double gain = static_cast<double>(worth) / static_cast<double>(all_worth_);
    const Index column = builder_.add_column(-gain);
    std::vector<double> entries = supplied_by(kept);
    entries.push_back(1);
    for (Index row = 0; row <= rows_; ++row) {
      builder_.put(row, column, entries[row]);
      gain += duals[row] * entries[row];
    }
    sets_.push_back(std::move(kept));
    return gain;
  }

  const Problem& problem_;
  const Fleet& fleet_;
  const std::vector<Ticks>& worths_;
  Index rows_;
  Ticks room_;  ///< The upkeep that the required machines leave.
  Ticks all_worth_;
  Ticks scale_;
  std::vector<double> offered_;  ///< By all the machines.
  ProgramBuilder builder_;
  Knapsack knapsack_;
  std::vector<std::vector<Index>> sets_;
  std::vector<double> amounts_;  ///< Of the shortfall, and then of each set.
  Wide most_worth_ = 0;
  Effort effort_ = 0;
};

/// No schedule within the horizon costs less; above no_limit if there is none.
inline Wide consolidation_cost(const Problem& problem, const Fleet& fleet, Ticks horizon) {
  constexpr Wide none = Wide{no_limit} + 1;
  // Without worths, the multipliers serve only to show that the needs cannot be met.
  const std::vector<Ticks> worthless(problem.machines);
  if (UpkeepRelaxation(problem, fleet, horizon, worthless).most_worth() < 0) return none;
  if (fleet.worths == worthless) return fleet.emptied_cost;
  const Wide kept = UpkeepRelaxation(problem, fleet, horizon, fleet.worths).most_worth();
  return kept < 0 ? none : fleet.emptied_cost - kept;
}

}  // namespace resched::detail
