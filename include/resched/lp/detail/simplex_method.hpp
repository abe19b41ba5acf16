// The built-in solver: a revised primal simplex method with bounds on the variables.
//
// Phase one minimises the sum of infeasibilities, so any basis is a valid start. Pricing is Devex,
// and the ratio test is Harris's. A run of degenerate pivots widens the bounds at random; they are
// put back before any verdict. A verdict is given only on a fresh factorisation, and `optimal` only
// if the residuals hold too. Tolerances are 1e-9 on the scaled program.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "resched/lp/detail/scaled_program.hpp"
#include "resched/support/linked.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class Simplex {
  using Place = lp::Place;

 public:
  Simplex(const PlainProgram& program, const lp::Hints& hints)
      : hints_(hints),
        scaled_(program),
        by_row_(scaled_.columns.transposed(scaled_.rows)),
        variables_(scaled_.columns.size()),
        lower_(scaled_.lower),
        upper_(scaled_.upper),
        values_(variables_),
        reduced_(variables_),
        direction_(variables_),
        weight_(variables_, 1),
        pivot_row_(variables_) {}

  PlainSolution solve() {
    for (Index variable = 0; variable < variables_; ++variable) {
      if (lower_[variable] > upper_[variable]) return {.status = lp::Status::infeasible};
    }
    start_from(hints_.start);
    std::optional<lp::Status> verdict;
    for (std::int64_t step = 0; !verdict; ++step) {
      if (step % 16 == 0 && hints_.stopped && hints_.stopped())
        return {.status = lp::Status::stopped};
      if (step > 10'000 + 100 * std::int64_t{variables_} || restarts_ > 3) return {};
      verdict = iterate();
    }
    return *verdict == lp::Status::optimal ? optimum() : PlainSolution{.status = *verdict};
  }

 private:
  static constexpr double tolerance = 1e-9;
  static constexpr double least_pivot = 1e-9;
  static constexpr Index refactor_interval = 64;

  struct Step {
    Index position = -1;  ///< -1 if the entering variable just crosses to its other bound.
    double length = lp::infinity;
    Place leaves_at = Place::at_lower;
  };

  void start_from(const lp::Basis& basis) {
    places_ = basis.columns;
    places_.resize(scaled_.structurals, Place::at_lower);
    places_.insert(places_.end(), basis.rows.begin(), basis.rows.end());
    places_.resize(variables_, Place::basic);
    basic_.clear();
    for (Index variable = 0; variable < variables_; ++variable) {
      if (places_[variable] == Place::basic) basic_.push_back(variable);
    }
    if (count_of(basic_) != scaled_.rows) use_slack_basis();
    refactor();
  }
  void use_slack_basis() {
    std::fill(places_.begin(), places_.end(), Place::at_lower);
    basic_.resize(scaled_.rows);
    for (Index row = 0; row < scaled_.rows; ++row)
      places_[basic_[row] = scaled_.structurals + row] = Place::basic;
  }

  /// Puts a variable that is not basic on a bound, and notes which way it can leave it.
  void rest(Index variable, Place wanted) {
    const bool has_lower = std::isfinite(lower_[variable]);
    const bool has_upper = std::isfinite(upper_[variable]);
    const bool high = has_upper && (wanted == Place::at_upper || !has_lower);
    places_[variable] = high ? Place::at_upper : Place::at_lower;
    values_[variable] = high ? upper_[variable] : (has_lower ? lower_[variable] : 0);
    direction_[variable] =
        lower_[variable] == upper_[variable] ? 0 : (high ? -1 : (has_lower ? 1 : either_way));
  }

  void refactor() {
    if (!factor_.factorise(scaled_.columns, basic_)) {
      ++restarts_;
      use_slack_basis();
      factor_.factorise(scaled_.columns, basic_);
    }
    for (Index variable = 0; variable < variables_; ++variable) {
      if (places_[variable] == Place::basic) {
        values_[variable] = direction_[variable] = 0;
      } else {
        rest(variable, places_[variable]);
      }
    }
    // The second pass solves for the first one's residual.
    for (int pass = 0; pass < 2; ++pass) {
      work_ = activity();
      factor_.solve(work_);
      for (Index position = 0; position < scaled_.rows; ++position)
        values_[basic_[position]] -= work_[position];
    }
    price_all();
    fresh_ = true;
  }

  [[nodiscard]] std::vector<double> activity() const {
    std::vector<double> sums(scaled_.rows);
    for (Index variable = 0; variable < variables_; ++variable) {
      if (values_[variable] == 0) continue;
      for (const SparseLines::Entry& entry : scaled_.columns[variable])
        sums[entry.index] += entry.value * values_[variable];
    }
    return sums;
  }

  /// -1 below its bounds, 1 above them, 0 within.
  [[nodiscard]] int violation(Index variable) const {
    const double slack = 2 * tolerance * std::max(1.0, std::abs(values_[variable]));
    return values_[variable] < lower_[variable] - slack
               ? -1
               : (values_[variable] > upper_[variable] + slack ? 1 : 0);
  }

  void price_all() {
    feasible_ = std::all_of(basic_.begin(), basic_.end(),
                            [&](Index variable) { return violation(variable) == 0; });
    duals_.resize(scaled_.rows);
    for (Index position = 0; position < scaled_.rows; ++position)
      duals_[position] = feasible_ ? scaled_.cost[basic_[position]] : violation(basic_[position]);
    factor_.solve_transposed(duals_);
    for (Index variable = 0; variable < variables_; ++variable) {
      double value = feasible_ ? scaled_.cost[variable] : 0;
      for (const SparseLines::Entry& entry : scaled_.columns[variable])
        value -= entry.value * duals_[entry.index];
      reduced_[variable] = value;
    }
  }

  [[nodiscard]] Index choose_entering() const {
    Index best = -1;
    double best_merit = 0;
    for (Index variable = 0; variable < variables_; ++variable) {
      const double gain = direction_[variable] == either_way
                              ? std::abs(reduced_[variable])
                              : -direction_[variable] * reduced_[variable];
      if (gain * std::abs(gain) <= best_merit * weight_[variable] + tolerance * tolerance) continue;
      best = variable;
      best_merit = gain * gain / weight_[variable];
    }
    return best;
  }

  /// The bound that the basic variable in this position runs into, if it has one.
  [[nodiscard]] Step blocking(Index position, double sign) const {
    const Index variable = basic_[position];
    const double rate = -sign * column_[position];
    const int outside = feasible_ ? 0 : violation(variable);
    if (std::abs(rate) < least_pivot || outside * rate > 0) return {};
    const bool high = outside == 0 ? rate > 0 : outside > 0;
    return {position, ((high ? upper_ : lower_)[variable] - values_[variable]) / rate,
            high ? Place::at_upper : Place::at_lower};
  }

  [[nodiscard]] Step ratio_test(Index entering, double sign) const {
    double limit = lp::infinity;
    for (const Index position : nonzeros_)
      limit = std::min(limit,
                       blocking(position, sign).length + tolerance / std::abs(column_[position]));
    const double range = upper_[entering] - lower_[entering];
    if (range <= limit) return {-1, range};
    Step best;
    for (const Index position : nonzeros_) {
      const Step step = blocking(position, sign);
      if (step.length <= limit &&
          (best.position < 0 || std::abs(column_[position]) > std::abs(column_[best.position])))
        best = step;
    }
    best.length = std::max(best.length, 0.0);
    return best;
  }

  /// Gives the verdict if it can be trusted; otherwise clears the way for another look.
  std::optional<lp::Status> confirm(lp::Status verdict) {
    if (fresh_ && !widened_) return verdict;
    if (std::exchange(widened_, false)) {
      lower_ = scaled_.lower;
      upper_ = scaled_.upper;
    }
    refactor();
    return std::nullopt;
  }

  std::optional<lp::Status> iterate() {
    const Index entering = choose_entering();
    if (entering < 0) return confirm(feasible_ ? lp::Status::optimal : lp::Status::infeasible);
    const double sign = reduced_[entering] < 0 ? 1 : -1;
    column_.assign(scaled_.rows, 0);
    for (const SparseLines::Entry& entry : scaled_.columns[entering])
      column_[entry.index] = entry.value;
    factor_.solve(column_);
    nonzeros_.clear();
    for (Index position = 0; position < scaled_.rows; ++position) {
      if (std::abs(column_[position]) > 1e-14) nonzeros_.push_back(position);
    }
    const Step step = ratio_test(entering, sign);
    if (std::isinf(step.length))
      return confirm(feasible_ ? lp::Status::unbounded : lp::Status::numerical_failure);
    if (step.position >= 0 && !fresh_ && std::abs(column_[step.position]) < 1e-6) {
      refactor();
      return std::nullopt;
    }
    fresh_ = false;
    for (const Index position : nonzeros_)
      values_[basic_[position]] -= sign * step.length * column_[position];
    values_[entering] += sign * step.length;
    if (step.position < 0) {
      rest(entering, sign > 0 ? Place::at_upper : Place::at_lower);
    } else {
      pivot(entering, step);
    }
    stalled_ = step.length > tolerance ? 0 : stalled_ + 1;
    if (stalled_ > 100) widen_bounds();
    if (factor_.updates() >= refactor_interval) {
      refactor();
    } else if (!feasible_) {
      price_all();
    }
    return std::nullopt;
  }

  void pivot(Index entering, const Step& step) {
    const Index leaving = basic_[step.position];
    work_.assign(scaled_.rows, 0);
    work_[step.position] = 1 / column_[step.position];
    factor_.solve_transposed(work_);
    touched_.clear();
    for (Index row = 0; row < scaled_.rows; ++row) {
      if (std::abs(work_[row]) < 1e-14) continue;
      for (const SparseLines::Entry& entry : by_row_[row]) {
        if (pivot_row_[entry.index] == 0) touched_.push_back(entry.index);
        pivot_row_[entry.index] += entry.value * work_[row];
      }
    }
    const double gain = reduced_[entering];
    const double weight = weight_[entering];
    reduced_[leaving] = 0;
    weight_[leaving] = 1;
    for (const Index variable : touched_) {
      const double ratio = std::exchange(pivot_row_[variable], 0);
      reduced_[variable] -= gain * ratio;
      weight_[variable] = std::max(weight_[variable], ratio * ratio * weight);
    }
    if (weight > 1e6) std::fill(weight_.begin(), weight_.end(), 1);
    factor_.replace(step.position, column_, nonzeros_);
    basic_[step.position] = entering;
    places_[entering] = Place::basic;
    direction_[entering] = 0;
    rest(leaving, step.leaves_at);
  }

  void widen_bounds() {
    for (const Index variable : basic_) {
      lower_[variable] -= widening_ * (1 + random_.fraction()) * (1 + std::abs(lower_[variable]));
      upper_[variable] += widening_ * (1 + random_.fraction()) * (1 + std::abs(upper_[variable]));
    }
    if (!std::exchange(widened_, true)) widening_ = std::max(widening_ / 4, 10 * tolerance);
    stalled_ = 0;
  }

  [[nodiscard]] PlainSolution optimum() const {
    double largest = 1;
    for (const double value : values_) largest = std::max(largest, std::abs(value));
    double dearest = 1;
    for (const double dual : duals_) dearest = std::max(dearest, std::abs(dual));
    const std::vector<double> residuals = activity();
    if (!std::all_of(residuals.begin(), residuals.end(),
                     [&](double residual) { return std::abs(residual) <= 1e-7 * largest; }) ||
        !std::all_of(basic_.begin(), basic_.end(), [&](Index variable) {
          return std::abs(reduced_[variable]) <= 1e-7 * dearest;
        }))
      return {};
    PlainSolution solution{lp::Status::optimal, 0, std::vector<double>(scaled_.structurals),
                           std::vector<double>(scaled_.rows)};
    for (Index column = 0; column < scaled_.structurals; ++column) {
      solution.values[column] =
          std::clamp(values_[column], lower_[column], upper_[column]) * scaled_.unit[column];
      solution.objective += scaled_.cost[column] * values_[column] * scaled_.cost_unit;
    }
    for (Index row = 0; row < scaled_.rows; ++row)
      solution.duals[row] =
          duals_[row] * scaled_.cost_unit / scaled_.unit[scaled_.structurals + row];
    solution.basis = {{places_.begin(), places_.begin() + scaled_.structurals},
                      {places_.begin() + scaled_.structurals, places_.end()}};
    return solution;
  }

  static constexpr double either_way = 2;

  const lp::Hints& hints_;
  ScaledProgram scaled_;
  SparseLines by_row_;
  Index variables_;
  std::vector<double> lower_, upper_, values_, reduced_;
  std::vector<double> direction_;  ///< 1 if it may rise, -1 if it may fall, 0 if basic or fixed.
  std::vector<double> weight_, pivot_row_, duals_, column_, work_;
  std::vector<Place> places_;
  std::vector<Index> basic_, nonzeros_, touched_;
  BasisFactor factor_;
  Random random_{1};
  double widening_ = 1e-6;
  int stalled_ = 0;
  int restarts_ = 0;
  bool feasible_ = false;
  bool fresh_ = false;
  bool widened_ = false;
};

inline PlainSolution run_simplex(const PlainProgram& program, const lp::Hints& hints) {
  return Simplex(program, hints).solve();
}

inline PlainSolution plain_simplex(const PlainProgram& program, const lp::Hints& hints) {
  return linked<run_simplex>()(program, hints);
}

}  // namespace resched::detail
