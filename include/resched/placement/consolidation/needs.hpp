// What the machines in use must supply between them, whichever they are.
//
// A scope is a set of machines with the jobs that can go nowhere else: all machines, a rack with
// the share that a rule gives it, or a list such as a pool. Each needs so many machines, and so
// much of each resource.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class Needs {
 public:
  struct Supply {
    Index need;
    Ticks amount;  ///< At most the need's.
  };

  explicit Needs(const Problem& problem) : problem_(problem), supplies_(problem.machines) {
    const Divisions divisions = divisions_of(problem);
    add_scope(indices(problem.machines), indices(problem.jobs), least_count(divisions));
    for (const std::shared_ptr<const Term>& term : problem.terms) {
      if (const std::optional<Reserve> reserve = term->reserve()) add_reserve(*reserve);
    }
    for (const std::unique_ptr<const Division>& division : divisions) {
      if (!division->label.empty()) add_places(*division);
    }
    if (!problem.lists.empty()) add_lists();
  }

  /// The wider scopes come first.
  [[nodiscard]] const std::vector<Ticks>& amounts() const { return amounts_; }
  /// In the order of the needs.
  [[nodiscard]] const Array<Supply>& supplies(Index machine) const { return supplies_[machine]; }

 private:
  /// Jobs that cannot share a machine: by a rule, or because each fills over half of it.
  [[nodiscard]] Ticks least_count(const Divisions& divisions) const {
    Ticks count = 0;
    for (const std::unique_ptr<const Division>& division : divisions)
      count = std::max(count, division->least_machines(1));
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

  void add_places(const Division& division) {
    std::vector<std::vector<Index>> places(division.places);
    for (Index machine = 0; machine < problem_.machines; ++machine)
      places[division.place_of[machine]].push_back(machine);
    const Ticks count = division.least_machines(division.places);
    if (count == 0) return;
    for (const std::vector<Index>& machines : places) add_count(machines, count);
    for (Index dimension = 1; dimension < problem_.dimensions(); ++dimension) {
      const Ticks share = division.least_load(problem_, dimension);
      for (const std::vector<Index>& machines : places) add_room(machines, dimension, share);
    }
  }

  /// With few places, each loss is a scope. With many, the machines need room for the smallest
  /// place too.
  void add_reserve(const Reserve& reserve) {
    constexpr Index few_places = 12;
    const PlaceMap& places = *reserve.places;
    add_count(indices(problem_.machines), 2);
    for (Index resource = 0; resource < problem_.resources.count; ++resource) {
      Ticks smallest = reserve.demands[resource];
      for (Index machine = 0; machine < problem_.machines; ++machine)
        smallest = std::min(smallest, problem_.limit(machine, resource + 1, 0));
      add_room(indices(problem_.machines), resource + 1, reserve.demands[resource] + smallest);
      for (Index place = 0; place < places.count() && places.count() <= few_places; ++place) {
        std::vector<Index> others = indices(problem_.machines);
        std::erase_if(others, [&](Index machine) { return places.place_of[machine] == place; });
        add_room(others, resource + 1, reserve.demands[resource]);
      }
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
