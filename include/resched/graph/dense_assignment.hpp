// The least-cost assignment of rows to distinct columns, by shortest augmenting paths from a
// column reduction (Jonker and Volgenant). O(rows^2 * columns), exact.
//
// A search scans whole rows rather than the list of unsettled columns, which lets it use vector
// instructions. Labels hold twice the distance, plus one for a column in use, so that the least
// label prefers a free column among equals.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "resched/graph/relax_row.hpp"

namespace resched::detail {

template <LaneType Weight>
class DenseAssignment {
 public:
  /// Costs must lie between 0 and this.
  static constexpr Weight largest_cost = Weight{1} << (8 * sizeof(Weight) - 8);

  /// Needs rows <= columns.
  DenseAssignment(Index rows, Index columns)
      : rows_(rows),
        columns_(columns),
        stride_((columns + row_alignment - 1) / row_alignment * row_alignment),
        cost_(static_cast<std::size_t>(rows) * stride_),
        price_(columns),
        column_of_(rows, -1),
        row_of_(columns, -1),
        parent_(stride_) {}

  Weight* row(Index index) { return cost_.data() + static_cast<std::size_t>(index) * stride_; }

  /// Gives the column of each row, or nothing if `stopped` came true first.
  template <std::predicate Stopped>
  std::vector<Index> solve(const Stopped& stopped) {
    if (rows_ == columns_) reduce_columns();
    for (Index next = 0; next < rows_; ++next) {
      if (next % 64 == 63 && stopped()) return {};
      if (column_of_[next] < 0) augment(next);
    }
    return column_of_;
  }

  /// The dual: each row's column minimises cost + price.
  [[nodiscard]] const Array<Weight>& prices() const { return price_; }

 private:
  static constexpr Weight settled = Weight{1} << (8 * sizeof(Weight) - 3);

  void reduce_columns() {
    Array<Weight> least(stride_, settled);
    const Array<Weight> no_toll(stride_);
    for (Index index = 0; index < rows_; ++index)
      relax_row<Weight>(
          {row(index), no_toll.data(), least.data(), parent_.data(), stride_, 0, index});
    for (Index column = 0; column < columns_; ++column) {
      price_[column] = -least[column] / 2;
      const auto best = static_cast<Index>(parent_[column]);
      if (column_of_[best] >= 0) continue;
      column_of_[best] = column;
      row_of_[column] = best;
    }
  }

  void augment(Index source) {
    label_.assign(stride_, settled / 2);
    toll_.assign(stride_, settled);
    for (Index column = 0; column < columns_; ++column)
      toll_[column] = 2 * price_[column] + (row_of_[column] >= 0 ? 1 : 0);
    passed_.clear();
    Index current = source;
    Index column = 0;
    Weight offset = 0;
    Weight distance = 0;
    while (current >= 0) {
      column = relax_row<Weight>({row(current), toll_.data(), label_.data(), parent_.data(),
                                  stride_, 2 * offset, current});
      distance = label_[column] >> 1;
      current = row_of_[column];
      if (current < 0) break;
      passed_.push_back({column, distance});
      label_[column] = settled / 2;
      toll_[column] = settled;
      offset = distance - row(current)[column] - price_[column];
    }
    for (const auto& [passed, reach] : passed_) price_[passed] += distance - reach;
    while (column >= 0) {
      row_of_[column] = static_cast<Index>(parent_[column]);
      std::swap(column, column_of_[row_of_[column]]);
    }
  }

  Index rows_;
  Index columns_;
  Index stride_;
  Array<Weight> cost_;
  Array<Weight> price_;
  std::vector<Index> column_of_;
  std::vector<Index> row_of_;
  Array<Weight> parent_;
  Array<Weight> label_;
  Array<Weight> toll_;
  Array<std::pair<Index, Weight>> passed_;
};

}  // namespace resched::detail
