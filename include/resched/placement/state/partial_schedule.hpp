// A node of a tree search: the jobs that are placed, with their score, and those that are presumed
// to stay at home.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/lowering/symmetry.hpp"
#include "resched/placement/state/packing.hpp"

namespace resched::detail {

class PartialSchedule {
 public:
  [[nodiscard]] Index depth() const { return depth_; }
  [[nodiscard]] const Score& score() const { return scores_[depth_]; }
  [[nodiscard]] const Assignment& assignment() const { return packing_.assignment(); }

 protected:
  /// Every job that may stay is presumed to.
  explicit PartialSchedule(const Problem& problem)
      : problem_(&problem),
        first_dimension_(problem.first_dimension()),
        packing_(problem),
        presumed_(packing_.cell(problem.machines, 0)),
        is_marked_(marked_jobs(problem)),
        marked_(problem.machines),
        scores_(problem.jobs + 1) {
    for (Index job = 0; job < problem.jobs; ++job) presume(job, 1);
  }

  void place(Index job, Index machine) {
    scores_[depth_ + 1] = after(job, machine);
    ++depth_;
    packing_.put(job, machine);
    if (problem_->sums_value()) scores_[depth_].value = packing_.counters().value();
    marked_[machine] += is_marked_[job];
  }

  /// Undoes the last place().
  void lift(Index job) {
    --depth_;
    marked_[packing_.machine_of(job)] -= is_marked_[job];
    packing_.lift(job);
  }

  /// Adds the job to what its home is presumed to hold, or with a sign of -1 takes it away.
  void presume(Index job, int sign) {
    if (!problem_->may_stay(job)) return;
    const Index home = problem_->home[job];
    for (Index dimension = 0; dimension < packing_.dimensions(); ++dimension)
      presumed_[packing_.cell(home, dimension)] += sign * problem_->size(job, home, dimension);
  }
  [[nodiscard]] Ticks presumed(Index machine, Index dimension) const {
    return presumed_[packing_.cell(machine, dimension)];
  }

  /// Its value may be too low, if that is a sum.
  [[nodiscard, gnu::always_inline]] Score after(Index job, Index machine) const {
    return {std::max<Wide>(score().value + packing_.counters().least_rise(machine),
                           value_with(job, machine)),
            score().cost + problem_->price(job, machine),
            score().moves + problem_->move_count(job, machine)};
  }

  /// Whether the two may swap their placed jobs, if they are of one kind.
  [[nodiscard]] bool hold_the_same(Index machine, Index other) const {
    for (Index dimension = 0; dimension < packing_.dimensions(); ++dimension) {
      if (packing_.load(machine, dimension) != packing_.load(other, dimension)) return false;
    }
    return marked_[machine] == 0 && marked_[other] == 0 &&
           packing_.counters().least_rise(machine) == packing_.counters().least_rise(other);
  }

  const Problem* problem_;
  Index first_dimension_;
  Packing packing_;

 private:
  /// The machine's own value with the job.
  [[nodiscard]] Ticks value_with(Index job, Index machine) const {
    Ticks peak = 0;
    for (Index dimension = first_dimension_; dimension < packing_.dimensions(); ++dimension) {
      const Ticks load =
          packing_.load(machine, dimension) + problem_->size(job, machine, dimension);
      peak = std::max(peak, problem_->objective->value_at(machine, dimension, load));
    }
    return peak;
  }

  std::vector<Ticks> presumed_;  ///< By cell of the packing.
  std::vector<char> is_marked_;  ///< By job, as marked_jobs() gives it.
  std::vector<Index> marked_;    ///< By machine: how many of its placed jobs are.
  Array<Score> scores_;          ///< By depth.
  Index depth_ = 0;
};

}  // namespace resched::detail
