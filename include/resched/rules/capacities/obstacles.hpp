// Quick proofs that no schedule keeps the placement rules, each put in the user's words together
// with what would do. A problem that passes them may still have no schedule.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/rule_checks.hpp"
#include "resched/rules/groups/places.hpp"

namespace resched::detail {

/// The names and units behind a problem's numbers.
struct Wording {
  std::vector<std::string> resources{};
  std::vector<Number> tick_sizes{};  ///< By resource.
  Units units{};
  std::vector<Spread> spread{};
  bool broken_allowed = false;
  std::vector<std::string> removed{};
  std::function<std::string(Index)> machine{};
  std::function<std::string(Index, const std::string&)> label{};  ///< Of a machine.
  std::function<std::string(Index)> group{};
  std::function<std::string(Index)> job{};  ///< With the word "job".
};

class Obstacles {
 public:
  Obstacles(const Problem& problem, const Wording& words)
      : problem_(problem), resources_(problem.resources), groups_(problem.groups), words_(words) {}

  /// Empty if it finds none.
  std::string first() {
    for (Index level = 0; groups_.count() > 0 && level < groups_.levels; ++level) {
      count_open_machines(level);
      for (Index group = 0; group < groups_.count() && reason_.empty(); ++group) {
        check_room(group, level);
        check_bound_jobs(group, level);
      }
    }
    for (Index resource = 0; resource < resources_.count && reason_.empty(); ++resource) {
      check_total(resource);
      if (groups_.count() > 0) check_shares(resource);
      check_each_job(resource);
      check_fixed_jobs(resource);
    }
    return reason_;
  }

 private:
  void report(const std::string& reason) {
    if (reason_.empty()) reason_ = reason;
  }
  [[nodiscard]] std::string amount(Index resource, Wide ticks, Round round = Round::nearest) const {
    return amount_text((Number::fraction(ticks) * words_.tick_sizes[resource]).reduced(),
                       words_.units.of_resource(words_.resources[resource]), round);
  }
  [[nodiscard]] Ticks limit(Index machine, Index resource) const {
    return resources_.limits[resources_.cell(machine, resource)];
  }
  [[nodiscard]] std::string without_removed() const {
    constexpr std::size_t most_named = 3;
    if (words_.removed.empty()) return "";
    return " without " + (words_.removed.size() <= most_named
                              ? joined(words_.removed)
                              : counted(words_.removed.size(), "removed machine"));
  }
  [[nodiscard]] std::string or_allow_broken() const {
    return words_.broken_allowed ? "" : ", or allow what is already broken";
  }

  void check_total(Index resource) {
    Wide demanded = 0;
    Wide room = 0;
    for (Index job = 0; job < problem_.jobs; ++job)
      demanded += problem_.least_size(job, resource + 1);
    for (Index machine = 0; machine < problem_.machines; ++machine)
      room += limit(machine, resource);
    if (demanded <= room) return;
    report(words_.resources[resource] + ": " + amount(resource, demanded) + " demanded, " +
           amount(resource, room) + (words_.removed.empty() ? " in all" : " left") +
           without_removed() + "; it takes at least " +
           amount(resource, demanded - room, Round::down) + " more");
  }

  void check_shares(Index resource) {
    const std::vector<Ticks> shares = shares_of_places(problem_, resource + 1);
    for (Index level = 0; level < groups_.levels; ++level) {
      std::vector<Ticks> rooms(shares.size());
      for (Index machine = 0; machine < problem_.machines; ++machine) {
        Ticks& room = rooms[groups_.place(machine, level)];
        room += std::min(limit(machine, resource), no_limit - room);
      }
      for (Index machine = 0; machine < problem_.machines && reason_.empty(); ++machine) {
        const Index place = groups_.place(machine, level);
        if (shares[place] <= rooms[place]) continue;
        const std::string kind = level == 0 ? "machine" : words_.spread[level - 1].label;
        const std::string name = level == 0 ? words_.machine(machine) : words_.label(machine, kind);
        report_share(resource, std::string(kind).append(" '").append(name).append("'"),
                     shares[place], rooms[place]);
      }
    }
  }
  void report_share(Index resource, const std::string& place, Ticks share, Ticks room) {
    report(words_.resources[resource] + ": to keep the groups apart, " + place + " must hold " +
           amount(resource, share) + ", and it has " + amount(resource, room) + without_removed() +
           "; it takes at least " + amount(resource, share - room, Round::down) + " more there");
  }

  void check_each_job(Index resource) {
    Ticks roomiest = 0;
    for (const Index machine : problem_.open)
      roomiest = std::max(roomiest, limit(machine, resource));
    for (Index job = 0; job < problem_.jobs && reason_.empty(); ++job) {
      const Ticks demand = problem_.least_size(job, resource + 1);
      if (!problem_.has_list(job) && demand <= roomiest) continue;
      Ticks most = 0;
      problem_.for_each_choice(
          job, [&](Index machine) { most = std::max(most, limit(machine, resource)); });
      if (demand <= most) continue;
      report(words_.resources[resource] + ": " + words_.job(job) + " demands " +
             amount(resource, demand) + ", and no machine that it may use has more than " +
             amount(resource, most) + "; it takes a larger machine");
    }
  }

  void check_fixed_jobs(Index resource) {
    std::vector<Ticks> held(problem_.machines);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (problem_.choice_count(job) != 1) continue;
      const Index machine = problem_.choice(job, 0);
      held[machine] += resources_.demand(job, machine, resource);
    }
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (held[machine] <= limit(machine, resource)) continue;
      report(words_.resources[resource] + ": the jobs that can go nowhere but '" +
             words_.machine(machine) + "' demand " + amount(resource, held[machine]) +
             ", and it has " + amount(resource, limit(machine, resource)) + "; free one of them" +
             or_allow_broken());
    }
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
    const std::string start =
        "group '" + words_.group(group) + "' has " + counted(jobs.size(), "job");
    if (level == 0) {
      report(start + " and only " + counted(room, "machine") + " can take them" +
             without_removed() + "; it takes " + std::to_string(count_of(jobs) - room) + " more");
      return;
    }
    const std::string& label = words_.spread[level - 1].label;
    report(start + ", and with at most " + std::to_string(groups_.usual_most(group, level)) +
           " in each " + label + " the machines can take only " + std::to_string(room) +
           without_removed() + "; add a machine in another " + label +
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
      report(words_.job(*twice) + " has two jobs of group '" + words_.group(group) +
             "', which must be apart; take one of them out of either");
    for (const Index job : jobs) {
      const Index place = fixed_place(job);
      if (place < 0 || ++held_[place] <= groups_.most(group, level, place)) continue;
      report("group '" + words_.group(group) + "' has " + counted(held_[place], "job") +
             " that can go nowhere but " +
             (level == 0 ? "" : "the " + words_.spread[level - 1].label + " of ") + "'" +
             words_.machine(problem_.choice(job, 0)) + "'; free one of them" + or_allow_broken());
    }
    for (const Index job : jobs) {
      if (fixed_place(job) >= 0) held_[fixed_place(job)] = 0;
    }
  }

  const Problem& problem_;
  const Resources& resources_;
  const Groups& groups_;
  const Wording& words_;
  std::string reason_;
  std::vector<Index> open_in_;  ///< By place: its open machines.
  std::vector<Index> held_;     ///< By place; all 0 between checks.
  std::vector<char> taken_;     ///< By machine; likewise.
};

}  // namespace resched::detail
