// The configuration LP of a Stock, by column generation: a mix of patterns that covers the rows.
//
// The rows' duals are rounded to whole numbers, and an exact
// knapsack finds what each kind of machine can collect, so the bound does not rest on the LP.
// Machines may be overused at a high price. Where any cost will do, it minimises the fixed charge,
// and without that only the overuse.
#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "resched/lp/detail/program_builder.hpp"
#include "resched/lp/detail/simplex_method.hpp"
#include "resched/placement/bounds/configuration/catalogue.hpp"
#include "resched/placement/knapsack/expanding_core.hpp"
#include "resched/placement/knapsack/vector_knapsack.hpp"

namespace resched::detail {

/// In scaled prices. It holds for the stock that it was made for, and for any part of that.
struct ConfigurationDuals {
  std::vector<Ticks> of_rows;
  std::vector<Ticks> of_kinds;  ///< The duals of no pattern's rows exceed its price by more,
                                ///< beyond the charge for its fixed charge.
  Ticks of_charges = 0;         ///< For so much of it:
  Ticks charge_unit = 1;

  [[nodiscard]] Ticks charge(const MachineKind& kind) const {
    return static_cast<Ticks>(Wide{of_charges} * kind.fixed_charge / charge_unit);
  }

  /// The patterns that use up the stock cost at least this.
  [[nodiscard]] Wide bound(const Stock& stock) const {
    Wide total = of_charges > 0 ? -ceil_div(Wide{of_charges} * stock.fixed_charge, charge_unit) : 0;
    for (Index row = 0; row < count_of(of_rows); ++row)
      total += Wide{of_rows[row]} * stock.jobs[row];
    for (Index kind = 0; kind < count_of(of_kinds); ++kind)
      total -= Wide{of_kinds[kind]} * stock.machines[kind];
    return total;
  }

  /// Of any schedule, if the LP was the whole stock's and minimised that.
  [[nodiscard]] Wide least_charges(const Catalogue& catalogue) const {
    Stock stock = catalogue.whole_stock();
    const Ticks beyond = std::exchange(stock.fixed_charge, 0) + 1;
    const Wide most = Wide{of_charges} * catalogue.decision().problem.machines;
    const Wide least = ceil_div(std::clamp<Wide>(bound(stock), 0, most) * charge_unit, of_charges);
    return catalogue.paid_charges() + std::min<Wide>(least, beyond);
  }
};

struct ColumnTuning {
  /// For each job, in dearest prices. Higher proves more stocks impossible, and strains the LP.
  double overuse_price = 100;
  /// More patterns for each kind make fewer rounds, and a larger LP.
  Index patterns_per_round = 12;
  /// With sides, one search gives many: so many are added for each machine.
  Index patterns_per_machine = 2;
  /// If it gives fewer than one in so many of those, more are sought near the patterns in use.
  Index scarcity = 4;
  /// Those searches are short while that finds patterns. They then grow by a factor, up to a limit
  /// for all that one round takes. More is tighter, and slower to stop.
  Effort first_patience = 4'000;
  Effort patience_growth = 8;
  Effort most_round_effort = 20'000'000;
};

class ConfigurationLp {
 public:
  /// It starts from those of the `known` patterns that the stock holds.
  ConfigurationLp(const Catalogue& catalogue, Stock stock, const std::vector<Pattern>& known)
      : catalogue_(catalogue),
        stock_(std::move(stock)),
        priced_(catalogue.decision().priced()),
        counts_charges_(!priced_ && catalogue.top_charge() > 0),
        unit_(priced_ ? static_cast<double>(catalogue.decision().problem.dearest_price) : 1),
        dual_unit_(counts_charges_ ? PriceScale::dearest_scaled : unpriced_unit) {
    const Problem& problem = catalogue.decision().problem;
    if (priced_) dual_unit_ = static_cast<double>(catalogue.scale().scaled(problem.dearest_price));
    const bool has_costs = priced_ || counts_charges_;
    const double overuse = has_costs ? tuning.overuse_price * problem.jobs : 1;
    const Index stretch = builder_.add_column(overuse, has_costs ? 1 : 0);
    for (const Index count : stock_.jobs) {
      row_of_.push_back(count > 0 ? builder_.add_row(count, lp::infinity) : -1);
      if (count > 0) builder_.put(row_of_.back(), builder_.add_column(2 * overuse), 1);
    }
    for (const Index count : stock_.machines) {
      row_of_.push_back(count > 0 ? builder_.add_row(-lp::infinity, 0) : -1);
      if (count > 0) builder_.put(row_of_.back(), stretch, -count);
    }
    if (priced_ && catalogue.top_charge() > 0) {
      charge_row_ = builder_.add_row(-lp::infinity, 0);
      builder_.put(charge_row_, stretch, -charge_share(stock_.fixed_charge));
    }
    for (const Pattern& pattern : known) {
      if (catalogue.holds(stock_, pattern)) add(pattern);
    }
    if (known.empty()) add_greedy();
  }

  /// Solves the LP and adds patterns. False once there is none to add.
  bool improve(const Control& control) {
    const PlainProgram program = builder_.build();
    const auto entries = static_cast<Effort>(program.columns.entries.size());
    effort_ += 40 * entries;
    hints_.stopped = [&] {
      effort_ += 8 * entries + 400 * Effort{builder_.rows()};
      return control.stopped();
    };
    const PlainSolution solution = plain_simplex(program, hints_);
    objective_ = lp::infinity;
    if (solution.status != lp::Status::optimal) return false;
    hints_.start = solution.basis;
    objective_ = solution.objective;
    first_pattern_ = count_of(solution.values) - count_of(patterns_);
    amounts_.assign(solution.values.end() - count_of(patterns_), solution.values.end());
    const auto dual = [&](Index line) {
      return row_of_[line] < 0 ? 0 : solution.duals[row_of_[line]] * dual_unit_;
    };
    const Index rows = count_of(stock_.jobs);
    ConfigurationDuals duals{{}, std::vector<Ticks>(stock_.machines.size())};
    for (Index row = 0; row < rows; ++row)
      duals.of_rows.push_back(static_cast<Ticks>(std::clamp(dual(row), 0.0, most_dual)));
    if (catalogue_.top_charge() > 0) {
      const double rent = (counts_charges_ ? 1 : -solution.duals[charge_row_]) * dual_unit_;
      duals.of_charges = static_cast<Ticks>(std::clamp(rent, 0.0, most_dual));
      duals.charge_unit = catalogue_.top_charge();
    }
    const std::size_t before = patterns_.size();
    was_cut_short_ = false;
    ++rounds_;
    for (Index kind = 0; kind < count_of(stock_.machines); ++kind) {
      if (!catalogue_.has_machine(stock_, kind)) continue;
      const Ticks charge = duals.charge(catalogue_.kinds()[kind]);
      const double worthwhile =
          static_cast<double>(charge) - dual(rows + kind) + least_gain * dual_unit_;
      const Ticks best = catalogue_.kinds()[kind].side_rooms.empty()
                             ? add_best(kind, duals.of_rows, worthwhile)
                             : add_best_in_sides(kind, duals.of_rows, worthwhile);
      duals.of_kinds[kind] = std::max<Ticks>(0, best - charge);
    }
    const bool grown = patterns_.size() > before || (was_cut_short_ && gain_patience());
    if (forced_ > 0) return grown;
    if (!best_ || (!grown && !priced_ && !counts_charges_) ||
        duals.bound(stock_) >= best_->bound(stock_))
      best_ = std::move(duals);
    return grown;
  }

  /// Nothing if the LP was never solved.
  [[nodiscard]] const std::optional<ConfigurationDuals>& duals() const { return best_; }

  /// The patterns of the last mix by falling amount, and then up to `spare` of the latest others.
  [[nodiscard]] std::vector<Pattern> patterns(Index spare) const {
    const auto amount = [&](Index pattern) {
      return amounts_[pattern] > dust ? amounts_[pattern] : 0;
    };
    std::vector<Pattern> chosen;
    for (const Index pattern : order_by(count_of(amounts_), [&](Index left, Index right) {
           return std::pair(amount(left), left) > std::pair(amount(right), right);
         })) {
      if (amount(pattern) > 0 || spare-- > 0) chosen.push_back(*patterns_[pattern]);
    }
    return chosen;
  }

  /// The rest is for a dive, in an LP that minimises the fixed charge. While any pattern is forced,
  /// the duals are not kept.
  /// This is what the last mix leaves of the horizon, in the highest fixed charge.
  [[nodiscard]] double spare(Ticks horizon) const {
    const double overuse = tuning.overuse_price * catalogue_.decision().problem.jobs;
    return charge_share(horizon - catalogue_.paid_charges()) + dust - (objective_ - overuse);
  }
  [[nodiscard]] bool is_used_up() const {
    return std::all_of(stock_.jobs.begin(), stock_.jobs.end(),
                       [](Index left) { return left == 0; });
  }

  [[nodiscard]] bool holds(Index number) const {
    return catalogue_.holds(stock_, *patterns_[number]);
  }

  /// By pattern: its amount in the last mix, beyond what is forced.
  [[nodiscard]] std::vector<double> free_amounts() {
    std::vector<double> amounts = amounts_;
    for (Index number = 0; number < count_of(amounts); ++number)
      amounts[number] -= builder_.lower(first_pattern_ + number);
    return amounts;
  }

  /// Makes every mix use the pattern once more. Gives what that takes of the stock, if any job.
  std::optional<Pattern> force(Index number) {
    Pattern left = *patterns_[number];
    const std::vector<Offer>& offers = catalogue_.kinds()[left.kind].offers;
    std::erase_if(left.offers, [&](Index offer) {
      return offers[offer].rank >= stock_.jobs[offers[offer].row];
    });
    if (left.offers.empty() || !catalogue_.has_machine(stock_, left.kind)) return std::nullopt;
    catalogue_.take_out(stock_, left);
    ++builder_.lower(first_pattern_ + number);
    ++forced_;
    patience_ = tuning.first_patience;
    return left;
  }

  /// Undoes a force() that gave `taken`.
  void release(Index number, const Pattern& taken) {
    catalogue_.take_out(stock_, taken, -1);
    --builder_.lower(first_pattern_ + number);
    --forced_;
  }

  Effort take_effort() { return std::exchange(effort_, 0) + knapsack_.take_effort(); }

 private:
  static constexpr ColumnTuning tuning{};
  static constexpr double unpriced_unit = 0x1p40;
  static constexpr double most_dual = 0x1p46;
  static constexpr double least_gain = 1e-8;
  static constexpr double dust = 1e-6;

  void add(const Pattern& pattern) {
    const auto [place, fresh] = seen_.insert(pattern);
    if (!fresh) return;
    patterns_.push_back(&*place);
    const Ticks fixed_charge = catalogue_.kinds()[pattern.kind].fixed_charge;
    const Index column = builder_.add_column(
        counts_charges_ ? charge_share(fixed_charge) : static_cast<double>(pattern.price) / unit_);
    const std::vector<Offer>& offers = catalogue_.kinds()[pattern.kind].offers;
    for (std::size_t entry = 0; entry < pattern.offers.size(); ++entry) {
      const Offer& offer = offers[pattern.offers[entry]];
      if (entry + 1 == pattern.offers.size() || offers[pattern.offers[entry + 1]].row != offer.row)
        builder_.put(row_of_[offer.row], column, offer.rank + 1);
    }
    builder_.put(row_of_[count_of(stock_.jobs) + pattern.kind], column, 1);
    if (charge_row_ >= 0) builder_.put(charge_row_, column, charge_share(fixed_charge));
  }

  [[nodiscard]] double charge_share(Ticks fixed_charge) const {
    return static_cast<double>(fixed_charge) / static_cast<double>(catalogue_.top_charge());
  }

  /// Adds the pattern that has so many jobs of each row.
  void add_counts(Index number, const std::vector<Index>& counts) {
    const std::vector<Offer>& offers = catalogue_.kinds()[number].offers;
    std::vector<Index> taken;
    for (Index offer = 0; offer < count_of(offers); ++offer) {
      if (offers[offer].rank < counts[offers[offer].row]) taken.push_back(offer);
    }
    add(catalogue_.pattern(number, std::move(taken)));
  }

  /// Fills one machine after another with the largest jobs that fit.
  void add_greedy() {
    Stock left = stock_;
    for (Index kind = 0; kind < count_of(left.machines); ++kind) {
      const std::vector<Offer>& offers = catalogue_.kinds()[kind].offers;
      while (catalogue_.has_machine(stock_, kind) && left.machines[kind] > 0) {
        std::vector<Index> taken;
        Ticks room = catalogue_.kinds()[kind].room;
        std::vector<Ticks> side_rooms = catalogue_.kinds()[kind].side_rooms;
        for (Index number = 0; number < count_of(offers); ++number) {
          const Offer& offer = offers[number];
          if (offer.rank >= left.jobs[offer.row] || offer.size > room ||
              !catalogue_.fits_sides(offer.row, side_rooms))
            continue;
          catalogue_.fill_sides(offer.row, side_rooms);
          taken.push_back(number);
          room -= offer.size;
        }
        const Pattern pattern = catalogue_.pattern(kind, std::move(taken));
        add(pattern);
        catalogue_.take_out(left, pattern);
      }
    }
  }

  /// Adds the kind's best pattern, then the best of the other rows, and so on while their profit is
  /// above `worthwhile`. Gives a bound on the first one's.
  Ticks add_best(Index number, const std::vector<Ticks>& row_duals, double worthwhile) {
    const MachineKind& kind = catalogue_.kinds()[number];
    std::vector<KnapsackItem> items = items_of(kind, row_duals);
    const Ticks best = knapsack_.solve(items, kind.room);
    Ticks profit = best;
    for (Index added = 1; static_cast<double>(profit) > worthwhile; ++added) {
      std::vector<Index> counts(row_duals.size());
      knapsack_.for_each_taken([&](Index tag) {
        if (tag >= 0) ++counts[kind.offers[tag].row];
      });
      add_counts(number, counts);
      if (added == std::min(tuning.patterns_per_round, stock_.machines[number])) break;
      std::erase_if(items, [&](const KnapsackItem& item) {
        return item.tag >= 0 && counts[kind.offers[item.tag].row] > 0;
      });
      profit = knapsack_.solve(items, kind.room);
    }
    return best;
  }

  /// The same where the kind has sides. It adds the best patterns that its search meets.
  Ticks add_best_in_sides(Index number, const std::vector<Ticks>& row_duals, double worthwhile) {
    const MachineKind& kind = catalogue_.kinds()[number];
    std::vector<Ticks> sizes = kind.side_rooms;
    sizes.push_back(kind.room);
    VectorKnapsack knapsack(sizes);
    for (const KnapsackItem& item : items_of(kind, row_duals)) {
      std::fill(sizes.begin(), sizes.end(), 0);
      if (item.tag >= 0)
        std::ranges::copy(catalogue_.side_sizes(kind.offers[item.tag].row), sizes.begin());
      sizes.back() = item.size;
      if (item.size <= kind.room) knapsack.add(item.tag, item.profit, sizes);
    }
    const auto floor = static_cast<Ticks>(std::clamp(worthwhile, 0.0, double{tick_range}));
    const Ticks best = knapsack.solve(floor, patience_, kind_effort());
    const std::vector<VectorKnapsack::Set>& sets = knapsack.sets();
    const Index wanted = tuning.patterns_per_machine * stock_.machines[number];
    for (Index used = 0;
         best > floor && used < count_of(amounts_) && count_of(sets) < wanted / tuning.scarcity;
         ++used) {
      if (amounts_[used] > dust && patterns_[used]->kind == number)
        knapsack.search_near(patterns_[used]->offers, rounds_, floor, tuning.first_patience);
    }
    effort_ += knapsack.take_effort();
    was_cut_short_ = was_cut_short_ || best > floor;
    std::vector<Index> order = order_by(count_of(sets), [&](Index left, Index right) {
      return sets[left].profit > sets[right].profit;
    });
    order.resize(std::min(count_of(order), wanted));
    for (const Index set : order) {
      std::vector<Index> counts(row_duals.size());
      for (const Index tag : sets[set].tags) {
        if (tag >= 0) ++counts[kind.offers[tag].row];
      }
      add_counts(number, counts);
    }
    return best;
  }

  [[nodiscard]] Effort kind_effort() const {
    return tuning.most_round_effort / count_of(stock_.machines);
  }

  /// False if it has all that it may. A dive needs no proof that it has every pattern.
  bool gain_patience() {
    const Effort more = patience_ * tuning.patience_growth;
    if (forced_ > 0 || more > kind_effort()) return false;
    patience_ = more;
    return true;
  }

  /// Offers have their numbers as tags, and small jobs negative ones.
  std::vector<KnapsackItem> items_of(const MachineKind& kind, const std::vector<Ticks>& row_duals) {
    std::vector<KnapsackItem> items;
    for (Index number = 0; number < count_of(kind.offers); ++number) {
      const Offer& offer = kind.offers[number];
      const Ticks profit = catalogue_.profit_of(offer, row_duals);
      if (profit > 0 && offer.rank < stock_.jobs[offer.row])
        items.push_back({offer.size, profit, number});
    }
    for (const CoverItem& job : kind.small.items()) {
      const auto price = static_cast<Ticks>(-catalogue_.scale().scaled(-job.price));
      items.push_back({job.size, price, -1 - job.job});
    }
    Knapsack::sort(items);
    effort_ += 12 * count_of(items);
    return items;
  }

  const Catalogue& catalogue_;
  Stock stock_;
  bool priced_;
  bool counts_charges_;
  double unit_;
  double dual_unit_;
  ProgramBuilder builder_;
  std::vector<Index> row_of_;  ///< The LP's row for each row and then each kind, or -1.
  Index charge_row_ = -1;
  Effort patience_ = tuning.first_patience;
  bool was_cut_short_ = false;  ///< In this round, a pattern may have been missed.
  std::set<Pattern> seen_;
  std::vector<const Pattern*> patterns_;
  std::vector<double> amounts_;
  Index first_pattern_ = 0;  ///< Its column.
  double objective_ = lp::infinity;
  Index forced_ = 0;
  Index rounds_ = 0;
  lp::Hints hints_;
  Knapsack knapsack_;
  std::optional<ConfigurationDuals> best_;
  Effort effort_ = 0;
};

}  // namespace resched::detail
