// IT's two greedy heuristics (5.1). Displaced jobs first go to their cheapest machines. A job then
// moves whenever it would finish elsewhere before its own machine does, and the budget allows.
// `lpt_moves` offers each job, longest first, to the two least loaded machines. `load_moves` offers
// the most loaded machine's jobs, cheapest first, to the least loaded machine that takes one.
//
// Correction: the paper's test adds a job's price to a load. This adds its extension.
#pragma once

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "resched/makespan/detail/run.hpp"
#include "resched/placement/bounds/quick.hpp"

namespace resched::detail {

class BalancingMoves {
 public:
  explicit BalancingMoves(Search& search)
      : search_(search),
        problem_(search.problem),
        assignment_(cheapest_assignment(problem_)),
        loads_(loads_of(problem_, assignment_)),
        members_(group_by_machine(problem_, assignment_)),
        cost_(problem_.forced_cost) {
    for (Index machine = 0; machine < problem_.machines; ++machine)
      by_load_.emplace(loads_[machine], machine);
    search.offer(assignment_);
    prove_quick_bounds(search);
  }

  void by_length() {
    for (bool moved = true; std::exchange(moved, false);) {
      for (Index job = 0; job < problem_.jobs && (job % 256 != 0 || !search_.control.stopped());
           ++job) {
        const Index lightest = by_load_.begin()->second;
        const Index to = gains(job, lightest) || problem_.machines == 1
                             ? lightest
                             : std::next(by_load_.begin())->second;
        if (!gains(job, to)) continue;
        move(job, to);
        moved = true;
      }
    }
    search_.offer(assignment_);
  }

  void by_load() {
    while (relieve_heaviest()) {
    }
    search_.offer(assignment_);
  }

 private:
  [[nodiscard]] Ticks extra(Index job, Index to) const {
    return problem_.price(job, to) - problem_.price(job, assignment_[job]);
  }
  [[nodiscard]] bool gains(Index job, Index to) const {
    return problem_.work(job, assignment_[job]) > 0 &&
           loads_[to] + problem_.duration(job, to) < loads_[assignment_[job]] &&
           problem_.allows(job, to) && cost_ + extra(job, to) <= search_.aim.budget;
  }

  void move(Index job, Index to) {
    cost_ += extra(job, to);
    const Index from = std::exchange(assignment_[job], to);
    for (const Index machine : {from, to}) {
      by_load_.erase({loads_[machine], machine});
      by_load_.emplace(
          loads_[machine] += (machine == to ? 1 : -1) * problem_.duration(job, machine), machine);
    }
  }

  bool relieve_heaviest() {
    const auto heaviest = std::find_if(
        by_load_.rbegin(), by_load_.rend(),
        [&](const std::pair<Ticks, Index>& entry) { return !members_[entry.second].empty(); });
    std::vector<Index>& members = members_[heaviest->second];
    for (const std::pair<Ticks, Index>& entry : by_load_) {
      if (search_.control.stopped()) break;
      const Index to = entry.second;
      const auto rank = [&](Index job) {
        return std::pair(gains(job, to) ? extra(job, to) : no_limit, job);
      };
      const Index job =
          *std::min_element(members.begin(), members.end(),
                            [&](Index left, Index right) { return rank(left) < rank(right); });
      if (!gains(job, to)) continue;
      std::erase(members, job);
      members_[to].push_back(job);
      move(job, to);
      return true;
    }
    return false;
  }

  Search& search_;
  const Problem& problem_;
  Assignment assignment_;
  std::vector<Ticks> loads_;
  Queues members_;
  std::set<std::pair<Ticks, Index>> by_load_;
  Ticks cost_;
};

inline void run_lpt_moves(Search& search) { BalancingMoves(search).by_length(); }
inline void run_load_moves(Search& search) { BalancingMoves(search).by_load(); }

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result lpt_moves(const Instance<Time, Cost>& instance, const Goal& goal = {},
                 const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::lpt_moves, goal, options,
                                  detail::linked<detail::run_lpt_moves>());
}

template <Scalar Time, Scalar Cost>
Result load_moves(const Instance<Time, Cost>& instance, const Goal& goal = {},
                  const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::load_moves, goal, options,
                                  detail::linked<detail::run_load_moves>());
}

}  // namespace resched::makespan
