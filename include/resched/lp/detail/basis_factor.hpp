// Solves with a simplex basis and with its transpose.
//
// Rows and columns with a single entry are peeled off first: they are most of a typical basis and
// need no arithmetic. A sparse LU factorises the core that is left. Each pivot then adds one
// elementary matrix, until the next factorisation.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "resched/lp/detail/sparse_lu.hpp"

namespace resched::detail {

class BasisFactor {
 public:
  /// `basic` names the column of `all` in each position. False if the basis is singular.
  bool factorise(const SparseLines& all, const std::vector<Index>& basic) {
    size_ = count_of(basic);
    columns_.clear();
    for (const Index column : basic) {
      for (const SparseLines::Entry& entry : all[column]) columns_.entries.push_back(entry);
      columns_.end_line();
    }
    rows_ = columns_.transposed(size_);
    updates_.clear();
    update_pivots_.clear();
    row_done_.assign(size_, 0);
    column_done_.assign(size_, 0);
    peel(columns_, rows_, column_done_, row_done_, last_);
    peel(rows_, columns_, row_done_, column_done_, first_);
    return factorise_core();
  }

  /// Replaces `work`, by row, with the solution, by position.
  void solve(std::vector<double>& work) {
    result_.assign(size_, 0);
    for (const Pivot& pivot : first_)
      eliminate(columns_, pivot.other, work[pivot.own] * pivot.inverse, work);
    if (gather(work, core_rows_)) {
      core_.solve(core_work_, core_result_);
      for (Index place = 0; place < count_of(core_columns_); ++place)
        eliminate(columns_, core_columns_[place], core_result_[place], work);
    }
    for (Index step = count_of(last_) - 1; step >= 0; --step)
      eliminate(columns_, last_[step].own, work[last_[step].other] * last_[step].inverse, work);
    work.swap(result_);
    for (Index update = 0; update < updates_.size(); ++update) {
      const auto [position, inverse] = update_pivots_[update];
      if (work[position] == 0) continue;
      const double value = work[position] *= inverse;
      for (const SparseLines::Entry& entry : updates_[update])
        work[entry.index] -= entry.value * value;
    }
  }

  /// Replaces `work`, by position, with the solution of the transposed system, by row.
  void solve_transposed(std::vector<double>& work) {
    for (Index update = updates_.size() - 1; update >= 0; --update) {
      const auto [position, inverse] = update_pivots_[update];
      double value = work[position];
      for (const SparseLines::Entry& entry : updates_[update])
        value -= entry.value * work[entry.index];
      work[position] = value * inverse;
    }
    result_.assign(size_, 0);
    for (const Pivot& pivot : last_)
      eliminate(rows_, pivot.other, work[pivot.own] * pivot.inverse, work);
    if (gather(work, core_columns_)) {
      core_.solve_transposed(core_work_, core_result_);
      for (Index place = 0; place < count_of(core_rows_); ++place)
        eliminate(rows_, core_rows_[place], core_result_[place], work);
    }
    for (Index step = count_of(first_) - 1; step >= 0; --step)
      eliminate(rows_, first_[step].own, work[first_[step].other] * first_[step].inverse, work);
    work.swap(result_);
  }

  /// Puts a column in this position. `solved` is what solve() made of it, at `nonzeros`.
  void replace(Index position, const std::vector<double>& solved,
               const std::vector<Index>& nonzeros) {
    for (const Index place : nonzeros) {
      if (place != position) updates_.entries.push_back({place, solved[place]});
    }
    updates_.end_line();
    update_pivots_.push_back({position, 1 / solved[position]});
  }

  [[nodiscard]] Index updates() const { return updates_.size(); }

 private:
  static constexpr double negligible = 1e-15;
  /// A line with one entry left, and the crossing line that holds it.
  struct Pivot {
    Index own;
    Index other;
    double inverse;
  };

  void peel(const SparseLines& lines, const SparseLines& crossing, std::vector<char>& done,
            std::vector<char>& crossing_done, Array<Pivot>& pivots) const {
    pivots.clear();
    std::vector<Index> counts(size_);
    std::vector<Index> ready;
    for (Index line = 0; line < size_; ++line) {
      for (const SparseLines::Entry& entry : lines[line])
        counts[line] += crossing_done[entry.index] == 0 ? 1 : 0;
      if (done[line] == 0 && counts[line] == 1) ready.push_back(line);
    }
    while (!ready.empty()) {
      const Index line = ready.back();
      ready.pop_back();
      for (const SparseLines::Entry& entry : lines[line]) {
        if (crossing_done[entry.index] != 0) continue;
        done[line] = crossing_done[entry.index] = 1;
        pivots.push_back({line, entry.index, 1 / entry.value});
        for (const SparseLines::Entry& met : crossing[entry.index]) {
          if (--counts[met.index] == 1 && done[met.index] == 0) ready.push_back(met.index);
        }
      }
    }
  }

  bool factorise_core() {
    core_rows_.clear();
    core_columns_.clear();
    std::vector<Index> place_of(size_, -1);
    for (Index line = 0; line < size_; ++line) {
      if (column_done_[line] == 0) core_columns_.push_back(line);
      if (row_done_[line] != 0) continue;
      place_of[line] = count_of(core_rows_);
      core_rows_.push_back(line);
    }
    if (core_rows_.empty()) return true;
    SparseLines core;
    for (const Index column : core_columns_) {
      for (const SparseLines::Entry& entry : columns_[column]) {
        if (place_of[entry.index] >= 0)
          core.entries.push_back({place_of[entry.index], entry.value});
      }
      core.end_line();
    }
    return core_.factorise(core);
  }

  /// False if the core's part of `work` is zero.
  bool gather(const std::vector<double>& work, const std::vector<Index>& places) {
    core_work_.resize(count_of(places));
    bool any = false;
    for (Index place = 0; place < count_of(places); ++place) {
      core_work_[place] = work[places[place]];
      any = any || std::abs(core_work_[place]) > negligible;
    }
    return any;
  }

  void eliminate(const SparseLines& lines, Index line, double value, std::vector<double>& work) {
    if (std::abs(value) < negligible) return;
    result_[line] = value;
    for (const SparseLines::Entry& entry : lines[line]) work[entry.index] -= entry.value * value;
  }

  Index size_ = 0;
  SparseLines columns_;
  SparseLines rows_;
  std::vector<char> row_done_;
  std::vector<char> column_done_;
  Array<Pivot> first_;  ///< Single rows, whose unknowns are found first.
  Array<Pivot> last_;   ///< Single columns, whose unknowns are found last.
  std::vector<Index> core_rows_;
  std::vector<Index> core_columns_;
  SparseLu core_;
  std::vector<double> core_work_;
  std::vector<double> core_result_;
  SparseLines updates_;
  Array<SparseLines::Entry> update_pivots_;
  std::vector<double> result_;
};

}  // namespace resched::detail
