// COIN-OR Clp behind the same interface. Optional: whoever includes this links Clp (pkg-config
// clp).
#pragma once

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>
#include <algorithm>
#include <cstddef>
#include <functional>

#include "resched/lp/program.hpp"

namespace resched::detail {

/// Unless this option is 1, Clp replaces the program's handler of SIGINT while it solves.
inline constexpr int clp_interrupt_option = 2;

class ClpStopper : public ClpEventHandler {
 public:
  explicit ClpStopper(const std::function<bool()>& stopped) : stopped_(&stopped) {}
  int event(Event which) override {
    return which == endOfIteration && *stopped_ && (*stopped_)() ? 0 : -1;
  }
  [[nodiscard]] ClpEventHandler* clone() const override { return new ClpStopper(*this); }

 private:
  const std::function<bool()>* stopped_;
};

inline void load_basis(ClpSimplex& model, const lp::Basis& basis) {
  const auto status = [](lp::Place place) {
    return place == lp::Place::basic ? ClpSimplex::basic
                                     : (place == lp::Place::at_upper ? ClpSimplex::atUpperBound
                                                                     : ClpSimplex::atLowerBound);
  };
  model.createStatus();
  for (int column = 0;
       column < std::min(model.numberColumns(), static_cast<int>(basis.columns.size())); ++column)
    model.setColumnStatus(column, status(basis.columns[column]));
  for (int row = 0; row < std::min(model.numberRows(), static_cast<int>(basis.rows.size())); ++row)
    model.setRowStatus(row, status(basis.rows[row]));
}

}  // namespace resched::detail

namespace resched::lp {

inline Solution clp(const Program& program, const Hints& hints = {}) {
  validate(program);
  Eigen::SparseMatrix<double> matrix = program.matrix;
  matrix.makeCompressed();
  const auto columns = static_cast<int>(matrix.cols());
  const auto rows = static_cast<int>(matrix.rows());
  ClpSimplex model;
  model.setLogLevel(0);
  model.setPrimalTolerance(1e-9);
  model.setDualTolerance(1e-9);
  model.loadProblem(columns, rows, matrix.outerIndexPtr(), matrix.innerIndexPtr(),
                    matrix.valuePtr(), program.lower.data(), program.upper.data(),
                    program.cost.data(), program.row_lower.data(), program.row_upper.data());
  const detail::ClpStopper stopper(hints.stopped);
  model.passInEventHandler(&stopper);
  if (hints.start.rows.empty()) {
    ClpSolve settings;
    settings.setSpecialOption(detail::clp_interrupt_option, 1);
    model.initialSolve(settings);
  } else {
    detail::load_basis(model, hints.start);
    model.primal();
  }
  if (model.isAbandoned()) {
    model.allSlackBasis();
    model.dual();
  }
  if (model.isProvenPrimalInfeasible() || model.isProvenDualInfeasible()) {
    // Clp's presolve confuses the two, and only a program without costs tells them apart.
    if (program.cost.isZero(0)) return {.status = Status::infeasible};
    Program costless = program;
    costless.cost.setZero();
    const Status feasibility = clp(costless, {.stopped = hints.stopped}).status;
    return {.status = feasibility == Status::optimal ? Status::unbounded : feasibility};
  }
  if (!model.isProvenOptimal())
    return {.status =
                hints.stopped && hints.stopped() ? Status::stopped : Status::numerical_failure};
  Solution solution{Status::optimal, model.objectiveValue(),
                    Eigen::Map<const Eigen::VectorXd>(model.primalColumnSolution(), columns),
                    Eigen::Map<const Eigen::VectorXd>(model.dualRowSolution(), rows)};
  const auto place = [](ClpSimplex::Status status) {
    return status == ClpSimplex::basic
               ? Place::basic
               : (status == ClpSimplex::atUpperBound ? Place::at_upper : Place::at_lower);
  };
  for (int column = 0; column < columns; ++column)
    solution.basis.columns.push_back(place(model.getColumnStatus(column)));
  for (int row = 0; row < rows; ++row)
    solution.basis.rows.push_back(place(model.getRowStatus(row)));
  return solution;
}

}  // namespace resched::lp
