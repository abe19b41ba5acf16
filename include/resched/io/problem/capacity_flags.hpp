// Reads the values of --capacity and --fill.
#pragma once

#include <algorithm>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "resched/io/problem/flag_values.hpp"
#include "resched/io/problem/measures.hpp"
#include "resched/model/capacities.hpp"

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

}  // namespace resched::detail
