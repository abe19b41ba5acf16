// The most profitable set of items that fits a room, in whole numbers of any size.
//
// It starts from the greedy set, and changes its mind on one item after another, outwards from the
// first that did not fit. It keeps only the sets that no other beats in both size and profit, and
// whose fractional bound is above the best (Pisinger's expanding core).
#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

struct KnapsackItem {
  Ticks size;
  Ticks profit;  ///< Positive.
  Index tag;
};

class Knapsack {
 public:
  /// Into the order that solve() needs: the most profit for its size first.
  [[gnu::noinline]] static void sort(std::vector<KnapsackItem>& items) {
    std::sort(items.begin(), items.end(), [](const KnapsackItem& left, const KnapsackItem& right) {
      const Wide ahead = Wide{left.profit} * right.size - Wide{right.profit} * left.size;
      return ahead != 0 ? ahead > 0 : left.tag < right.tag;
    });
  }

  /// No set has more profit. That is the best profit, unless the search was cut short or no set has
  /// more than `floor`. The room must not be negative.
  Ticks solve(std::span<const KnapsackItem> items, Ticks room, Ticks floor = -1) {
    items_ = items;
    room_ = room;
    Set greedy;
    for (greedy_count_ = 0;
         greedy_count_ < count_of(items) && greedy.size + items[greedy_count_].size <= room;
         ++greedy_count_) {
      greedy.size += items[greedy_count_].size;
      greedy.profit += items[greedy_count_].profit;
    }
    best_ = {.profit = std::max(floor, greedy.profit)};
    changes_.clear();
    sets_.assign(greedy_count_ < count_of(items) ? 1 : 0, greedy);
    inside_ = greedy_count_ - 1;
    outside_ = greedy_count_;
    effort_ += 4 + greedy_count_;
    const Effort until = effort_ + base_effort + effort_per_item * count_of(items);
    for (bool adds = true; !sets_.empty() && (inside_ >= 0 || outside_ < count_of(items));
         adds = !adds) {
      if (effort_ > until) return loose_bound();
      const bool outwards = inside_ < 0 || (adds && outside_ < count_of(items));
      const Index item = outwards ? outside_++ : inside_--;
      const Ticks sign = outwards ? 1 : -1;
      const Set step{sign * items[item].size, sign * items[item].profit, item};
      effort_ += 2;
      if (may_gain({greedy.size + step.size, greedy.profit + step.profit}, items[greedy_count_]))
        merge(step);
    }
    return best_.profit;
  }

  /// The tags of the best set that solve() found without a floor.
  template <std::invocable<Index> Visit>
  void for_each_taken(const Visit& visit) {
    taken_.assign(items_.size(), 0);
    std::fill_n(taken_.begin(), greedy_count_, 1);
    for (Index change = best_.change; change >= 0; change = changes_[change].earlier)
      taken_[changes_[change].item] ^= 1;
    for (Index item = 0; item < count_of(items_); ++item) {
      if (taken_[item] != 0) visit(items_[item].tag);
    }
  }

  /// The work since the last call.
  Effort take_effort() { return std::exchange(effort_, 0); }

 private:
  /// More work on one knapsack tightens its bound, and leaves less for the others.
  static constexpr Effort base_effort = 30'000;
  static constexpr Effort effort_per_item = 300;

  struct Set {
    Ticks size = 0;
    Ticks profit = 0;
    Index change = -1;  ///< The last of its differences from the greedy set.
  };
  struct Change {
    Index item;
    Index earlier;
  };

  /// Whether the set beats the best, if room is worth what it is to `rate`.
  [[nodiscard]] bool may_gain(const Set& set, const KnapsackItem& rate) const {
    return Wide{room_ - set.size} * rate.profit >= Wide{best_.profit + 1 - set.profit} * rate.size;
  }
  /// The item that limits what the set can still become; null if it can become nothing better.
  [[nodiscard]] const KnapsackItem* rate_for(const Set& set) const {
    const Index item = set.size <= room_ ? outside_ : inside_;
    return item >= 0 && item < count_of(items_) ? &items_[item] : nullptr;
  }

  /// Joins the sets as they are with the sets after the step, whose `change` is its item.
  void merge(const Set& step) {
    merged_.clear();
    Ticks highest = -1;
    const std::size_t count = sets_.size();
    for (std::size_t plain = 0, moved = 0; plain < count || moved < count;) {
      const bool steps =
          plain == count || (moved < count && sets_[moved].size + step.size < sets_[plain].size);
      Set set = sets_[steps ? moved++ : plain++];
      if (steps) {
        set.size += step.size;
        set.profit += step.profit;
      }
      if (set.profit <= highest) continue;
      highest = set.profit;
      const bool improves = set.size <= room_ && set.profit > best_.profit;
      if (improves) best_.profit = set.profit;
      const KnapsackItem* rate = rate_for(set);
      const bool lives = rate != nullptr && may_gain(set, *rate);
      if (steps && (lives || improves)) {
        changes_.push_back({step.change, set.change});
        set.change = count_of(changes_) - 1;
      }
      if (improves) best_ = set;
      if (!merged_.empty() && merged_.back().size == set.size) merged_.pop_back();
      if (lives) merged_.push_back(set);
    }
    effort_ += 4 * static_cast<Effort>(count);
    sets_.swap(merged_);
  }

  [[nodiscard]] Ticks loose_bound() const {
    Wide bound = best_.profit;
    for (const Set& set : sets_) {
      const KnapsackItem* rate = rate_for(set);
      if (rate != nullptr && rate->size > 0)
        bound = std::max(bound,
                         set.profit + floor_div(Wide{room_ - set.size} * rate->profit, rate->size));
    }
    return static_cast<Ticks>(bound);
  }

  std::span<const KnapsackItem> items_;
  Ticks room_ = 0;
  Index greedy_count_ = 0;
  Index inside_ = 0;   ///< The next item of the greedy set to doubt.
  Index outside_ = 0;  ///< The next one beyond it.
  Set best_;
  std::vector<Set> sets_;  ///< By rising size and profit.
  std::vector<Set> merged_;
  std::vector<Change> changes_;
  std::vector<char> taken_;
  Effort effort_ = 0;
};

}  // namespace resched::detail
