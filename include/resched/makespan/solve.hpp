// Makespan by the strongest methods that fit.
#pragma once

#include "resched/makespan/detail/releases.hpp"
#include "resched/makespan/local_search.hpp"
#include "resched/makespan/schemes/removal_scheme.hpp"
#include "resched/makespan/unrelated/graph_balancing.hpp"
#include "resched/makespan/unrelated/restricted.hpp"

namespace resched::detail {

/// True if the dynamic program finished.
inline bool try_graph_balancing(Search& search) {
  constexpr Index easy_width = 4;
  const Problem& problem = search.problem;
  // With few machines the tables are long subset sums, which the other methods do better.
  const std::optional<Edges> edges = problem.machines > 8 && problem.jobs <= 8 * problem.machines
                                         ? balancing_edges(problem)
                                         : std::nullopt;
  if (!edges) return false;
  const Elimination elimination = min_fill(problem.machines, *edges, easy_width);
  if (elimination.width > easy_width) return false;
  const Control whole = std::exchange(search.control, search.control.share(2));
  run_part(search, "graph balancing", [&] { balance_graph(search, elimination.order); });
  search.control = whole;
  return search.proven();
}

/// A scheme that is asked for by name may take its time. Here a small problem must not wait.
inline bool test_rounded_briefly(Search& search, const Trial& trial) {
  constexpr Effort brief_allowance = 300'000'000;
  const bool are_few = search.problem.jobs <= few_jobs;
  return test_rounded_within(are_few ? brief_allowance : RoundedSearch::usual_allowance, search,
                             trial);
}

inline void run_makespan_auto(Search& search) {
  const Problem& problem = search.problem;
  const Method portfolio = run_exact_portfolio;
  if (problem.sequence) {
    run_in_sequence(search, run_sequence_auto);
    return;
  }
  if (!problem.release.empty()) {
    ReleaseSearch(search).run(true);
    return;
  }
  if (problem.has_rules()) {
    run_placement_auto(search);
    return;
  }
  if (try_graph_balancing(search)) {
    search.algorithm = Algorithm::graph_balancing;
    return;
  }
  search.algorithm = Algorithm::automatic;
  if (!search.aim.epsilon) {
    portfolio(search);
  } else if (search.aim.has_budget() && Drain::applies(problem) && budget_only_drains(search)) {
    search.algorithm = Algorithm::removal_scheme;
    solve_drain(search, {portfolio, test_rounded_briefly});
  } else if (is_uniform(problem)) {
    search.algorithm =
        problem.same_pace() ? Algorithm::identical_scheme : Algorithm::uniform_scheme;
    Approximation{portfolio, test_rounded_briefly}.run(search);
  } else {
    Approximation{portfolio, {}}.run(search);
  }
}

}  // namespace resched::detail

namespace resched::makespan {

/// Local search and its bounds, joined by exact methods and schemes where they apply.
template <Scalar Time, Scalar Cost>
Result solve(const Instance<Time, Cost>& instance, const Goal& goal = {},
             const Options& options = {}) {
  return detail::run_with_rules(instance, Objective::makespan, Algorithm::automatic, goal, options,
                                detail::linked<detail::run_makespan_auto>());
}

}  // namespace resched::makespan
