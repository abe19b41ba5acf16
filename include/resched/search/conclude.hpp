// Turns a finished search into a Result.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "resched/search/verdict.hpp"
#include "resched/waves/planner.hpp"

namespace resched::detail {

/// Fills in where each job goes. `each` is an assignment of singles().
inline void add_moves(const Lowered& lowered, const Assignment& each, Index moves, Result& result) {
  const Problem& problem = lowered.singles();
  if (problem.jobs == 0) return;
  const std::size_t ids =
      index_of(*std::max_element(lowered.named_jobs.begin(), lowered.named_jobs.end())) + 1;
  std::vector<Index> homes = large_vector<Index>(ids);
  result.destinations = large_vector<MachineId>(ids, MachineId{-1});
  for (Index job = 0; job < problem.jobs; ++job) {
    homes[index_of(lowered.job_ids[job])] = problem.home[job];
    result.destinations[index_of(lowered.job_ids[job])] = lowered.machine_ids[each[job]];
  }
  reserve_large(result.moves, moves);
  for (const JobId job : lowered.named_jobs) {
    const Index home = homes[index_of(job)];
    const MachineId to = result.destinations[index_of(job)];
    if (home == no_home) {
      result.placements.push_back({job, to});
    } else if (lowered.machine_id(home) != to) {
      result.moves.push_back({job, lowered.machine_id(home), to});
    }
  }
}

inline void add_waves(const Lowered& lowered, const Assignment& assignment, Result& result) {
  const std::vector<int> waves = WavePlanner(lowered, assignment, lowered.waves.value()).run();
  std::vector<int> by_id(result.destinations.size());
  for (std::size_t job = 0; job < waves.size(); ++job)
    by_id[index_of(lowered.job_ids[job])] = waves[job];
  for (const Move& move : result.moves) result.waves.push_back(by_id[index_of(move.job)]);
}

/// Mentions the search's cheaper plan if it saves at least a fifth of the cost.
inline void add_alternative(const Lowered& lowered, const Search& search, Result& result) {
  if (search.cheaper.empty()) return;
  const OwnScore other = own_score(lowered, search.objective, search.cheaper);
  if (other.cost >= result.cost || other.cost > result.cost * Number::fraction(4, 5)) return;
  Goal goal = search.aim.has_budget() ? Goal{.budget = other.cost}
                                      : Goal{.epsilon = Number::fraction(alternative_percent, 100)};
  goal.waves = lowered.waves;
  result.cheaper = {other.value, other.cost, goal};
}

[[gnu::cold]] inline void explain_failure(const Lowered& lowered, const Search& search,
                                          Result& result) {
  result.value_bound = own_value_bound(lowered, search, search.aim.budget);
  if (search.proof.excludes(search.aim.corner(first_stage, std::nullopt).value())) {
    result.status = Status::infeasible;
    const std::string subject = search.objective == Objective::machines && !lowered.has_penalty
                                    ? "it takes"
                                    : "the " + std::string(name_of(search.objective)) + " is";
    result.reason = std::string(lowered.waves ? "no schedule with safe waves" : "no schedule") +
                    " meets the target at any cost: " + subject + " at least " +
                    lowered.value_text(result.value_bound, Round::down);
  } else {
    result.reason = "the search ended before it found a schedule that meets the goal";
  }
}

/// A schedule that misses the goal's budget or target counts as none.
inline Result conclude(const Lowered& lowered, const Search& search, const Goal& goal) {
  const Number forced_cost = lowered.problem.has_rules()
                                 ? own_cost_bound(lowered, search, any_value)
                                 : lowered.forced_cost;
  Result result{.objective = search.objective,
                .algorithm = search.algorithm,
                .cost_bound = forced_cost,
                .forced_cost = forced_cost,
                .rounded = lowered.problem.rounding.any(),
                .reason = search.note,
                .wave_limit = lowered.waves,
                .statistics = search.ledger->parts,
                .has_budget = search.aim.has_budget(),
                .cost_weight = lowered.cost_weight};
  std::optional<Verdict> judged;
  if (search.best) judged.emplace(lowered, search);
  if (judged && judged->meets(goal)) {
    const Verdict& verdict = *judged;
    result.status = verdict.status();
    const Assignment each = lowered.split(search.assignment);
    result.schedule = lowered.schedule(search.objective, each);
    add_moves(lowered, each, search.best->moves, result);
    if (lowered.waves) add_waves(lowered, search.assignment, result);
    result.value = verdict.score().value;
    result.value_bound = verdict.value_bound();
    result.cost = verdict.score().cost;
    result.cost_bound = verdict.cost_bound();
    if (lowered.cost_weight) result.total_bound = verdict.total_bound();
    if (search.promise && result.status == Status::feasible)
      result.reason = "rounding leaves the algorithm's guarantee unproven";
    if (goal.even_leaders) result.leaders.emplace();
    add_alternative(lowered, search, result);
  } else {
    explain_failure(lowered, search, result);
  }
  result.seconds = search.control.seconds();
  return result;
}

}  // namespace resched::detail
