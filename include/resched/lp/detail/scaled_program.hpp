// A program in the form that the simplex method works on: one more variable for each row, so that
// [matrix, -I] * x = 0, and everything scaled towards 1 by powers of two, which add no error.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resched/lp/detail/basis_factor.hpp"

namespace resched::detail {

struct ScaledProgram {
  Index rows;
  Index structurals;
  SparseLines columns;
  std::vector<double> cost, lower, upper;
  std::vector<double> unit;  ///< By variable: its true value over its scaled one.
  double cost_unit = 1;

  explicit ScaledProgram(const PlainProgram& program)
      : rows(count_of(program.row_lower)),
        structurals(count_of(program.cost)),
        columns(program.columns),
        unit(structurals + rows, 1) {
    balance();
    for (Index row = 0; row < rows; ++row) {
      columns.entries.push_back({row, -1});
      columns.end_line();
    }
    Spread bounds;
    Spread costs;
    for (Index variable = 0; variable < structurals + rows; ++variable) {
      const Index row = variable - structurals;
      lower.push_back((row < 0 ? program.lower[variable] : program.row_lower[row]) /
                      unit[variable]);
      upper.push_back((row < 0 ? program.upper[variable] : program.row_upper[row]) /
                      unit[variable]);
      cost.push_back(row < 0 ? program.cost[variable] * unit[variable] : 0);
      bounds.see(lower.back());
      bounds.see(upper.back());
      costs.see(cost.back());
    }
    const double value_unit = bounds.middle();
    const double cost_scale = costs.middle();
    for (Index variable = 0; variable < structurals + rows; ++variable) {
      lower[variable] /= value_unit;
      upper[variable] /= value_unit;
      unit[variable] *= value_unit;
      cost[variable] /= cost_scale;
    }
    cost_unit = cost_scale * value_unit;
  }

 private:
  /// The geometric mean of the finite, non-zero magnitudes seen, as a power of two.
  struct Spread {
    double exponents = 0;
    double count = 0;
    void see(double value) {
      if (value == 0 || std::isinf(value)) return;
      exponents += std::ilogb(value);
      ++count;
    }
    [[nodiscard]] double middle() const {
      return count == 0 ? 1 : std::ldexp(1.0, static_cast<int>(std::lround(exponents / count)));
    }
  };

  void balance() {
    constexpr int passes = 4;
    for (int pass = 0; pass < passes; ++pass) {
      std::vector<Spread> by_row(rows);
      for (const SparseLines::Entry& entry : columns.entries) by_row[entry.index].see(entry.value);
      std::vector<double> row_scale(rows);
      for (Index row = 0; row < rows; ++row)
        unit[structurals + row] *= row_scale[row] = by_row[row].middle();
      for (Index column = 0; column < structurals; ++column) {
        Spread spread;
        for (Index place = columns.first[column]; place < columns.first[column + 1]; ++place)
          spread.see(columns.entries[place].value /= row_scale[columns.entries[place].index]);
        const double scale = spread.middle();
        for (Index place = columns.first[column]; place < columns.first[column + 1]; ++place)
          columns.entries[place].value /= scale;
        unit[column] /= scale;
      }
    }
  }
};

}  // namespace resched::detail
