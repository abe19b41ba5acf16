// What each algorithm supports. Conditions on the jobs and machines stand with the algorithm.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "resched/model/algorithm.hpp"
#include "resched/model/error.hpp"
#include "resched/search/aim.hpp"

namespace resched::detail {

struct Abilities {
  enum Flag : unsigned { flow_time = 1, makespan = 2, budget = 4, target = 8, rules = 16 };

  Algorithm algorithm;
  unsigned
      flags;  ///< `rules` includes sequences, and the objectives beyond flow time and makespan.
  Algorithm instead = Algorithm::automatic;  ///< For the goals that it lacks.

  [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
};

inline Abilities abilities_of(Algorithm algorithm) {
  using enum Abilities::Flag;
  constexpr unsigned any_goal = budget | target;
  static constexpr std::array<Abilities, algorithm_names.size()> table = {{
      {Algorithm::automatic, flow_time | makespan | any_goal | rules},
      {Algorithm::spt, flow_time, Algorithm::lagrangian},
      {Algorithm::matching, flow_time, Algorithm::lagrangian},
      {Algorithm::rounds, flow_time, Algorithm::lagrangian},
      {Algorithm::enumerate, flow_time | any_goal},
      {Algorithm::new_machines, flow_time | any_goal},
      {Algorithm::lagrangian, flow_time | any_goal},
      {Algorithm::greedy_reversion, flow_time | budget},
      {Algorithm::cyclic_reversion, flow_time | budget},
      {Algorithm::spt_like, flow_time | budget},
      {Algorithm::lpt, makespan, Algorithm::lpt_moves},
      {Algorithm::list, makespan | budget},
      {Algorithm::lpt_moves, makespan | budget},
      {Algorithm::load_moves, makespan | budget},
      {Algorithm::identical_scheme, makespan | any_goal},
      {Algorithm::uniform_scheme, makespan | any_goal},
      {Algorithm::removal_scheme, makespan | any_goal},
      {Algorithm::lp_rounding, makespan | budget},
      {Algorithm::fully_feasible, makespan, Algorithm::lp_rounding},
      {Algorithm::restricted, makespan, Algorithm::lp_rounding},
      {Algorithm::parameterized, makespan | any_goal},
      {Algorithm::graph_balancing, makespan | any_goal},
      {Algorithm::local_search, flow_time | makespan | any_goal | rules},
      {Algorithm::branch_and_bound, flow_time | makespan | any_goal | rules},
      {Algorithm::genetic, flow_time | makespan | budget},
  }};
  for (const Abilities& row : table) {
    if (row.algorithm == algorithm) return row;
  }
  throw InvalidInput("no such algorithm");
}

[[noreturn]] inline void refuse(Algorithm algorithm, std::string_view condition,
                                Algorithm instead) {
  throw Unsupported(std::string(name_of(algorithm)) + " needs " + std::string(condition) +
                    "; use " + std::string(name_of(instead)));
}

/// `rule` is the field of a placement rule that the problem has, or empty.
inline void require_problem(Algorithm algorithm, Objective objective, std::string_view rule) {
  const Abilities able = abilities_of(algorithm);
  const bool for_flow = objective == Objective::flow_time;
  if (!able.has(for_flow ? Abilities::flow_time : Abilities::makespan) ||
      (!for_flow && objective != Objective::makespan && !able.has(Abilities::rules)))
    refuse(algorithm, "another objective, not " + std::string(name_of(objective)),
           Algorithm::automatic);
  if (rule.empty()) return;
  const std::string condition =
      "a problem without placement rules, and this one has '" + std::string(rule) + "'";
  if (sums_times(objective))
    throw Unsupported(std::string(name_of(objective)) + " needs " + condition +
                      "; use makespan or utilization");
  if (!able.has(Abilities::rules)) refuse(algorithm, condition, Algorithm::automatic);
}

/// For a problem that has "release", "changeover" or "keep-order". Errors begin with `place`.
[[gnu::cold]] inline void require_order(Algorithm algorithm, Objective objective,
                                        std::string_view rule, std::string_view field,
                                        const std::string& place) {
  const bool is_release = field == "release";
  const std::string subject = is_release ? "a positive release" : "'" + std::string(field) + "'";
  if (!is_timed(objective))
    throw InvalidInput(place + subject + " is for tardiness, flow times and makespan only");
  if (!rule.empty())
    throw InvalidInput(place + subject + " cannot go with placement rules, and this problem has '" +
                       std::string(rule) + "'");
  if (!abilities_of(algorithm).has(Abilities::rules))
    refuse(algorithm, is_release ? "jobs without a release" : "a problem without " + subject,
           Algorithm::automatic);
}

inline void require_goal(Algorithm algorithm, const Aim& aim) {
  const Abilities able = abilities_of(algorithm);
  if (!able.has(Abilities::budget) && (aim.has_budget() || aim.target))
    refuse(algorithm, "a goal without a budget or a target", able.instead);
  if (!able.has(Abilities::target) && aim.target)
    refuse(algorithm, "a goal other than a target", able.instead);
}

}  // namespace resched::detail
