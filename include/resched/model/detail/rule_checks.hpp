// What can be said of an instance's placement rules only once it is complete.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/detail/pool_of.hpp"
#include "resched/model/instance.hpp"

namespace resched::detail {

/// The field of one placement rule that the instance has; empty if it has none.
template <Scalar Time, Scalar Cost>
std::string_view rule_in(const Instance<Time, Cost>& instance, const std::vector<JobId>& jobs) {
  if (book_of(instance) != nullptr) return "rules";
  for (const JobId job : jobs) {
    if (!instance.group(job).empty()) return "group";
    if (!instance.together(job).empty()) return "together";
    if (!instance.demand(job).empty()) return "demand";
  }
  if (!instance.within().empty()) return "within";
  if (!instance.resources().empty()) return "capacity";
  return instance.spread().empty() ? "" : "spread";
}

/// Null if the machine lacks the label. Without a label, each machine is a place of its own.
template <Scalar Time>
const std::string* name_of_place(const Machine<Time>& machine, const std::string& label) {
  return label.empty() ? &machine.id : value_named(machine.labels, label);
}

inline std::string joined(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text.append(text.empty() ? "" : ", ").append(word);
  return text;
}

template <Scalar Time, Scalar Cost>
void check_machine_label(const Instance<Time, Cost>& instance, const std::string& label,
                         const char* rule) {
  for (const MachineId id : instance.machines()) {
    const Machine<Time>& machine = instance.machine(id);
    if (!machine.removed && value_named(machine.labels, label) == nullptr)
      throw InvalidInput("machine '" + machine.id + "' has no label '" + label + "', which " +
                         rule + " needs on every machine");
  }
}

template <Scalar Time, Scalar Cost>
void check_pools(const Instance<Time, Cost>& instance, const std::vector<JobId>& jobs) {
  if (instance.within().empty()) return;
  check_machine_label(instance, instance.within(), "within");
  for (const JobId job : jobs) {
    if (pool_of(instance, job) != nullptr) continue;
    throw InvalidInput("job '" + instance.name(job) + "' is in no pool: it has no label '" +
                       instance.within() + "', and no present machine with one");
  }
}

template <Scalar Time, Scalar Cost>
void check_leaders(const Instance<Time, Cost>& instance, const std::vector<JobId>& jobs) {
  NameIndex groups;
  std::vector<JobId> leaders;
  for (const JobId job : jobs) {
    if (!instance.leads(job)) continue;
    const Index group = groups.number_of(instance.group(job));
    if (group < count_of(leaders))
      throw InvalidInput("group '" + instance.group(job) + "' has two leaders, '" +
                         instance.name(leaders[group]) + "' and '" + instance.name(job) + "'");
    leaders.push_back(job);
  }
}

/// Throws InvalidInput for a resource that no machine limits and no measure or rule names, for a
/// missing label, and for a second leader.
template <Scalar Time, Scalar Cost>
void check_rules(const Instance<Time, Cost>& instance, const std::vector<JobId>& jobs) {
  const std::vector<std::string> resources = instance.resources();
  if (resources.size() > resource_limit)
    throw InvalidInput("the capacities name more than the limit of 256 resources");
  const auto is_limited = [&](const std::string& name) {
    return std::find(resources.begin(), resources.end(), name) != resources.end();
  };
  const auto is_measured = [&](const std::string& name) {
    if (book_of(instance) != nullptr && book_of(instance)->limits(name)) return true;
    const auto is_of_it = [&](const Even& measure) { return measure.of == name; };
    return std::ranges::any_of(instance.even(), is_of_it) ||
           std::ranges::any_of(instance.leader_even(), is_of_it);
  };
  const auto unlimited = [&](const std::string& place, const std::string& name) {
    return InvalidInput(
        place + "no machine has a capacity for '" + name + "'" +
        (resources.empty() ? "" : "; there are capacities for " + joined(resources)));
  };
  for (const JobId job : jobs) {
    for (const auto& [name, amount] : instance.demand(job)) {
      if (!is_limited(name) && !is_measured(name))
        throw unlimited("job '" + instance.name(job) + "', demand: ", name);
    }
  }
  for (const std::string& name : instance.balanced()) {
    if (!is_limited(name)) throw unlimited("balance: ", name);
  }
  for (const Spread& rule : instance.spread()) check_machine_label(instance, rule.label, "spread");
  check_pools(instance, jobs);
  check_leaders(instance, jobs);
}

template <Scalar Time, Scalar Cost>
bool is_balanced(const Instance<Time, Cost>& instance, const std::string& resource) {
  const std::vector<std::string>& names = instance.balanced();
  return names.empty() || std::find(names.begin(), names.end(), resource) != names.end();
}

}  // namespace resched::detail
