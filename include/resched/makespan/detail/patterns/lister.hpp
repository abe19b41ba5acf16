// Lists the patterns that hold a stock's largest job, and whose loss a valuation's slack can bear.
// A pattern's loss is how far its profit falls short of its kind's best.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "resched/makespan/detail/patterns/program.hpp"

namespace resched::detail {

/// Bounds the profit that a kind's later offers can add. Sizes are rounded down to a grid.
class Prospects {
 public:
  explicit Prospects(const Catalogue& catalogue)
      : catalogue_(catalogue), tables_(catalogue.kinds().size()) {
    Ticks offers = 1;
    for (const MachineKind& kind : catalogue.kinds()) offers += count_of(kind.offers);
    cells_ = std::clamp<Ticks>(all_cells / offers, 2, most_cells);
  }

  /// Makes the kind's table, unless it has it for this valuation.
  Effort prepare(Index number, const std::shared_ptr<const Valuation>& valuation) {
    Table& table = tables_[number];
    if (std::exchange(table.valuation, valuation) == valuation) return 0;
    const MachineKind& kind = catalogue_.kinds()[number];
    table.grain = kind.room / cells_ + 1;
    table.width = kind.room / table.grain + 1;
    table.best.assign((kind.offers.size() + 1) * table.width, 0);
    for (Index next = count_of(kind.offers) - 1; next >= 0; --next) {
      const Offer& offer = kind.offers[next];
      const Ticks profit = catalogue_.profit_of(offer, valuation->rewards);
      const Ticks size = offer.size / table.grain;
      Ticks* row = &table.best[next * table.width];
      const Ticks* later = row + table.width;
      std::copy_n(later, table.width, row);
      for (Ticks cell = size; profit > 0 && cell < table.width; ++cell)
        row[cell] = std::max(row[cell], later[cell - size] + profit);
    }
    return count_of(table.best) / 4;
  }

  [[nodiscard]] Ticks best_from(Index kind, Index offer, Ticks room) const {
    const Table& table = tables_[kind];
    return table.best[offer * table.width + room / table.grain];
  }

 private:
  /// A finer grid prunes more, and takes longer to fill after each LP.
  static constexpr Ticks most_cells = 256;
  static constexpr Ticks all_cells = 2'000'000;

  struct Table {
    std::shared_ptr<const Valuation> valuation;
    std::vector<Ticks> best;  ///< By offer and room.
    Ticks grain = 1;
    Ticks width = 1;
  };

  const Catalogue& catalogue_;
  std::vector<Table> tables_;
  Ticks cells_ = 2;
};

/// A depth-first walk over the offers of one kind after another. It can pause.
class PatternLister {
 public:
  struct Listed {
    Wide loss;
    Pattern pattern;

    friend bool operator<(const Listed& left, const Listed& right) {
      return left.loss != right.loss ? left.loss < right.loss : left.pattern < right.pattern;
    }
  };
  /// It must be the same in every call.
  struct Request {
    const Catalogue& catalogue;
    const Stock& stock;
    const std::shared_ptr<const Valuation>& valuation;
    Index row;  ///< The first that is in stock.
    Wide slack;
  };

  [[nodiscard]] bool is_over(const Stock& stock) const { return kind_ == count_of(stock.machines); }

  /// Adds a batch to `found`, and gives the effort.
  Effort list(const Request& request, Prospects& prospects, std::vector<Listed>& found) {
    Effort effort = 0;
    while (!is_over(request.stock) && found.size() < batch && effort < batch_effort) {
      if (taken_.empty() && !enter_kind(request)) {
        ++kind_;
        continue;
      }
      effort += prospects.prepare(kind_, request.valuation);
      effort += walk(request, prospects, found);
      if (taken_.empty()) ++kind_;
    }
    return effort;
  }

 private:
  /// A larger batch is better sorted, and wasted if its first pattern leads to a schedule.
  static constexpr std::size_t batch = 500;
  static constexpr Effort batch_effort = 1'000'000;

  struct Step {
    Index offer;
    Index next;  ///< The offer to try after it; -1 before this pattern is itself considered.
    Ticks used;
    Wide profit;
  };

  bool enter_kind(const Request& request) {
    const std::vector<Offer>& offers = request.catalogue.kinds()[kind_].offers;
    const auto first = std::partition_point(
        offers.begin(), offers.end(), [&](const Offer& offer) { return offer.row < request.row; });
    if (request.stock.machines[kind_] == 0 || first == offers.end() || first->row != request.row)
      return false;
    const Wide profit = request.catalogue.profit_of(*first, request.valuation->rewards);
    taken_.push_back({static_cast<Index>(first - offers.begin()), -1, first->size, profit});
    return true;
  }

  Effort walk(const Request& request, const Prospects& prospects, std::vector<Listed>& found) {
    const MachineKind& kind = request.catalogue.kinds()[kind_];
    const Wide least = request.valuation->profits[kind_] - request.slack;
    Effort effort = 0;
    while (!taken_.empty() && found.size() < batch && effort < batch_effort) {
      Step& step = taken_.back();
      const Wide profit =
          step.profit - request.catalogue.scale().scaled(-kind.small_earnings(step.used));
      const Ticks room = kind.room - step.used;
      if (step.next < 0) {
        step.next = step.offer + 1;
        if (profit >= least) effort += add_pattern(request, room, profit - least, found);
      }
      Index chosen = -1;
      for (; chosen < 0 && step.next < count_of(kind.offers); ++step.next, ++effort) {
        const Offer& offer = kind.offers[step.next];
        if (offer.size > room || offer.rank >= request.stock.jobs[offer.row]) continue;
        if (offer.rank > 0 && step.next != step.offer + 1) continue;
        if (profit + prospects.best_from(kind_, step.next, room) < least) break;
        chosen = step.next;
      }
      effort += 8;
      if (chosen < 0) {
        taken_.pop_back();
        continue;
      }
      const Offer& offer = kind.offers[chosen];
      const Step deeper{
          chosen, -1, step.used + offer.size,
          step.profit + request.catalogue.profit_of(offer, request.valuation->rewards)};
      taken_.push_back(deeper);
    }
    return effort;
  }

  /// Where any cost will do, a pattern that has room for one more job is no better than with it.
  Effort add_pattern(const Request& request, Ticks room, Wide spare,
                     std::vector<Listed>& found) const {
    const std::vector<Offer>& offers = request.catalogue.kinds()[kind_].offers;
    auto held = taken_.rbegin();
    Index number = count_of(offers) - 1;
    for (; !request.catalogue.fitting().priced() && number >= taken_.front().offer; --number) {
      const Offer& offer = offers[number];
      if (number == held->offer) {
        ++held;
      } else if (offer.size <= room && offer.rank < request.stock.jobs[offer.row]) {
        return count_of(offers) - number;
      }
    }
    std::vector<Index> numbers;
    numbers.reserve(taken_.size());
    for (const Step& step : taken_) numbers.push_back(step.offer);
    found.push_back({request.slack - spare, request.catalogue.pattern(kind_, std::move(numbers))});
    return 60 + count_of(offers) - number;
  }

  Index kind_ = 0;
  std::vector<Step> taken_;
};

}  // namespace resched::detail
