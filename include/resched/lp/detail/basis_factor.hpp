// Solves with a simplex basis and with its transpose.
//
// Rows and columns with a single entry are peeled off first: they are most of a typical basis and
// need no arithmetic. Eigen's sparse LU factorises the core that is left. Each pivot then adds one
// elementary matrix, until the next factorisation.
#pragma once

#include <Eigen/SparseLU>
#include <cmath>
#include <span>
#include <vector>

#include "resched/support/integers.hpp"

namespace resched::detail {

/// Sparse vectors, stored one after another.
struct SparseLines {
  struct Entry {
    Index index;
    double value;
  };
  std::vector<Index> first{0};
  std::vector<Entry> entries;

  std::span<const Entry> operator[](Index line) const {
    return {entries.data() + first[line], entries.data() + first[line + 1]};
  }
  [[nodiscard]] Index size() const { return count_of(first) - 1; }
  void end_line() { first.push_back(count_of(entries)); }
  void clear() {
    first.resize(1);
    entries.clear();
  }

  [[nodiscard]] SparseLines transposed(Index lines) const {
    SparseLines result{std::vector<Index>(lines + 1), std::vector<Entry>(entries.size())};
    for (const Entry& entry : entries) ++result.first[entry.index + 1];
    std::partial_sum(result.first.begin(), result.first.end(), result.first.begin());
    std::vector<Index> next = result.first;
    for (Index line = 0; line < size(); ++line) {
      for (const Entry& entry : (*this)[line])
        result.entries[next[entry.index]++] = {line, entry.value};
    }
    return result;
  }
};

class BasisFactor {
 public:
  /// `basic` names the column of `all` in each position. False if the basis is singular.
  bool factorise(const SparseLines& all, const std::vector<Index>& basic) {
    size_ = count_of(basic);
    columns_.clear();
    for (const Index column : basic) {
      columns_.entries.insert(columns_.entries.end(), all[column].begin(), all[column].end());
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
      core_result_ = core_.solve(core_work_);
      for (Index place = 0; place < count_of(core_columns_); ++place)
        eliminate(columns_, core_columns_[place], core_result_[place], work);
    }
    for (auto pivot = last_.rbegin(); pivot != last_.rend(); ++pivot)
      eliminate(columns_, pivot->own, work[pivot->other] * pivot->inverse, work);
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
      core_result_ = core_.transpose().solve(core_work_);
      for (Index place = 0; place < count_of(core_rows_); ++place)
        eliminate(rows_, core_rows_[place], core_result_[place], work);
    }
    for (auto pivot = first_.rbegin(); pivot != first_.rend(); ++pivot)
      eliminate(rows_, pivot->own, work[pivot->other] * pivot->inverse, work);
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
            std::vector<char>& crossing_done, std::vector<Pivot>& pivots) const {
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
    std::vector<Eigen::Triplet<double>> entries;
    for (Index place = 0; place < count_of(core_columns_); ++place) {
      const std::size_t before = entries.size();
      for (const SparseLines::Entry& entry : columns_[core_columns_[place]]) {
        if (place_of[entry.index] >= 0)
          entries.emplace_back(place_of[entry.index], place, entry.value);
      }
      if (entries.size() == before) return false;
    }
    Eigen::SparseMatrix<double> core(count_of(core_rows_), count_of(core_rows_));
    core.setFromTriplets(entries.begin(), entries.end());
    core_.compute(core);
    return core_.info() == Eigen::Success;
  }

  /// False if the core's part of `work` is zero.
  bool gather(const std::vector<double>& work, const std::vector<Index>& places) {
    core_work_.resize(count_of(places));
    for (Index place = 0; place < count_of(places); ++place)
      core_work_[place] = work[places[place]];
    return !core_work_.isZero(negligible);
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
  std::vector<Pivot> first_;  ///< Single rows, whose unknowns are found first.
  std::vector<Pivot> last_;   ///< Single columns, whose unknowns are found last.
  std::vector<Index> core_rows_;
  std::vector<Index> core_columns_;
  Eigen::SparseLU<Eigen::SparseMatrix<double>> core_;
  Eigen::VectorXd core_work_;
  Eigen::VectorXd core_result_;
  SparseLines updates_;
  std::vector<SparseLines::Entry> update_pivots_;
  std::vector<double> result_;
};

}  // namespace resched::detail
