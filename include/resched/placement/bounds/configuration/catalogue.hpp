// The data of the configuration LP for one Decision. In that LP each machine takes one *pattern*: a
// set of jobs that fits on it.
//
// Only the large jobs are put into patterns. The small ones are treated as a fluid: a machine pays
// for the part of its own that no longer fits, and that part goes wherever there is room.
//
// Two kinds of merging keep the LP small. Large jobs that differ only in home and price share a
// *row*, and machines that the Decision cannot tell apart share a *kind*. So that a row's jobs can
// stand for each other, the price of moving all of them is paid in advance, and a pattern earns
// back the prices of the jobs that it keeps at home. The other resources, called *sides*, limit
// only the large jobs.
#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <map>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/placement/bounds/decision.hpp"
#include "resched/placement/knapsack/cover.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// One job of a row on a machine. The machine takes a row's offers in order: its own jobs first.
struct Offer {
  Ticks size;
  Ticks price;
  Index row;
  Index rank;  ///< Among the row's offers.
  Index own;   ///< The job that stays, or -1 for any of the row's.

  friend auto operator<=>(const Offer&, const Offer&) = default;
};

struct MachineKind {
  Ticks room = 0;
  std::vector<Offer> offers{};  ///< By row.
  CoverItems small{};
  Ticks small_size = 0;
  Ticks small_price = 0;
  std::vector<Index> machines{};
  std::vector<Ticks> side_rooms{};
  Ticks fixed_charge = 0;  ///< Of taking a pattern; 0 if it is in use anyway.

  /// The most that it earns back by keeping small jobs beside `used`.
  [[nodiscard]] Ticks small_earnings(Ticks used) const {
    const Ticks excess = used + small_size - room;
    return small_price - (excess > 0 ? small.fractional(0, excess) : 0);
  }
};

struct Pattern {
  Index kind;
  std::vector<Index> offers;  ///< Rising.
  Ticks price;

  friend bool operator<(const Pattern& left, const Pattern& right) {
    return std::tie(left.kind, left.offers) < std::tie(right.kind, right.offers);
  }
};

/// What is not used up yet.
struct Stock {
  std::vector<Index> jobs;      ///< By row.
  std::vector<Index> machines;  ///< By kind.
  Ticks fixed_charge = 0;

  friend bool operator<(const Stock& left, const Stock& right) {
    return std::tie(left.fixed_charge, left.jobs, left.machines) <
           std::tie(right.fixed_charge, right.jobs, right.machines);
  }
};

class Catalogue {
 public:
  /// `large` must hold only jobs with a choice.
  Catalogue(const Decision& decision, const std::vector<Index>& large)
      : decision_(decision),
        problem_(decision.problem),
        scale_(decision.priced() ? problem_.dearest_price : 0),
        sides_(decision.sides()),
        rows_(rows_of(decision, large)) {
    for (const std::vector<Index>& row : rows_) {
      for (const Decision& side : sides_) side_sizes_.push_back(side.size(row.front(), 0));
    }
    std::vector<MachineKind> singles = bare_machines(large);
    for (Index row = 0; row < count_of(rows_); ++row) {
      if (is_alike(decision, rows_[row].front())) {
        add_shared_offers(row, singles);
      } else {
        add_single_offers(row, singles);
      }
    }
    merge(std::move(singles));
  }

  /// Whether the offers fit into memory, and a machine's duals into 64 bits.
  static bool is_within(const Decision& decision, const Queues& rows, Wide most_offers) {
    constexpr Ticks most_on_machine = 30'000;
    const Problem& problem = decision.problem;
    Ticks room = 0;
    for (Index machine = 0; machine < problem.machines; ++machine)
      room = std::max(room, decision.room(machine) / decision.pace(machine));
    Ticks offers = 0;
    for (const std::vector<Index>& row : rows) {
      const Ticks size = std::max<Ticks>(1, problem.least_size(row.front(), decision.dimension));
      offers += std::min<Ticks>(count_of(row), 1 + room / size);
    }
    return offers <= most_on_machine && Wide{offers} * problem.machines <= most_offers;
  }

  /// By falling size. Within a row the dearest come first.
  static Queues rows_of(const Decision& decision, const std::vector<Index>& large) {
    const Problem& problem = decision.problem;
    const std::vector<Decision> sides = decision.sides();
    const bool in_time = decision.dimension == time_dimension;
    // Where time does not count, a job's work is its size in all the resources together.
    const bool by_work = !sides.empty() && !problem.objective->counts_time();
    Array<std::array<Ticks, 4>> keys;
    for (const Index job : large)
      keys.push_back(
          {by_work ? -problem.home_work[job] : 0, -problem.least_size(job, decision.dimension),
           in_time ? problem.away_work.usual[job] : 0, is_alike(decision, job) ? -1 : job});
    Queues rows = groups_by(count_of(large), [&](Index left, Index right) {
      if (keys[left] != keys[right]) return keys[left] < keys[right];
      for (const Decision& side : sides) {
        if (side.size(large[left], 0) != side.size(large[right], 0))
          return side.size(large[left], 0) > side.size(large[right], 0);
      }
      return false;
    });
    const std::vector<Ticks>& prices = problem.move_price.usual;
    for (std::vector<Index>& row : rows) {
      for (Index& entry : row) entry = large[entry];
      sort_by(row, [&](Index left, Index right) { return prices[left] > prices[right]; });
    }
    return rows;
  }

  [[nodiscard]] const Decision& decision() const { return decision_; }
  [[nodiscard]] const PriceScale& scale() const { return scale_; }
  [[nodiscard]] const Queues& rows() const { return rows_; }
  [[nodiscard]] const std::vector<MachineKind>& kinds() const { return kinds_; }
  /// What is paid before any pattern.
  [[nodiscard]] Ticks advance() const { return advance_; }
  /// Whether the jobs without a choice overfill a machine, or take too many.
  [[nodiscard]] bool overfull() const { return overfull_ || paid_charges_ > decision_.horizon; }
  /// Of the machines that are in use anyway.
  [[nodiscard]] Ticks paid_charges() const { return paid_charges_; }
  /// The highest of a kind; 0 if fixed charges play no part.
  [[nodiscard]] Ticks top_charge() const { return top_charge_; }

  [[nodiscard]] std::span<const Ticks> side_sizes(Index row) const {
    return std::span(side_sizes_).subspan(row * sides_.size(), sides_.size());
  }
  [[nodiscard]] bool fits_sides(Index row, const std::vector<Ticks>& rooms) const {
    const Ticks* sizes = side_sizes_.data() + row * rooms.size();
    for (std::size_t side = 0; side < rooms.size(); ++side) {
      if (sizes[side] > rooms[side]) return false;
    }
    return true;
  }
  /// Takes a job of the row off the rooms, or with a sign of -1 gives its room back.
  void fill_sides(Index row, std::vector<Ticks>& rooms, int sign = 1) const {
    for (std::size_t side = 0; side < rooms.size(); ++side)
      rooms[side] -= sign * side_sizes(row)[side];
  }

  [[nodiscard]] Stock whole_stock() const {
    Stock stock{{}, {}, top_charge_ > 0 ? decision_.horizon - paid_charges_ : 0};
    for (const std::vector<Index>& row : rows_) stock.jobs.push_back(count_of(row));
    for (const MachineKind& kind : kinds_) stock.machines.push_back(count_of(kind.machines));
    return stock;
  }
  [[nodiscard]] bool has_machine(const Stock& stock, Index kind) const {
    return stock.machines[kind] > 0 && kinds_[kind].fixed_charge <= stock.fixed_charge;
  }

  [[nodiscard]] bool holds(const Stock& stock, const Pattern& pattern) const {
    return has_machine(stock, pattern.kind) &&
           std::all_of(pattern.offers.begin(), pattern.offers.end(), [&](Index number) {
             const Offer& offer = kinds_[pattern.kind].offers[number];
             return offer.rank < stock.jobs[offer.row];
           });
  }
  /// With a count of -1, it puts the pattern back.
  void take_out(Stock& stock, const Pattern& pattern, Index count = 1) const {
    const MachineKind& kind = kinds_[pattern.kind];
    stock.machines[pattern.kind] -= count;
    stock.fixed_charge -= count * kind.fixed_charge;
    for (const Index number : pattern.offers) stock.jobs[kind.offers[number].row] -= count;
  }

  /// In scaled prices, as the rows' duals are.
  [[nodiscard]] Ticks profit_of(const Offer& offer, const std::vector<Ticks>& row_duals) const {
    return row_duals[offer.row] - static_cast<Ticks>(scale_.scaled(offer.price));
  }

  [[nodiscard]] Pattern pattern(Index kind, std::vector<Index> offers) const {
    Ticks used = 0;
    Ticks price = 0;
    for (const Index number : offers) {
      used += kinds_[kind].offers[number].size;
      price += kinds_[kind].offers[number].price;
    }
    return {kind, std::move(offers), price - kinds_[kind].small_earnings(used)};
  }

 private:
  /// Whether it is the same to every machine but its home, and no worse there.
  static bool is_alike(const Decision& decision, Index job) {
    const Problem& problem = decision.problem;
    if (!problem.anywhere_alike(job)) return false;
    if (decision.dimension != time_dimension)
      return problem.resources.varying != decision.dimension - 1;
    return problem.home[job] < 0 || problem.home_work[job] <= problem.away_work.usual[job];
  }
  [[nodiscard]] Ticks counted(Ticks price) const { return decision_.priced() ? price : 0; }

  /// A kind for each machine, with all but the large jobs.
  std::vector<MachineKind> bare_machines(const std::vector<Index>& large) {
    const std::span<const Ticks> charges = decision_.fixed_charges();
    std::vector<MachineKind> singles;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      singles.push_back({.room = decision_.room(machine),
                         .machines = {machine},
                         .fixed_charge = charges.empty() ? 0 : charges[machine]});
      for (const Decision& side : sides_) singles.back().side_rooms.push_back(side.room(machine));
    }
    std::vector<char> is_large(problem_.jobs);
    for (const Index job : large) is_large[job] = 1;
    std::vector<std::vector<CoverItem>> small(problem_.machines);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (is_large[job] != 0) continue;
      const Index home = problem_.home[job];
      if (problem_.choice_count(job) == 1) {
        fix(job, singles[problem_.choice(job, 0)]);
      } else if (!problem_.may_stay(job) || decision_.room(home) < 0) {
        advance_ += counted(problem_.leaving_price(job));
      } else if (const Ticks price = counted(problem_.leaving_price(job));
                 price > 0 && decision_.size(job, home) > 0) {
        small[home].push_back({decision_.size(job, home), price, job});
        singles[home].small_size += small[home].back().size;
        singles[home].small_price += price;
        advance_ += price;
      }
    }
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      singles[machine].small = CoverItems(std::move(small[machine]));
      singles[machine].room = std::max<Ticks>(singles[machine].room, 0);
      top_charge_ = std::max(top_charge_, singles[machine].fixed_charge);
    }
    return singles;
  }

  /// For a job without a choice.
  void fix(Index job, MachineKind& single) {
    const Index machine = single.machines.front();
    single.room -= decision_.size(job, machine);
    overfull_ = overfull_ || single.room < 0;
    for (std::size_t side = 0; side < sides_.size(); ++side) {
      single.side_rooms[side] -= sides_[side].size(job, machine);
      overfull_ = overfull_ || single.side_rooms[side] < 0;
    }
    advance_ += counted(problem_.price(job, machine));
    paid_charges_ += std::exchange(single.fixed_charge, 0);
  }

  /// False if it does not fit beside the row's earlier offers.
  bool add_offer(MachineKind& kind, Offer offer) const {
    const bool follows = !kind.offers.empty() && kind.offers.back().row == offer.row;
    offer.rank = follows ? kind.offers.back().rank + 1 : 0;
    const Wide least = offer.size + (follows ? Wide{offer.rank} * first_size(kind) : 0);
    if (least > kind.room || decision_.room(kind.machines.front()) < 0) return false;
    for (std::size_t side = 0; side < sides_.size(); ++side) {
      if (Wide{offer.rank + 1} * side_sizes(offer.row)[side] > kind.side_rooms[side]) return false;
    }
    kind.offers.push_back(offer);
    return offer.rank + 1 < count_of(rows_[offer.row]);
  }
  /// Of the last row's offers; no later one is smaller.
  static Ticks first_size(const MachineKind& kind) {
    return kind.offers[kind.offers.size() - 1 - kind.offers.back().rank].size;
  }

  void add_single_offers(Index row, std::vector<MachineKind>& singles) const {
    const Index job = rows_[row].front();
    problem_.for_each_choice(job, [&](Index machine) {
      add_offer(singles[machine],
                {decision_.size(job, machine), counted(problem_.price(job, machine)), row, 0, -1});
    });
  }

  void add_shared_offers(Index row, std::vector<MachineKind>& singles) {
    const auto size_away = [&](Index machine) {
      const Index job = rows_[row].front();
      return decision_.dimension == time_dimension
                 ? problem_.away_work.usual[job] * problem_.pace[machine]
                 : decision_.size(job, machine);
    };
    std::vector<char> served(problem_.machines);
    for (const Index job : rows_[row]) {
      const Index home = problem_.home[job];
      const Ticks price = counted(problem_.move_price.usual[job]);
      advance_ += price;
      if (home < 0) continue;
      const Ticks size = decision_.size(job, home);
      if (price > 0 || size < size_away(home) || problem_.closed[home] != 0)
        served[home] = add_offer(singles[home], {size, -price, row, 0, job}) ? 0 : 1;
    }
    for (const Index machine : problem_.open) {
      while (served[machine] == 0 &&
             add_offer(singles[machine], {size_away(machine), 0, row, 0, -1})) {
      }
    }
  }

  void merge(std::vector<MachineKind> singles) {
    const auto key = [&](Index machine) {
      const MachineKind& kind = singles[machine];
      return std::tuple_cat(std::tuple(-kind.room, kind.small_price > 0 ? machine : -1),
                            std::tie(kind.fixed_charge, kind.side_rooms, kind.offers));
    };
    for (std::vector<Index>&machines : groups_by(
             problem_.machines, [&](Index left, Index right) { return key(left) < key(right); })) {
      kinds_.push_back(std::move(singles[machines.front()]));
      kinds_.back().machines = std::move(machines);
    }
  }

  Decision decision_;
  const Problem& problem_;
  PriceScale scale_;
  std::vector<Decision> sides_;
  Queues rows_;
  std::vector<Ticks> side_sizes_;  ///< By row and side.
  std::vector<MachineKind> kinds_;
  Ticks advance_ = 0;
  Ticks paid_charges_ = 0;
  Ticks top_charge_ = 0;
  bool overfull_ = false;
};

}  // namespace resched::detail
