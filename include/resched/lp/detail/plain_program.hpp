// A linear program and its solution in plain arrays. The algorithms use these, so that Eigen is
// compiled only where a caller's own solver or program is in play.
#pragma once

#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "resched/lp/hints.hpp"
#include "resched/support/integers.hpp"

namespace resched::detail {

/// Sparse vectors, stored one after another.
struct SparseLines {
  struct Entry {
    Index index;
    double value;
  };
  std::vector<Index> first{0};
  Array<Entry> entries;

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
    SparseLines result{std::vector<Index>(lines + 1), Array<Entry>(entries.size())};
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

/// The fields are those of lp::Program.
struct PlainProgram {
  SparseLines columns;  ///< Each in the order of its rows.
  std::vector<double> cost, lower, upper;
  std::vector<double> row_lower, row_upper;
};

struct PlainSolution {
  lp::Status status = lp::Status::numerical_failure;
  double objective = 0;
  std::vector<double> values{};
  std::vector<double> duals{};
  lp::Basis basis{};
};

using PlainSolver = std::function<PlainSolution(const PlainProgram&, const lp::Hints&)>;

}  // namespace resched::detail
