// The warning about a plan that gathers a group's jobs in one rack, zone or host, where no rule
// asks to spread them.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/detail/known_names.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/warning.hpp"

namespace resched::detail {

/// Whether the machines with one value of the label can fail together, as far as its name tells.
inline bool names_failure_domain(const std::string& label) {
  const std::string words = spaced_words(label);
  const std::initializer_list<std::string_view> domains = {
      "az",   "cabinet",    "chassis", "datacenter", "datacentre", "dc",  "fault", "failure",
      "host", "hypervisor", "rack",    "region",     "room",       "row", "site",  "zone"};
  return std::ranges::any_of(domains, [&](std::string_view word) { return is_among(word, words); });
}

template <Scalar Time, Scalar Cost>
class LostSpread {
 public:
  LostSpread(const Instance<Time, Cost>& instance, const Schedule& schedule) : instance_(instance) {
    for (const std::string& label : machine_labels(instance)) {
      const bool is_ruled = std::ranges::count(instance.spread(), label, &Spread::label) > 0;
      if (!is_ruled && label != instance.within() && names_failure_domain(label))
        labels_.push_back(label);
    }
    for (const MachineId machine :
         labels_.empty() ? std::vector<MachineId>() : instance.machines()) {
      for (const JobId job : schedule[machine]) {
        if (instance.contains(job) && !instance.group(job).empty())
          groups_[instance.group(job)].push_back({job, machine});
      }
    }
  }

  void add_to(std::vector<Warning>& found) const {
    for (const std::string& label : labels_) {
      const Wide values = count_values(label);
      std::size_t gathered = 0;
      Warning warning{Warning::Kind::spread_lost};
      for (const auto& [group, places] : groups_) {
        const std::string* value = crowded_value(places, label, values);
        if (value == nullptr || gathered++ > 0) continue;
        warning.text = cited(group) + " in " + cited(*value);
        for (const Placement& place : places) {
          const std::string* own = value_of(place.machine, label);
          if (own != nullptr && *own == *value) warning.machines.push_back(place.machine);
        }
      }
      if (gathered == 0) continue;
      std::string text = "the plan puts copies that were apart into one " + label;
      text.append(", in ")
          .append(counted(gathered, "group"))
          .append(" such as ")
          .append(warning.text);
      warning.text = text.append("; --spread ").append(label).append(" keeps them apart");
      found.push_back(std::move(warning));
    }
  }

 private:
  [[nodiscard]] const std::string* value_of(std::optional<MachineId> id,
                                            const std::string& label) const {
    return id ? value_named(instance_.machine(*id).labels, label) : nullptr;
  }

  [[nodiscard]] Wide count_values(const std::string& label) const {
    std::set<std::string_view> values;
    for (const MachineId id : instance_.machines()) {
      const std::string* value = value_of(id, label);
      if (value != nullptr && !instance_.machine(id).removed) values.insert(*value);
    }
    return std::max<Wide>(1, std::ssize(values));
  }

  /// One under which the group ends up with more jobs than before, and than a spread would allow.
  [[nodiscard]] const std::string* crowded_value(const std::vector<Placement>& places,
                                                 const std::string& label, Wide values) const {
    const auto stays = [&](const Placement& place) {
      return instance_.home(place.job) == place.machine;
    };
    if (std::ranges::all_of(places, stays)) return nullptr;
    std::map<std::string_view, Wide> before;
    std::map<std::string_view, Wide> after;
    for (const Placement& place : places) {
      if (const std::string* value = value_of(instance_.home(place.job), label)) ++before[*value];
    }
    const Wide usual = ceil_div(std::ssize(places), values);
    for (const Placement& place : places) {
      const std::string* value = value_of(place.machine, label);
      if (value != nullptr && ++after[*value] > std::max(usual, before[*value])) return value;
    }
    return nullptr;
  }

  const Instance<Time, Cost>& instance_;
  std::vector<std::string> labels_;
  std::map<std::string_view, std::vector<Placement>> groups_;
};

}  // namespace resched::detail
