// Numbers an instance's groups and their places, and finds where their jobs are now.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/sets.hpp"
#include "resched/model/detail/rule_checks.hpp"
#include "resched/model/instance.hpp"
#include "resched/rules/groups/limits.hpp"

namespace resched::detail {

/// With a level for each of the rules. It has no group if the instance has none of several jobs.
template <Scalar Time, Scalar Cost>
GroupLimits group_limits_in(const Instance<Time, Cost>& instance, const Lowered& lowered,
                            const std::vector<Spread>& rules) {
  auto [of_job, count] =
      number_sets(lowered, [&](JobId job) -> const std::string& { return instance.group(job); });
  GroupLimits groups;
  if (count == 0) return groups;
  groups.of_job = std::move(of_job);
  groups.members = groups.of_job.inverse(count);
  groups.levels = count_of(rules);
  groups.first_place = {0};
  groups.places.resize(lowered.machine_ids.size() * rules.size());
  groups.stated.resize(count * rules.size());
  for (Index level = 0; level < groups.levels; ++level) {
    const Spread& rule = rules[level];
    const Index first = groups.first_place.back();
    NameIndex names;
    for (std::size_t machine = 0; machine < lowered.machine_ids.size(); ++machine)
      groups.places[machine * rules.size() + level] =
          first + names.number_of(
                      *name_of_place(instance.machine(lowered.machine_ids[machine]), rule.label));
    groups.labels.push_back(rule.label);
    groups.first_place.push_back(first + names.size());
    for (Index group = 0; group < count; ++group) {
      const auto even = static_cast<int>(ceil_div(count_of(groups.members[group]), names.size()));
      groups.stated[group * rules.size() + level] = rule.max.value_or(even);
    }
  }
  return groups;
}

/// The places in which the jobs are now.
struct Origins {
  /// None of the places: a rack in which all machines are removed.
  static constexpr Index gone = -1;
  /// For a job that does not come from one place: it is new, or merged from several.
  static constexpr Index none = -2;

  Index levels = 1;
  std::vector<Index> places{};  ///< By job and level.

  [[nodiscard]] Index of(Index job, Index level) const {
    return places[static_cast<std::size_t>(job) * levels + level];
  }
};

/// A removed machine's jobs count in its rack until they have left.
template <Scalar Time, Scalar Cost>
Origins origins_in(const Instance<Time, Cost>& instance, const Lowered& lowered,
                   const GroupLimits& groups) {
  const std::vector<Index>& homes = lowered.problem.home;
  Origins origins{groups.levels, std::vector<Index>(homes.size() * groups.levels)};
  for (Index level = 0; level < groups.levels; ++level) {
    const auto name = [&](MachineId id) {
      return name_of_place(instance.machine(id), groups.labels[level]);
    };
    NameIndex names;
    for (const MachineId id : lowered.machine_ids) names.number_of(*name(id));
    std::vector<Index> places(lowered.machine_ids.size() + lowered.removed_ids.size());
    for (const MachineId id : instance.machines()) {
      const std::optional<Index> number =
          name(id) == nullptr ? std::nullopt : names.find(*name(id));
      places[index_of(id)] = number ? groups.first_place[level] + *number : Origins::gone;
    }
    for (std::size_t job = 0; job < homes.size(); ++job)
      origins.places[job * groups.levels + level] =
          homes[job] == no_home ? Origins::none : places[index_of(lowered.machine_id(homes[job]))];
  }
  return origins;
}

/// For each group and level in order, calls visit(group, level, full, held). `full` lists in order
/// the places where the group is at its limit or beyond, and `held` has its jobs by place.
template <std::invocable<Index, Index, const std::vector<Index>&, const std::vector<Index>&> Visit>
void for_each_full(const GroupLimits& groups, const Origins& origins, const Visit& visit) {
  std::vector<Index> held(groups.first_place.back());
  std::vector<Index> full;
  for (Index group = 0; group < groups.count(); ++group) {
    for (Index level = 0; level < groups.levels; ++level, full.clear()) {
      for (const Index job : groups.members[group]) {
        const Index place = origins.of(job, level);
        if (place >= 0 && ++held[place] == groups.usual_most(group, level)) full.push_back(place);
      }
      std::sort(full.begin(), full.end());
      visit(group, level, full, held);
      for (const Index job : groups.members[group]) {
        if (const Index place = origins.of(job, level); place >= 0) held[place] = 0;
      }
    }
  }
}

/// Raises each limit that the present placement exceeds to its present level.
inline void excuse_present(GroupLimits& groups, const Origins& origins) {
  const auto excuse = [&](Index group, Index level, const std::vector<Index>& full,
                          const std::vector<Index>& held) {
    for (const Index place : full) {
      if (held[place] > groups.usual_most(group, level))
        groups.raised.push_back({group, place, held[place]});
    }
  };
  for_each_full(groups, origins, excuse);
}

}  // namespace resched::detail
