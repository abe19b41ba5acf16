#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "resched/audit/waves.hpp"
#include "resched/io/plan.hpp"
#include "resched/io/report/refuges.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/surplus.hpp"
#include "resched/model/evaluate.hpp"
#include "resched/model/result.hpp"

namespace resched::detail {

inline std::string unknown_machine(const std::string& name) {
  return "the plan has an unknown machine '" + name + "'";
}

/// Without those that name a job or a machine that the instance lacks. A job has only its first.
template <Scalar Time, Scalar Cost>
std::vector<Placement> refuges_in(const Instance<Time, Cost>& instance,
                                  const std::vector<io::Plan::NamedMove>& listed) {
  Places by_id(numbering_of(instance).issued());
  for (const auto& [name, lost, refuge] : listed) {
    const std::optional<JobId> job = instance.find_job(name);
    if (job && !by_id[index_of(*job)]) by_id[index_of(*job)] = instance.find_machine(refuge);
  }
  std::vector<Placement> refuges;
  for (const JobId job : instance.jobs()) {
    if (by_id[index_of(job)]) refuges.push_back({job, *by_id[index_of(job)]});
  }
  return refuges;
}

/// Names a refuge that the plan lists under another loss than that of its job's place.
template <Scalar Time, Scalar Cost>
std::optional<std::string> misfiled_refuge(const Instance<Time, Cost>& instance,
                                           const io::Plan& plan, const Schedule& schedule) {
  const std::optional<std::string> label = failover_label(instance);
  if (!plan.failover || !label) return std::nullopt;
  const std::vector<const std::string*> places = places_by_job(instance, schedule, *label);
  for (const auto& [name, lost, refuge] : *plan.failover) {
    const std::optional<JobId> job = instance.find_job(name);
    if (!job) return "the plan has a refuge for an unknown job " + cited(name);
    if (places[index_of(*job)] != nullptr && *places[index_of(*job)] != lost)
      return "the plan has a refuge for job " + cited(name) + " under the loss of " + cited(lost) +
             ", where the job is not";
  }
  return std::nullopt;
}

/// Leaves out what the instance lacks, and says so in `unknown`.
template <Scalar Time, Scalar Cost>
Schedule schedule_in(const Instance<Time, Cost>& instance, const io::Plan& plan,
                     std::vector<std::string>& unknown) {
  Schedule schedule{std::vector<std::vector<JobId>>(instance.machines().size())};
  for (const auto& [machine_name, jobs] : plan.schedule) {
    const std::optional<MachineId> machine = instance.find_machine(machine_name);
    if (!machine) unknown.push_back(unknown_machine(machine_name));
    for (const std::string& job_name : jobs) {
      const std::optional<JobId> job = instance.find_job(job_name);
      if (!job) unknown.push_back("the plan has an unknown job '" + job_name + "'");
      if (job && machine) schedule.queues[index_of(*machine)].push_back(*job);
    }
  }
  if (plan.failover) schedule.refuges = refuges_in(instance, *plan.failover);
  numbering_of(instance).stamp(schedule);
  return schedule;
}

/// The instance must have every name in the plan's list.
template <Scalar Time, Scalar Cost>
std::vector<Move> listed_moves(const Instance<Time, Cost>& instance, const io::Plan& plan) {
  std::vector<Move> moves;
  for (const auto& [job, from, to] : plan.moves.value())
    moves.push_back({instance.find_job(job).value(), instance.find_machine(from).value(),
                     instance.find_machine(to).value()});
  return moves;
}

/// Names the first of a plan's `moves` that is not safe. The plan's own list, if it has one, must
/// agree with them.
template <Scalar Time, Scalar Cost>
std::optional<std::string> first_unsafe(const Instance<Time, Cost>& instance, const io::Plan& plan,
                                        const std::vector<Move>& moves) {
  if (moves.empty()) return std::nullopt;
  if (!plan.wave_limit && !plan.wave_size && plan.waves.empty())
    return plan.keep_spread ? SpreadAudit<Time, Cost>(instance).first_unsafe(moves) : std::nullopt;
  if (!plan.moves || plan.waves.size() != plan.moves->size() ||
      std::count(plan.waves.begin(), plan.waves.end(), 0) > 0)
    return "not every move of the plan has a wave";
  return WaveAudit<Time, Cost>(instance, plan.wave_limit, plan.keep_spread, plan.wave_size)
      .first_unsafe(listed_moves(instance, plan), plan.waves, plan.is_under_way);
}

/// Empty if the plan's leaders, should it name any, are one for each group that has a leader.
template <Scalar Time, Scalar Cost>
std::string fault_in_leaders(const Instance<Time, Cost>& instance, const io::Plan& plan) {
  if (!plan.leaders) return "";
  std::set<std::string> unled;
  for (const JobId job : instance.jobs()) {
    if (instance.leads(job)) unled.insert(instance.group(job));
  }
  for (const std::string& name : *plan.leaders) {
    const std::optional<JobId> job = instance.find_job(name);
    if (!job) return "the plan has an unknown leader '" + name + "'";
    if (unled.erase(instance.group(*job)) == 0)
      return "the plan makes '" + name + "' a leader, and its group has another or needs none";
  }
  return unled.empty() ? "" : "the plan has no leader for group '" + *unled.begin() + "'";
}

/// The plan's leaders must have no fault. Throws if the instance lacks what a measure names.
template <Scalar Time, Scalar Cost>
Number leader_imbalance_of(const Instance<Time, Cost>& instance, const io::Plan& plan,
                           const Schedule& schedule) {
  std::vector<JobId> leaders;
  for (const std::string& name : plan.leaders.value())
    leaders.push_back(instance.find_job(name).value());
  check_even(plan.leader_even);
  if (const std::string fault = fault_in_measures(instance, leaders, plan.leader_even);
      !fault.empty())
    throw InvalidInput("the plan's leaders: " + fault);
  return imbalance_of(BandAudit<Time, Cost>(instance, leaders, schedule).run(plan.leader_even));
}

/// The moves, waves, placements and leaders of a plan in which verify() has found no fault.
/// It claims nothing.
template <Scalar Time, Scalar Cost>
Result steps_of(const Instance<Time, Cost>& instance, const io::Plan& plan) {
  std::vector<std::string> unknown;
  Result result{.status = Status::feasible,
                .schedule = schedule_in(instance, plan, unknown),
                .waves = plan.waves,
                .wave_limit = plan.wave_limit,
                .wave_size = plan.wave_size};
  result.moves = plan.moves ? listed_moves(instance, plan)
                            : evaluate_jobs(instance, instance.jobs(), result.schedule).moves;
  for (const MachineId machine : instance.machines()) {
    for (const JobId job : result.schedule[machine]) {
      if (!instance.home(job)) result.placements.push_back({job, machine});
    }
  }
  if (!plan.leaders) return result;
  result.leaders.emplace();
  for (const std::string& name : *plan.leaders)
    result.leaders->push_back(instance.find_job(name).value());

  if (!plan.leader_even.empty())
    result.leader_imbalance = leader_imbalance_of(instance, plan, result.schedule);
  return result;
}

}  // namespace resched::detail

namespace resched::io {

/// The plan's schedule, as for `Options::start`, without the jobs that have gone. Throws if it has
/// a machine that the instance lacks, or if all its jobs are unknown.
template <Scalar Time, Scalar Cost>
Schedule schedule_of(const Instance<Time, Cost>& instance, const Plan& plan) {
  for (const auto& [machine, jobs] : plan.schedule) {
    if (!instance.find_machine(machine)) throw InvalidInput(detail::unknown_machine(machine));
  }
  std::vector<std::string> unknown;
  Schedule schedule = detail::schedule_in(instance, plan, unknown);
  if (!unknown.empty() && std::ranges::all_of(schedule.queues, std::ranges::empty))
    throw InvalidInput(unknown.front());
  return schedule;
}

/// Evaluates a plan afresh. Its violations also name each claim of the plan that is untrue, and the
/// first move that is not safe. The spread is checked on the way only if the plan has
/// `keep_spread`.
template <Scalar Time, Scalar Cost>
Evaluation verify(const Instance<Time, Cost>& instance, const Plan& plan) {
  std::vector<std::string> unknown;
  const Schedule schedule = detail::schedule_in(instance, plan, unknown);
  Evaluation result = evaluate(instance, schedule);
  result.violations.insert(result.violations.begin(), unknown.begin(), unknown.end());
  const auto check = [&](const std::string& what, const std::optional<Number>& claimed,
                         const Number& actual, double tolerance) {
    if (!claimed || *claimed == actual) return;
    if (!actual.is_whole() && *claimed > 0 &&
        std::abs(claimed->to_double() - actual.to_double()) <= tolerance)
      return;
    result.violations.push_back("the plan gives its " + what + " as " + claimed->to_string() +
                                ", but it is " + actual.to_string());
  };
  // A fraction such as a third is written with 17 digits, and an imbalance is right to 9.
  constexpr double last_digits = 1e-12;
  if (plan.objective) {
    const double value = result.value(*plan.objective).to_double();
    const double tolerance =
        plan.objective == Objective::imbalance ? 1e-9 * value + last_digits : last_digits * value;
    check("value", plan.value, result.value(*plan.objective), tolerance);
    const Number total = result.value(*plan.objective) + plan.cost_weight.value_or(0) * result.cost;
    check("total", plan.total, total, tolerance + last_digits * total.to_double());
  }
  check("cost", plan.cost, result.cost, last_digits * result.cost.to_double());
  if (const std::string fault = detail::fault_in_leaders(instance, plan); !fault.empty()) {
    result.violations.push_back(fault);
  } else if (plan.leaders && plan.leader_imbalance && !plan.leader_even.empty()) {
    const Number actual = detail::leader_imbalance_of(instance, plan, schedule);
    check("leaders' imbalance", plan.leader_imbalance, actual,
          1e-9 * actual.to_double() + last_digits);
  }
  if (const std::optional<std::string> fault = detail::misfiled_refuge(instance, plan, schedule))
    result.violations.push_back(*fault);
  if (plan.moves) {
    std::vector<Plan::NamedMove> actual;
    actual.reserve(result.moves.size());
    for (const Move& move : result.moves)
      actual.push_back({instance.name(move.job), instance.name(move.from), instance.name(move.to)});
    std::vector<Plan::NamedMove> claimed = *plan.moves;
    std::sort(actual.begin(), actual.end());
    std::sort(claimed.begin(), claimed.end());
    if (claimed != actual) {
      result.violations.emplace_back("the plan's list of moves disagrees with its schedule");
      return result;
    }
  }
  if (const std::optional<std::string> unsafe = detail::first_unsafe(instance, plan, result.moves))
    result.violations.push_back(*unsafe);
  return result;
}

/// For a plan from solve_dropping(): removes the jobs that it has dropped. Throws if it keeps too
/// many or too few.
template <Scalar Time, Scalar Cost>
void drop_as_planned(Instance<Time, Cost>& instance, const std::map<std::string, int>& sizes,
                     const Plan& plan) {
  const detail::GroupJobs members = detail::jobs_in_groups(instance, sizes);
  detail::GroupJobs kept;
  for (const auto& [machine, names] : plan.schedule) {
    for (const std::string& name : names) {
      const std::optional<JobId> job = instance.find_job(name);
      if (job && sizes.contains(instance.group(*job))) kept[instance.group(*job)].push_back(*job);
    }
  }
  for (const auto& [group, size] : sizes) {
    if (detail::count_of(kept[group]) != size)
      throw InvalidInput("the plan keeps " + detail::counted(kept[group].size(), "job") +
                         " of group '" + group + "', which is to have " + std::to_string(size));
  }
  detail::keep_jobs(instance, members, kept);
}

/// A stored plan as a result, for the writers of moves and of a cluster's commands. It claims no
/// bound. Throws if verify() finds a fault.
template <Scalar Time, Scalar Cost>
Result result_of(const Instance<Time, Cost>& instance, const Plan& plan) {
  const Evaluation found = verify(instance, plan);
  if (!found.valid()) throw InvalidInput("the plan is broken: " + found.violations.front());
  Result result = detail::steps_of(instance, plan);
  result.objective = plan.objective.value_or(result.objective);
  result.value = found.value(result.objective);
  result.cost = found.cost;
  return result;
}

}  // namespace resched::io
