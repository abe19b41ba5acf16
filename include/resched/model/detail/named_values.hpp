// Capacities, demands and labels: short lists of names and values.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/job.hpp"

namespace resched::detail {

inline constexpr std::string_view job_count_resource = "jobs";
inline constexpr std::string_view length_resource = "length";
/// The solvers keep a number for each job and resource.
inline constexpr std::size_t resource_limit = 256;

/// Null if the list lacks the name.
template <std::copyable Value>
const Value* value_named(const std::vector<std::pair<std::string, Value>>& list,
                         std::string_view name) {
  for (const auto& [key, value] : list) {
    if (key == name) return &value;
  }
  return nullptr;
}

template <std::copyable Value>
void set_named(std::vector<std::pair<std::string, Value>>& list, const std::string& name,
               Value value) {
  std::erase_if(list,
                [&](const std::pair<std::string, Value>& entry) { return entry.first == name; });
  list.emplace_back(name, std::move(value));
}

/// What is wrong with the list's names, or nothing.
template <std::copyable Value>
std::string flaw_in_names(const std::vector<std::pair<std::string, Value>>& list) {
  if (list.size() > resource_limit) return "has more than the limit of 256 names";
  for (const auto& [name, value] : list) {
    if (name.empty()) return "has an empty name";
    if (value_named(list, name) != &value) return "names '" + name + "' twice";
  }
  return {};
}

inline std::string flaw_in_amounts(const ByResource& amounts) {
  for (const auto& [name, amount] : amounts) {
    if (amount < 0) return "of '" + name + "' must not be negative";
  }
  return flaw_in_names(amounts);
}

/// The most that fits under a capacity. That of a count is whole, whatever has scaled it.
inline Number usable(std::string_view resource, const Number& capacity) {
  return resource == job_count_resource ? Number::fraction(capacity.floor()) : capacity;
}

inline void check_capacity(const std::string& machine, const ByResource& capacity) {
  const std::string flaw = flaw_in_amounts(capacity);
  if (!flaw.empty()) throw InvalidInput("machine '" + machine + "': capacity " + flaw);
}

inline void check_demand(const std::string& job, const ByResource& demand) {
  if (demand.empty()) return;
  std::string flaw = flaw_in_amounts(demand);
  for (const std::string_view name : {job_count_resource, length_resource}) {
    if (value_named(demand, name) != nullptr)
      flaw = "names '" + std::string(name) + "', which is built in; leave it out or rename it";
  }
  if (!flaw.empty()) throw InvalidInput("job '" + job + "': demand " + flaw);
}

inline void check_labels(const char* kind, const std::string& owner, const Labels& labels) {
  if (labels.empty()) return;
  std::string flaw = flaw_in_names(labels);
  for (const auto& [name, value] : labels) {
    if (value.empty()) flaw = "has no value for '" + name + "'";
  }
  if (!flaw.empty()) throw InvalidInput(kind + (" '" + owner) + "': labels " + flaw);
}

/// As it is typed in a flag: "jobs/topic@length".
inline std::string measure_name(const Even& measure) {
  return measure.of + (measure.per.empty() ? "" : "/") + measure.per +
         (measure.by.empty() ? "" : "@") + measure.by;
}

/// The resource whose capacities set the measure's shares.
inline const std::string& shared_by(const Even& measure) {
  return measure.by.empty() ? measure.of : measure.by;
}

inline void check_even(const std::vector<Even>& measures) {
  constexpr std::int64_t largest = 1'000'000'000'000;
  if (measures.size() > resource_limit)
    throw InvalidInput("even: more than the limit of 256 measures");
  for (const Even& measure : measures) {
    if (measure.of.empty()) throw InvalidInput("even: a measure has no 'of'");
    for (const auto& [field, amount] :
         {std::pair("tolerance", measure.tolerance), std::pair("weight", measure.weight)}) {
      if (amount < 0 || amount > largest)
        throw InvalidInput("even '" + measure_name(measure) + "': the " + field +
                           (amount < 0 ? " must not be negative" : " must not exceed 10^12"));
    }
  }
}

}  // namespace resched::detail
