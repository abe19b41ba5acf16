// Warnings about capacities: missing ones, misspelt ones, and a cluster without any room.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/audit/rules.hpp"
#include "resched/model/detail/known_names.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/warning.hpp"

namespace resched::detail {

inline std::string no_capacity_words(const std::vector<std::string>& machines) {
  return "no capacity is given for " + listed(machines) + ", so there is no limit there";
}

template <Scalar Time, Scalar Cost>
class CapacityWarnings {
 public:
  CapacityWarnings(const Instance<Time, Cost>& instance, std::vector<Warning>& found)
      : instance_(instance), found_(found), resources_(instance.resources()) {
    for (const MachineId id : instance.machines()) {
      if (!instance.machine(id).removed) machines_.push_back(id);
    }
  }

  void run() {
    if (resources_.empty()) return;
    const std::vector<MachineId> bare =
        machines_with([](const ByResource& capacity) { return capacity.empty(); });
    if (!bare.empty())
      found_.push_back(
          {Warning::Kind::no_limit, no_capacity_words(names_of(instance_, bare)), bare});
    const std::vector<std::string> demanded = demanded_resources(instance_);
    for (const std::string& resource : resources_) {
      std::ranges::binary_search(demanded, resource) ? check_limited(resource)
                                                     : check_spelling(resource, demanded);
    }
    if (instance_.broken_allowed()) check_room();
  }

 private:
  template <std::predicate<const ByResource&> Test>
  [[nodiscard]] std::vector<MachineId> machines_with(const Test& holds) const {
    std::vector<MachineId> chosen;
    for (const MachineId id : machines_) {
      if (holds(instance_.machine(id).capacity)) chosen.push_back(id);
    }
    return chosen;
  }

  [[nodiscard]] std::vector<MachineId> limiting(const std::string& resource) const {
    return machines_with(
        [&](const ByResource& capacity) { return value_named(capacity, resource) != nullptr; });
  }

  void check_limited(const std::string& resource) {
    const std::vector<MachineId> lacking = machines_with([&](const ByResource& capacity) {
      return !capacity.empty() && value_named(capacity, resource) == nullptr;
    });
    if (lacking.empty() || limiting(resource).empty()) return;
    found_.push_back({Warning::Kind::no_limit,
                      "there is no limit in " + cited(resource) + " on " +
                          listed(names_of(instance_, lacking)) + ", where other machines have one",
                      lacking});
  }

  void check_spelling(const std::string& resource, const std::vector<std::string>& demanded) {
    std::vector<std::string> lower(demanded.size());
    std::ranges::transform(demanded, lower.begin(), lowered_case);
    const std::vector<std::string_view> known(lower.begin(), lower.end());
    const auto [near, edits] = nearest(resource, known);
    // Short names are close without any slip, as "gpu" is to "cpu".
    const bool is_slip =
        edits <= (near.size() > 4 ? 2 : 0) || std::ranges::is_permutation(near, resource);
    const std::vector<MachineId> machines = limiting(resource);
    if (!is_slip || machines.empty()) return;
    const std::string& meant = demanded[std::ranges::find(known, near) - known.begin()];
    found_.push_back({Warning::Kind::misspelt_resource,
                      "no job demands " + cited(resource) + ", a capacity of " +
                          listed(names_of(instance_, machines)) + "; it looks like " + cited(meant),
                      machines});
  }

  /// Of the jobs that take any of it; nothing if none does.
  [[nodiscard]] std::optional<Number> least_demand(const std::string& resource) const {
    std::optional<Number> least;
    for (const JobId job : instance_.jobs()) {
      const Number amount =
          instance_.demand(job, instance_.home(job).value_or(MachineId{}), resource);
      if (amount > 0) least = std::min(least.value_or(amount), amount);
    }
    return least;
  }

  void check_room() {
    const std::vector<std::vector<Number>> usage =
        usage_in(instance_, instance_.present(), resources_);
    for (std::size_t index = 0; index < resources_.size(); ++index) {
      const std::string& resource = resources_[index];
      const std::optional<Number> least = least_demand(resource);
      bool is_full = least.has_value();
      Number held;
      Number room;
      for (const MachineId id : machines_) {
        const Number* capacity = value_named(instance_.machine(id).capacity, resource);
        is_full = is_full && capacity != nullptr && usage[index_of(id)][index] + *least > *capacity;
        if (!is_full) break;
        held += usage[index_of(id)][index];
        room += *capacity;
      }
      if (is_full && room > 0)
        report_full(resource, held / room * instance_.units().fill_of(resource));
    }
  }

  void report_full(const std::string& resource, const Number& fullness) {
    constexpr Wide step = 25;  // Per cent.
    const Wide fill = ((fullness * 100).floor() / step + 1) * step;
    found_.push_back({Warning::Kind::no_room, "no machine has room for more " + cited(resource) +
                                                  ", so none can be relieved of it; --fill " +
                                                  digits_of(fill) + "% makes some"});
  }

  const Instance<Time, Cost>& instance_;
  std::vector<Warning>& found_;
  std::vector<std::string> resources_;
  std::vector<MachineId> machines_;  ///< Those not removed.
};

}  // namespace resched::detail
