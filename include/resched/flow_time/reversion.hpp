// IT's two reversion heuristics (5.2). Both start from the unlimited optimum and undo moves until
// the budget holds: `greedy_reversion` the dearest first, `cyclic_reversion` along chains, so that
// a machine that takes a job back also gives one up. If that is not enough, jobs that cannot go
// home are sent to their cheapest machines, dearest first. One matching, then O(n log n).
#pragma once

#include <algorithm>
#include <vector>

#include "resched/flow_time/detail/flow_state.hpp"
#include "resched/flow_time/matching.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class Reversion {
 public:
  enum class Style { greedy, cyclic };

  static void run(Search& search, Style style) {
    Search start = search.on(search.problem);
    const Search optimum = unlimited_optimum(start);
    search.proof.add(optimum.proof);
    if (!optimum.best) return;
    Reversion reversion(search, optimum.assignment);
    if (style == Style::greedy) {
      reversion.revert_greedily();
    } else {
      reversion.revert_in_cycles();
    }
    reversion.cheapen_displaced();
    search.offer(reversion.assignment_);
  }

 private:
  Reversion(const Search& search, const Assignment& optimum)
      : problem_(search.problem),
        budget_(search.aim.budget),
        assignment_(optimum),
        cost_(score_of(problem_, Objective::makespan, optimum).cost) {
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (problem_.moves(job, optimum[job]))
        (problem_.may_stay(job) ? revertible_ : displaced_).push_back(job);
    }
    const auto dearer = [&](Index left, Index right) {
      return problem_.price(left, optimum[left]) > problem_.price(right, optimum[right]);
    };
    sort_by(revertible_, dearer);
    sort_by(displaced_, dearer);
  }

  void move(Index job, Index to) {
    cost_ += problem_.price(job, to) - problem_.price(job, assignment_[job]);
    assignment_[job] = to;
  }

  void revert_greedily() {
    for (const Index job : revertible_) {
      if (cost_ > budget_) move(job, problem_.home[job]);
    }
  }

  void revert_in_cycles() {
    Queues arrivals(problem_.machines);  // The dearest last.
    for (Index place = count_of(revertible_) - 1; place >= 0; --place)
      arrivals[assignment_[revertible_[place]]].push_back(revertible_[place]);
    for (const Index first : revertible_) {
      const Index origin = assignment_[first];
      if (cost_ <= budget_ || origin == problem_.home[first]) continue;
      for (Index machine = origin; !arrivals[machine].empty();) {
        const Index job = arrivals[machine].back();
        arrivals[machine].pop_back();
        machine = problem_.home[job];
        move(job, machine);
        if (machine == origin) break;
      }
    }
  }

  void cheapen_displaced() {
    if (cost_ <= budget_) return;
    FlowState state(problem_, assignment_);
    for (const Index job : displaced_) {
      if (cost_ <= budget_) break;
      const auto rank = [&](Index machine) {
        return std::pair(problem_.price(job, machine), machine == assignment_[job]
                                                           ? state.share(job)
                                                           : state.share(job, machine));
      };
      Index best = assignment_[job];
      problem_.for_each_choice(
          job, [&](Index machine) { best = rank(machine) < rank(best) ? machine : best; });
      state.move(job, best);
      move(job, best);
    }
  }

  const Problem& problem_;
  Ticks budget_;
  Assignment assignment_;
  Ticks cost_;
  std::vector<Index> revertible_;
  std::vector<Index> displaced_;
};

inline void run_greedy_reversion(Search& search) {
  Reversion::run(search, Reversion::Style::greedy);
}
inline void run_cyclic_reversion(Search& search) {
  Reversion::run(search, Reversion::Style::cyclic);
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result greedy_reversion(const Instance<Time, Cost>& instance, const Goal& goal = {},
                        const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::greedy_reversion, goal, options,
                                   detail::linked<detail::run_greedy_reversion>());
}

template <Scalar Time, Scalar Cost>
Result cyclic_reversion(const Instance<Time, Cost>& instance, const Goal& goal = {},
                        const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::cyclic_reversion, goal, options,
                                   detail::linked<detail::run_cyclic_reversion>());
}

}  // namespace resched::flow_time
