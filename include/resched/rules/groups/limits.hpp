// The limits on the jobs of each group in one place. Groups and spread both come down to these.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

/// A place is a machine, or one value of a label. Level 0 has the machines as its places, and each
/// further level has the values of one label. Places are numbered through all the levels.
struct GroupLimits {
  struct Raised {
    Index group;
    Index place;
    Index most;

    friend auto operator<=>(const Raised&, const Raised&) = default;
  };

  Lists of_job;   ///< A merged job may be in several, and in one several times.
  Lists members;  ///< By group.
  Index levels = 1;
  std::vector<std::string> labels;  ///< By level; empty for that of the machines.
  std::vector<Index> first_place;   ///< By level, with the number of places at the end.
  std::vector<Index> places;        ///< By machine and level.
  std::vector<Index> stated;        ///< By group and level: the most jobs in one place.
  Array<Raised> raised;             ///< In order: what the present placement is excused.

  [[nodiscard]] Index count() const { return members.size(); }
  [[nodiscard]] bool has(Index job) const { return !of_job[job].empty(); }
  [[nodiscard]] Index place(Index machine, Index level) const {
    return places[static_cast<std::size_t>(machine) * levels + level];
  }
  [[nodiscard]] Index places_in(Index level) const {
    return first_place[level + 1] - first_place[level];
  }
  [[nodiscard]] Index usual_most(Index group, Index level) const {
    return stated[static_cast<std::size_t>(group) * levels + level];
  }
  [[nodiscard]] Index most(Index group, Index level, Index where) const {
    const Raised* found = std::lower_bound(raised.begin(), raised.end(), Raised{group, where, 0});
    const bool excused = found != raised.end() && found->group == group && found->place == where;
    return excused ? found->most : usual_most(group, level);
  }
  [[nodiscard]] bool exceeds(Index group, Index level, Index where, Index held) const {
    return held > usual_most(group, level) && held > most(group, level, where);
  }
  [[nodiscard]] bool is_excused(Index group) const {
    const Raised* found = std::lower_bound(raised.begin(), raised.end(), Raised{group, 0, 0});
    return found != raised.end() && found->group == group;
  }
  /// A merged job may stand in several lists of members, and twice in one. So that a sum over the
  /// groups counts it once, just one of those entries owns it.
  [[nodiscard]] bool owns(Index group, std::size_t entry) const {
    const std::span<const Index> jobs = members[group];
    return of_job[jobs[entry]].front() == group && (entry == 0 || jobs[entry - 1] != jobs[entry]);
  }
  [[nodiscard]] bool share_one(Index job, Index other) const {
    return std::find_first_of(of_job[job].begin(), of_job[job].end(), of_job[other].begin(),
                              of_job[other].end()) != of_job[job].end();
  }
};

}  // namespace resched::detail
