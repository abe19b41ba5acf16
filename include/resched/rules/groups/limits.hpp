// The placement rules as the algorithms see them. Jobs that stay together are one job by now, so
// two kinds are left: limits on resources, and limits on the jobs of a group in one place.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

/// Each resource counts in ticks of its own.
struct Resources {
  Index count = 0;
  std::vector<Ticks> demands;  ///< By job and resource: the least on any machine.
  Index varying = -1;          ///< The resource `length`, if lengths depend on the machine.
  Table lengths;               ///< Its demands.
  std::vector<Ticks> limits;   ///< By machine and resource; no_limit for none.

  [[nodiscard]] std::size_t cell(Index row, Index resource) const {
    return static_cast<std::size_t>(row) * count + resource;
  }
  [[nodiscard]] Ticks demand(Index job, Index machine, Index resource) const {
    return resource == varying ? lengths(job, machine) : demands[cell(job, resource)];
  }
};

/// A place is a machine, or one value of a label. Level 0 has the machines as its places, and each
/// further level has the values of one label. Places are numbered through all the levels.
struct Groups {
  struct Raised {
    Index group;
    Index place;
    Index most;

    friend auto operator<=>(const Raised&, const Raised&) = default;
  };

  Lists of_job;   ///< A merged job may be in several, and in one several times.
  Lists members;  ///< By group.
  Index levels = 1;
  std::vector<Index> first_place;  ///< By level, with the number of places at the end.
  std::vector<Index> places;       ///< By machine and level.
  std::vector<Index> stated;       ///< By group and level: the most jobs in one place.
  Array<Raised> raised;            ///< In order: what the present placement is excused.

  /// An origin that is none of the places: a rack in which all machines are removed.
  static constexpr Index gone = -1;
  /// The origin of a job that does not come from one place: it is new, or merged from several.
  static constexpr Index no_origin = -2;

  /// These three are empty unless the spread is kept on the way.
  std::vector<Index> origins;  ///< By job and level: the place where it is now.
  Lists full;                  ///< By group, in order: the places where it is at its limit now.
  std::vector<char> sealed;    ///< By group and level: its full places never open.

  [[nodiscard]] Index count() const { return members.size(); }
  [[nodiscard]] bool has(Index job) const { return count() > 0 && !of_job[job].empty(); }
  [[nodiscard]] Index place(Index machine, Index level) const {
    return places[static_cast<std::size_t>(machine) * levels + level];
  }
  [[nodiscard]] bool keeps_spread() const { return !origins.empty(); }
  [[nodiscard]] Index origin(Index job, Index level) const {
    return origins[static_cast<std::size_t>(job) * levels + level];
  }
  [[nodiscard]] bool enters_full(Index job, Index group, Index level, Index where) const {
    if (origin(job, level) == where || origin(job, level) == no_origin) return false;
    return std::binary_search(full[group].begin(), full[group].end(), where);
  }
  /// Whether the job can never get there, whatever the others do.
  [[nodiscard]] bool bars(Index job, Index group, Index level, Index where) const {
    return keeps_spread() && sealed[static_cast<std::size_t>(group) * levels + level] != 0 &&
           enters_full(job, group, level, where);
  }
  /// Whether another job of its group has to leave a rack first. Such moves are apt to deadlock.
  [[nodiscard]] bool must_wait(Index job, Index machine) const {
    for (Index level = 1; keeps_spread() && level < levels; ++level) {
      for (const Index group : of_job[job]) {
        if (enters_full(job, group, level, place(machine, level))) return true;
      }
    }
    return false;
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
    return has(job) &&
           std::find_first_of(of_job[job].begin(), of_job[job].end(), of_job[other].begin(),
                              of_job[other].end()) != of_job[job].end();
  }
};

}  // namespace resched::detail
