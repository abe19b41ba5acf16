// Quick proofs that some group has too few places, each with what would do.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/rules/groups/limits.hpp"
#include "resched/rules/wording.hpp"

namespace resched::detail {

class GroupObstacles {
 public:
  GroupObstacles(const Problem& problem, const GroupLimits& groups, const Wording& words,
                 const std::function<std::string(Index)>& name_of)
      : problem_(problem), groups_(groups), words_(words), name_of_(name_of) {}

  /// Empty if it finds none.
  std::string first() {
    for (Index level = 0; level < groups_.levels; ++level) {
      count_open_machines(level);
      for (Index group = 0; group < groups_.count() && reason_.empty(); ++group) {
        check_room(group, level);
        check_bound_jobs(group, level);
      }
    }
    return reason_;
  }

 private:
  void report(const std::string& reason) {
    if (reason_.empty()) reason_ = reason;
  }

  void count_open_machines(Index level) {
    open_in_.assign(groups_.first_place.back(), 0);
    for (const Index machine : problem_.open) ++open_in_[groups_.place(machine, level)];
    held_.assign(open_in_.size(), 0);
    taken_.assign(problem_.machines, 0);
  }

  /// Whether the open machines alone have room for the group. It seldom has to look at many.
  [[nodiscard]] bool fits_open_machines(Index group, Index level) const {
    Index left = count_of(groups_.members[group]);
    for (Index place = groups_.first_place[level];
         left > 0 && place < groups_.first_place[level + 1]; ++place)
      left -= std::min(open_in_[place], groups_.usual_most(group, level));
    return left <= 0;
  }

  /// How many of the group's jobs the machines that any of them may use can hold.
  Index room_for(Index group, Index level) {
    std::vector<Index> usable;
    for (const Index job : groups_.members[group]) {
      problem_.for_each_choice(job, [&](Index machine) {
        if (std::exchange(taken_[machine], 1) == 0) usable.push_back(machine);
      });
    }
    for (const Index machine : usable) {
      taken_[machine] = 0;
      held_[groups_.place(machine, level)] += groups_.most(group, 0, machine);
    }
    Index room = 0;
    for (const Index machine : usable) {
      const Index place = groups_.place(machine, level);
      room += std::min(std::exchange(held_[place], 0), groups_.most(group, level, place));
    }
    return room;
  }

  void check_room(Index group, Index level) {
    const std::span<const Index> jobs = groups_.members[group];
    const auto is_free = [&](Index job) { return !problem_.has_list(job); };
    if (std::any_of(jobs.begin(), jobs.end(), is_free) && fits_open_machines(group, level)) return;
    const Index room = room_for(group, level);
    if (room >= count_of(jobs)) return;
    const std::string start = "group '" + name_of_(group) + "' has " + counted(jobs.size(), "job");
    if (level == 0) {
      report(start + " and only " + counted(room, "machine") + " can take them" +
             words_.without_removed() + "; it takes " + std::to_string(count_of(jobs) - room) +
             " more");
      return;
    }
    const std::string& label = groups_.labels[level];
    report(start + ", and with at most " + std::to_string(groups_.usual_most(group, level)) +
           " in each " + label + " the machines can take only " + std::to_string(room) +
           words_.without_removed() + "; add a machine in another " + label +
           ", or raise the spread's max");
  }

  /// Jobs that cannot choose their place: those with one machine, and those that stay together.
  void check_bound_jobs(Index group, Index level) {
    const std::span<const Index> jobs = groups_.members[group];
    const auto fixed_place = [&](Index job) {
      return problem_.choice_count(job) == 1 ? groups_.place(problem_.choice(job, 0), level) : -1;
    };
    const auto twice = std::adjacent_find(jobs.begin(), jobs.end());
    if (twice != jobs.end() && groups_.raised.empty())
      report(words_.job(*twice) + " has two jobs of group '" + name_of_(group) +
             "', which must be apart; take one of them out of either");
    for (const Index job : jobs) {
      const Index place = fixed_place(job);
      if (place < 0 || ++held_[place] <= groups_.most(group, level, place)) continue;
      report("group '" + name_of_(group) + "' has " + counted(held_[place], "job") +
             " that can go nowhere but " +
             (level == 0 ? "" : "the " + groups_.labels[level] + " of ") + "'" +
             words_.machine(problem_.choice(job, 0)) + "'; free one of them" +
             words_.or_allow_broken());
    }
    for (const Index job : jobs) {
      if (fixed_place(job) >= 0) held_[fixed_place(job)] = 0;
    }
  }

  const Problem& problem_;
  const GroupLimits& groups_;
  const Wording& words_;
  const std::function<std::string(Index)>& name_of_;
  std::string reason_;
  std::vector<Index> open_in_;  ///< By place: its open machines.
  std::vector<Index> held_;     ///< By place; all 0 between checks.
  std::vector<char> taken_;     ///< By machine; likewise.
};

}  // namespace resched::detail
