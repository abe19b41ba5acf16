// What the manual says that each algorithm takes, so that a refusal can be held to it.
#pragma once

#include <map>
#include <string_view>

#include "support/cases.hpp"

namespace testing {

struct Ability {
  enum : unsigned { flow = 1, span = 2, budgets = 4, targets = 8, rules = 16, totals = 32 };
  enum class Needs { nothing, budget, epsilon, two_machines, closed_machines };

  unsigned takes;
  unsigned unsuited = 0;  ///< The fields for which it may refuse a problem.
  Needs needs = Needs::nothing;

  static Ability of(std::string_view algorithm) {
    constexpr unsigned goals = budgets | targets;
    constexpr unsigned uneven = closed | unrelated | matrix | extensions | pins | allowed | running;
    static const std::map<std::string_view, Ability> table = {
        {"auto", {flow | span | goals | rules | totals}},
        {"local-search", {flow | span | goals | rules | totals}},
        {"branch-and-bound", {flow | span | goals | rules | totals}},
        {"genetic", {flow | span | budgets}},
        {"spt", {flow}},
        {"matching", {flow}},
        {"rounds", {flow, uneven | available}},
        {"enumerate", {flow | goals, matrix, Needs::budget}},
        {"new-machines", {flow | goals, 0, Needs::closed_machines}},
        {"lagrangian", {flow | goals}},
        {"greedy-reversion", {flow | budgets}},
        {"cyclic-reversion", {flow | budgets}},
        {"spt-like", {flow | budgets}},
        {"lpt", {span}},
        {"list", {span | budgets}},
        {"lpt-moves", {span | budgets}},
        {"load-moves", {span | budgets}},
        {"identical-scheme", {span | goals, uneven | speeds, Needs::epsilon}},
        {"uniform-scheme", {span | goals, uneven, Needs::epsilon}},
        {"removal-scheme", {span | goals, unrelated | matrix | allowed, Needs::epsilon}},
        {"lp-rounding", {span | budgets}},
        {"fully-feasible", {span, available | running}},
        {"restricted", {span, speeds | available | unrelated | extensions | running}},
        {"parameterized", {span | goals, 0, Needs::epsilon}},
        {"graph-balancing", {span | goals, 0, Needs::two_machines}}};
    return table.at(algorithm);
  }

  /// Whether it lacks the objective, the goal or the rules.
  [[nodiscard]] bool lacks(const Case& drawn, resched::Objective objective,
                           const resched::Goal& goal) const {
    const bool has_budget = goal.budget || goal.least_budget;
    const bool has_rules = drawn.rules.has_capacity() || drawn.has_releases() ||
                           drawn.stated.any() || resched::detail::takes_weights(objective);
    const unsigned asked = (objective == resched::Objective::flow_time ? flow : span) |
                           (has_budget ? budgets : 0U) | (goal.target ? targets : 0U) |
                           (has_rules ? rules : 0U) | (goal.cost_weight ? totals : 0U);
    return (asked & ~takes) != 0 || (needs == Needs::budget && !has_budget) ||
           (needs == Needs::epsilon && !goal.epsilon);
  }

  /// Whether the jobs and machines may be outside its conditions.
  [[nodiscard]] bool may_object(const Case& drawn, unsigned more_fields) const {
    return ((drawn.fields | more_fields) & unsuited) != 0 || needs == Needs::closed_machines ||
           (needs == Needs::two_machines && drawn.machines.size() > 2) ||
           (drawn.rules.any() && (takes & rules) == 0);
  }
};

}  // namespace testing
