// What a machine or a rack has to hold and can hold, because it takes only so many of each group.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/rules/groups/limits.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// One level of the limits.
class GroupDivision final : public Division {
 public:
  GroupDivision(const GroupLimits& groups, Index level) : groups_(groups), level_(level) {
    label = groups.labels[level];
    purpose = "to keep the groups apart";
    places = groups.places_in(level);
    for (Index machine = 0; machine < groups.places_in(0); ++machine)
      place_of.push_back(groups.place(machine, level) - groups.first_place[level]);
  }

  [[nodiscard]] Ticks least_load(const Problem& problem, Index dimension) const override {
    Ticks load = 0;
    std::vector<Ticks> sizes;
    for (Index group = 0; group < groups_.count(); ++group) {
      const Ticks count = bound_here(group, places);
      if (count == 0) continue;
      sizes.clear();
      for (const Index job : groups_.members[group])
        sizes.push_back(groups_.owns(group, sizes.size()) ? problem.least_size(job, dimension) : 0);
      sort_descending(sizes);
      load = std::accumulate(sizes.end() - count, sizes.end(), load);
    }
    return load;
  }

  [[nodiscard]] Ticks least_machines(Index usable_places) const override {
    Ticks most = 0;
    for (Index group = 0; group < groups_.count(); ++group)
      most = std::max(most, bound_here(group, usable_places));
    return most;
  }

  /// A place can hold the largest of each group, and must hold the smallest that the others cannot.
  [[nodiscard]] Holding holding(Amounts amounts, Index usable_places) const override {
    Holding held;
    std::vector<std::pair<Index, Ticks>> copies;  // Group and amount.
    for (const auto& [job, amount] : amounts) {
      const std::span<const Index> own = groups_.of_job[job];
      if (own.size() == 1 && !groups_.is_excused(own.front())) {
        copies.emplace_back(own.front(), amount);
      } else {
        held.most += amount;
      }
    }
    std::sort(copies.begin(), copies.end());
    const auto has_group = [&](std::size_t entry, std::size_t other) {
      return other < copies.size() && copies[other].first == copies[entry].first;
    };
    for (std::size_t entry = 0; entry < copies.size(); ++entry) {
      const auto limit = static_cast<std::size_t>(groups_.usual_most(copies[entry].first, level_));
      if (!has_group(entry, entry + limit)) held.most += copies[entry].second;
      if (has_group(entry, entry + limit * (usable_places - 1))) held.least += copies[entry].second;
    }
    held.least = std::min(held.least, held.most);
    return held;
  }

 private:
  /// The group's jobs that are left once all the other places are full.
  [[nodiscard]] Ticks bound_here(Index group, Index usable_places) const {
    const Ticks elsewhere = Ticks{usable_places - 1} * groups_.usual_most(group, level_);
    const Ticks left = count_of(groups_.members[group]) - elsewhere;
    return left <= 0 || groups_.is_excused(group) ? 0 : left;
  }

  const GroupLimits& groups_;
  Index level_;
};

}  // namespace resched::detail
