// --capacity and --fill, and the spare machines that go with them where none are named.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "resched/io/problem/flag_values.hpp"

namespace resched::detail {

/// The pairs of "cpu=32,memory=1tb", in the names that the instance has. A bare amount has none.
inline std::vector<std::pair<std::string, std::string>> amounts_by_resource(
    const std::string& flag, const std::string& text, const io::FileInstance& instance) {
  const std::vector<std::string> known = known_resources(instance);
  std::vector<std::pair<std::string, std::string>> pairs;
  for (const std::string& pair : names_from(flag, text)) {
    const std::size_t sign = pair.rfind('=');
    std::string name;
    if (sign != std::string::npos) {
      name = name_meant(std::string(trimmed(std::string_view(pair).substr(0, sign))), known);
      check_known(flag, "resource", name, known);
    }
    pairs.emplace_back(name, trimmed(std::string_view(pair).substr(name.empty() ? 0 : sign + 1)));
  }
  return pairs;
}

/// "length=10min,cpu=32", in the instance's units. A bare amount is a length.
inline ByResource capacity_from(const std::string& text, const io::FileInstance& instance,
                                const std::function<void(const std::string&)>& note) {
  const std::string flag = "--capacity";
  ByResource capacity;
  for (const auto& [given, amount] : amounts_by_resource(flag, text, instance)) {
    if (given.empty() && !is_quantity(amount))
      throw InvalidInput(flag + ": expected such as length=10min or cpu=32, not " + cited(amount));
    const std::string name = given.empty() ? std::string(length_resource) : given;
    if (value_named(capacity, name) != nullptr)
      throw InvalidInput(flag + " names " + cited(name) + " twice");
    const Unit unit = instance.units().of_resource(name);
    if (name == job_count_resource) {
      capacity.emplace_back(name, plain_from(flag, amount, "it counts jobs"));
    } else if (is_thousandths(name, unit, amount)) {
      const std::string digits = amount.substr(0, amount.size() - 1);
      capacity.emplace_back(name, (quantity_from(flag, digits).amount / 1000).reduced());
    } else {
      capacity.emplace_back(name, amount_from(flag, amount, unit, note));
    }
  }
  return capacity;
}

/// Each machine keeps its capacities in the other resources.
inline void give_capacity(io::FileInstance& instance, const ByResource& capacity) {
  for (const MachineId id : instance.machines()) {
    ByResource own = instance.machine(id).capacity;
    for (const auto& [name, amount] : capacity) set_named(own, name, amount);
    instance.set_capacity(instance.name(id), std::move(own));
  }
}

inline ByResource filled(ByResource capacity, const ByResource& fill) {
  for (auto& [name, amount] : capacity) {
    if (const Number* share = value_named(fill, name)) amount = (amount * *share).reduced();
  }
  return capacity;
}

/// "80%" for every resource, or "cpu=90%,memory=80%". A bare share goes to those not named.
inline ByResource fill_from(const std::string& text, const io::FileInstance& instance,
                            const std::function<void(const std::string&)>& note) {
  const std::string flag = "--fill";
  // A lone share may have a decimal comma.
  const bool is_lone = text.find('=') == std::string::npos;
  ByResource given;
  for (const auto& [name, amount] :
       is_lone ? Labels{{"", text}} : amounts_by_resource(flag, text, instance)) {
    if (value_named(given, name) != nullptr)
      throw InvalidInput(flag + " has two shares for " +
                         (name.empty() ? "all resources" : cited(name)));
    given.emplace_back(name, amount_from(flag, amount, {Dimension::ratio, 1}, note));
    if (given.back().second == 0) throw InvalidInput(flag + ": must be above 0");
  }
  ByResource fill;
  for (const std::string& name : known_resources(instance)) {
    const Number* share = value_named(given, name);
    if (share == nullptr) share = value_named(given, "");
    if (share != nullptr) fill.emplace_back(name, *share);
  }
  return fill;
}

/// Scales the capacities, and notes that in the units. Throws if that changes none.
inline void apply_fill(io::FileInstance& instance, const ByResource& fill) {
  Units units = instance.units();
  for (const std::string& name : instance.resources()) {
    if (const Number* share = value_named(fill, name)) units.fill.emplace_back(name, *share);
  }
  if (units.fill.empty())
    throw InvalidInput("--fill scales the capacities, and no machine has one" +
                       std::string(instance.resources().empty() ? "" : " that it names") +
                       "; give --capacity");
  for (const MachineId id : instance.machines())
    instance.set_capacity(instance.name(id), filled(instance.machine(id).capacity, fill));
  instance.set_units(units);
}

/// So many machines of this capacity hold all the jobs, if any number do. Under first fit, a job
/// opens a machine only if it fills half of that, or each other is half full or has its group.
inline Index enough_machines(const io::FileInstance& instance, const ByResource& capacity) {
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

}  // namespace resched::detail
