// Profitable sets of items that fit a room in each of several dimensions, by depth-first search.
//
// Items are taken in the order of their profit for a weighted sum of their sizes, and the
// fractional knapsack on that sum is the bound. Each level keeps only the items that still fit.
// One search starts from each item, so a call gives many sets, which column generation wants.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/search/control.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class VectorKnapsack {
 public:
  struct Set {
    Ticks profit = 0;
    std::vector<Index> tags{};
  };

  explicit VectorKnapsack(std::vector<Ticks> room)
      : dimensions_(count_of(room)), room_(std::move(room)) {}

  /// The item must fit, and its profit be positive.
  void add(Index tag, Ticks profit, std::span<const Ticks> sizes) {
    items_.push_back({profit, 0, tag, count_of(sizes_)});
    sizes_.insert(sizes_.end(), sizes.begin(), sizes.end());
  }

  /// Finds sets whose profit is above `floor`, with at most `patience` for each and `effort` for
  /// all. No set has more profit than it gives.
  Ticks solve(Ticks floor, Effort patience, Effort effort) {
    const Effort end = effort_ + effort;
    weigh();
    sets_.clear();
    Ticks bound = floor;
    for (Index first = 0; first < count_of(items_); ++first) {
      if (first > 0 && are_equal(first, first - 1)) continue;
      open_.clear();
      for (Index item = first; item < count_of(items_); ++item) open_.push_back(item);
      const Ticks most = most_from(0, open_.size(), whole_weight_);
      if (most <= floor) break;
      if (effort_ > end) return std::max(bound, most);
      best_ = {floor};
      until_ = std::min(end, effort_ + patience);
      take(0, open_.size(), 0, whole_weight_);
      bound = std::max(bound, effort_ > until_ ? most : best_.profit);
      if (best_.profit > floor) sets_.push_back(best_);
    }
    return bound;
  }

  /// After solve(): adds the best set above `floor` that has all but two of these, if there is one.
  /// The turn picks one of the two.
  void search_near(const std::vector<Index>& tags, Index turn, Ticks floor, Effort patience) {
    std::vector<Index> held;
    for (Index item = 0; item < count_of(items_); ++item) {
      if (std::binary_search(tags.begin(), tags.end(), items_[item].tag)) held.push_back(item);
    }
    effort_ += 2 * count_of(items_);
    best_ = {floor};
    if (held.size() <= 2) return;
    held.erase(held.begin() + turn % count_of(held));
    for (Index other = 0; other < count_of(held); ++other) {
      std::vector<Index> kept = held;
      kept.erase(kept.begin() + other);
      until_ = effort_ + patience;
      complete(kept);
    }
    if (best_.profit > floor) sets_.push_back(best_);
  }

  [[nodiscard]] const std::vector<Set>& sets() const { return sets_; }
  Effort take_effort() { return std::exchange(effort_, 0); }

 private:
  /// Covers the rounding of the sums in floating point.
  static constexpr double margin = 1 + 1e-9;

  struct Item {
    Ticks profit;
    double weight;
    Index tag;
    Index first_size;
  };

  /// The dimensions that the profitable items would fill most count far more than the others.
  void weigh() {
    std::vector<double> weights(dimensions_);
    for (const Item& item : items_) {
      for (Index dimension = 0; dimension < dimensions_; ++dimension)
        weights[dimension] += static_cast<double>(item.profit) * share(item, dimension);
    }
    const double fullest = std::max(1.0, *std::max_element(weights.begin(), weights.end()));
    whole_weight_ = 0;
    for (double& weight : weights) {
      weight /= fullest;
      weight *= weight;
      weight *= weight;
      whole_weight_ += weight * margin;
    }
    for (Item& item : items_) {
      item.weight = 0;
      for (Index dimension = 0; dimension < dimensions_; ++dimension)
        item.weight += weights[dimension] * share(item, dimension);
    }
    const auto outlay = [&](Index item) {
      return items_[item].weight / static_cast<double>(items_[item].profit);
    };
    Array<Item> sorted;
    for (const Index item : order_by(count_of(items_), [&](Index left, Index right) {
           return outlay(left) < outlay(right);
         }))
      sorted.push_back(items_[item]);
    items_ = std::move(sorted);
    effort_ += (20 + 4 * Effort{dimensions_}) * count_of(items_);
  }

  /// Before any item is taken.
  [[nodiscard]] double share(const Item& item, Index dimension) const {
    return static_cast<double>(sizes_[item.first_size + dimension]) /
           static_cast<double>(std::max<Ticks>(room_[dimension], 1));
  }

  [[nodiscard]] bool are_equal(Index one, Index other) const {
    const Ticks* sizes = &sizes_[items_[one].first_size];
    return items_[one].profit == items_[other].profit &&
           std::equal(sizes, sizes + dimensions_, &sizes_[items_[other].first_size]);
  }

  [[nodiscard]] bool fits(const Item& item) const {
    const Ticks* sizes = &sizes_[item.first_size];
    Ticks signs = 0;
    for (Index dimension = 0; dimension < dimensions_; ++dimension)
      signs |= room_[dimension] - sizes[dimension];
    return signs >= 0;
  }

  /// The most that these places of open_ can add within the weight.
  Ticks most_from(std::size_t place, std::size_t end, double weight) {
    double profit = 0;
    for (; place < end && items_[open_[place]].weight <= weight; ++place, ++effort_) {
      weight -= items_[open_[place]].weight;
      profit += static_cast<double>(items_[open_[place]].profit);
    }
    if (place < end) {
      const Item& last = items_[open_[place]];
      profit += static_cast<double>(last.profit) * weight / last.weight;
    }
    return static_cast<Ticks>(std::min(profit * margin, static_cast<double>(tick_range)));
  }

  /// With a sign of -1, it gives back the last one.
  void hold(const Item& item, int sign) {
    const Ticks* sizes = &sizes_[item.first_size];
    for (Index dimension = 0; dimension < dimensions_; ++dimension)
      room_[dimension] -= sign * sizes[dimension];
    sign > 0 ? taken_.push_back(item.tag) : taken_.pop_back();
  }

  /// Takes the item at that place, and goes on with those up to `end`.
  void take(std::size_t place, std::size_t end, Ticks profit, double weight) {
    const Item item = items_[open_[place]];
    hold(item, 1);
    extend(place + 1, end, profit + item.profit, weight - item.weight);
    hold(item, -1);
  }

  /// `kept` is in rising order, and fits.
  void complete(const std::vector<Index>& kept) {
    Ticks profit = 0;
    double weight = whole_weight_;
    for (const Index item : kept) {
      hold(items_[item], 1);
      profit += items_[item].profit;
      weight -= items_[item].weight;
    }
    open_.clear();
    auto next_kept = kept.begin();
    for (Index item = 0; item < count_of(items_); ++item)
      next_kept != kept.end() && *next_kept == item ? void(++next_kept) : open_.push_back(item);
    extend(0, open_.size(), profit, weight);
    for (const Index item : kept) hold(items_[item], -1);
  }

  /// Adds to the items that are taken, from these places of open_.
  void extend(std::size_t begin, std::size_t end, Ticks profit, double weight) {
    if (profit > best_.profit) best_ = {profit, taken_};
    const std::size_t first = open_.size();
    for (std::size_t next = begin; next < end; ++next) {
      if (fits(items_[open_[next]])) open_.push_back(open_[next]);
    }
    effort_ += 8 + static_cast<Effort>(end - begin) * (1 + dimensions_ / 3);
    const std::size_t last = open_.size();
    for (std::size_t next = first; next < last && effort_ <= until_; ++next) {
      if (profit + most_from(next, last, weight) <= best_.profit) break;
      if (next == first || !are_equal(open_[next], open_[next - 1]))
        take(next, last, profit, weight);
    }
    open_.resize(first);
  }

  Index dimensions_;
  std::vector<Ticks> room_;
  Array<Item> items_;
  std::vector<Ticks> sizes_;
  double whole_weight_ = 0;
  std::vector<Index> open_;  ///< For one level after another: the items that it can still take.
  std::vector<Index> taken_;
  Set best_;
  std::vector<Set> sets_;
  Effort effort_ = 0;
  Effort until_ = 0;
};

}  // namespace resched::detail
