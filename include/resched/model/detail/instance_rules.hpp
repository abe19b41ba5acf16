// The placement rules of an Instance: capacities, demands, labels and spreading.
// A part of model/instance.hpp, which is the header to include.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched {

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_capacity(std::string_view machine, ByResource capacity) {
  Machine<Time>& changed = machines_[index_of(machine_id(machine))];
  detail::check_capacity(changed.id, capacity);
  capacity.swap(changed.capacity);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_labels(std::string_view machine, Labels labels) {
  Machine<Time>& changed = machines_[index_of(machine_id(machine))];
  detail::check_labels("machine", changed.id, labels);
  labels.swap(changed.labels);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_demand(std::string_view job, ByResource demand) {
  const JobId id = job_id(job);
  detail::check_demand(name(id), demand);
  needs_.set_demand(id, std::move(demand));
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_job_labels(std::string_view job, Labels labels) {
  const JobId id = job_id(job);
  detail::check_labels("job", name(id), labels);
  needs_.set_labels(id, std::move(labels));
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_group(std::string_view job, std::string group) {
  const JobId id = job_id(job);
  if (group != this->group(id)) states_[index_of(id)].leader = false;
  needs_.set_group(id, std::move(group));
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_together(std::string_view job, std::string together) {
  const JobId id = job_id(job);
  needs_.set_together(id, std::move(together));
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_spread(std::vector<Spread> spread) {
  detail::NameIndex labels;
  for (const Spread& rule : spread) {
    if (rule.label.empty()) throw InvalidInput("spread: a label has an empty name");
    if (labels.find(rule.label)) throw InvalidInput("spread names '" + rule.label + "' twice");
    if (rule.max.value_or(1) < 1)
      throw InvalidInput("spread over '" + rule.label + "': max must be at least 1");
    labels.add(rule.label);
  }
  spread_ = std::move(spread);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_even(std::vector<Even> measures) {
  detail::check_even(measures);
  even_ = std::move(measures);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_leader_even(std::vector<Even> measures) {
  detail::check_even(measures);
  leader_even_ = std::move(measures);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_leaders(const std::vector<JobId>& leaders) {
  detail::NameIndex groups;
  for (const JobId job : leaders) {
    if (!contains(job)) throw InvalidInput("leaders: there is a job that the instance lacks");
    if (group(job).empty()) fail(name(job), "a leader needs a group");
    if (groups.find(group(job))) fail(name(job), "group '" + group(job) + "' has another leader");
    groups.add(group(job));
  }
  for (detail::Index job = 0; job < detail::count_of(states_); ++job) {
    if (states_[job].leader && groups.find(group(JobId{job}))) states_[job].leader = false;
  }
  for (const JobId job : leaders) states_[index_of(job)].leader = true;
}

template <Scalar Time, Scalar Cost>
Number Instance<Time, Cost>::demand(JobId job, MachineId machine, std::string_view resource) const {
  if (resource == detail::job_count_resource) return 1;
  if (resource != detail::length_resource) {
    const Number* amount = detail::value_named(demand(job), resource);
    return amount != nullptr ? *amount : Number();
  }
  if (lengths_.entries(job).empty()) return length(job, machine);
  for (const auto& [where, amount] : lengths_.entries(job)) {
    if (where == machine) return amount;
  }
  return 0;
}

template <Scalar Time, Scalar Cost>
std::vector<std::string> Instance<Time, Cost>::resources() const {
  detail::NameIndex names;
  for (const Machine<Time>& machine : machines_) {
    for (const auto& [resource, amount] : machine.capacity) names.number_of(resource);
  }
  std::vector<std::string> ordered;
  for (const detail::Index number : names.numbers()) ordered.push_back(names.name(number));
  return ordered;
}

}  // namespace resched
