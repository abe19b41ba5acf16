#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <ostream>
#include <string>
#include <vector>

#include "resched/lp/program.hpp"

namespace resched::lp {

/// Writes the program in the LP format of CPLEX. Columns without a name are x0, x1 and so on.
inline void write(std::ostream& out, const Program& program,
                  const std::vector<std::string>& names = {}) {
  validate(program);
  const auto name = [&](Eigen::Index column) {
    return column < std::ssize(names) ? names[column]
                                      : std::string("x").append(std::to_string(column));
  };
  const auto number = [](double value) {
    std::array<char, 32> text{};
    return std::string(text.data(),
                       std::to_chars(text.data(), text.data() + text.size(), value).ptr);
  };
  const auto term = [&](double factor, Eigen::Index column) {
    out << (factor < 0 ? "  - " : "  + ") << number(std::abs(factor)) << ' ' << name(column)
        << '\n';
  };
  out << "Minimize\n objective:\n";
  for (Eigen::Index column = 0; column < program.cost.size(); ++column)
    term(program.cost[column], column);
  out << "Subject To\n";
  const Eigen::SparseMatrix<double, Eigen::RowMajor> by_row = program.matrix;
  for (Eigen::Index row = 0; row < by_row.rows(); ++row) {
    const auto side = [&](const char* label, const char* relation, double bound) {
      if (std::isinf(bound)) return;
      out << label << std::to_string(row) << ":\n";
      if (by_row.row(row).nonZeros() == 0) term(0, 0);
      for (Eigen::SparseMatrix<double, Eigen::RowMajor>::InnerIterator entry(by_row, row); entry;
           ++entry)
        term(entry.value(), entry.col());
      out << relation << number(bound) << '\n';
    };
    const bool equal = program.row_lower[row] == program.row_upper[row];
    side(equal ? " equal" : " least", equal ? "  = " : "  >= ", program.row_lower[row]);
    if (!equal) side(" most", "  <= ", program.row_upper[row]);
  }
  out << "Bounds\n";
  for (Eigen::Index column = 0; column < program.cost.size(); ++column) {
    if (program.lower[column] == 0 && std::isinf(program.upper[column])) continue;
    out << ' ' << number(program.lower[column]) << " <= " << name(column)
        << (std::isinf(program.upper[column]) ? "" : " <= " + number(program.upper[column]))
        << '\n';
  }
  out << "End\n";
}

}  // namespace resched::lp
