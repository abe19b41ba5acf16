// A balanced transportation problem: each row takes one place in one of its own columns.
//
// Shortest paths run from column to column, and keep every seated row on a column of least cost +
// price. Few of a row's columns matter, so it has a shortlist, and a bound on all the others.
// Prices only rise, so the bound stays true; a search reads the whole row only when it gets that
// far.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <utility>
#include <vector>

#include "resched/support/heap.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

/// Visits [begin, end) from a point that depends on the row, so that ties do not all go to the same
/// columns.
template <std::invocable<Index> Visit>
void visit_scattered(Index row, Index begin, Index end, const Visit& visit) {
  if (begin == end) return;
  const Index middle = begin + static_cast<Index>(row * 2654435761U % (end - begin));
  for (const auto& [from, to] : {std::pair(middle, end), std::pair(begin, middle)}) {
    for (Index number = from; number < to; ++number) visit(number);
  }
}

/// options(row, visit) calls visit(column, cost) once for each column that the row may take.
template <class Options, class Weight>
concept RowOptions = std::invocable<Options, Index, void (*)(Index, Weight)>;

template <WeightType Weight, RowOptions<Weight> Options>
class Transport {
 public:
  /// There are as many rows as places, and some way to seat them all.
  Transport(const std::vector<Index>& capacities, Options options) : options_(std::move(options)) {
    Index places = 0;
    for (const Index capacity : capacities) {
      columns_.push_back({.room = capacity, .begin = places, .end = places});
      places += capacity;
    }
    seated_.resize(places);
    reserve_large(lists_, places);
    lists_.resize(places);
  }

  [[nodiscard]] Index column_of(Index row) const { return lists_[row].own_column; }

  /// False if `stopped` came true first.
  template <std::predicate Stopped>
  bool solve(const Stopped& stopped) {
    constexpr Index scans_between_checks = 1024;
    for (Index row = 0; row < count_of(lists_); ++row) {
      if (row % scans_between_checks == scans_between_checks - 1 && stopped()) return false;
      renew_shortlist(row, [](Index /*column*/, Weight /*cost*/) {});
    }
    // In a scattered order the vacancies thin out evenly, and most searches find one close by.
    std::vector<Index> order = indices(count_of(lists_));
    Random(1).shuffle(order);
    // NOLINTNEXTLINE(readability-use-anyofallof): the loop does the work, and tests nothing.
    for (const Index row : order) {
      if (scans_ > scans_between_checks && std::exchange(scans_, 0) > 0 && stopped()) return false;
      search(row);
      shift_along_path(row);
    }
    return true;
  }

 private:
  /// A longer list takes longer to scan, and is renewed less often.
  static constexpr Index few = 16;

  struct Shortlist {
    Weight bound;  ///< No column off the list has a lower cost + price.
    Weight own_cost;
    std::array<Weight, few> costs;
    std::array<Index, few> columns;
    Index count;
    Index own_column;
    Index place;  ///< In `seated_`.
  };
  struct Column {
    Weight price = 0;
    Weight distance = unreachable<Weight>;
    Weight entry_cost = 0;
    Index entrant = 0;
    Index room = 0;
    Index begin = 0;  ///< Its rows in `seated_`.
    Index end = 0;
  };

  /// Shows `visit` every column and its cost on the way.
  template <std::invocable<Index, Weight> Visit>
  void renew_shortlist(Index row, const Visit& visit) {
    std::array<std::pair<Weight, Index>, few + 1> best;
    Shortlist& list = lists_[row];
    // No column can get on the list that is worse than all who are.
    Weight worst = list.count < few ? unreachable<Weight> : 0;
    for (Index rank = 0; rank < list.count; ++rank)
      worst = std::max(worst, list.costs[rank] + columns_[list.columns[rank]].price + 1);
    best.fill({worst, -1});
    Index count = 0;
    options_(row, [&](Index column, Weight cost) {
      ++count;
      visit(column, cost);
      const Weight paid = cost + columns_[column].price;
      if (paid >= best.back().first) return;
      Index rank = few;
      for (; rank > 0 && best[rank - 1].first > paid; --rank) best[rank] = best[rank - 1];
      best[rank] = {paid, column};
    });
    list.bound = best.back().first;
    list.count = std::min(few, count);
    for (Index rank = 0; rank < list.count; ++rank) {
      list.columns[rank] = best[rank].second;
      list.costs[rank] = best[rank].first - columns_[best[rank].second].price;
    }
  }

  [[gnu::always_inline]] void relax(Index row, Weight offset, Index number, Weight cost) {
    Column& column = columns_[number];
    const Weight distance = offset + cost + column.price;
    if (distance >= std::min(limit_, column.distance)) return;
    if (column.distance == unreachable<Weight>) reached_.push_back(number);
    column.distance = distance;
    column.entrant = row;
    column.entry_cost = cost;
    if (column.room > 0) {
      limit_ = distance;
      end_ = number;
    } else if (distance == reach_) {
      near_.push_back(number);
    } else {
      heap_.push({distance, number});
    }
  }

  /// `offset` is the row's distance less what it pays. In the heap, rows follow the columns.
  void scan(Index row, Weight offset) {
    const Shortlist& list = lists_[row];
    // Few columns get nearer, and which ones is hard to predict. So they are sifted without a
    // branch.
    const Column* const columns = columns_.data();
    unsigned nearer = 0;
    for (Index rank = 0; rank < list.count; ++rank) {
      const Column& column = columns[list.columns[rank]];
      const Weight distance = offset + list.costs[rank] + column.price;
      nearer |= (distance < std::min(limit_, column.distance) ? 1U : 0U) << rank;
    }
    for (; nearer != 0; nearer &= nearer - 1) {
      const int rank = std::countr_zero(nearer);
      relax(row, offset, list.columns[rank], list.costs[rank]);
    }
    if (list.bound != unreachable<Weight> && offset + list.bound < limit_)
      heap_.push({offset + list.bound, count_of(columns_) + row});
    ++scans_;
  }

  /// Columns at the distance reached need no heap, and most are.
  void scan_near() {
    for (std::size_t next = 0; next < near_.size() && reach_ < limit_; ++next) {
      const Column& column = columns_[near_[next]];
      for (Index place = column.begin; place < column.end && reach_ < limit_; ++place)
        scan(seated_[place], reach_ - column.price - lists_[seated_[place]].own_cost);
    }
    near_.clear();
  }

  void search(Index source) {
    limit_ = unreachable<Weight>;
    reach_ = -1;
    scan(source, 0);
    while (!heap_.empty() && heap_.top().key < limit_) {
      const Index number = heap_.top().index;
      reach_ = heap_.top().key;
      heap_.pop();
      if (const Index row = number - count_of(columns_); row >= 0) {
        const Weight offset = reach_ - lists_[row].bound;
        renew_shortlist(row, [&](Index column, Weight cost) { relax(row, offset, column, cost); });
      } else if (reach_ == columns_[number].distance) {
        near_.push_back(number);
      }
      scan_near();
    }
    heap_.clear();
    for (const Index number : reached_) {
      Column& column = columns_[number];
      column.price += std::max<Weight>(0, limit_ - column.distance);
      column.distance = unreachable<Weight>;
    }
    reached_.clear();
  }

  void shift_along_path(Index source) {
    --columns_[end_].room;
    Index place = columns_[end_].end++;
    for (Index number = end_, row = -1; row != source;) {
      row = columns_[number].entrant;
      seated_[place] = row;
      lists_[row].own_cost = columns_[number].entry_cost;
      std::swap(place, lists_[row].place);
      std::swap(number, lists_[row].own_column);
    }
  }

  Options options_;
  Array<Column> columns_;
  Array<Shortlist> lists_;
  std::vector<Index> seated_;
  Heap<Weight> heap_;
  std::vector<Index> reached_;
  std::vector<Index> near_;
  Weight reach_ = 0;
  Weight limit_ = 0;
  Index end_ = 0;
  Index scans_ = 0;
};

}  // namespace resched::detail
