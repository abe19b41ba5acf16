// The least flow time at the least cost, by keeping SPT's rounds (BT Algorithm 2).
//
// For identical machines, or ones that differ in speed only, with no extensions or restrictions.
// Rounds are independent except where equal lengths cross a border, so they are solved in
// parallel. O(n) after a radix sort at equal prices, or when no length crosses a border; otherwise
// augmenting paths on a network of O(n) arcs.
//
// Departures from the paper: its greedy pass overpays when equal lengths span rounds, so this looks
// ahead, or corrects it; prices may differ by job; jobs of no length stay where they are.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "resched/flow_time/detail/hub_rounds.hpp"
#include "resched/flow_time/detail/run.hpp"
#include "resched/flow_time/detail/spt_start.hpp"
#include "resched/support/parallel.hpp"

namespace resched::detail {

template <class Solver>
concept ChainSolver = requires(Solver solver, const Control& control) {
  { solver.solve_chain(0, 1, control) } -> std::same_as<bool>;
};

template <ChainSolver Solver>
bool solve_chains(const Search& search, const RoundPlan& plan, Assignment& assignment) {
  const Index batch_jobs = search.problem.move_price.by_machine() ? 1 << 10 : 1 << 15;
  std::vector<Index> batches{0};
  for (Index chain = 1; chain < count_of(plan.chains); ++chain) {
    if (chain + 1 == count_of(plan.chains) ||
        plan.blocks[plan.chains[chain]] - plan.blocks[plan.chains[batches.back()]] >= batch_jobs)
      batches.push_back(chain);
  }
  std::atomic<bool> finished = true;
  in_parallel(count_of(batches) - 1, search.control.threads(), [&](Index batch) {
    if (batch > 0 && search.control.stopped()) finished = false;
    Solver solver(search.problem, plan, assignment);
    for (Index chain = batches[batch]; chain < batches[batch + 1] && finished; ++chain) {
      if (!solver.solve_chain(plan.chains[chain], plan.chains[chain + 1], search.control))
        finished = false;
    }
  });
  return finished;
}

/// Needs has_rounds() and an aim without limits. `Narrow` and `Broad` are one solver, for weights
/// of 64 and of 128 bits.
template <ChainSolver Narrow, ChainSolver Broad>
void solve_by_rounds(Search& search) {
  const Problem& problem = search.problem;
  std::optional<Assignment> assignment = from_spt_start(problem);
  if (!assignment) {
    const RoundPlan plan(problem);
    assignment = large_vector<Index>(problem.jobs, -1);
    const bool narrow = MoveWeight(problem, problem.jobs).is_narrow(problem);
    const auto solve = narrow ? solve_chains<Narrow> : solve_chains<Broad>;
    if (!solve(search, plan, *assignment)) {
      search.proof.value_at_least(spt_bound(problem));
      return;
    }
    ListScheduler scheduler(problem);
    for (Index job = plan.jobs; job < problem.jobs; ++job)
      (*assignment)[job] = problem.home[job] >= 0 ? problem.home[job] : scheduler.place(job, true);
  }
  search.offer(*assignment);
  search.close_all();
  if (problem.rounding.keeps_rounds)
    search.true_optimum = std::make_shared<const Assignment>(std::move(*assignment));
}

inline void run_rounds(Search& search) {
  search.require(
      has_rounds(search.problem),
      "machines that are free at the same time, with no extensions, restrictions or running jobs",
      Algorithm::matching);
  search.require(!search.problem.move_price.by_machine(),
                 "prices that do not depend on the destination", Algorithm::matching);
  solve_by_rounds<HubRounds<Ticks>, HubRounds<Wide>>(search);
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result rounds(const Instance<Time, Cost>& instance, const Goal& goal = {},
              const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::rounds, goal, options,
                                   detail::linked<detail::run_rounds>());
}

/// The fewest moves from a round-robin SPT schedule on `before` identical machines to an optimal
/// one on `after` (BT 2.4, corrected for the partial round). There is a closed form if the
/// machines at least double, or if `after` divides `before`; `displaced` then counts the jobs on
/// the removed machines.
constexpr std::optional<std::int64_t> least_moves(std::int64_t jobs, std::int64_t before,
                                                  std::int64_t after, std::int64_t displaced = 0) {
  if (jobs < 0 || before <= 0 || after <= 0)
    throw InvalidInput("least_moves: jobs must not be negative, and machines must be positive");
  if (after / 2 >= before)
    return (after - before) * (jobs / after) + std::max<std::int64_t>(0, jobs % after - before);
  return before % after == 0 ? std::optional(displaced) : std::nullopt;
}

}  // namespace resched::flow_time
