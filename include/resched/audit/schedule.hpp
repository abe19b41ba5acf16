// Judges a schedule from scratch, straight from the instance: each job's place, the times and the
// cost, and then the rules.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "resched/audit/bands.hpp"
#include "resched/audit/machine_clock.hpp"
#include "resched/audit/rules.hpp"
#include "resched/model/evaluation.hpp"
#include "resched/model/instance.hpp"

namespace resched::detail {

/// What forbids the job this place, whatever the other jobs do.
template <Scalar Time, Scalar Cost>
std::vector<const char*> faults_of_place(const Instance<Time, Cost>& instance, JobId job,
                                         MachineId machine, bool first) {
  std::vector<const char*> faults;
  const auto broken = [&](bool holds, const char* rule) {
    if (holds) faults.push_back(rule);
  };
  const bool stays = instance.home(job) == machine;
  const std::optional<std::vector<MachineId>>& allowed = instance.allowed(job);
  broken(instance.machine(machine).removed, "the machine is removed");
  broken(!stays && instance.machine(machine).closed, "the machine is closed");
  broken(!stays && instance.pinned(job), "the job is pinned elsewhere");
  broken(allowed && !std::binary_search(allowed->begin(), allowed->end(), machine),
         "the job is not allowed there");
  broken(instance.remaining(job) && !instance.restarts_allowed() && !(stays && first),
         "the job is running, so it must stay and run first");
  return faults;
}

/// Names the first job that stays on the machine, and runs behind one of a higher position.
template <Scalar Time, Scalar Cost>
void check_order(const Instance<Time, Cost>& instance, MachineId machine,
                 const std::vector<JobId>& queue, Evaluation& result) {
  std::optional<JobId> last;
  for (const JobId job : queue) {
    if (!instance.contains(job) || instance.home(job) != machine || !instance.position(job))
      continue;
    if (last && instance.position(job) < instance.position(*last)) {
      result.violations.push_back("job '" + instance.name(job) + "' on '" + instance.name(machine) +
                                  "': the order is to be kept, and it runs after '" +
                                  instance.name(*last) + "'");
      return;
    }
    last = job;
  }
}

/// The first half of evaluate(): all but the placement rules.
template <Scalar Time, Scalar Cost>
Evaluation evaluate_jobs(const Instance<Time, Cost>& instance, const std::vector<JobId>& jobs,
                         const Schedule& schedule) {
  numbering_of(instance).check(schedule);
  Evaluation result;
  const std::vector<MachineId> machines = instance.machines();
  if (schedule.queues.size() > machines.size())
    result.violations.emplace_back("the schedule has more machines than the instance");
  result.finish.resize(machines.size());
  std::vector<int> copies;
  for (const MachineId id : machines) {
    const Machine<Time>& machine = instance.machine(id);
    MachineClock<Time, Cost> clock(instance, id);
    for (const JobId job : schedule[id]) {
      if (!instance.contains(job)) {
        result.violations.push_back("machine '" + machine.id +
                                    "' has a job that the instance lacks");
        continue;
      }
      copies.resize(std::max(copies.size(), index_of(job) + 1));
      ++copies[index_of(job)];
      for (const char* fault : faults_of_place(instance, job, id, clock.is_idle()))
        result.violations.push_back("job '" + instance.name(job) + "' on '" + machine.id +
                                    "': " + fault);
      clock.run(job);
      if (const MachineId home = instance.home(job).value_or(id); home != id) {
        result.cost += instance.prices()(job, home, id);
        result.moves.push_back({job, home, id});
      }
    }
    if (clock.is_idle()) continue;
    result.upkeep += machine.upkeep;
    result.finish[index_of(id)] = clock.finish();
    result.makespan = std::max(result.makespan, result.finish[index_of(id)]);
    result.flow_time += clock.value(Objective::flow_time);
    result.weighted_flow_time += clock.value(Objective::weighted_flow_time);
    result.tardiness += clock.value(Objective::tardiness);
    if (instance.order_kept()) check_order(instance, id, schedule[id], result);
  }
  for (const JobId job : jobs) {
    const int count = index_of(job) < copies.size() ? copies[index_of(job)] : 0;
    if (count != 1)
      result.violations.push_back(
          "job '" + instance.name(job) +
          (count == 0 ? "' is not scheduled" : "' is scheduled more than once"));
  }
  return result;
}

/// The second half. Gives the violations that it adds.
template <Scalar Time, Scalar Cost>
std::vector<std::string> evaluate_rules(const Instance<Time, Cost>& instance,
                                        const std::vector<JobId>& jobs, const Schedule& schedule,
                                        Evaluation& result) {
  const auto known = static_cast<std::ptrdiff_t>(result.violations.size());
  check_rules(instance, jobs);
  if (!rule_in(instance, jobs).empty()) RuleAudit<Time, Cost>(instance, schedule, result).run();
  if (const RuleBook<Time, Cost>* book = book_of(instance)) book->audit(instance, schedule, result);
  return {result.violations.begin() + known, result.violations.end()};
}

/// Works out the imbalance only if that is the objective.
template <Scalar Time, Scalar Cost>
Evaluation evaluate_for(const Instance<Time, Cost>& instance, const Schedule& schedule,
                        Objective objective) {
  const std::vector<JobId> jobs = instance.jobs();
  Evaluation result = evaluate_jobs(instance, jobs, schedule);
  evaluate_rules(instance, jobs, schedule, result);
  if (objective != Objective::imbalance) return result;
  const std::vector<Even> measures = measures_of(instance, jobs);
  result.imbalance_fault = fault_in_measures(instance, jobs, measures);
  if (result.imbalance_fault.empty())
    result.imbalance = imbalance_of(BandAudit<Time, Cost>(instance, jobs, schedule).run(measures));
  result.imbalance_with_penalty = result.imbalance + result.penalty;
  return result;
}

}  // namespace resched::detail
