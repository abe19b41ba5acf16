// Gives a problem the terms of its instance's rules. This is the one list of them.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>

#include "resched/rules/capacities.hpp"
#include "resched/rules/pools.hpp"
#include "resched/rules/spread.hpp"
#include "resched/rules/together.hpp"
#include "resched/waves/move_order.hpp"

namespace resched::detail {

/// Those that hold whatever the objective is. It fills in `measured`, unless that is null.
template <Scalar Time, Scalar Cost>
void lower_rules(const Instance<Time, Cost>& instance, Lowered& lowered,
                 MeasuredCapacities* measured = nullptr) {
  lower_capacities(instance, lowered, measured);
  lower_groups_and_spread(instance, lowered);
}

inline bool has_limits_on_the_way(const Lowered& lowered) {
  return std::ranges::any_of(lowered.problem.terms, [&](const std::shared_ptr<const Term>& term) {
    return term->binds_on_the_way(lowered.waves.has_value());
  });
}

/// What a Packing cannot tell: whether demands that were rounded down really fit, and whether the
/// moves are safe on the way.
inline std::optional<Objection> objection_to(const Lowered& lowered, const Assignment& plan) {
  const bool rounded = lowered.problem.rounding.demands;
  if (rounded && !lowered.judge(Objective::makespan, plan).valid())
    return Objection{.effort = 1000 * std::int64_t{count_of(plan)}};
  if (!has_limits_on_the_way(lowered)) return std::nullopt;
  Traffic traffic(lowered, plan);
  traffic.add_berths(lowered.waves.has_value());
  if (!lowered.waves) return traffic.objection_at_once();
  std::optional<Objection> found = MoveOrder(traffic).objection();
  if (found && rounded) found->proven = false;
  return found;
}

/// Once the problem has all its terms and its objective: merges jobs, and looks for a quick proof
/// that no schedule keeps the rules.
template <Scalar Time, Scalar Cost>
void finish_rules(const Instance<Time, Cost>& instance, Lowered& lowered) {
  lowered.label_of = [&instance](MachineId id, const std::string& label) {
    return *name_of_place(instance.machine(id), label);
  };
  if (lowered.waves) lowered.on_the_way = " and can be reached in safe waves";
  lower_together(instance, lowered);
  Problem& problem = lowered.problem;
  // The narrower rules can say more exactly what is wrong.
  for (auto term = problem.terms.rbegin(); term != problem.terms.rend(); ++term) {
    if (!lowered.impossible.empty()) break;
    lowered.impossible = (*term)->obstacle(problem, {lowered, instance.broken_allowed()});
  }
  lowered.order_moves = [](Traffic& traffic) {
    traffic.add_berths(true);
    return MoveOrder(traffic).order();
  };
  if (problem.rounding.demands || has_limits_on_the_way(lowered))
    problem.confirm = [own = std::make_shared<const Lowered>(lowered)](const Assignment& plan) {
      return objection_to(*own, plan);
    };
}

}  // namespace resched::detail
