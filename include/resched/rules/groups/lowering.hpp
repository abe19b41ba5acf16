// Numbers an instance's groups, and the places that they are spread over.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/lowered.hpp"

namespace resched::detail {

/// Numbers names as they come. They mostly come in order, and then need no index.
class SetNames {
 public:
  /// The name must outlive this.
  Index number_of(const std::string& name) {
    if (index_.size() > 0) return index_.number_of(name);
    if (rising_.empty() || name_before(*rising_.back(), name)) rising_.push_back(&name);
    if (*rising_.back() == name) return count_of(rising_) - 1;
    for (const std::string* earlier : rising_) index_.add(*earlier);
    return index_.number_of(name);
  }

 private:
  Array<const std::string*> rising_;
  NameIndex index_;
};

/// For each job, the number of its set; no number if name_of_set(id) is empty or no other job's.
template <std::invocable<JobId> SetName>
std::pair<Lists, Index> number_sets(const Lowered& lowered, const SetName& name_of_set) {
  // The names are read in the order of the jobs' own,
  // because the instance is slow to visit at random.
  SetNames names;
  std::vector<Index> named;  // By index_of(job).
  std::vector<Index> sizes;
  for (const JobId job : lowered.named_jobs) {
    const std::string& name = name_of_set(job);
    if (name.empty()) continue;
    if (named.empty()) named = large_vector<Index>(lowered.named_jobs.size(), -1);
    if (index_of(job) >= named.size()) named.resize(2 * index_of(job), -1);
    const Index set = named[index_of(job)] = names.number_of(name);
    if (set == count_of(sizes)) sizes.push_back(0);
    ++sizes[set];
  }
  std::vector<Index> numbers(sizes.size(), -1);
  Index count = 0;
  Lists sets(lowered.job_ids.size(), named.empty() ? 0 : lowered.job_ids.size());
  for (const JobId job : lowered.job_ids) {
    const Index set = index_of(job) < named.size() ? named[index_of(job)] : -1;
    if (set >= 0 && sizes[set] > 1) {
      if (numbers[set] < 0) numbers[set] = count++;
      sets.add(numbers[set]);
    }
    sets.end_list();
  }
  return {std::move(sets), count};
}

template <Scalar Time, Scalar Cost>
class GroupLowering {
 public:
  GroupLowering(const Instance<Time, Cost>& instance, Lowered& lowered)
      : instance_(instance),
        lowered_(lowered),
        problem_(lowered.problem),
        groups_(problem_.groups) {}

  void run() {
    auto [of_job, count] = number_sets(
        lowered_, [&](JobId job) -> const std::string& { return instance_.group(job); });
    if (count == 0) return;
    groups_.of_job = std::move(of_job);
    groups_.members = groups_.of_job.inverse(count);
    groups_.levels = 1 + count_of(instance_.spread());
    groups_.first_place = {0};
    groups_.places.resize(static_cast<std::size_t>(problem_.machines) * groups_.levels);
    groups_.stated.resize(static_cast<std::size_t>(count) * groups_.levels);
    const bool keeps_spread = instance_.spread_kept() && !instance_.spread().empty();
    if (keeps_spread || instance_.broken_allowed())
      groups_.origins.resize(static_cast<std::size_t>(problem_.jobs) * groups_.levels);
    add_level({.max = 1});
    for (const Spread& rule : instance_.spread()) add_level(rule);
    if (!groups_.origins.empty()) survey_present(keeps_spread);
    if (!keeps_spread) groups_.origins = std::vector<Index>();
  }

 private:
  /// Without a label, each machine is a place of its own.
  void add_level(const Spread& rule) {
    const auto name_of_place = [&](MachineId id) {
      const Machine<Time>& machine = instance_.machine(id);
      return rule.label.empty() ? &machine.id : value_named(machine.labels, rule.label);
    };
    const Index level = count_of(groups_.first_place) - 1;
    const Index first = groups_.first_place.back();
    NameIndex names;
    for (Index machine = 0; machine < problem_.machines; ++machine)
      groups_.places[static_cast<std::size_t>(machine) * groups_.levels + level] =
          first + names.number_of(*name_of_place(lowered_.machine_ids[machine]));
    groups_.first_place.push_back(first + names.size());
    for (Index group = 0; group < groups_.count(); ++group) {
      const auto even = static_cast<int>(ceil_div(count_of(groups_.members[group]), names.size()));
      groups_.stated[static_cast<std::size_t>(group) * groups_.levels + level] =
          rule.max.value_or(even);
    }
    if (groups_.origins.empty()) return;
    // A removed machine's jobs count in its rack until they have left.
    std::vector<Index> places(lowered_.machine_ids.size() + lowered_.removed_ids.size());
    for (const MachineId id : instance_.machines()) {
      const std::string* name = name_of_place(id);
      const std::optional<Index> number = name == nullptr ? std::nullopt : names.find(*name);
      places[index_of(id)] = number ? first + *number : Groups::gone;
    }
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Index home = problem_.home[job];
      groups_.origins[static_cast<std::size_t>(job) * groups_.levels + level] =
          home == no_home ? Groups::no_origin : places[index_of(lowered_.machine_id(home))];
    }
  }

  /// Finds what the present placement is excused, and which places it fills.
  void survey_present(bool keeps_spread) {
    std::vector<Index> held(groups_.first_place.back());
    std::vector<Index> full;
    for (Index group = 0; group < groups_.count(); ++group) {
      for (Index level = 0; level < groups_.levels; ++level) {
        find_full_places(group, level, held, full);
        if (!keeps_spread) continue;
        // In waves a place may open as jobs leave it, unless none of them has anywhere to go.
        const Index places = groups_.first_place[level + 1] - groups_.first_place[level];
        const bool sealed = level > 0 && (!lowered_.waves || count_of(full) == places);
        groups_.sealed.push_back(sealed ? 1 : 0);
        if (level == 0) continue;
        for (const Index place : full) groups_.full.add(place);
      }
      if (keeps_spread) groups_.full.end_list();
    }
  }

  /// Lists in order where the group is at its limit or beyond. `held` is all 0 before and after.
  void find_full_places(Index group, Index level, std::vector<Index>& held,
                        std::vector<Index>& full) {
    const Index most = groups_.usual_most(group, level);
    full.clear();
    for (const Index job : groups_.members[group]) {
      const Index place = groups_.origin(job, level);
      if (place >= 0 && ++held[place] == most) full.push_back(place);
    }
    std::sort(full.begin(), full.end());
    for (const Index place : full) {
      if (instance_.broken_allowed() && held[place] > most)
        groups_.raised.push_back({group, place, held[place]});
    }
    for (const Index job : groups_.members[group]) {
      if (const Index place = groups_.origin(job, level); place >= 0) held[place] = 0;
    }
  }

  const Instance<Time, Cost>& instance_;
  const Lowered& lowered_;
  Problem& problem_;
  Groups& groups_;
};

}  // namespace resched::detail
