#pragma once

#include <vector>

#include "resched/lp/program.hpp"
#include "resched/support/integers.hpp"

namespace resched::detail {

/// Collects a program piece by piece; it can be built again after more columns are added.
class ProgramBuilder {
 public:
  Index add_row(double lower, double upper) {
    row_lower_.push_back(lower);
    row_upper_.push_back(upper);
    return count_of(row_lower_) - 1;
  }
  Index add_column(double cost, double lower = 0, double upper = lp::infinity) {
    cost_.push_back(cost);
    lower_.push_back(lower);
    upper_.push_back(upper);
    return count_of(cost_) - 1;
  }
  void put(Index row, Index column, double value) {
    if (value != 0) entries_.emplace_back(row, column, value);
  }

  [[nodiscard]] Index rows() const { return count_of(row_lower_); }

  [[nodiscard]] lp::Program build() const {
    const auto vector = [](const std::vector<double>& values) -> Eigen::VectorXd {
      return Eigen::Map<const Eigen::VectorXd>(values.data(), count_of(values));
    };
    lp::Program program{Eigen::SparseMatrix<double>(rows(), count_of(cost_)),
                        vector(cost_),
                        vector(lower_),
                        vector(upper_),
                        vector(row_lower_),
                        vector(row_upper_)};
    program.matrix.setFromTriplets(entries_.begin(), entries_.end());
    return program;
  }

 private:
  std::vector<Eigen::Triplet<double>> entries_;
  std::vector<double> cost_, lower_, upper_, row_lower_, row_upper_;
};

}  // namespace resched::detail
