// The cheapest set of items whose sizes add up to a need: a knapsack, by depth-first search in the
// order of price for size. The first dive is the greedy answer, so any node limit gives a set.
#pragma once

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/search/control.hpp"
#include "resched/support/subset_sums.hpp"

namespace resched::detail {

struct CoverItem {
  Ticks size;  ///< Positive.
  Ticks price;
  Index job;
};

struct Cover {
  std::vector<Index> jobs{};
  Ticks price = no_limit;  ///< no_limit if all the items together fall short.
  Ticks bound = no_limit;  ///< No set costs less.
  Effort effort = 0;
};

class CoverItems {
 public:
  explicit CoverItems(std::vector<CoverItem> items = {}) : items_(std::move(items)) {
    std::sort(items_.begin(), items_.end(), [](const CoverItem& left, const CoverItem& right) {
      return std::tuple(Wide{left.price} * right.size, right.size, left.job) <
             std::tuple(Wide{right.price} * left.size, left.size, right.job);
    });
    sums_.reserve(items_.size() + 1);
    sums_.emplace_back(0, 0);
    for (const CoverItem& item : items_)
      sums_.emplace_back(sums_.back().first + item.size, sums_.back().second + item.price);
  }

  [[nodiscard]] const std::vector<CoverItem>& items() const { return items_; }

  /// The price if items from `first` on could be taken in part.
  [[nodiscard]] Ticks fractional(Index first, Ticks need) const {
    const Ticks goal = sums_[first].first + need;
    if (goal > sums_.back().first) return no_limit;
    const auto last =
        std::partition_point(sums_.begin() + first, sums_.end(),
                             [&](const std::pair<Ticks, Ticks>& sum) { return sum.first < goal; });
    const CoverItem& item = items_[last - sums_.begin() - 1];
    return last->second - sums_[first].second - part_of(item, last->first - goal);
  }

  /// The need must be positive. Among the greedy sets of one price, the smallest is preferred.
  [[nodiscard]] Cover cheapest(Ticks need, Effort node_limit) const {
    const Ticks whole_need = need;
    Cover best{.bound = fractional(0, need)};
    if (best.bound == no_limit) return best;
    std::vector<Index> taken;
    Ticks paid = 0;
    Ticks overshoot = no_limit;
    for (Index next = 0;;) {
      const bool greedy = best.price == no_limit;
      std::pair<std::size_t, Index> closing{0, -1};
      for (; next < count_of(items_) && (greedy || fractional(next, need) < best.price - paid);
           ++next, ++best.effort) {
        const CoverItem& item = items_[next];
        if (item.size < need) {
          taken.push_back(next);
          need -= item.size;
          paid += item.price;
        } else if (std::pair(paid + item.price, item.size - need) <
                   std::pair(best.price, overshoot)) {
          best.price = paid + item.price;
          overshoot = item.size - need;
          closing = {taken.size(), item.job};
        }
      }
      if (closing.second >= 0) {
        best.jobs.assign(1, closing.second);
        for (std::size_t place = 0; place < closing.first; ++place)
          best.jobs.push_back(items_[taken[place]].job);
      }
      if (taken.empty()) best.bound = best.price;
      if (best.price == best.bound) return best;
      if (++best.effort > node_limit) {
        finish_by_sums(whole_need, overshoot, node_limit, best);
        return best;
      }
      const CoverItem& dropped = items_[next = taken.back()];
      taken.pop_back();
      need += dropped.size;
      paid -= dropped.price;
      while (next < count_of(items_) && items_[next].size == dropped.size &&
             items_[next].price == dropped.price)
        ++next;
    }
  }

  /// The price of `size` out of the item, rounded down.
  static Ticks part_of(const CoverItem& item, Ticks size) {
    Ticks product = 0;
    return __builtin_mul_overflow(item.price, size, &product)
               ? static_cast<Ticks>(Wide{item.price} * size / item.size)
               : product / item.size;
  }

 private:
  /// A table of sums may take this many words for each node that the search was allowed.
  static constexpr Effort words_per_node = 32;

  /// Where prices follow the sizes, the search prunes nothing, and a table of sums is quicker.
  void finish_by_sums(Ticks need, Ticks overshoot, Effort node_limit, Cover& best) const {
    const CoverItem& first = items_.front();
    const CoverItem& last = items_.back();
    const Wide words = Wide{count_of(items_)} * ((need + overshoot) / SubsetSums::word_bits + 1);
    if (words > words_per_node * node_limit ||
        Wide{first.price} * last.size != Wide{last.price} * first.size)
      return;
    std::vector<Ticks> sizes;
    sizes.reserve(items_.size());
    for (const CoverItem& item : items_) sizes.push_back(item.size);
    const SubsetSums sums(sizes, need + overshoot);
    Ticks sum = need;
    while (!sums.reaches(sum)) ++sum;
    best = {.price = 0, .effort = best.effort + static_cast<Effort>(words) / words_per_node};
    for (const Index item : sums.subset(sum)) {
      best.jobs.push_back(items_[item].job);
      best.price += items_[item].price;
    }
    best.bound = best.price;
  }

  std::vector<CoverItem> items_;
  std::vector<std::pair<Ticks, Ticks>> sums_;
};

}  // namespace resched::detail
