// The room that an assignment leaves, as the guests of one lost place take it up.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <vector>

#include "resched/rules/stated/failover/guests.hpp"

namespace resched::detail {

class Rooms {
 public:
  Rooms(const Guests& guests, const Assignment& assignment)
      : guests_(guests),
        rooms_(guests.resources.limits),
        jobs_on_(guests.machines()),
        crowds_(guests.machines()) {
    for (Index job = 0; job < guests.jobs(); ++job) {
      const Index machine = assignment[job];
      jobs_on_[machine].push_back(job);
      for (const Index restriction : guests.restrictions_of[job])
        crowds_[machine].push_back(restriction);
      guests.occupy(rooms_, job, machine, 1);
    }
    for (std::vector<Index>& crowd : crowds_) std::sort(crowd.begin(), crowd.end());
  }

  [[nodiscard]] bool is_empty(Index machine) const { return jobs_on_[machine].empty(); }
  [[nodiscard]] bool is_lost(Index machine) const { return guests_.place_of(machine) == lost_; }
  [[nodiscard]] Ticks room(Index machine, Index resource) const {
    return rooms_[guests_.resources.cell(machine, resource)];
  }
  /// How many average jobs it has room for.
  [[nodiscard]] double roominess(Index machine) const {
    double least = HUGE_VAL;
    for (Index resource = 0; resource < guests_.resources.count; ++resource)
      least =
          std::min(least, guests_.scale(resource) * static_cast<double>(room(machine, resource)));
    return least;
  }

  /// Begins a loss, and gives its guests. No guest may be left from the last.
  std::vector<Index> lose(Index place) {
    lost_ = place;
    spare_.clear();
    std::vector<Index> stranded;
    for (const Index machine : guests_.places->machines[place]) {
      for (const Index job : jobs_on_[machine]) {
        if (guests_.is_guest(job)) stranded.push_back(job);
      }
      const std::vector<Index>& crowd = crowds_[machine];
      for (std::size_t entry = 0; entry < crowd.size(); ++entry) {
        if (offends(crowd[entry], machine, entry > 0 && crowd[entry - 1] == crowd[entry] ? 1 : 0))
          ++spare_[guests_.restrictions[crowd[entry]].rule];
      }
    }
    return stranded;
  }

  /// The quick half of put()'s test.
  [[nodiscard]] bool has_room(Index job, Index machine) const {
    for (Index resource = 0; resource < guests_.resources.count; ++resource) {
      const Ticks demand = guests_.demand(job, machine, resource);
      if (demand > room(machine, resource) && demand > 0) return false;
    }
    return !is_lost(machine);
  }

  /// False, with nothing changed, if the machine cannot be its refuge.
  bool put(Index job, Index machine) {
    if (!has_room(job, machine) || !guests_.may_use(job, machine)) return false;
    bool is_kept = true;
    for (const Index restriction : guests_.guest_restrictions_of[job])
      is_kept = join(restriction, machine) && is_kept;
    add_demands(job, machine, 1);
    if (!is_kept) lift(job, machine);
    return is_kept;
  }
  void lift(Index job, Index machine) {
    add_demands(job, machine, -1);
    for (const Index restriction : guests_.guest_restrictions_of[job]) leave(restriction, machine);
  }
  /// Whether put() would succeed.
  bool takes(Index job, Index machine) {
    if (!put(job, machine)) return false;
    lift(job, machine);
    return true;
  }

 private:
  /// Whether a job adds to a stated rule's violation on a machine with so many others of its set.
  [[nodiscard]] bool offends(Index restriction, Index machine, Index others) const {
    const auto& [rule, is_wrong] = guests_.restrictions[restriction];
    return rule != Restriction::group && (is_wrong ? (*is_wrong)[machine] != 0 : others > 0);
  }

  /// False if that breaks it. A stated rule may be broken as far as it was in the lost place.
  bool join(Index restriction, Index machine) {
    std::vector<Index>& crowd = crowds_[machine];
    const auto [first, last] = std::equal_range(crowd.begin(), crowd.end(), restriction);
    const auto others = static_cast<Index>(last - first);
    crowd.insert(last, restriction);
    const Index rule = guests_.restrictions[restriction].rule;
    if (rule == Restriction::group)
      return others == 0 || others < guests_.most_of(restriction, machine);
    return !offends(restriction, machine, others) || --spare_[rule] >= 0;
  }
  void leave(Index restriction, Index machine) {
    std::vector<Index>& crowd = crowds_[machine];
    const auto [first, last] = std::equal_range(crowd.begin(), crowd.end(), restriction);
    if (offends(restriction, machine, static_cast<Index>(last - first) - 1))
      ++spare_[guests_.restrictions[restriction].rule];
    crowd.erase(first);
  }

  void add_demands(Index job, Index machine, Index sign) {
    for (Index resource = 0; resource < guests_.resources.count; ++resource)
      rooms_[guests_.resources.cell(machine, resource)] -=
          sign * guests_.demand(job, machine, resource);
  }

  const Guests& guests_;
  std::vector<Ticks> rooms_;  ///< By machine and resource.
  Queues jobs_on_;
  Queues crowds_;  ///< By machine, in order: the restrictions of its jobs and its guests.
  Index lost_ = -1;
  std::map<Index, Index> spare_;  ///< By stated rule.
};

}  // namespace resched::detail
