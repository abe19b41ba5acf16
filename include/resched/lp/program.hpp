// The interface between the algorithms and any solver of sparse linear programs.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "resched/lp/hints.hpp"
#include "resched/model/error.hpp"

namespace resched::lp {

/// Minimise cost . x subject to row_lower <= matrix * x <= row_upper and lower <= x <= upper.
struct Program {
  Eigen::SparseMatrix<double> matrix{};
  Eigen::VectorXd cost{}, lower{}, upper{};
  Eigen::VectorXd row_lower{}, row_upper{};
};

struct Solution {
  Status status = Status::numerical_failure;
  double objective = 0;
  Eigen::VectorXd values{};
  Eigen::VectorXd duals{};  ///< By row: the reduced costs are cost - matrix' * duals.
  Basis basis{};
};

/// lp::simplex, lp::clp, or the caller's own.
using Solver = std::function<Solution(const Program&, const Hints&)>;

/// Throws InvalidInput unless the sizes agree and every number is one that can be used.
inline void validate(const Program& program) {
  const Eigen::Index columns = program.matrix.cols();
  const Eigen::Index rows = program.matrix.rows();
  if (program.cost.size() != columns || program.lower.size() != columns ||
      program.upper.size() != columns || program.row_lower.size() != rows ||
      program.row_upper.size() != rows) {
    throw InvalidInput("linear program: a vector's size does not match the matrix");
  }
  bool usable = true;
  for (Eigen::Index row = 0; row < rows; ++row)
    usable = usable && program.row_lower.data()[row] < infinity &&
             program.row_upper.data()[row] > -infinity;
  for (Eigen::Index column = 0; column < columns; ++column) {
    usable = usable && std::isfinite(program.cost.data()[column]) &&
             program.lower.data()[column] < infinity && program.upper.data()[column] > -infinity;
    for (Eigen::SparseMatrix<double>::InnerIterator entry(program.matrix, column); entry; ++entry)
      usable = usable && std::isfinite(entry.value());
  }
  if (!usable)
    throw InvalidInput(
        "linear program: a coefficient is not finite, or a bound is not a number or infinite on "
        "the wrong side");
}

}  // namespace resched::lp
