// Gaussian elimination of a sparse square matrix.
//
// Each step takes the column with the fewest entries, and in it the row with the fewest among those
// whose entry is not too small (Markowitz's rule, with a threshold). Simplex bases are so sparse
// that this beats Eigen's supernodal SparseLU, and it compiles in a small part of the time.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resched/lp/detail/plain_program.hpp"
#include "resched/support/heap.hpp"

namespace resched::detail {

class SparseLu {
  using Entry = SparseLines::Entry;

 public:
  /// False if the matrix is singular.
  bool factorise(const SparseLines& columns) {
    load(columns);
    while (count_of(pivots_) < columns.size()) {
      const auto [count, column] = sparsest_.top();
      sparsest_.pop();
      if (column_done_[column] != 0 || count != count_of(active_[column])) continue;
      if (!eliminate(column)) return false;
    }
    return true;
  }

  /// `work`, by row, is used up. The result is by column.
  void solve(std::vector<double>& work, std::vector<double>& result) const {
    for (Index step = 0; step < count_of(pivots_); ++step)
      subtract(lower_[step], work[pivots_[step].row], work);
    result.assign(work.size(), 0);
    for (Index step = count_of(pivots_) - 1; step >= 0; --step) {
      const Pivot& pivot = pivots_[step];
      result[pivot.column] = (work[pivot.row] - product(upper_[step], result)) * pivot.inverse;
    }
  }

  /// `work`, by column, is used up. The result is by row.
  void solve_transposed(std::vector<double>& work, std::vector<double>& result) const {
    result.resize(work.size());
    for (Index step = 0; step < count_of(pivots_); ++step) {
      const Pivot& pivot = pivots_[step];
      result[pivot.row] = work[pivot.column] * pivot.inverse;
      subtract(upper_[step], result[pivot.row], work);
    }
    for (Index step = count_of(pivots_) - 1; step >= 0; --step)
      result[pivots_[step].row] -= product(lower_[step], result);
  }

 private:
  /// A pivot is at least this part of its column's largest entry. Less is sparser, and less stable.
  static constexpr double threshold = 0.3;
  /// What is left of a sum that cancels to this part of its terms is rounding.
  static constexpr double cancelled = 1e-14;

  struct Pivot {
    Index row;
    Index column;
    double inverse;
  };

  static void subtract(std::span<const Entry> line, double times, std::vector<double>& values) {
    if (times == 0) return;
    for (const Entry& entry : line) values[entry.index] -= entry.value * times;
  }

  static double product(std::span<const Entry> line, const std::vector<double>& values) {
    double sum = 0;
    for (const Entry& entry : line) sum += entry.value * values[entry.index];
    return sum;
  }

  void load(const SparseLines& columns) {
    const Index size = columns.size();
    pivots_.clear();
    lower_.clear();
    upper_.clear();
    sparsest_.clear();
    active_.resize(size);
    met_.resize(size);
    for (std::vector<Index>& met : met_) met.clear();
    row_counts_.assign(size, 0);
    column_done_.assign(size, 0);
    place_of_.assign(size, -1);
    for (Index column = 0; column < size; ++column) {
      active_[column].clear();
      for (const Entry& entry : columns[column]) add(column, entry);
      sparsest_.push({count_of(active_[column]), column});
    }
  }

  void add(Index column, Entry entry) {
    active_[column].push_back(entry);
    met_[entry.index].push_back(column);
    ++row_counts_[entry.index];
  }

  bool eliminate(Index column) {
    double largest = 0;
    for (const Entry& entry : active_[column]) largest = std::max(largest, std::abs(entry.value));
    if (largest == 0) return false;
    Entry pivot{-1, 0};
    for (const Entry& entry : active_[column]) {
      --row_counts_[entry.index];
      const bool sparser = pivot.index < 0 || row_counts_[entry.index] < row_counts_[pivot.index];
      if (sparser && std::abs(entry.value) >= threshold * largest) pivot = entry;
    }
    column_done_[column] = 1;
    pivots_.push_back({pivot.index, column, 1 / pivot.value});
    for (const Entry& entry : active_[column]) {
      if (entry.index != pivot.index && entry.value != 0)
        lower_.entries.push_back({entry.index, entry.value / pivot.value});
    }
    lower_.end_line();
    for (const Index other : met_[pivot.index]) {
      if (column_done_[other] == 0) update(other, pivot.index);
    }
    upper_.end_line();
    return true;
  }

  /// Moves the column's entry in the pivot row to the upper factor, and updates its other rows.
  void update(Index column, Index pivot_row) {
    Array<Entry>& entries = active_[column];
    Entry* const in_row = std::find_if(entries.begin(), entries.end(), [&](const Entry& entry) {
      return entry.index == pivot_row;
    });
    const double value = in_row->value;
    *in_row = entries.back();
    entries.pop_back();
    if (value != 0) {
      upper_.entries.push_back({column, value});
      for (Index place = 0; place < count_of(entries); ++place)
        place_of_[entries[place].index] = place;
      for (const Entry& factor : lower_[lower_.size() - 1]) {
        const double change = factor.value * value;
        if (place_of_[factor.index] < 0) {
          add(column, {factor.index, -change});
          continue;
        }
        double& entry = entries[place_of_[factor.index]].value;
        entry = std::abs(entry - change) <= cancelled * std::abs(change) ? 0 : entry - change;
      }
      for (const Entry& entry : entries) place_of_[entry.index] = -1;
    }
    sparsest_.push({count_of(entries), column});
  }

  Array<Pivot> pivots_;
  SparseLines lower_;  ///< By step: the multiple of the pivot row that each other row loses.
  SparseLines upper_;  ///< By step: the rest of the pivot row.

  std::vector<Array<Entry>> active_;     ///< By column: its entries in rows that are not done.
  std::vector<std::vector<Index>> met_;  ///< By row: the columns that have an entry there.
  std::vector<Index> row_counts_;
  std::vector<char> column_done_;
  std::vector<Index> place_of_;
  Heap<std::int64_t> sparsest_;  ///< Columns by their number of entries; outdated ones are skipped.
};

}  // namespace resched::detail
