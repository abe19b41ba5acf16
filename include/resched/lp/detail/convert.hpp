// Between the public linear programs, which are made of Eigen's types, and the plain ones. It goes
// through their raw arrays, which instantiates none of Eigen's expression templates.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/lp/detail/plain_program.hpp"
#include "resched/lp/program.hpp"

namespace resched::detail {

inline std::vector<double> plain_of(const Eigen::VectorXd& values) {
  return {values.data(), values.data() + values.size()};
}

inline void fill(Eigen::VectorXd& target, const std::vector<double>& values) {
  target.resize(count_of(values));
  std::copy(values.begin(), values.end(), target.data());
}

inline SparseLines columns_of(const Eigen::SparseMatrix<double>& matrix) {
  SparseLines columns;
  for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(matrix, column); entry; ++entry) {
      if (entry.value() != 0)
        columns.entries.push_back({static_cast<Index>(entry.row()), entry.value()});
    }
    columns.end_line();
  }
  return columns;
}

inline PlainProgram plain_of(const lp::Program& program) {
  return {columns_of(program.matrix), plain_of(program.cost),      plain_of(program.lower),
          plain_of(program.upper),    plain_of(program.row_lower), plain_of(program.row_upper)};
}

inline void fill(lp::Program& program, const PlainProgram& plain) {
  Eigen::SparseMatrix<double>& matrix = program.matrix;
  matrix.resize(count_of(plain.row_lower), count_of(plain.cost));
  matrix.resizeNonZeros(count_of(plain.columns.entries));
  std::copy(plain.columns.first.begin(), plain.columns.first.end(), matrix.outerIndexPtr());
  for (Index place = 0; place < count_of(plain.columns.entries); ++place) {
    matrix.innerIndexPtr()[place] = plain.columns.entries[place].index;
    matrix.valuePtr()[place] = plain.columns.entries[place].value;
  }
  fill(program.cost, plain.cost);
  fill(program.lower, plain.lower);
  fill(program.upper, plain.upper);
  fill(program.row_lower, plain.row_lower);
  fill(program.row_upper, plain.row_upper);
}

/// The result refers to `solver`.
inline PlainSolver plain_solver(const lp::Solver& solver) {
  return [&solver](const PlainProgram& plain, const lp::Hints& hints) -> PlainSolution {
    lp::Program program;
    fill(program, plain);
    lp::Solution found = solver(program, hints);
    return {found.status, found.objective, plain_of(found.values), plain_of(found.duals),
            std::move(found.basis)};
  };
}

}  // namespace resched::detail
