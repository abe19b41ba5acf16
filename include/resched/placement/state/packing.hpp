// Jobs on machines, with what they add up to: each machine's load in every dimension, and each
// group's jobs in every place, and the tallies. Construction, local search and tree search all work
// on this state, so it is the one place where the solvers know the placement rules.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "resched/rules/measures/loads.hpp"

namespace resched::detail {

class Packing {
 public:
  static constexpr Index nowhere = -1;

  /// No job is placed yet, and the limits are those of the rules alone.
  [[gnu::noinline]] explicit Packing(const Problem& problem)
      : problem_(&problem),
        dimensions_(problem.dimensions()),
        assignment_(large_vector<Index>(problem.jobs, nowhere)),
        loads_(cell(problem.machines, 0)),
        bands_(loads_.size()),
        tally_loads_(problem),
        held_(problem.upkeep.size()) {
    for (Index machine = 0; machine < problem.machines; ++machine)
      loads_[cell(machine, time_dimension)] = problem.ready[machine];
    aim_at(problem.top_value);
    if (problem.groups.count() > 0) make_counters();
  }
  /// A job with a negative machine is left out.
  [[gnu::noinline]] Packing(const Problem& problem, const Assignment& assignment)
      : Packing(problem) {
    for (Index job = 0; job < problem.jobs; ++job) {
      if (assignment[job] >= 0) put(job, assignment[job]);
    }
  }

  /// Sets the bands to those of the schedules whose value is within the horizon.
  void aim_at(Ticks horizon) {
    if (std::exchange(horizon_, horizon) == horizon) return;
    for (Index machine = 0; machine < problem_->machines; ++machine) {
      for (Index dimension = 0; dimension < dimensions_; ++dimension)
        bands_[cell(machine, dimension)] = problem_->band(machine, dimension, horizon);
    }
  }

  /// The job must be nowhere. Any limit may be exceeded.
  void put(Index job, Index machine) { add(job, assignment_[job] = machine, 1); }
  void lift(Index job) { add(job, std::exchange(assignment_[job], nowhere), -1); }
  void move(Index job, Index machine) {
    lift(job);
    put(job, machine);
  }

  [[nodiscard]] Index machine_of(Index job) const { return assignment_[job]; }
  [[nodiscard]] const Assignment& assignment() const& { return assignment_; }
  [[nodiscard]] Assignment assignment() && { return std::move(assignment_); }
  [[nodiscard]] Ticks horizon() const { return horizon_; }
  [[nodiscard]] Index dimensions() const { return dimensions_; }
  [[nodiscard]] const TallyLoads& tally_loads() const { return tally_loads_; }
  [[nodiscard]] TallyLoads& tally_loads() { return tally_loads_; }
  /// The place of a machine and a dimension in an array of them all.
  [[nodiscard]] std::size_t cell(Index machine, Index dimension) const {
    return static_cast<std::size_t>(machine) * dimensions_ + dimension;
  }
  [[nodiscard]] Ticks load(Index machine, Index dimension = time_dimension) const {
    return loads_[cell(machine, dimension)];
  }
  [[nodiscard]] const Band& band(Index machine, Index dimension) const {
    return bands_[cell(machine, dimension)];
  }
  [[nodiscard]] Ticks limit(Index machine, Index dimension) const {
    return band(machine, dimension).ceiling;
  }
  /// Negative if the load exceeds the limit.
  [[nodiscard]] Ticks room(Index machine, Index dimension) const {
    return limit(machine, dimension) - load(machine, dimension);
  }

  /// For a job that is not on the machine.
  [[nodiscard]] bool has_room(Index job, Index machine) const {
    if (problem_->duration(job, machine) > room(machine, time_dimension)) return false;
    for (Index dimension = 1; dimension < dimensions_; ++dimension) {
      if (problem_->size(job, machine, dimension) > room(machine, dimension)) return false;
    }
    return true;
  }
  /// How many limits on its groups the job would break on the machine, wherever it is now.
  [[nodiscard]] Index clashes(Index job, Index machine) const {
    return problem_->groups.has(job) ? count_clashes(job, machine) : 0;
  }
  [[nodiscard]] bool fits(Index job, Index machine) const {
    return has_room(job, machine) && clashes(job, machine) == 0;
  }

  /// What a first job on the machine would add to the value; 0 if it has one.
  [[nodiscard]] Ticks unpaid_upkeep(Index machine) const {
    return held_.empty() || held_[machine] > 0 ? 0 : problem_->upkeep[machine];
  }
  /// The value, if the problem sums it.
  [[nodiscard]] Ticks summed_value() const {
    return problem_->tallies.any() ? tally_loads_.value() : upkeep_;
  }
  [[nodiscard]] bool keeps_sum() const {
    return !problem_->sums_value() || summed_value() <= horizon_;
  }

  /// Whether its machine keeps every floor without it.
  [[nodiscard]] bool can_spare(Index job) const {
    const Index machine = assignment_[job];
    for (Index dimension = 0; dimension < dimensions_; ++dimension) {
      const Ticks left = load(machine, dimension) - problem_->size(job, machine, dimension);
      if (left < band(machine, dimension).floor) return false;
    }
    return true;
  }

 private:
  /// A group is counted by going through its jobs unless it has more than this many, and at least
  /// one for so many places. Counters are quicker, and take memory for every place.
  static constexpr Index most_scanned = 8;
  static constexpr Index places_per_job = 32;
  static constexpr Ticks no_counters = -1;

  void make_counters() {
    const Groups& groups = problem_->groups;
    const Index places = groups.first_place.back();
    for (Index group = 0; group < groups.count(); ++group) {
      const Index size = count_of(groups.members[group]);
      if (size <= most_scanned || size < places / places_per_job) continue;
      first_counter_.resize(groups.count(), no_counters);
      first_counter_[group] = static_cast<Ticks>(counters_.size());
      counters_.resize(counters_.size() + places);
    }
  }
  [[nodiscard]] bool has_counters(Index group) const {
    return !first_counter_.empty() && first_counter_[group] != no_counters;
  }

  void add(Index job, Index machine, Index sign) {
    loads_[cell(machine, time_dimension)] += sign * problem_->duration(job, machine);
    if (dimensions_ > 1 || !counters_.empty()) add_for_rules(job, machine, sign);
    if (problem_->tallies.any()) tally_loads_.add(job, machine, sign);
    if (held_.empty()) return;
    upkeep_ += unpaid_upkeep(machine);
    held_[machine] += sign;
    upkeep_ -= unpaid_upkeep(machine);
  }
  [[gnu::noinline]] void add_for_rules(Index job, Index machine, Index sign) {
    for (Index dimension = 1; dimension < dimensions_; ++dimension)
      loads_[cell(machine, dimension)] += sign * problem_->size(job, machine, dimension);
    if (counters_.empty()) return;
    const Groups& groups = problem_->groups;
    for (const Index group : groups.of_job[job]) {
      for (Index level = 0; has_counters(group) && level < groups.levels; ++level)
        counters_[first_counter_[group] + groups.place(machine, level)] += sign;
    }
  }

  /// The group's jobs in the place, without `job`.
  [[nodiscard]] Index others(Index job, Index group, Index level, Index place) const {
    const Groups& groups = problem_->groups;
    const auto is_there = [&](Index member) {
      return assignment_[member] != nowhere && groups.place(assignment_[member], level) == place;
    };
    if (has_counters(group)) {
      const std::span<const Index> own = groups.of_job[job];
      const auto copies = is_there(job) ? std::count(own.begin(), own.end(), group) : 0;
      return counters_[first_counter_[group] + place] - static_cast<Index>(copies);
    }
    Index count = 0;
    for (const Index member : groups.members[group])
      count += member != job && is_there(member) ? 1 : 0;
    return count;
  }

  [[nodiscard, gnu::noinline]] Index count_clashes(Index job, Index machine) const {
    const Groups& groups = problem_->groups;
    const std::span<const Index> own = groups.of_job[job];
    Index found = 0;
    for (auto group = own.begin(); group != own.end(); ++group) {
      const auto copies = static_cast<Index>(std::count(own.begin(), group + 1, *group));
      for (Index level = 0; level < groups.levels; ++level) {
        const Index place = groups.place(machine, level);
        const Index held = others(job, *group, level, place) + copies;
        if (groups.exceeds(*group, level, place, held)) ++found;
        if (groups.bars(job, *group, level, place)) ++found;
      }
    }
    return found;
  }

  const Problem* problem_;
  Index dimensions_;
  Assignment assignment_;
  std::vector<Ticks> loads_;
  std::vector<Band> bands_;
  TallyLoads tally_loads_;
  std::vector<Index> held_;  ///< By machine, if it has an upkeep: how many jobs.
  Ticks upkeep_ = 0;
  Ticks horizon_ = -no_limit;
  std::vector<Ticks> first_counter_;  ///< By group; empty if none has counters.
  std::vector<Index> counters_;
};

}  // namespace resched::detail
