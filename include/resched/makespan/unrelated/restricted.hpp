// Restricted assignment by the unsplittable blocking flow of Gairing and others (Mo 2.3). The
// makespan is at most p_max + L / phi and at most OPT + p_max, where L is the mean load and each
// job may use a share phi of the machines. Prices are ignored. O(S) a phase for S allowed pairs.
//
// For a level D, jobs are pushed along shortest paths from machines above D + p_max towards those
// at most D. If some cannot reach one, the machines they do reach hold their jobs for good, so
// their mean load is above D, and is at most both OPT and L / phi. That becomes the next level.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/makespan/detail/run.hpp"
#include "resched/placement/bounds/quick.hpp"

namespace resched::detail {

class BlockingFlow {
 public:
  static bool applies(const Problem& problem) {
    return !problem.extended && problem.same_pace() && problem.same_ready();
  }

  explicit BlockingFlow(const Problem& problem)
      : problem_(problem),
        assignment_(cheapest_assignment(problem)),
        loads_(problem.machines),
        takers_(problem.machines) {
    for (Index job = 0; job < problem.jobs; ++job) {
      loads_[assignment_[job]] += work(job);
      longest_ = std::max(longest_, work(job));
      level_ += work(job);
      if (problem.has_list(job))
        problem.for_each_choice(job, [&](Index machine) { takers_[machine].push_back(job); });
    }
    level_ /= problem.machines;
  }

  /// True if it finished. Either way it offers its schedule and its bound.
  bool run(Search& search) {
    bool balanced = false;
    while (!search.control.stopped()) {
      balanced = std::none_of(loads_.begin(), loads_.end(),
                              [&](Ticks load) { return load > level_ + longest_; });
      if (balanced) break;
      label();
      if (!push()) raise_level();
    }
    offer_trimmed(search, assignment_);
    search.proof.value_at_least(problem_.ready.front() + level_ * problem_.pace.front());
    return balanced;
  }

  /// The level plus the longest job, as a makespan.
  [[nodiscard]] Wide ceiling() const {
    return problem_.ready.front() + Wide{level_ + longest_} * problem_.pace.front();
  }

 private:
  static constexpr Index far = std::numeric_limits<Index>::max();

  [[nodiscard]] Ticks work(Index job) const { return problem_.work(job, assignment_[job]); }

  /// The number of pushes from each machine to one that is at most the level.
  void label() {
    distance_.assign(problem_.machines, far);
    order_.clear();
    const auto reach = [&](Index machine, Index distance) {
      if (distance_[machine] != far) return;
      distance_[machine] = distance;
      order_.push_back(machine);
    };
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (loads_[machine] <= level_) reach(machine, 0);
    }
    members_ = group_by_machine(problem_, assignment_);
    bool opened = false;
    for (Index next = 0; next < count_of(order_) && count_of(order_) < problem_.machines; ++next) {
      const Index machine = order_[next];
      for (const Index job : takers_[machine]) reach(assignment_[job], distance_[machine] + 1);
      // Jobs without a list may go to any open machine, and to their own.
      if (problem_.closed[machine] == 0 && std::exchange(opened, true)) continue;
      for (Index job = 0; job < problem_.jobs; ++job) {
        if (!problem_.has_list(job) && problem_.allows(job, machine))
          reach(assignment_[job], distance_[machine] + 1);
      }
    }
  }

  /// From the furthest machine to the nearest, passes any excess one step on. False if none moved.
  bool push() {
    bool moved = false;
    for (auto from = order_.rbegin(); from != order_.rend() && distance_[*from] > 0; ++from) {
      for (const Index job : members_[*from]) {
        if (loads_[*from] <= level_ + longest_) break;
        Index to = -1;
        problem_.for_each_choice(job, [&](Index machine) {
          const bool nearer = distance_[machine] == distance_[*from] - 1 &&
                              (distance_[machine] > 0 || loads_[machine] <= level_);
          if (nearer && (to < 0 || loads_[machine] < loads_[to])) to = machine;
        });
        if (to < 0) continue;
        loads_[*from] -= work(job);
        assignment_[job] = to;
        loads_[to] += work(job);
        members_[to].push_back(job);
        moved = true;
      }
    }
    return moved;
  }

  void raise_level() {
    Ticks load = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine)
      load += distance_[machine] == far ? loads_[machine] : 0;
    level_ = load / (problem_.machines - count_of(order_));
  }

  const Problem& problem_;
  Assignment assignment_;
  std::vector<Ticks> loads_;
  Queues takers_;  ///< By machine: the jobs that list it.
  Queues members_;
  std::vector<Index> distance_;
  std::vector<Index> order_;
  Ticks longest_ = 0;
  Ticks level_ = 0;
};

inline void run_restricted(Search& search) {
  search.require(
      BlockingFlow::applies(search.problem),
      "each job to take the same time on all its machines, and machines free at the same time",
      Algorithm::lp_rounding);
  BlockingFlow flow(search.problem);
  const bool finished = flow.run(search);
  prove_quick_bounds(search);
  if (!finished) return;
  if (!search.aim.epsilon) search.promise = flow.ceiling();
  search.note = "the makespan is at most the best plus the longest job, and at most p_max + L/phi";
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result restricted(const Instance<Time, Cost>& instance, const Goal& goal = {},
                  const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::restricted, goal, options,
                                  detail::linked<detail::run_restricted>());
}

}  // namespace resched::makespan
