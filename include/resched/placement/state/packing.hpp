// Jobs on machines, with what they add up to: each machine's load in every dimension, and the
// counters of the problem's terms. Construction, local search and tree search all work on this
// state, and ask it whether a job may go somewhere.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "resched/rules/counters.hpp"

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
        counters_(problem) {
    for (Index machine = 0; machine < problem.machines; ++machine)
      loads_[cell(machine, time_dimension)] = problem.ready[machine];
    aim_at(problem.top_value);
  }
  /// A job with a negative machine is left out.
  [[gnu::noinline]] Packing(const Problem& problem, const Assignment& assignment)
      : Packing(problem) {
    for (Index job = 0; job < problem.jobs; ++job) {
      if (assignment[job] >= 0) put(job, assignment[job]);
    }
  }

  /// As assigning a new one, without holding two sets of counters at once.
  void replace(const Assignment& assignment) {
    { const CounterSet freed = std::move(counters_); }
    *this = Packing(*problem_, assignment);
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
  [[nodiscard]] const Counters& counters() const { return counters_; }
  [[nodiscard]] Counters& counters() { return counters_; }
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
  /// How many limits of the terms the job would break on the machine, wherever it is now.
  [[nodiscard]] Index clashes(Index job, Index machine) const {
    return counters_.can_clash() ? count_clashes(job, machine) : 0;
  }
  /// Whether it keeps every limit there. The machine must be one of its choices.
  [[nodiscard]] bool fits(Index job, Index machine) const {
    return has_room(job, machine) && clashes(job, machine) == 0;
  }
  /// Whether a search should take the job there of its own accord, room aside.
  [[nodiscard]] bool admits(Index job, Index machine) const {
    return problem_->allows(job, machine) && (!counters_.can_clash() || is_welcome(job, machine));
  }
  /// Its clashes, and one more if a term discourages it. For a job that has to go somewhere.
  [[nodiscard]] Index objections(Index job, Index machine) const {
    return clashes(job, machine) + (counters_.discourages(job, machine) ? 1 : 0);
  }

  [[nodiscard]] bool keeps_sum() const {
    return !problem_->sums_value() || counters_.value() <= horizon_;
  }
  /// What the shifts would do to one of its counters. Every job must be placed.
  Change change(Counter& counter, std::span<const Shift> shifts) {
    return counter.change(assignment_, shifts);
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
  void add(Index job, Index machine, Index sign) {
    loads_[cell(machine, time_dimension)] += sign * problem_->duration(job, machine);
    if (dimensions_ > 1 || counters_.any()) add_for_rules(job, machine, sign);
  }

  // Not inlined, so that a search without rules has less code to compile and to run.

  [[gnu::noinline]] void add_for_rules(Index job, Index machine, Index sign) {
    for (Index dimension = 1; dimension < dimensions_; ++dimension)
      loads_[cell(machine, dimension)] += sign * problem_->size(job, machine, dimension);
    counters_.add(job, machine, sign);
  }
  [[nodiscard, gnu::noinline]] Index count_clashes(Index job, Index machine) const {
    return counters_.clashes(assignment_, job, machine);
  }
  [[nodiscard, gnu::noinline]] bool is_welcome(Index job, Index machine) const {
    return !counters_.discourages(job, machine) &&
           counters_.clashes(assignment_, job, machine) == 0;
  }

  const Problem* problem_;
  Index dimensions_;
  Assignment assignment_;
  std::vector<Ticks> loads_;
  std::vector<Band> bands_;
  Counters counters_;
  Ticks horizon_ = -no_limit;
};

}  // namespace resched::detail
