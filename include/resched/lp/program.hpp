// The interface between the algorithms and any solver of sparse linear programs.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/error.hpp"
#include "resched/support/config.hpp"

namespace resched::lp {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Minimise cost . x subject to row_lower <= matrix * x <= row_upper and lower <= x <= upper.
struct Program {
  Eigen::SparseMatrix<double> matrix{};
  Eigen::VectorXd cost{}, lower{}, upper{};
  Eigen::VectorXd row_lower{}, row_upper{};
};

enum class Status { optimal, infeasible, unbounded, numerical_failure, stopped };

enum class Place : std::uint8_t { at_lower, at_upper, basic };

/// Where a simplex method stands. Columns that it does not list are at their lower bounds.
struct Basis {
  std::vector<Place> columns{};
  std::vector<Place> rows{};
};

struct Solution {
  Status status = Status::numerical_failure;
  double objective = 0;
  Eigen::VectorXd values{};
  Eigen::VectorXd duals{};  ///< By row: the reduced costs are cost - matrix' * duals.
  Basis basis{};
};

/// How to start, and when to give up.
struct Hints {
  Basis start{};
  std::function<bool()> stopped{};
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
  bool usable = program.cost.allFinite() && (program.lower.array() < infinity).all() &&
                (program.upper.array() > -infinity).all() &&
                (program.row_lower.array() < infinity).all() &&
                (program.row_upper.array() > -infinity).all();
  for (Eigen::Index column = 0; column < columns; ++column) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(program.matrix, column); entry; ++entry)
      usable = usable && std::isfinite(entry.value());
  }
  if (!usable)
    throw InvalidInput(
        "linear program: a coefficient is not finite, or a bound is not a number or infinite on "
        "the wrong side");
}

}  // namespace resched::lp
