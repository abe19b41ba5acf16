// Keeps room spare on the machines, and adds as many machines as the jobs may need.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "resched/model/detail/machine_names.hpp"

namespace resched {

namespace detail {

inline ByResource filled(ByResource capacity, const ByResource& fill) {
  for (auto& [name, amount] : capacity) {
    if (const Number* share = value_named(fill, name)) amount = (amount * *share).reduced();
  }
  return capacity;
}

/// So many machines of this capacity hold all the jobs, if any number do. Under first fit, a job
/// opens a machine only if it fills half of that, or each other is half full or has its group.
template <Scalar Time, Scalar Cost>
Index enough_machines(const Instance<Time, Cost>& instance, const ByResource& capacity) {
  const std::vector<JobId> jobs = instance.jobs();
  NameIndex groups;
  std::vector<Index> sizes{1};
  double halves = 0;
  for (const JobId job : jobs) {
    for (const auto& [name, most] : capacity) {
      if (most > 0) halves += 2 * instance.demand(job, {}, name).to_double() / most.to_double();
    }
    if (instance.group(job).empty()) continue;
    // A set that stays together may meet several groups.
    if (!instance.together(job).empty()) return count_of(jobs);
    const Index group = groups.number_of(instance.group(job));
    sizes.resize(groups.size() + 1);
    ++sizes[group];
  }
  const double enough = std::ceil(halves) + *std::max_element(sizes.begin(), sizes.end());
  return static_cast<Index>(std::min<double>(enough, count_of(jobs)));
}

}  // namespace detail

/// Scales the capacities by these shares, such as 0.8 for "memory". Tables and pages go on showing
/// the true ones. Throws if no machine has a capacity that `fill` names.
template <Scalar Time, Scalar Cost>
void apply_fill(Instance<Time, Cost>& instance, const ByResource& fill) {
  Units units = instance.units();
  bool changes = false;
  for (const std::string& name : instance.resources()) {
    const Number* share = detail::value_named(fill, name);
    if (share == nullptr) continue;
    if (*share <= 0) throw InvalidInput("the fill of '" + name + "' must be above 0");
    detail::set_named(units.fill, name, (units.fill_of(name) * *share).reduced());
    changes = true;
  }
  if (!changes)
    throw InvalidInput("--fill scales the capacities, and no machine has one" +
                       std::string(instance.resources().empty() ? "" : " that it names") +
                       "; give --capacity");
  for (const MachineId id : instance.machines())
    instance.set_capacity(instance.name(id), detail::filled(instance.machine(id).capacity, fill));
  instance.set_units(units);
}

/// Adds machines of this capacity, so many that they alone hold all the jobs if any number does.
/// Objective::machines then tells how many it takes, and uses the first of them.
template <Scalar Time, Scalar Cost>
std::vector<MachineId> add_spare_machines(Instance<Time, Cost>& instance,
                                          const ByResource& capacity) {
  std::vector<MachineId> added;
  for (const std::string& id :
       detail::next_names(instance, detail::enough_machines(instance, capacity)))
    added.push_back(instance.add_machine({.id = id, .capacity = capacity}));
  return added;
}

}  // namespace resched
