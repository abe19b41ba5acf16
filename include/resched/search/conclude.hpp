// Turns a finished search into a Result.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "resched/search/verdict.hpp"

namespace resched::detail {

/// In the order of the jobs' names.
inline std::vector<Move> moves_of(const Lowered& lowered, const Assignment& assignment,
                                  Index count) {
  std::vector<Move> moves;
  if (count == 0) return moves;
  const JobId last = *std::max_element(lowered.named_jobs.begin(), lowered.named_jobs.end());
  std::vector<std::pair<Index, Index>> ends =
      large_vector<std::pair<Index, Index>>(index_of(last) + 1);
  for (Index job = 0; job < lowered.problem.jobs; ++job) {
    if (lowered.problem.moves(job, assignment[job]))
      ends[index_of(lowered.job_ids[job])] = {lowered.problem.home[job], assignment[job]};
  }
  reserve_large(moves, count);
  for (const JobId job : lowered.named_jobs) {
    const auto [from, to] = ends[index_of(job)];
    if (from != to) moves.push_back({job, lowered.machine_id(from), lowered.machine_id(to)});
  }
  return moves;
}

/// How far above the bound a cheaper plan may end, in per cent.
inline constexpr int alternative_percent = 1;

/// Mentions the search's cheaper plan if it saves at least a quarter of the cost.
inline void add_alternative(const Lowered& lowered, const Search& search, Result& result) {
  if (search.cheaper.empty()) return;
  const OwnScore other = own_score(lowered, search.objective, search.cheaper);
  if (other.cost >= result.cost || other.cost > result.cost * 0.75) return;
  const Goal goal = search.aim.has_budget()
                        ? Goal{.budget = other.cost}
                        : Goal{.epsilon = Number::fraction(alternative_percent, 100)};
  result.cheaper = {other.value, other.cost, goal};
}

inline void explain_failure(const Lowered& lowered, const Search& search, Result& result) {
  result.value_bound = own_value_bound(lowered, search, search.aim.budget);
  if (search.proof.excludes(search.aim.corner(0, std::nullopt).value())) {
    result.status = Status::infeasible;
    result.reason = "no schedule meets the target at any cost: the " +
                    std::string(name_of(search.objective)) + " is at least " +
                    result.value_bound.to_string();
  } else {
    result.reason = "the search ended before it found a schedule that meets the goal";
  }
}

inline Result conclude(const Lowered& lowered, const Search& search) {
  Result result{.objective = search.objective,
                .algorithm = search.algorithm,
                .cost_bound = lowered.forced_cost,
                .forced_cost = lowered.forced_cost,
                .rounded = lowered.problem.rounding.any(),
                .reason = search.note};
  if (search.best) {
    const Verdict verdict(lowered, search);
    result.status = verdict.status();
    result.schedule = schedule_of(lowered, search.objective, search.assignment);
    result.moves = moves_of(lowered, search.assignment, search.best->moves);
    result.value = verdict.score().value;
    result.value_bound = verdict.value_bound();
    result.cost = verdict.score().cost;
    result.cost_bound = verdict.cost_bound();
    if (search.promise && result.status == Status::feasible)
      result.reason = "rounding leaves the algorithm's guarantee unproven";
    add_alternative(lowered, search, result);
  } else {
    explain_failure(lowered, search, result);
  }
  result.seconds = search.control.seconds();
  return result;
}

}  // namespace resched::detail
