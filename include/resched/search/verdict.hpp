// What a finished search has proven about the instance's own numbers.
//
// Rounding only ever lowers a time or a price, so each fact of the Proof holds for the own numbers
// too. A schedule's score does not: it is evaluated afresh, or taken with the slack on top.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/lowering/lowered.hpp"
#include "resched/model/result.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

/// A schedule's value and cost by the instance's own numbers.
struct OwnScore {
  Number value;
  Number cost;

  /// The total, and then the cost: what a goal with this cost weight compares.
  [[nodiscard]] std::pair<Number, Number> weighed(const Number& weight) const {
    return {value + weight * cost, cost};
  }
};

inline OwnScore own_score(const Lowered& lowered, Objective objective, const Assignment& assignment,
                          const Score& score) {
  if (!lowered.problem.rounding.any()) {
    const Fractions* fractions = lowered.problem.objective->fractions();
    return {fractions != nullptr ? fractions->exact_value(lowered.problem, assignment)
                                 : lowered.as_time(score.value),
            lowered.as_cost(score.cost)};
  }
  const Evaluation found = lowered.judge(objective, assignment);
  return {found.value(objective), found.cost};
}

inline OwnScore own_score(const Lowered& lowered, Objective objective,
                          const Assignment& assignment) {
  return own_score(lowered, objective, assignment,
                   score_of(lowered.problem, objective, assignment));
}

/// No schedule within the budget has a lower value.
inline Number own_value_bound(const Lowered& lowered, const Search& search, Ticks budget) {
  const Number bound = lowered.as_time(search.proof.value_bound(budget));
  const Rounding& rounding = lowered.problem.rounding;
  const Fractions* fractions = lowered.problem.objective->fractions();
  if (fractions != nullptr && !rounding.demands)
    return fractions->least_reaching(lowered.problem, search.proof.value_bound(budget));
  if (search.objective != Objective::makespan || rounding.work || !rounding.paces) return bound;
  if (!lowered.problem.goes_by_loads()) return bound;
  // A machine that never waits finishes after whole units of work, so the bound rises to the next.
  std::optional<Number> least;
  for (const Number& speed : rounding.speeds) {
    const Number step = (lowered.work_unit / speed).reduced();
    const Number steps = bound / step;
    const Number finish = Number::fraction(ceil_div(steps.numerator(), steps.denominator())) * step;
    least = std::min(least.value_or(finish), finish);
  }
  return least.value_or(bound).reduced();
}

/// No schedule of at most this value, in ticks that are not rounded, costs less.
inline Number own_cost_bound(const Lowered& lowered, const Search& search, Wide value) {
  return std::max(lowered.forced_cost, lowered.as_cost(search.proof.cost_bound(value)));
}

/// No schedule within the budget has a lower total; nothing if all have one above `most`. It goes
/// down the steps of the proof, from the dearest, and skips those that cannot be lower.
[[gnu::noinline]] inline std::optional<Number> own_total_bound(const Lowered& lowered,
                                                               const Search& search, Ticks budget,
                                                               const Number& most) {
  // The steps under a line are too many to take one by one. Taking more of them at once, after the
  // first few, gives up that part of what the cost adds.
  constexpr int exact_steps = 256;
  constexpr Ticks stride_parts = 1024;
  const Number per_tick = (lowered.cost_weight.value() * lowered.cost_unit).reduced();
  std::optional<Number> least;
  Ticks cost = std::min(budget, search.problem.total_price);
  for (int step = 0;
       cost >= 0 && !search.proof.excludes(
                        {search.problem.has_rules() ? search.problem.top_value : any_value, cost});
       ++step) {
    const Number value = own_value_bound(lowered, search, cost);
    const Ticks stride = step < exact_steps ? 0 : cost / stride_parts;
    const Ticks cheapest =
        std::min(search.proof.cost_bound(search.proof.value_bound(cost)), cost - stride);
    const Number total = value + per_tick * cheapest;
    if (total <= least.value_or(most)) least = total;
    const Number room = least.value_or(most) - value;
    if (room < 0) break;
    cost =
        per_tick * cheapest <= room ? cheapest - 1 : static_cast<Ticks>((room / per_tick).floor());
  }
  return least;
}

/// The bounds and the status of a search that has a schedule.
class Verdict {
 public:
  Verdict(const Lowered& lowered, const Search& search)
      : lowered_(lowered),
        search_(search),
        best_(search.best.value()),
        own_(own_score(lowered, search.objective, search.assignment, best_)),
        value_bound_(own_value_bound(lowered, search, search.aim.budget)),
        cost_bound_(own_cost_bound(lowered, search, at_most(best_.value))),
        optimum_cost_(own_cost_bound(lowered, search, at_most(search.least_value))) {
    if (search.true_optimum) use_true_optimum(*search.true_optimum);
  }

  [[nodiscard]] const OwnScore& score() const { return own_; }
  [[nodiscard]] const Number& value_bound() const { return value_bound_; }
  [[nodiscard]] const Number& cost_bound() const { return cost_bound_; }

  /// Only if the goal has a cost weight.
  [[nodiscard, gnu::noinline]] Number total_bound() const {
    const Number& weight = lowered_.cost_weight.value();
    const Number total = own_.weighed(weight).first;
    Number bound = own_total_bound(lowered_, search_, search_.aim.budget, total).value_or(total);
    if (const std::optional<Score>& least = search_.least_total)
      bound =
          std::max(bound, lowered_.as_time(least->value) + weight * lowered_.as_cost(least->cost));
    return bound.reduced();
  }

  /// Whether the schedule keeps to the budget and the target. No other may become an answer.
  [[nodiscard]] bool meets(const Goal& goal) const {
    return own_.cost <= goal.budget.value_or(own_.cost) &&
           own_.value <= goal.target.value_or(own_.value);
  }

  [[nodiscard]] Status status() const {
    if (is_optimal()) return Status::optimal;
    const bool promised = at_most(best_.value) <= promised_value() && is_near_as_fraction();
    return promised ? Status::guaranteed : Status::feasible;
  }

  /// The highest value at which a schedule of this cost keeps a promise; negative if none does.
  [[nodiscard]] Wide promised_value() const {
    // Without a budget, epsilon also promises a cost no higher than that of the cheapest optimum.
    const bool cheap = search_.aim.has_budget() || own_.cost <= optimum_cost_;
    const Wide by_epsilon =
        search_.aim.epsilon && cheap ? search_.aim.stretch(search_.value_bound()) : -1;
    return std::max(by_epsilon, search_.promise.value_or(-1));
  }

 private:
  [[nodiscard]] bool has_fractions() const {
    return search_.problem.objective->fractions() != nullptr;
  }
  [[nodiscard]] Wide at_most(Wide value) const { return value + search_.slack(value); }

  /// Ticks of a fraction are rounded down, which can hide a hair beyond epsilon.
  [[nodiscard]] bool is_near_as_fraction() const {
    const Number factor =
        Number::fraction(Aim::billion + search_.aim.epsilon.value_or(0), Aim::billion);
    return !has_fractions() || own_.value <= value_bound_ * factor;
  }

  void use_true_optimum(const Assignment& optimum) {
    const Score score = score_of(search_.problem, search_.objective, optimum);
    const Number value = optimum == search_.assignment
                             ? own_.value
                             : own_score(lowered_, search_.objective, optimum, score).value;
    value_bound_ = std::max(value_bound_, value);
    optimum_cost_ = std::max(optimum_cost_, lowered_.as_cost(score.cost));
    if (own_.value == value) cost_bound_ = std::max(cost_bound_, optimum_cost_);
  }

  [[nodiscard, gnu::noinline]] bool has_least_total() const {
    const std::optional<Score>& least = search_.least_total;
    if (least && least->value == best_.value && least->cost == best_.cost) return true;
    const Number total = own_.weighed(lowered_.cost_weight.value()).first;
    const Number ticks = own_.cost / lowered_.cost_unit;
    const auto cheaper = static_cast<Ticks>(ticks.floor() - (ticks.is_whole() ? 1 : 0));
    return total_bound() >= total && !own_total_bound(lowered_, search_, cheaper, total);
  }

  [[nodiscard]] bool is_optimal() const {
    if (lowered_.cost_weight && !search_.aim.target) return has_least_total();
    if (!search_.problem.rounding.any() && !has_fractions()) {
      Aim exact = search_.aim;
      exact.epsilon.reset();
      return search_.proof.excludes(exact.corner(first_stage, best_).value()) &&
             search_.proof.excludes(exact.corner(second_stage, best_).value());
    }
    if (!search_.aim.target) return own_.value <= value_bound_ && own_.cost <= cost_bound_;
    const auto cost = static_cast<Ticks>((own_.cost / lowered_.cost_unit).floor());
    return own_.cost <= own_cost_bound(lowered_, search_, *search_.aim.target) &&
           own_.value <= std::max(value_bound_, own_value_bound(lowered_, search_, cost));
  }

  const Lowered& lowered_;
  const Search& search_;
  Score best_;
  OwnScore own_;
  Number value_bound_;
  Number cost_bound_;
  Number optimum_cost_;  ///< The cheapest schedule of the best value costs no less.
};

}  // namespace resched::detail
