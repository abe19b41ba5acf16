// The placement rules that a job would break on another machine.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "resched/audit/what_if/plan_state.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class RuleTrials {
 public:
  explicit RuleTrials(const PlanState<Time, Cost>& plan) : plan_(plan), instance_(plan.instance) {
    levels_.push_back({{.max = 1}, 1});
    for (const Spread& rule : instance_.spread()) {
      std::set<std::string> values;
      for (const MachineId id : plan.machines) {
        if (!instance_.machine(id).removed) values.insert(place_of(id, rule));
      }
      levels_.push_back({rule, std::max<Wide>(1, std::ssize(values))});
    }
  }

  /// The jobs that the next trials are of.
  void choose(const std::vector<JobId>& party) {
    party_ = party;
    groups_.clear();
    std::set<std::string> names;
    for (const JobId job : party) {
      if (!instance_.group(job).empty()) names.insert(instance_.group(job));
    }
    for (const std::string& name : names) {
      std::vector<JobId>& members = groups_.emplace_back();
      for (const JobId job : plan_.jobs) {
        if (instance_.group(job) == name) members.push_back(job);
      }
    }
  }

  void judge(WhatIf& trial) const {
    for (const JobId job : party_) check_place(job, trial);
    check_capacities(trial);
    for (const std::vector<JobId>& members : groups_) {
      for (const Level& level : levels_) check_spread(members, level, trial);
    }
  }

 private:
  struct Level {
    Spread rule;  ///< Without a label, each machine is a place.
    Wide values;
  };

  /// Empty for a removed machine that lacks the label.
  [[nodiscard]] std::string place_of(MachineId id, const Spread& rule) const {
    const std::string* name = name_of_place(instance_.machine(id), rule.label);
    return name != nullptr ? *name : "";
  }

  void check_place(JobId job, WhatIf& trial) const {
    const MachineId to = trial.move.to;
    const auto add = [&](const std::string& fault) {
      trial.broken.push_back(
          job == trial.move.job ? fault : cited(instance_.name(job)) + " goes along, and " + fault);
    };
    for (const char* fault : faults_of_place(instance_, job, to, true)) add(fault);
    if (instance_.within().empty()) return;
    const std::string& pool = *pool_of(instance_, job);
    const std::string* there = value_named(instance_.machine(to).labels, instance_.within());
    if (there != nullptr && *there != pool)
      add("the job must stay within " + instance_.within() + " " + cited(pool));
  }

  void check_capacities(WhatIf& trial) const {
    const MachineId to = trial.move.to;
    for (std::size_t index = 0; index < plan_.resources.size(); ++index) {
      const std::string& resource = plan_.resources[index];
      const Number* capacity = value_named(instance_.machine(to).capacity, resource);
      if (capacity == nullptr) continue;
      Number held = plan_.found.usage[index_of(to)][index];
      for (const JobId job : party_) held += instance_.demand(job, to, resource);
      const Number most = std::max(usable(resource, *capacity), plan_.excused[index_of(to)][index]);
      if (held <= most) continue;
      trial.broken.push_back("the machine would hold " +
                             overfill_text(resource, instance_.units().of_resource(resource), held,
                                           most, most > *capacity));
      plan_.crowd_out(trial, resource);
    }
  }

  void check_spread(const std::vector<JobId>& members, const Level& level, WhatIf& trial) const {
    const Spread& rule = level.rule;
    const std::string place = place_of(trial.move.to, rule);
    if (place.empty()) return;
    Index held = 0;
    Index present = 0;
    for (const JobId job : members) {
      const bool goes = std::ranges::count(party_, job) > 0;
      held += goes || place_of(plan_.place(job), rule) == place ? 1 : 0;
      present += instance_.home(job) && place_of(*instance_.home(job), rule) == place ? 1 : 0;
    }
    const int stated =
        rule.max.value_or(static_cast<int>(ceil_div(count_of(members), level.values)));
    const Index most = std::max(stated, instance_.broken_allowed() ? present : 0);
    if (held <= most) return;
    const std::string& group = instance_.group(members.front());
    trial.broken.push_back(
        "group " + cited(group) + " would have " + counted(held, "job") +
        (rule.label.empty() ? " on the machine" : " in " + rule.label + " " + cited(place)) +
        ", and may have " + std::to_string(most));
    plan_.crowd_out(trial, [&](const Move& move) {
      return instance_.group(move.job) == group && place_of(move.to, rule) == place;
    });
  }

  const PlanState<Time, Cost>& plan_;
  const Instance<Time, Cost>& instance_;

  std::vector<Level> levels_;
  std::vector<JobId> party_;
  std::vector<std::vector<JobId>> groups_;  ///< All the jobs of each of the party's groups.
};

}  // namespace resched::detail
