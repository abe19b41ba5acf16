// What files and reports say of a plan's refuges.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/rule_checks.hpp"
#include "resched/rules.hpp"

namespace resched::detail {

/// The label of the places that may be lost, which is empty for machines. Nothing without a
/// failover.
template <Scalar Time, Scalar Cost>
std::optional<std::string> failover_label(const Instance<Time, Cost>& instance) {
  const std::vector<Rule>& rules = rules_of(instance);
  const auto rule = std::ranges::find(rules, RuleKind::failover, &Rule::kind);
  return rule != rules.end() ? std::optional(rule->in) : std::nullopt;
}

/// By index_of(job): the name of its place in the schedule. Null if it has none.
template <Scalar Time, Scalar Cost>
std::vector<const std::string*> places_by_job(const Instance<Time, Cost>& instance,
                                              const Schedule& schedule, const std::string& label) {
  std::vector<const std::string*> places(numbering_of(instance).issued());
  for (const MachineId machine : instance.machines()) {
    for (const JobId job : schedule[machine])
      places.at(index_of(job)) = name_of_place(instance.machine(machine), label);
  }
  return places;
}

/// The machines that hold no job, and are a refuge. In the order of their ids.
inline std::vector<MachineId> standing_by(const Schedule& schedule) {
  std::vector<MachineId> machines;
  if (!schedule.refuges) return machines;
  for (const Placement& refuge : *schedule.refuges) {
    if (schedule[refuge.machine].empty()) machines.push_back(refuge.machine);
  }
  std::ranges::sort(machines);
  machines.erase(std::unique(machines.begin(), machines.end()), machines.end());
  return machines;
}

/// It says so if some jobs would be lost, since a pin takes a job's refuge away.
inline std::string failover_words(const Schedule& schedule, const std::string& label) {
  std::size_t exposed = 0;
  for (const std::vector<JobId>& queue : schedule.queues) exposed += queue.size();
  if (schedule.refuges) exposed -= schedule.refuges->size();
  const std::string exception =
      exposed == 0 ? "" : ", but for " + counted(exposed, "job") + " pinned or left out";
  return "survives the loss of any one " + (label.empty() ? "machine" : label) + exception +
         "; JSON has the refuges";
}

}  // namespace resched::detail
