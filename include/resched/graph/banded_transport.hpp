// A transportation problem that grows band by band: each row takes one place in a column of its
// own range, and in the end every column is full. Successive shortest paths over the columns.
//
// Invariant: each row sits in the open column that minimises cost + price. A new band opens at
// prices that tempt no seated row, so the rows so far stay optimal and later paths stay local.
// A column with many rows keeps the cheapest way to hand one to each other column, which makes a
// search independent of the number of rows.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "resched/support/integers.hpp"

namespace resched::detail {

template <WeightType Weight, std::invocable<Index, Index> CostOf>
class BandedTransport {
 public:
  struct Range {
    Index begin = 0;
    Index end = 0;
  };

  /// `ranges` gives each row's columns; both ends must rise with the row.
  BandedTransport(std::vector<Range> ranges, const std::vector<Index>& capacities, CostOf cost)
      : cost_(std::move(cost)),
        ranges_(std::move(ranges)),
        column_of_(ranges_.size(), -1),
        columns_(capacities.size()),
        price_(capacities.size()),
        label_(capacities.size(), unreachable<Weight>),
        parent_(capacities.size()) {
    Index first = 0;
    Index last = 0;
    for (Index index = 0; index < count_of(columns_); ++index) {
      while (ranges_[first].end <= index) ++first;
      while (last + 1 < count_of(ranges_) && ranges_[last + 1].begin <= index) ++last;
      Column& column = columns_[index];
      column.room = capacities[index];
      column.reach = {ranges_[first].begin, ranges_[last].end};
      if (column.room > 3) column.exits.resize(column.reach.end - column.reach.begin);
    }
  }

  /// Opens the columns below `end`.
  void open(Index end) {
    const Index begin = std::exchange(open_, end);
    if (begin == 0) return;
    std::fill(price_.begin() + begin, price_.begin() + end, -unreachable<Weight>);
    for (Index row = seated_ - 1; row >= 0 && ranges_[row].end > begin; --row) {
      const Weight paid = cost_(row, column_of_[row]) + price_[column_of_[row]];
      for (Index column = begin; column < end; ++column)
        price_[column] = std::max(price_[column], paid - cost_(row, column));
    }
  }

  /// Seats the next row. Its range must have an open column, and some open column must have room.
  void seat_next() {
    limit_ = unreachable<Weight>;
    scan_row(seated_++, 0);
    while (!heap_.empty() && heap_.front().first < limit_) {
      std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
      const auto [label, column] = heap_.back();
      heap_.pop_back();
      if (label == label_[column]) scan_column(column);
    }
    heap_.clear();
    for (const Index column : touched_) {
      price_[column] += std::max<Weight>(0, limit_ - label_[column]);
      label_[column] = unreachable<Weight>;
    }
    touched_.clear();
    for (Index column = end_; column >= 0;) {
      const Index row = parent_[column];
      const Index previous = column_of_[row];
      if (previous >= 0) leave(row, previous);
      enter(row, column);
      column = previous;
    }
  }

  [[nodiscard]] Index column_of(Index row) const { return column_of_[row]; }

 private:
  struct Exit {
    Weight extra = unreachable<Weight>;
    Index row = -1;
  };
  struct Column {
    Index room = 0;
    Range reach;
    std::vector<Index> rows;
    std::vector<Exit> exits;
  };

  void relax(Index column, Weight label, Index row) {
    if (label >= limit_ || label >= label_[column]) return;
    if (label_[column] == unreachable<Weight>) touched_.push_back(column);
    label_[column] = label;
    parent_[column] = row;
    if (columns_[column].room > 0) {
      limit_ = label;
      end_ = column;
    } else {
      heap_.emplace_back(label, column);
      std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
    }
  }
  void scan_row(Index row, Weight offset) {
    for (Index column = std::min(ranges_[row].end, open_) - 1; column >= ranges_[row].begin;
         --column)
      relax(column, offset + cost_(row, column) + price_[column], row);
  }
  void scan_column(Index from) {
    const Column& source = columns_[from];
    const Weight offset = label_[from] - price_[from];
    if (source.exits.empty()) {
      for (const Index row : source.rows) scan_row(row, offset - cost_(row, from));
      return;
    }
    for (Index column = std::min(source.reach.end, open_) - 1; column >= source.reach.begin;
         --column) {
      const Exit& exit = source.exits[column - source.reach.begin];
      if (exit.row >= 0) relax(column, offset + exit.extra + price_[column], exit.row);
    }
  }

  void enter(Index row, Index index) {
    Column& column = columns_[index];
    column_of_[row] = index;
    column.rows.push_back(row);
    --column.room;
    if (column.exits.empty()) return;
    const Weight here = cost_(row, index);
    for (Index other = ranges_[row].begin; other < ranges_[row].end; ++other) {
      Exit& exit = column.exits[other - column.reach.begin];
      if (const Weight extra = cost_(row, other) - here; extra < exit.extra) exit = {extra, row};
    }
  }
  void leave(Index row, Index index) {
    Column& column = columns_[index];
    std::erase(column.rows, row);
    ++column.room;
    for (Index other = ranges_[row].begin; !column.exits.empty() && other < ranges_[row].end;
         ++other) {
      Exit& exit = column.exits[other - column.reach.begin];
      if (exit.row != row) continue;
      const Weight before = std::exchange(exit, {}).extra;
      for (const Index rival : column.rows) {
        if (other < ranges_[rival].begin || other >= ranges_[rival].end) continue;
        if (const Weight extra = cost_(rival, other) - cost_(rival, index); extra < exit.extra)
          exit = {extra, rival};
        if (exit.extra == before) break;
      }
    }
  }

  CostOf cost_;
  std::vector<Range> ranges_;
  std::vector<Index> column_of_;
  std::vector<Column> columns_;
  std::vector<Weight> price_;
  std::vector<Weight> label_;
  std::vector<Index> parent_;
  std::vector<Index> touched_;
  std::vector<std::pair<Weight, Index>> heap_;
  Weight limit_ = 0;
  Index end_ = 0;
  Index open_ = 0;
  Index seated_ = 0;
};

}  // namespace resched::detail
