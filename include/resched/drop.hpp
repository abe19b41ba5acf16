// Solves a problem in which some groups are to lose jobs, as when a topic gets fewer replicas.
#pragma once

#include <map>
#include <string>

#include "resched/detail/shrinking.hpp"
#include "resched/solve.hpp"

namespace resched {

/// As solve(), but each group in `sizes` keeps only so many jobs. The search chooses which to drop,
/// at no cost, and keeps the leaders where it can. Those jobs are removed from the instance, to
/// which the result then belongs.
///
/// The jobs of such a group must be placed, free to move, and alike but for their machines. It
/// takes no `Options::start`, and under allow_broken() or stated rules it proves nothing.
template <Scalar Time, Scalar Cost>
Result solve_dropping(Instance<Time, Cost>& instance, const std::map<std::string, int>& sizes,
                      Objective objective, const Goal& goal = {}, const Options& options = {},
                      Algorithm algorithm = Algorithm::automatic) {
  const auto solver = [&](const Instance<Time, Cost>& problem, const Goal& aim,
                          const Options& how) {
    return solve(problem, objective, aim, how, algorithm);
  };
  if (sizes.empty()) return solver(instance, goal, options);
  const detail::Control control(options);
  return detail::Shrinking<Time, Cost>(instance, sizes).solve(solver, goal, options, control);
}

}  // namespace resched
