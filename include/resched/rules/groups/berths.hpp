// A group's room in a place, as moves take it and give it back.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <utility>

#include "resched/rules/groups/limits.hpp"
#include "resched/waves/traffic.hpp"

namespace resched::detail {

class GroupBerths {
 public:
  /// origin(job) is the place of this level in which the job is now.
  GroupBerths(const GroupLimits& groups, Index level, std::function<Index(Index)> origin)
      : groups_(groups), level_(level), origin_(std::move(origin)) {}

  void add_to(Traffic& traffic) const {
    const Array<End> ends = ends_in(traffic);
    for (const End* first = ends.begin(); first != ends.end();) {
      const End* last = first + 1;
      for (; last != ends.end() && last->group == first->group && last->place == first->place;
           ++last) {
        if (last->arrives && *last == *(last - 1)) traffic.forbidden = last->transfer;
      }
      // Where no job of the group leaves, the end state shows that all arrivals fit.
      if (!first->arrives && (last - 1)->arrives) add_berth({first, last}, traffic);
      first = last;
    }
  }

 private:
  /// One end of a grouped job's move from one place to another.
  struct End {
    Index group;
    Index place;
    bool arrives;
    Index transfer;

    // NOLINTNEXTLINE(readability-implicit-bool-conversion): in the code that is generated.
    friend auto operator<=>(const End&, const End&) = default;
  };

  [[nodiscard]] Array<End> ends_in(const Traffic& traffic) const {
    Array<End> ends;
    for (Index transfer = 0; transfer < traffic.count(); ++transfer) {
      const Index entered = groups_.place(traffic.destinations[transfer], level_);
      for (const Index job : traffic.movers[transfer]) {
        if (!groups_.has(job) || origin_(job) == entered) continue;
        ends.push_back({groups_.of_job[job].front(), entered, true, transfer});
        ends.push_back({groups_.of_job[job].front(), origin_(job), false, transfer});
      }
    }
    std::sort(ends.begin(), ends.end());
    return ends;
  }

  void add_berth(std::span<const End> ends, Traffic& traffic) const {
    const Index place = ends.front().place;
    const std::span<const Index> members = groups_.members[ends.front().group];
    const Index most = groups_.most(ends.front().group, level_, place);
    const auto lives_there = [&](Index job) { return origin_(job) == place; };
    const auto leaves = [](const End& end) { return !end.arrives; };
    // With room for one, all that are there must leave, and a large group need not be gone through.
    const auto present = most == 1 ? std::count_if(ends.begin(), ends.end(), leaves)
                                   : std::count_if(members.begin(), members.end(), lives_there);
    const Index berth = traffic.add_berth(most - present);
    for (const End& end : ends)
      (end.arrives ? traffic.claims : traffic.releases).add({end.transfer, berth, 1});
  }

  const GroupLimits& groups_;
  Index level_;
  std::function<Index(Index)> origin_;
};

}  // namespace resched::detail
