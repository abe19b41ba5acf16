// Turns a finished search into a Result.
#pragma once

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

#include "resched/model/detail/lowering.hpp"
#include "resched/model/evaluate.hpp"
#include "resched/model/result.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

/// Spreads new and displaced jobs of no length over the machines where they change nothing.
inline void spread_empty_jobs(Search& search) {
  const Problem& problem = search.problem;
  if (problem.plain_work && problem.jobs > 0 && problem.home_work.back() > 0) return;
  Assignment& assignment = search.assignment;
  std::vector<Index> empty;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (assignment[job] != problem.home[job] && problem.work(job, assignment[job]) == 0)
      empty.push_back(job);
  }
  if (empty.empty()) return;
  std::vector<Index> counts(problem.machines);
  for (const Index machine : assignment) ++counts[machine];
  std::vector<char> busy(problem.machines);
  for (const Restartable& running : problem.restartable)
    busy[problem.home[running.job]] = search.objective == Objective::flow_time ? 1 : 0;
  constexpr Index window = 64;
  Index cursor = 0;
  for (const Index job : empty) {
    const Index from = assignment[job];
    const Wide latest =
        search.objective == Objective::makespan ? search.best.value().value : problem.ready[from];
    const Index choices = problem.choice_count(job);
    --counts[from];
    for (Index step = 0; step < std::min(choices, window); ++step) {
      const Index machine = problem.choice(job, (cursor + step) % choices);
      if (counts[machine] < counts[assignment[job]] && problem.work(job, machine) == 0 &&
          busy[machine] == 0 && problem.ready[machine] <= latest &&
          problem.price(job, machine) <= problem.price(job, from))
        assignment[job] = machine;
    }
    ++counts[assignment[job]];
    cursor = (cursor + window) % choices;
  }
  search.best = score_of(problem, search.objective, assignment);
}

inline Status status_of(const Search& search) {
  Aim exact = search.aim;
  exact.epsilon.reset();
  const auto closed = [&](int stage) {
    return search.proof.excludes(exact.corner(stage, search.best).value());
  };
  if (!search.best) return closed(0) ? Status::infeasible : Status::unknown;
  if (closed(0) && closed(1)) return Status::optimal;
  const bool near =
      search.aim.epsilon && search.best->value <= search.aim.stretch(search.value_bound());
  // Without a budget, epsilon also promises a cost no higher than that of the cheapest optimum.
  const bool cheap =
      search.aim.has_budget() || search.best->cost <= search.proof.cost_bound(search.best->value);
  return search.promise_kept || (near && cheap) ? Status::guaranteed : Status::feasible;
}

template <Scalar Time, Scalar Cost>
void write_schedule(const Instance<Time, Cost>& instance, const Lowered& lowered,
                    const Search& search, Result& result) {
  const Problem& problem = lowered.problem;
  const Queues queues = running_order(problem, search.objective, search.assignment);
  result.schedule.queues.resize(instance.machines().size());
  for (Index machine = 0; machine < problem.machines; ++machine) {
    std::vector<JobId>& queue = result.schedule.queues[index_of(lowered.machine_ids[machine])];
    queue.reserve(queues[machine].size());
    for (const Index job : queues[machine]) queue.push_back(lowered.job_ids[job]);
  }
  if (search.best.value().moves == 0) return;
  std::vector<MachineId> destination = large_vector<MachineId>(
      index_of(*std::max_element(lowered.named_jobs.begin(), lowered.named_jobs.end())) + 1);
  for (Index job = 0; job < problem.jobs; ++job)
    destination[index_of(lowered.job_ids[job])] = lowered.machine_ids[search.assignment[job]];
  reserve_large(result.moves, search.best.value().moves);
  for (const JobId job : lowered.named_jobs) {
    const MachineId to = destination[index_of(job)];
    if (const MachineId from = instance.home(job).value_or(to); from != to)
      result.moves.push_back({job, from, to});
  }
}

template <Scalar Time, Scalar Cost>
Result conclude(const Instance<Time, Cost>& instance, const Lowered& lowered, Search& search) {
  if (search.best) spread_empty_jobs(search);
  Result result{.status = status_of(search),
                .objective = search.objective,
                .algorithm = search.algorithm,
                .rounded = lowered.rounded,
                .reason = search.note};
  const auto as_time = [&](Wide ticks) {
    return (Number::fraction(ticks) * lowered.time_unit).reduced();
  };
  const auto as_cost = [&](Wide ticks) {
    return (Number::fraction(ticks) * lowered.cost_unit).reduced();
  };
  result.forced_cost = result.cost_bound = as_cost(lowered.problem.forced_cost);
  const bool short_of_budget = search.aim.budget < lowered.problem.forced_cost;
  if (!short_of_budget) result.value_bound = as_time(search.value_bound());
  if (search.best) {
    write_schedule(instance, lowered, search, result);
    result.value = as_time(search.best->value);
    result.cost = as_cost(search.best->cost);
    result.cost_bound = as_cost(search.proof.cost_bound(search.best->value));
    if (lowered.rounded) {
      const Evaluation exact = evaluate(instance, result.schedule);
      result.value = exact.value(search.objective);
      result.cost = exact.cost;
    }
  } else if (short_of_budget) {
    result.reason =
        "the budget is too small: the least that would do is " + result.forced_cost.to_string();
  } else if (result.status == Status::infeasible) {
    result.reason = "no schedule meets the target at any cost: the " +
                    std::string(name_of(search.objective)) + " is at least " +
                    result.value_bound.to_string();
  } else {
    result.reason = "the search ended before it found a schedule that meets the goal";
  }
  result.seconds = search.control.seconds();
  return result;
}

}  // namespace resched::detail
