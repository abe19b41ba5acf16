// Holds a result to the outcomes that brute force finds.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/result.hpp"
#include "support/cases.hpp"

namespace testing {

using namespace resched;

struct Question {
  Objective objective;
  std::optional<Int> budget{}, target{};
  Int tenths = 0;  // Epsilon.
  bool least_budget = false;
  std::optional<int> waves{};
  std::optional<Number> cost_weight{};
};

/// What does not fit 61 bits. A plan may then stay unproven, but no claim may be untrue.
enum class Rounded { nothing, speeds, lengths, prices, demands, upkeep };

/// Gives the first way in which a result is wrong, or nothing.
class Judge {
 public:
  Judge(const Case& drawn, const Question& question, const Number& unit, Rounded rounded)
      : Judge(drawn, question, unit, rounded, drawn.outcomes(question.objective)) {}
  /// `outcomes` must be in order, and hold all the efficient ones.
  Judge(const Case& drawn, const Question& question, const Number& unit, Rounded rounded,
        std::vector<Outcome> outcomes)
      : rounded_(rounded),
        case_(drawn),
        question_(question),
        unit_(unit),
        all_(std::move(outcomes)) {
    for (const Outcome& outcome : all_) least_cost_ = std::min(least_cost_, outcome.cost);
    budget_ = question.least_budget ? least_cost_ : question.budget.value_or(INT64_MAX);
    for (const Outcome& outcome : all_) {
      if (outcome.cost > budget_) continue;
      least_value_ = std::min(least_value_, outcome.value);
      if (outcome.value <= question.target.value_or(INT64_MAX) &&
          (!best_ ||
           (question.target ? outcome.cost < best_->cost : weighed(outcome) < weighed(*best_))))
        best_ = outcome;
    }
  }

  [[nodiscard]] Goal goal() const {
    Goal goal{.least_budget = question_.least_budget,
              .waves = question_.waves,
              .cost_weight = question_.cost_weight};
    if (question_.budget) goal.budget = unit_ * *question_.budget;
    if (question_.target) goal.target = time(*question_.target);
    if (question_.tenths > 0) goal.epsilon = Number(question_.tenths) / 10;
    return goal;
  }

  [[nodiscard]] std::string fault(const Result& result, Algorithm algorithm) const {
    // Under rules the least cost is searched for, and a heuristic or rounding may leave it open.
    const bool loose =
        case_.rules.any() && (algorithm == Algorithm::local_search || rounded_ == Rounded::prices);
    const bool refused_at_once = case_.rules.any() && !result.has_schedule() && question_.budget &&
                                 rounded_ != Rounded::nothing;
    if (!all_.empty() && (loose || refused_at_once ? result.forced_cost > unit_ * least_cost_
                                                   : result.forced_cost != unit_ * least_cost_))
      return "wrong forced cost";
    if (least_value_ < INT64_MAX && result.value_bound > time(least_value_))
      return "untrue value bound";
    if (!result.has_schedule()) {
      if (result.reason.empty()) return "no reason";
      if (result.status == Status::infeasible) return best_ ? "called infeasible" : "";
      const bool may_miss_target = algorithm == Algorithm::local_search ||
                                   rounded_ == Rounded::lengths || rounded_ >= Rounded::demands;
      return loose || (question_.target && may_miss_target) ? "" : "no verdict";
    }
    const Outcome got = case_.outcome_of(result.schedule, question_.objective);
    const bool drains_openly = loose && question_.least_budget && result.status == Status::feasible;
    if (got.value < 0 || !best_ || (got.cost > budget_ && !drains_openly) ||
        got.value > question_.target.value_or(INT64_MAX))
      return "not feasible";
    if (result.value != time(got.value) || result.cost != unit_ * got.cost ||
        std::ssize(result.moves) != got.moves)
      return "misreported";
    for (const Outcome& outcome : all_) {
      if (outcome.value <= got.value && unit_ * outcome.cost < result.cost_bound)
        return "untrue cost bound";
    }
    if (question_.cost_weight &&
        (result.total() != weighed(got).first || result.total_bound > weighed(*best_).first))
      return "untrue total";
    if (result.status == Status::optimal && (got.value != best_->value || got.cost != best_->cost))
      return "called optimal";
    return claim_fault(result.status, algorithm, got, *best_);
  }

  /// Whether the start meets the goal, and is better for it than the result.
  [[nodiscard]] bool prefers(const Schedule& start, const Result& result) const {
    const Outcome given = case_.outcome_of(start, question_.objective);
    if (given.value < 0 || given.cost > budget_ ||
        given.value > question_.target.value_or(INT64_MAX))
      return false;
    if (!result.has_schedule()) return true;
    const Outcome got = case_.outcome_of(result.schedule, question_.objective);
    if (question_.target)
      return std::pair(given.cost, given.value) < std::pair(got.cost, got.value);
    if (question_.tenths > 0 && given.cost > got.cost) return false;
    return weighed(given) < weighed(got);
  }

 private:
  [[nodiscard]] Number time(Int amount) const {
    if (question_.objective == Objective::utilization) return Number(amount) / utilization_parts;
    if (question_.objective == Objective::imbalance) return Number(amount) / imbalance_parts;
    if (detail::takes_weights(question_.objective)) return unit_ * amount;
    return unit_ * amount / case_.time_parts;
  }

  [[nodiscard]] std::pair<Number, Int> weighed(const Outcome& outcome) const {
    return {time(outcome.value) + question_.cost_weight.value_or(0) * unit_ * outcome.cost,
            outcome.cost};
  }

  [[nodiscard]] std::string claim_fault(Status status, Algorithm algorithm, const Outcome& got,
                                        const Outcome& best) const {
    using enum Algorithm;
    const auto among = [&](std::initializer_list<Algorithm> list) {
      return std::find(list.begin(), list.end(), algorithm) != list.end();
    };
    const bool exact = among({automatic, matching, rounds, enumerate, new_machines, lagrangian,
                              branch_and_bound, graph_balancing});
    const bool provable = rounded_ == Rounded::nothing;
    if (algorithm == removal_scheme)
      return provable && status == Status::feasible ? "the scheme gave up" : "";
    if (question_.tenths > 0) {
      const Int scale = question_.objective == Objective::imbalance ? imbalance_parts : best.value;
      const bool kept = 10 * got.value <= 10 * best.value + question_.tenths * scale &&
                        (budget_ < INT64_MAX || got.cost <= best.cost);
      if (status == Status::guaranteed && !kept) return "broke epsilon's promise";
      const bool must = among({automatic, identical_scheme, uniform_scheme, parameterized});
      return provable && must && status == Status::feasible ? "epsilon not proven" : "";
    }
    if (rounded_ == Rounded::speeds && among({automatic, matching, lagrangian, branch_and_bound})) {
      if (got.value != best.value || got.cost != best.cost) return "a tie was broken";
    }
    if (!provable)
      return status == Status::guaranteed && got.value > 2 * best.value ? "guaranteed for nothing"
                                                                        : "";
    if (exact && status != Status::optimal) return "not proven";
    if (exact && algorithm != lagrangian && got.moves != best.moves) return "too many moves";
    if (among({lp_rounding, fully_feasible, restricted}) &&
        (status == Status::feasible || got.value > 2 * best.value))
      return "not within 2";
    return status == Status::guaranteed && got.value > 2 * best.value ? "guaranteed for nothing"
                                                                      : "";
  }

  Rounded rounded_;
  const Case& case_;
  Question question_;
  Number unit_;
  std::vector<Outcome> all_;
  std::optional<Outcome> best_;
  Int least_cost_ = INT64_MAX;
  Int least_value_ = INT64_MAX;
  Int budget_ = 0;
};

}  // namespace testing
