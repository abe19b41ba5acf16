// The data tiers of Elasticsearch and OpenSearch, which become pools. Elasticsearch keeps them in a
// node's roles. Without those, they are by custom an attribute with values such as "hot".
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/plan.hpp"
#include "resched/io/tables/machine_table.hpp"

namespace resched::detail {

inline constexpr const char* tier_label = "tier";

/// From the letters of Elasticsearch's roles: "hot+content". The role "d" takes any tier's shards.
inline std::string tier_of_roles(const std::string& roles) {
  if (roles.find('d') != std::string::npos) return "any";
  constexpr std::array<std::pair<char, std::string_view>, 5> tiers = {
      {{'h', "hot"}, {'w', "warm"}, {'c', "cold"}, {'f', "frozen"}, {'s', "content"}}};
  std::string name;
  for (const auto& [letter, tier] : tiers) {
    if (roles.find(letter) != std::string::npos) name.append(name.empty() ? "" : "+").append(tier);
  }
  return name;
}

/// The attribute that is called "tier", or else one that has only tiers as values; or empty.
inline std::string tier_attribute(const MachineTable& nodes) {
  if (nodes.column(" tier ")) return tier_label;
  for (std::size_t column = 1; column < nodes.header.size(); ++column) {
    const auto names_tier = [&](const MachineTable::Row& row) {
      return row.cells[column].empty() ||
             is_among(lowered_case(row.cells[column]), " hot warm cold frozen ");
    };
    if (std::all_of(nodes.rows.begin(), nodes.rows.end(), names_tier)) return nodes.header[column];
  }
  return "";
}

/// Makes pools of the label's values, if there are several. Of the nodes that lack it, those that
/// are `known` form one more; nothing says where any other belongs.
inline bool pool_tiers(io::FileInstance& instance, const std::string& label,
                       const std::set<std::string>& known) {
  const std::string no_tier = "untiered";
  std::set<std::string> tiers;
  for (const MachineId id : instance.machines()) {
    const std::string* tier = value_named(instance.machine(id).labels, label);
    if (tier != nullptr || known.contains(instance.name(id)))
      tiers.insert(tier != nullptr ? *tier : no_tier);
  }
  if (label.empty() || tiers.size() < 2) return false;
  for (const MachineId id : instance.machines()) {
    Labels labels = instance.machine(id).labels;
    if (value_named(labels, label) != nullptr || !known.contains(instance.name(id))) continue;
    labels.emplace_back(label, no_tier);
    instance.set_labels(instance.name(id), std::move(labels));
  }
  instance.set_within(label);
  return true;
}

}  // namespace resched::detail
