// What a rack has to hold, whatever the schedule.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// By place: what it must hold in the dimension, because groups have too little room elsewhere.
inline std::vector<Ticks> shares_of_places(const Problem& problem, Index dimension) {
  const Groups& groups = problem.groups;
  std::vector<Ticks> shares(groups.first_place.back());
  std::vector<Ticks> sizes;
  for (Index level = 0; level < groups.levels; ++level) {
    const Index places = groups.first_place[level + 1] - groups.first_place[level];
    Ticks share = 0;
    for (Index group = 0; group < groups.count(); ++group) {
      const Ticks elsewhere = Ticks{places - 1} * groups.usual_most(group, level);
      const Ticks bound_here = count_of(groups.members[group]) - elsewhere;
      if (bound_here <= 0 || groups.is_excused(group)) continue;
      sizes.clear();
      for (const Index job : groups.members[group])
        sizes.push_back(groups.owns(group, sizes.size()) ? problem.least_size(job, dimension) : 0);
      sort_descending(sizes);
      share = std::accumulate(sizes.end() - bound_here, sizes.end(), share);
    }
    std::fill_n(shares.begin() + groups.first_place[level], places, share);
  }
  return shares;
}

}  // namespace resched::detail
