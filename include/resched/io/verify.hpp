#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "resched/io/plan.hpp"
#include "resched/model/evaluate.hpp"

namespace resched::io {

/// Evaluates a plan afresh. Its violations also name each claim of the plan that is untrue.
template <Scalar Time, Scalar Cost>
Evaluation verify(const Instance<Time, Cost>& instance, const Plan& plan) {
  std::vector<std::string> unknown;
  Schedule schedule{std::vector<std::vector<JobId>>(instance.machines().size())};
  for (const auto& [machine_name, jobs] : plan.schedule) {
    const std::optional<MachineId> machine = instance.find_machine(machine_name);
    if (!machine) unknown.push_back("the plan has an unknown machine '" + machine_name + "'");
    for (const std::string& job_name : jobs) {
      const std::optional<JobId> job = instance.find_job(job_name);
      if (!job) unknown.push_back("the plan has an unknown job '" + job_name + "'");
      if (job && machine) schedule.queues[index_of(*machine)].push_back(*job);
    }
  }
  Evaluation result = evaluate(instance, schedule);
  result.violations.insert(result.violations.begin(), unknown.begin(), unknown.end());
  const auto check = [&](const std::string& what, const std::optional<Number>& claimed,
                         const Number& actual) {
    if (!claimed || *claimed == actual) return;
    // A fraction such as a third is written with 17 digits.
    if (!actual.is_whole() &&
        std::abs(claimed->to_double() - actual.to_double()) <= 1e-12 * actual.to_double())
      return;
    result.violations.push_back("the plan gives its " + what + " as " + claimed->to_string() +
                                ", but it is " + actual.to_string());
  };
  if (plan.objective) check("value", plan.value, result.value(*plan.objective));
  check("cost", plan.cost, result.cost);
  if (plan.moves) {
    std::vector<Plan::NamedMove> actual;
    for (const Move& move : result.moves)
      actual.push_back({instance.name(move.job), instance.name(move.from), instance.name(move.to)});
    std::vector<Plan::NamedMove> claimed = *plan.moves;
    std::sort(actual.begin(), actual.end());
    std::sort(claimed.begin(), claimed.end());
    if (claimed != actual)
      result.violations.emplace_back("the plan's list of moves disagrees with its schedule");
  }
  return result;
}

}  // namespace resched::io
