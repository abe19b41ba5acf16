// The front door. Each algorithm is also a function of its own, in resched::flow_time or
// resched::makespan, which compiles faster.
#pragma once

#include <array>
#include <string>

#include "resched/flow_time/enumerate.hpp"
#include "resched/flow_time/genetic.hpp"
#include "resched/flow_time/reversion.hpp"
#include "resched/flow_time/solve.hpp"
#include "resched/flow_time/spt.hpp"
#include "resched/flow_time/spt_like.hpp"
#include "resched/makespan/balancing_moves.hpp"
#include "resched/makespan/branch_and_bound.hpp"
#include "resched/makespan/genetic.hpp"
#include "resched/makespan/list.hpp"
#include "resched/makespan/lpt.hpp"
#include "resched/makespan/solve.hpp"
#include "resched/makespan/unrelated/fully_feasible.hpp"
#include "resched/makespan/unrelated/parameterized.hpp"

namespace resched::detail {

struct Methods {
  Algorithm algorithm;
  void (*flow_time)(Search&);
  void (*makespan)(Search&);
};

inline Methods method_of(Algorithm algorithm) {
  static constexpr std::array<Methods, algorithm_names.size()> methods = {{
      {Algorithm::automatic, run_flow_auto, run_makespan_auto},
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
       [](Search& search) { solve_by_lp_rounding(search, built_in_solver()); }},
      {Algorithm::fully_feasible, nullptr,
       [](Search& search) { solve_fully_feasible(search, built_in_solver()); }},
      {Algorithm::restricted, nullptr, run_restricted},
      {Algorithm::parameterized, nullptr,
       [](Search& search) { solve_parameterized(search, built_in_solver()); }},
      {Algorithm::graph_balancing, nullptr, run_graph_balancing},
      {Algorithm::local_search, run_flow_local_search, run_makespan_local_search},
      {Algorithm::branch_and_bound, run_flow_branch_and_bound, run_makespan_branch_and_bound},
      {Algorithm::genetic, run_flow_genetic, run_makespan_genetic},
  }};
  for (const Methods& method : methods) {
    if (method.algorithm == algorithm) return method;
  }
  throw InvalidInput("no such algorithm");
}

}  // namespace resched::detail

namespace resched {

/// The best schedule for the goal, by the fastest method that fits unless one is named.
/// Throws InvalidInput for bad input, and Unsupported if the named algorithm does not fit.
template <Scalar Time, Scalar Cost>
Result solve(const Instance<Time, Cost>& instance, Objective objective, const Goal& goal = {},
             const Options& options = {}, Algorithm algorithm = Algorithm::automatic) {
  const detail::Methods both = detail::method_of(algorithm);
  void (*const method)(detail::Search&) =
      objective == Objective::flow_time ? both.flow_time : both.makespan;
  if (method == nullptr)
    throw Unsupported(std::string(name_of(algorithm)) + " needs the other objective, not " +
                      std::string(name_of(objective)) + "; use auto");
  return detail::run(instance, objective, algorithm, goal, options, method);
}

}  // namespace resched
