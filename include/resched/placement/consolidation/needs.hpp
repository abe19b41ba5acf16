// What the machines in use must supply between them, whichever they are.
//
// A scope is a set of machines with the jobs that can go nowhere else: all machines, a rack with
// its share of the groups, or a list such as a pool. Each needs so many machines, and so much of
// each resource.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "resched/rules/groups/places.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class Needs {
 public:
  struct Supply {
    Index need;
    Ticks amount;  ///< At most the need's.
  };

  explicit Needs(const Problem& problem) : problem_(problem), supplies_(problem.machines) {
    add_scope(indices(problem.machines), indices(problem.jobs), least_count());
    for (Index level = 1; problem.groups.count() > 0 && level < problem.groups.levels; ++level)
      add_places(level);
    if (!problem.lists.empty()) add_lists();
  }

  /// The wider scopes come first.
  [[nodiscard]] const std::vector<Ticks>& amounts() const { return amounts_; }
  /// In the order of the needs.
  [[nodiscard]] const Array<Supply>& supplies(Index machine) const { return supplies_[machine]; }

 private:
  /// Jobs that cannot share a machine: those of a group, or those that each fill over half of it.
  [[nodiscard]] Ticks least_count() const {
    Ticks count = bound_to_place(0, 1);
    for (Index dimension = 1; dimension < problem_.dimensions(); ++dimension) {
      Ticks roomiest = 0;
      for (Index machine = 0; machine < problem_.machines; ++machine)
        roomiest = std::max(roomiest, problem_.limit(machine, dimension, 0));
      Ticks large = 0;
      for (Index job = 0; job < problem_.jobs; ++job)
        large += problem_.least_size(job, dimension) > roomiest / 2 ? 1 : 0;
      count = std::max(count, large);
    }
    return std::max<Ticks>(count, 1);
  }

  /// The most jobs of one group that are left once all but one of so many places are full.
  [[nodiscard]] Ticks bound_to_place(Index level, Index places) const {
    const Groups& groups = problem_.groups;
    Ticks most = 0;
    for (Index group = 0; group < groups.count(); ++group) {
      const Ticks elsewhere = Ticks{places - 1} * groups.usual_most(group, level);
      if (!groups.is_excused(group))
        most = std::max(most, count_of(groups.members[group]) - elsewhere);
    }
    return most;
  }

  void add_places(Index level) {
    const Groups& groups = problem_.groups;
    const Index first = groups.first_place[level];
    std::vector<std::vector<Index>> places(groups.first_place[level + 1] - first);
    for (Index machine = 0; machine < problem_.machines; ++machine)
      places[groups.place(machine, level) - first].push_back(machine);
    const Ticks count = bound_to_place(level, count_of(places));
    if (count == 0) return;
    for (const std::vector<Index>& machines : places) add_count(machines, count);
    for (Index dimension = 1; dimension < problem_.dimensions(); ++dimension) {
      const Ticks share = shares_of_places(problem_, dimension)[first];
      for (const std::vector<Index>& machines : places) add_room(machines, dimension, share);
    }
  }

  void add_lists() {
    std::vector<Index> listed;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (problem_.has_list(job)) listed.push_back(job);
    }
    const auto before = [&](Index left, Index right) {
      const std::span<const Index> one = problem_.list(listed[left]);
      const std::span<const Index> other = problem_.list(listed[right]);
      if (one.size() != other.size()) return one.size() > other.size();
      return one.data() != other.data() &&
             std::lexicographical_compare(one.begin(), one.end(), other.begin(), other.end());
    };
    for (std::vector<Index>& jobs : groups_by(count_of(listed), before)) {
      for (Index& entry : jobs) entry = listed[entry];
      if (problem_.choice_count(jobs.front()) > 1) add_scope(problem_.list(jobs.front()), jobs, 1);
    }
  }

  void add_scope(std::span<const Index> machines, const std::vector<Index>& jobs, Ticks count) {
    add_count(machines, count);
    for (Index dimension = 1; dimension < problem_.dimensions(); ++dimension) {
      Ticks total = 0;
      for (const Index job : jobs) total += problem_.least_size(job, dimension);
      add_room(machines, dimension, total);
    }
  }

  void add_count(std::span<const Index> machines, Ticks count) {
    for (const Index machine : machines) supplies_[machine].push_back({count_of(amounts_), 1});
    amounts_.push_back(count);
  }

  /// Where any one machine would do, the count has said it all.
  void add_room(std::span<const Index> machines, Index dimension, Ticks amount) {
    const auto room = [&](Index machine) {
      return std::min(amount, problem_.limit(machine, dimension, 0));
    };
    const auto suffices = [&](Index machine) { return room(machine) == amount; };
    if (std::all_of(machines.begin(), machines.end(), suffices)) return;
    for (const Index machine : machines)
      supplies_[machine].push_back({count_of(amounts_), room(machine)});
    amounts_.push_back(amount);
  }

  const Problem& problem_;
  std::vector<Ticks> amounts_;
  std::vector<Array<Supply>> supplies_;
};

}  // namespace resched::detail
