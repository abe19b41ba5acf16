// The names that an instance has. Those of resources and labels come once each, and in order.
#pragma once

#include <concepts>
#include <set>
#include <string>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched::detail {

template <class Id>
concept JobOrMachine = std::same_as<Id, JobId> || std::same_as<Id, MachineId>;

template <Scalar Time, Scalar Cost, JobOrMachine Id = MachineId>
std::vector<std::string> names_of(const Instance<Time, Cost>& instance,
                                  const std::vector<Id>& ids) {
  std::vector<std::string> names;
  names.reserve(ids.size());
  for (const Id id : ids) names.push_back(instance.name(id));
  return names;
}

/// The two that are built in, and those that some job demands.
template <Scalar Time, Scalar Cost>
std::vector<std::string> demanded_resources(const Instance<Time, Cost>& instance) {
  std::set<std::string> names{std::string(length_resource), std::string(job_count_resource)};
  for (const JobId job : instance.jobs()) {
    for (const auto& [name, amount] : instance.demand(job)) names.insert(name);
  }
  return {names.begin(), names.end()};
}

/// Those, and the ones that some machine limits.
template <Scalar Time, Scalar Cost>
std::vector<std::string> known_resources(const Instance<Time, Cost>& instance) {
  std::set<std::string> names;
  for (const std::string& name : demanded_resources(instance)) names.insert(name);
  for (const std::string& name : instance.resources()) names.insert(name);
  return {names.begin(), names.end()};
}

template <Scalar Time, Scalar Cost>
std::vector<std::string> job_labels(const Instance<Time, Cost>& instance) {
  std::set<std::string> names;
  for (const JobId job : instance.jobs()) {
    for (const auto& [name, value] : instance.labels(job)) names.insert(name);
  }
  return {names.begin(), names.end()};
}

template <Scalar Time, Scalar Cost>
std::vector<std::string> machine_labels(const Instance<Time, Cost>& instance) {
  std::set<std::string> names;
  for (const MachineId id : instance.machines()) {
    for (const auto& [name, value] : instance.machine(id).labels) names.insert(name);
  }
  return {names.begin(), names.end()};
}

}  // namespace resched::detail
