// A plan's moves, as far as their order matters.
//
// A transfer is what moves as one: a job, or the jobs that stay together. A berth is something that
// arrivals take and departures give back: one resource on one machine, or a group's room on a
// machine or in a rack. Only the berths that cannot take all their arrivals at once are listed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/lowered.hpp"

namespace resched::detail {

/// How much of a berth a transfer takes, or gives back.
struct Use {
  Index transfer;
  Index berth;
  Ticks amount;

  friend auto operator<=>(const Use&, const Use&) = default;
};

class Uses {
 public:
  void add(const Use& use) { all_.push_back(use); }

  /// Call once all are added. It joins those of one transfer and one berth.
  void finish(Index transfers) {
    std::sort(all_.begin(), all_.end());
    first_.assign(transfers + 1, 0);
    std::size_t kept = 0;
    for (const Use& use : all_) {
      if (kept > 0 && all_[kept - 1].transfer == use.transfer &&
          all_[kept - 1].berth == use.berth) {
        all_[kept - 1].amount += use.amount;
      } else {
        all_[kept++] = use;
        ++first_[use.transfer + 1];
      }
    }
    all_.resize(kept);
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
  }

  [[nodiscard]] const Array<Use>& all() const { return all_; }
  std::span<const Use> operator[](Index transfer) const {
    return {all_.data() + first_[transfer], all_.data() + first_[transfer + 1]};
  }

 private:
  Array<Use> all_;
  std::vector<Index> first_;
};

class Traffic {
 public:
  std::vector<Index> jobs;  ///< By transfer: its job of the problem.
  std::vector<Index> destinations;
  Lists movers;              ///< By transfer: the jobs of singles() that leave their homes.
  std::vector<Ticks> rooms;  ///< By berth, before any move.
  Uses claims;
  Uses releases;
  /// A transfer that holds two jobs of one group, which may never move at once; or -1.
  Index forbidden = -1;

  /// Without waves, only the spread has berths.
  Traffic(const Lowered& lowered, const Assignment& assignment) : singles_(lowered.singles()) {
    for (Index job = 0; job < lowered.problem.jobs; ++job) {
      if (!lowered.problem.moves(job, assignment[job])) continue;
      for (const Index part : lowered.parts_of(job)) {
        if (singles_.moves(part, assignment[job])) movers.add(part);
      }
      movers.end_list();
      jobs.push_back(job);
      destinations.push_back(assignment[job]);
    }
    if (lowered.waves) {
      for (Index resource = 0; resource < singles_.resources.count; ++resource)
        add_resource(resource);
      if (singles_.groups.count() > 0) add_groups(0);
    }
    for (Index level = 1; singles_.groups.keeps_spread() && level < singles_.groups.levels; ++level)
      add_groups(level);
    claims.finish(count());
    releases.finish(count());
  }

  [[nodiscard]] Index count() const { return count_of(jobs); }

  /// What stands against making all the moves at once.
  [[nodiscard]] std::optional<Objection> objection_at_once() const {
    Objection found{.effort = 50 * std::int64_t{count()}};
    std::vector<Ticks> left = rooms;
    for (const Use& claim : claims.all()) {
      left[claim.berth] -= claim.amount;
      if (left[claim.berth] < 0) found.jobs.push_back(jobs[claim.transfer]);
    }
    return found.jobs.empty() ? std::nullopt : std::optional(found);
  }

 private:
  /// A rounded demand counts one tick more,
  /// so that an order is safe for the instance's own numbers.
  [[nodiscard]] Ticks demand(Index job, Index machine, Index resource) const {
    return singles_.resources.demand(job, machine, resource) + (singles_.rounding.demands ? 1 : 0);
  }

  void add_resource(Index resource) {
    std::vector<Ticks> room(singles_.machines);
    for (Index machine = 0; machine < singles_.machines; ++machine)
      room[machine] = singles_.resources.limits[singles_.resources.cell(machine, resource)];
    for (Index job = 0; job < singles_.jobs; ++job) {
      if (const Index home = singles_.home[job]; home >= 0)
        room[home] -= demand(job, home, resource);
    }
    std::vector<Ticks> arriving(singles_.machines);
    std::vector<Index> berths(singles_.machines, -1);
    for (Index transfer = 0; transfer < count(); ++transfer) {
      const Index to = destinations[transfer];
      for (const Index job : movers[transfer]) arriving[to] += demand(job, to, resource);
      if (berths[to] >= 0 || arriving[to] <= std::max<Ticks>(room[to], 0)) continue;
      berths[to] = count_of(rooms);
      rooms.push_back(room[to]);
    }
    const auto add = [&](Uses& uses, Index transfer, Index job, Index machine) {
      if (machine >= 0 && berths[machine] >= 0 && demand(job, machine, resource) > 0)
        uses.add({transfer, berths[machine], demand(job, machine, resource)});
    };
    for (Index transfer = 0; transfer < count(); ++transfer) {
      for (const Index job : movers[transfer]) {
        add(claims, transfer, job, destinations[transfer]);
        add(releases, transfer, job, singles_.home[job]);
      }
    }
  }

  /// One end of a grouped job's move from one place to another.
  struct End {
    Index group;
    Index place;
    bool arrives;
    Index transfer;

    friend auto operator<=>(const End&, const End&) = default;
  };

  [[nodiscard]] Index origin(Index job, Index level) const {
    return level == 0 ? singles_.home[job] : singles_.groups.origin(job, level);
  }

  void add_groups(Index level) {
    const Groups& groups = singles_.groups;
    Array<End> ends;
    for (Index transfer = 0; transfer < count(); ++transfer) {
      const Index entered = groups.place(destinations[transfer], level);
      for (const Index job : movers[transfer]) {
        if (!groups.has(job) || origin(job, level) == entered) continue;
        ends.push_back({groups.of_job[job].front(), entered, true, transfer});
        ends.push_back({groups.of_job[job].front(), origin(job, level), false, transfer});
      }
    }
    std::sort(ends.begin(), ends.end());
    for (const End* first = ends.begin(); first != ends.end();) {
      const End* last = first + 1;
      for (; last != ends.end() && last->group == first->group && last->place == first->place;
           ++last) {
        if (last->arrives && *last == *(last - 1)) forbidden = last->transfer;
      }
      // Where no job of the group leaves, the end state shows that all arrivals fit.
      if (!first->arrives && (last - 1)->arrives) add_group_berth({first, last}, level);
      first = last;
    }
  }

  void add_group_berth(std::span<const End> ends, Index level) {
    const Index group = ends.front().group;
    const Index place = ends.front().place;
    const std::span<const Index> members = singles_.groups.members[group];
    const Index most = singles_.groups.most(group, level, place);
    const auto lives_there = [&](Index job) { return origin(job, level) == place; };
    const auto leaves = [](const End& end) { return !end.arrives; };
    // With room for one, all that are there must leave, and a large group need not be gone through.
    const auto present = most == 1 ? std::count_if(ends.begin(), ends.end(), leaves)
                                   : std::count_if(members.begin(), members.end(), lives_there);
    for (const End& end : ends)
      (end.arrives ? claims : releases).add({end.transfer, count_of(rooms), 1});
    rooms.push_back(most - present);
  }

  const Problem& singles_;
};

}  // namespace resched::detail
