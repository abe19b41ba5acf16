// The evaluator's reading of the placement rules. Like the rest of it,
// it shares no code with the solvers.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/rule_checks.hpp"
#include "resched/model/evaluation.hpp"

namespace resched::detail {

/// By index_of(machine) and resource.
template <Scalar Time, Scalar Cost>
std::vector<std::vector<Number>> usage_in(const Instance<Time, Cost>& instance,
                                          const Schedule& schedule,
                                          const std::vector<std::string>& resources) {
  const std::vector<MachineId> machines = instance.machines();
  std::vector<std::vector<Number>> usage(machines.size(), std::vector<Number>(resources.size()));
  for (const MachineId machine : machines) {
    for (const JobId job : schedule[machine]) {
      for (std::size_t index = 0; instance.contains(job) && index < resources.size(); ++index)
        usage[index_of(machine)][index] += instance.demand(job, machine, resources[index]);
    }
  }
  return usage;
}

/// "320 GiB of memory, above its capacity of 256 GiB". If those two look alike, it says by how
/// much.
inline std::string overfill_text(const std::string& resource, const Unit& unit, const Number& held,
                                 const Number& most, bool raised) {
  const std::string load = amount_text(held, unit);
  const std::string limit = amount_text(most, unit);
  return load + (resource == job_count_resource ? " jobs" : " of " + resource) +
         (raised ? ", above its present " : ", above its capacity of ") + limit +
         (load == limit ? " by " + amount_text(held - most, unit, Round::up) : "");
}

template <Scalar Time, Scalar Cost>
class RuleAudit {
 public:
  RuleAudit(const Instance<Time, Cost>& instance, const Schedule& schedule, Evaluation& result)
      : instance_(instance), schedule_(schedule), result_(result), machines_(instance.machines()) {}

  void run() {
    check_capacities();
    for (const MachineId machine : machines_) {
      for (const JobId job : schedule_[machine]) {
        if (!instance_.contains(job)) continue;
        places_.resize(std::max(places_.size(), index_of(job) + 1), nowhere);
        places_[index_of(job)] = machine;
        if (!instance_.within().empty()) check_pool(job, machine);
      }
    }
    const std::vector<std::vector<JobId>> groups = sets_by(&Instance<Time, Cost>::group);
    check_spread(groups, {.max = 1});
    for (const Spread& rule : instance_.spread()) check_spread(groups, rule);
    for (const std::vector<JobId>& jobs : sets_by(&Instance<Time, Cost>::together))
      check_together(jobs);
  }

 private:
  static constexpr MachineId nowhere{-1};
  using SetName = const std::string& (Instance<Time, Cost>::*)(JobId) const;

  [[nodiscard]] MachineId place(JobId job) const {
    return index_of(job) < places_.size() ? places_[index_of(job)] : nowhere;
  }

  [[nodiscard]] std::vector<std::vector<JobId>> sets_by(SetName name_of_set) const {
    NameIndex names;
    std::vector<std::vector<JobId>> sets;
    for (const JobId job : instance_.jobs()) {
      const std::string& name = (instance_.*name_of_set)(job);
      if (name.empty()) continue;
      const Index number = names.number_of(name);
      sets.resize(names.size());
      sets[number].push_back(job);
    }
    return sets;
  }

  void check_pool(JobId job, MachineId machine) {
    const std::string& pool = *pool_of(instance_, job);
    const std::string* there = value_named(instance_.machine(machine).labels, instance_.within());
    if (there == nullptr || *there == pool) return;
    result_.violations.push_back("job '" + instance_.name(job) + "' on '" +
                                 instance_.name(machine) + "': it must stay within " +
                                 instance_.within() + " '" + pool + "'");
  }

  void check_capacities() {
    const std::vector<std::string> resources = instance_.resources();
    result_.usage = usage_in(instance_, schedule_, resources);
    const std::vector<std::vector<Number>> excused = usage_in(
        instance_, instance_.broken_allowed() ? instance_.present() : Schedule(), resources);
    for (const MachineId machine : machines_) {
      for (std::size_t index = 0; index < resources.size(); ++index) {
        const std::string& resource = resources[index];
        const Number* capacity = value_named(instance_.machine(machine).capacity, resource);
        if (capacity == nullptr) continue;
        const Number& held = result_.usage[index_of(machine)][index];
        if (*capacity > 0 && is_balanced(instance_, resource))
          result_.utilization = std::max(result_.utilization, (held / *capacity).reduced());
        const Number most =
            std::max(usable(resource, *capacity), excused[index_of(machine)][index]);
        if (held > most)
          result_.violations.push_back("machine '" + instance_.name(machine) + "' holds " +
                                       overfill_text(resource,
                                                     instance_.units().of_resource(resource), held,
                                                     most, most > *capacity));
      }
    }
  }

  /// Without a label, each machine is a place of its own.
  void check_spread(const std::vector<std::vector<JobId>>& groups, const Spread& rule) {
    NameIndex names;
    std::vector<Index> numbers(machines_.size(), -1);
    std::vector<char> in_use(machines_.size());
    for (const MachineId id : machines_) {
      const Machine<Time>& machine = instance_.machine(id);
      const std::string* name = name_of_place(machine, rule.label);
      if (name == nullptr) continue;
      numbers[index_of(id)] = names.number_of(*name);
      if (!machine.removed) in_use[numbers[index_of(id)]] = 1;
    }
    const auto values = std::max<Wide>(1, std::count(in_use.begin(), in_use.end(), 1));
    // A job that is nowhere counts in a spare place at the end.
    const auto number = [&](MachineId id) {
      return id == nowhere || numbers[index_of(id)] < 0 ? names.size() : numbers[index_of(id)];
    };
    const auto home = [&](JobId job) { return number(instance_.home(job).value_or(nowhere)); };
    std::vector<Index> held(names.size() + 1);
    std::vector<Index> excused(names.size() + 1);
    for (const std::vector<JobId>& jobs : groups) {
      const int stated = rule.max.value_or(static_cast<int>(ceil_div(count_of(jobs), values)));
      for (const JobId job : jobs) {
        ++held[number(place(job))];
        excused[home(job)] += instance_.broken_allowed() ? 1 : 0;
      }
      for (const JobId job : jobs) {
        const Index where = number(place(job));
        const Index count = std::exchange(held[where], 0);
        const Index most = std::max(stated, excused[where]);
        if (count > most && where < names.size())
          report_crowd(job, count, rule.label, names.name(where), most);
      }
      for (const JobId job : jobs) excused[home(job)] = 0;
    }
  }

  void report_crowd(JobId job, Index count, const std::string& label, const std::string& place_name,
                    Index most) {
    result_.violations.push_back("group '" + instance_.group(job) + "' has " +
                                 counted(count, "job") +
                                 (label.empty() ? " on machine" : " in " + label) + " '" +
                                 place_name + "', and may have " + std::to_string(most));
  }

  void check_together(const std::vector<JobId>& jobs) {
    const JobId* first = nullptr;
    for (const JobId& job : jobs) {
      if (place(job) == nowhere) continue;
      if (first == nullptr) first = &job;
      if (place(job) == place(*first)) continue;
      result_.violations.push_back(
          "the jobs of '" + instance_.together(job) + "' must stay together, but '" +
          instance_.name(*first) + "' is on '" + instance_.name(place(*first)) + "' and '" +
          instance_.name(job) + "' on '" + instance_.name(place(job)) + "'");
      return;
    }
  }

  const Instance<Time, Cost>& instance_;
  const Schedule& schedule_;
  Evaluation& result_;
  std::vector<MachineId> machines_;
  std::vector<MachineId> places_;  ///< By index_of(job).
};

}  // namespace resched::detail
