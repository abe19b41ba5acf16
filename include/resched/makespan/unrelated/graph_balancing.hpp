// Exact makespan, for any goal, when each job has at most two machines (Mo 3.3). Machines are
// vertices and jobs are edges, loops and parallel edges included. It bisects on the makespan, and
// decides each trial over a tree decomposition: linear in the graph,
// exponential in width and degree.
//
// Correction: the thesis keeps one child row for each parent row, but a vertex's load adds up
// across bags. This keeps every undominated load vector.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/makespan/detail/run.hpp"
#include "resched/makespan/unrelated/detail/bag_tables.hpp"

namespace resched::makespan {

struct TreeDecomposition {
  std::vector<std::vector<MachineId>> bags{};
  std::vector<std::pair<int, int>> links{};  ///< The tree's edges, between indices into `bags`.
};

}  // namespace resched::makespan

namespace resched::detail {

inline constexpr Index width_limit = 12;

/// Nothing if some job has more than two machines.
inline std::optional<Edges> balancing_edges(const Problem& problem) {
  Edges edges;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (problem.choice_count(job) > 2) return std::nullopt;
    if (problem.choice_count(job) == 2)
      edges.emplace_back(problem.choice(job, 0), problem.choice(job, 1));
  }
  return edges;
}

/// False if the tables grow too large.
inline bool balance_graph(Search& search, const std::vector<Index>& order) {
  using Outcome = BagTables::Outcome;
  const Problem& problem = search.problem;
  search.offer(cheapest_assignment(problem));
  prove_quick_bounds(search);
  Outcome outcome = Outcome::none;
  const auto decide = [&](Ticks horizon, bool priced) {
    BagTables tables(problem, order, horizon, priced);
    outcome = tables.run(search.control);
    if (outcome == Outcome::none) search.proof.exclude(horizon, no_limit);
    if (outcome == Outcome::found) {
      const Score score = score_of(problem, Objective::makespan, tables.assignment());
      if (priced) search.proof.cost_at_least(score.cost, horizon);
      search.offer(tables.assignment(), score);
    }
    return outcome == Outcome::none || outcome == Outcome::found;
  };
  bool going = !search.aim.target || decide(as_horizon(problem, *search.aim.target), true);
  if (!search.best) return outcome != Outcome::too_large;
  const Ticks budget = search.aim.target ? search.best->cost : search.aim.budget;
  // Tight horizons have the smallest tables, so the trials climb from the bound.
  for (Ticks stride = 0; going && search.proof.value_bound(budget) < search.best->value;
       stride = std::min(2 * stride + 1, problem.total_time)) {
    const Ticks low = as_horizon(problem, search.proof.value_bound(budget));
    going = decide(low + std::min(stride, (as_horizon(problem, search.best->value) - low) / 2),
                   budget < problem.total_price);
  }
  if (going &&
      (search.best->cost > problem.forced_cost || search.best->moves > problem.forced_moves))
    going = decide(as_horizon(problem, search.best->value), true);
  if (going) search.close_all();
  return outcome != Outcome::too_large;
}

/// `given` is the caller's decomposition, if there is one.
inline void solve_graph_balancing(Search& search,
                                  const std::optional<std::pair<Queues, Edges>>& given) {
  const std::optional<Edges> edges = balancing_edges(search.problem);
  search.require(edges.has_value(), "at most two machines for each job", Algorithm::lp_rounding);
  const Index vertices = search.problem.machines;
  const Elimination elimination =
      given ? order_from_bags(vertices, edges.value(), given->first, given->second)
            : min_fill(vertices, edges.value(), width_limit);
  const std::string width = std::to_string(elimination.width);
  search.require(elimination.width <= width_limit,
                 "a tree decomposition of width at most 12, and this one has width " + width +
                     (given ? "" : " or more"));
  search.require(balance_graph(search, elimination.order),
                 "smaller tables than it meets here, at width " + width);
}

inline void run_graph_balancing(Search& search) { solve_graph_balancing(search, std::nullopt); }

}  // namespace resched::detail

namespace resched::makespan {

/// Finds a tree decomposition by the min-fill rule.
template <Scalar Time, Scalar Cost>
Result graph_balancing(const Instance<Time, Cost>& instance, const Goal& goal = {},
                       const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::graph_balancing, goal, options,
                                  detail::linked<detail::run_graph_balancing>());
}

/// Uses the caller's decomposition, and throws InvalidInput if it is not one.
template <Scalar Time, Scalar Cost>
Result graph_balancing(const Instance<Time, Cost>& instance, const Goal& goal,
                       const Options& options, const TreeDecomposition& decomposition) {
  const std::vector<MachineId> machines = instance.machines();
  std::vector<detail::Index> number(machines.size(), -1);
  detail::Index live = 0;
  for (const MachineId machine : machines)
    number[index_of(machine)] = instance.machine(machine).removed ? -1 : live++;
  detail::Queues bags;
  for (const std::vector<MachineId>& bag : decomposition.bags) {
    bags.emplace_back();
    for (const MachineId machine : bag) {
      if (index_of(machine) >= number.size())
        throw InvalidInput("tree decomposition: a bag holds a machine that the instance lacks");
      if (number[index_of(machine)] >= 0) bags.back().push_back(number[index_of(machine)]);
    }
  }
  return detail::run_for_makespan(instance, Algorithm::graph_balancing, goal, options,
                                  [&](detail::Search& search) {
                                    detail::linked<detail::solve_graph_balancing>()(
                                        search, std::pair(bags, decomposition.links));
                                  });
}

}  // namespace resched::makespan
