// Lists the branches of one node of bin completion: the patterns that could hold the largest job
// that is still to be placed.
//
// At the LP's dual prices each pattern has a profit, and its *loss* is how far that falls short of
// the best pattern of its kind of machine. Taking a pattern raises the LP's bound by its loss. So
// only the patterns whose loss is within the *slack*, the distance from that bound to what the
// Decision allows, can be part of an answer, and no others are listed.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/placement/bounds/configuration/program.hpp"

namespace resched::detail {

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
    const ConfigurationDuals& duals;
    Index row;  ///< The first that is in stock.
    Wide slack;
  };

  [[nodiscard]] bool is_over(const Stock& stock) const { return kind_ == count_of(stock.machines); }

  /// Adds a batch to `found`, and gives the effort.
  Effort list(const Request& request, std::vector<Listed>& found) {
    Effort effort = 0;
    while (!is_over(request.stock) && found.size() < batch && effort < batch_effort) {
      if (taken_.empty() && !enter_kind(request)) {
        ++kind_;
        continue;
      }
      effort += walk(request, found);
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
    if (!request.catalogue.has_machine(request.stock, kind_) || first == offers.end() ||
        first->row != request.row)
      return false;
    const Wide profit = request.catalogue.profit_of(*first, request.duals.of_rows);
    taken_.push_back({static_cast<Index>(first - offers.begin()), -1, first->size, profit});
    side_rooms_ = request.catalogue.kinds()[kind_].side_rooms;
    request.catalogue.fill_sides(request.row, side_rooms_);
    note_rates(request);
    return true;
  }

  void note_rates(const Request& request) {
    const std::vector<Offer>& offers = request.catalogue.kinds()[kind_].offers;
    rates_.assign(offers.size() + 1, {1, 0, 0});
    for (Index number = count_of(offers) - 1; number > taken_.front().offer; --number) {
      const Offer& offer = offers[number];
      const KnapsackItem later = rates_[number + 1];
      const Ticks profit = request.catalogue.profit_of(offer, request.duals.of_rows);
      const bool is_better = offer.rank < request.stock.jobs[offer.row] &&
                             Wide{profit} * later.size > Wide{later.profit} * offer.size;
      rates_[number] = is_better ? KnapsackItem{offer.size, profit, number} : later;
    }
  }

  /// Whether the room would add so much profit, if it were filled at the best rate that is left.
  [[nodiscard]] bool may_reach(Wide profit, Index offer, Ticks room) const {
    return Wide{room} * rates_[offer].profit >=
           std::clamp<Wide>(profit, 0, no_limit) * rates_[offer].size;
  }

  Effort walk(const Request& request, std::vector<Listed>& found) {
    const MachineKind& kind = request.catalogue.kinds()[kind_];
    const Wide least =
        Wide{request.duals.of_kinds[kind_]} + request.duals.charge(kind) - request.slack;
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
        if (!may_reach(least - profit, step.next, room)) break;
        if (request.catalogue.fits_sides(offer.row, side_rooms_)) chosen = step.next;
      }
      effort += 8;
      if (chosen < 0) {
        request.catalogue.fill_sides(kind.offers[step.offer].row, side_rooms_, -1);
        taken_.pop_back();
        continue;
      }
      const Offer& offer = kind.offers[chosen];
      const Step deeper{chosen, -1, step.used + offer.size,
                        step.profit + request.catalogue.profit_of(offer, request.duals.of_rows)};
      taken_.push_back(deeper);
      request.catalogue.fill_sides(offer.row, side_rooms_);
    }
    return effort;
  }

  /// Where any cost will do, a pattern that has room for one more job is no better than with it.
  Effort add_pattern(const Request& request, Ticks room, Wide spare,
                     std::vector<Listed>& found) const {
    const std::vector<Offer>& offers = request.catalogue.kinds()[kind_].offers;
    auto held = taken_.rbegin();
    Index number = count_of(offers) - 1;
    for (; !request.catalogue.decision().priced() && number >= taken_.front().offer; --number) {
      const Offer& offer = offers[number];
      if (number == held->offer) {
        ++held;
      } else if (offer.size <= room && offer.rank < request.stock.jobs[offer.row] &&
                 request.catalogue.fits_sides(offer.row, side_rooms_)) {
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
  std::vector<Ticks> side_rooms_;    ///< What those leave.
  std::vector<KnapsackItem> rates_;  ///< By offer: from it on, the most profitable for its size.
};

}  // namespace resched::detail
