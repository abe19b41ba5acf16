// The algorithms by name.
#pragma once

#include <array>

#include "resched/algorithms.hpp"

namespace resched::detail {

struct Methods {
  Algorithm algorithm;
  void (*flow_time)(Search&);  ///< Also for weighted flow time and tardiness.
  void (*makespan)(Search&);
  void (*placement)(Search&) = nullptr;  ///< For every other objective.
};

inline Methods method_of(Algorithm algorithm) {
  static constexpr std::array<Methods, algorithm_names.size()> methods = {{
      {Algorithm::automatic, run_flow_auto, run_makespan_auto, run_placement_auto},
      {Algorithm::spt, run_spt, nullptr},
      {Algorithm::matching, run_matching, nullptr},
      {Algorithm::rounds, run_rounds, nullptr},
      {Algorithm::enumerate, run_enumerate, nullptr},
      {Algorithm::new_machines, run_new_machines, nullptr},
      {Algorithm::lagrangian, run_lagrangian, nullptr},
      {Algorithm::greedy_reversion, run_greedy_reversion, nullptr},
      {Algorithm::cyclic_reversion, run_cyclic_reversion, nullptr},
      {Algorithm::spt_like, run_spt_like, nullptr},
      {Algorithm::lpt, nullptr, run_lpt},
      {Algorithm::list, nullptr, run_list},
      {Algorithm::lpt_moves, nullptr, run_lpt_moves},
      {Algorithm::load_moves, nullptr, run_load_moves},
      {Algorithm::identical_scheme, nullptr, run_identical_scheme},
      {Algorithm::uniform_scheme, nullptr, run_uniform_scheme},
      {Algorithm::removal_scheme, nullptr, run_removal_scheme},
      {Algorithm::lp_rounding, nullptr,
       [](Search& search) { solve_by_lp_rounding(search, plain_simplex); }},
      {Algorithm::fully_feasible, nullptr,
       [](Search& search) { solve_fully_feasible(search, plain_simplex); }},
      {Algorithm::restricted, nullptr, run_restricted},
      {Algorithm::parameterized, nullptr,
       [](Search& search) { solve_parameterized(search, plain_simplex); }},
      {Algorithm::graph_balancing, nullptr, run_graph_balancing},
      {Algorithm::local_search, run_flow_local_search, run_makespan_local_search,
       run_placement_local_search},
      {Algorithm::branch_and_bound, run_flow_branch_and_bound, run_makespan_branch_and_bound,
       run_placement_branch_and_bound},
      {Algorithm::genetic, run_flow_genetic, run_makespan_genetic},
  }};
  for (const Methods& method : methods) {
    if (method.algorithm == algorithm) return method;
  }
  throw InvalidInput("no such algorithm");
}

/// Null for an objective that abilities_of() does not grant, which the frame refuses.
inline Method method_for(Objective objective, Algorithm algorithm) {
  const Methods methods = method_of(algorithm);
  if (sums_times(objective)) return methods.flow_time;
  return objective == Objective::makespan ? methods.makespan : methods.placement;
}

inline Result run_by_name(const Lowered& lowered, Objective objective, const Goal& goal,
                          const Options& options, Algorithm algorithm, const Control& control) {
  const Method method = method_for(objective, algorithm);
  const Task task{lowered, objective, algorithm, goal, options, control, method};
  return sums_times(objective) ? run_plain<true, spread_empty_jobs>(task) : run_placement(task);
}

}  // namespace resched::detail
