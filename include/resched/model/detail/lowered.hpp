// A Problem, with the way back from its numbers to the instance's own.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "resched/model/detail/problem.hpp"
#include "resched/model/evaluate.hpp"

namespace resched::detail {

/// It refers to the instance, and must not outlive it.
struct Lowered {
  Problem problem;
  std::vector<JobId> named_jobs;       ///< In the order of their names.
  std::vector<JobId> job_ids;          ///< By job of the problem.
  std::vector<MachineId> machine_ids;  ///< By machine of the problem.
  std::vector<MachineId> removed_ids;  ///< In the order of their numbers, which fall.
  Number work_unit = 1;
  Number time_unit = 1;
  Number cost_unit = 1;
  Number forced_cost;      ///< The least cost of any schedule, never rounded.
  Units units;             ///< Of values and costs.
  std::string impossible;  ///< Why some job can run nowhere. The problem is then incomplete.

  /// These two answer from the instance's own numbers, and are set if those may be rounded.
  std::function<Evaluation(const Schedule&)> evaluate;
  std::function<Number(JobId, MachineId)> price;

  /// Removed machines included.
  [[nodiscard]] MachineId machine_id(Index machine) const {
    return machine >= 0 ? machine_ids[machine] : removed_ids[no_home - 1 - machine];
  }
  [[nodiscard, gnu::noinline]] Number as_time(Wide ticks) const {
    return (Number::fraction(ticks) * time_unit).reduced();
  }
  [[nodiscard, gnu::noinline]] Number as_cost(Wide ticks) const {
    return (Number::fraction(ticks) * cost_unit).reduced();
  }
  [[nodiscard]] Number own_price(Index job, Index machine) const {
    return price(job_ids[job], machine_ids[machine]);
  }

  /// Where the job costs least by the instance's own prices; at home if it may stay.
  [[nodiscard]] Index cheapest_machine(Index job) const {
    if (problem.may_stay(job)) return problem.home[job];
    Index cheapest = problem.choice(job, 0);
    if (!prices_by_machine) return cheapest;
    problem.for_each_choice(job, [&](Index machine) {
      if (own_price(job, machine) < own_price(job, cheapest)) cheapest = machine;
    });
    return cheapest;
  }
  bool prices_by_machine = false;  ///< In the instance; rounding may have levelled them.
};

}  // namespace resched::detail
