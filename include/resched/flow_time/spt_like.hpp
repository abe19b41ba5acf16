// IT's SPT-like heuristic (5.2). Displaced jobs go to their cheapest machines. While the budget
// lasts, the cheapest job then moves from a machine with too many jobs to one with too few. Last,
// round by round from the longest, a job too short for its round changes places with one that
// belongs there. O(n^2) at worst.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/flow_time/detail/run.hpp"

namespace resched::detail {

class SptLike {
 public:
  explicit SptLike(Search& search)
      : search_(search),
        problem_(search.problem),
        assignment_(cheapest_assignment(problem_)),
        queues_(group_by_machine(problem_, assignment_)),
        cost_(problem_.forced_cost) {}

  void run() {
    search_.proof.value_at_least(spt_bound(problem_));
    while (!search_.control.stopped() && even_out_counts()) {
    }
    for (std::vector<Index>& queue : queues_) std::sort(queue.begin(), queue.end());
    for (Index round = 0; round * problem_.machines < problem_.jobs; ++round) {
      for (Index machine = 0; machine < problem_.machines && !search_.control.stopped(); ++machine)
        repair(machine, round);
    }
    search_.offer(assignment_);
  }

 private:
  /// What the move adds to the cost; no_limit if it is not allowed.
  [[nodiscard]] Ticks extra(Index job, Index to) const {
    return problem_.allows(job, to)
               ? problem_.price(job, to) - problem_.price(job, assignment_[job])
               : no_limit;
  }
  [[nodiscard]] bool affords(Wide amount) const {
    return amount < no_limit / 2 && cost_ + amount <= search_.aim.budget;
  }

  bool even_out_counts() {
    const Index fewest = problem_.jobs / problem_.machines;
    const Index most = (problem_.jobs + problem_.machines - 1) / problem_.machines;
    for (Index to = 0; to < problem_.machines; ++to) {
      for (Index from = 0; count_of(queues_[to]) < fewest && from < problem_.machines; ++from) {
        std::vector<Index>& queue = queues_[from];
        if (count_of(queue) <= most) continue;
        const Index job = *std::min_element(
            queue.begin(), queue.end(),
            [&](Index left, Index right) { return extra(left, to) < extra(right, to); });
        if (!affords(extra(job, to))) continue;
        cost_ += extra(job, to);
        assignment_[job] = to;
        std::erase(queue, job);
        queues_[to].push_back(job);
        return true;
      }
    }
    return false;
  }

  /// Queues are longest first, so a job's index in its queue is its round from last.
  void repair(Index machine, Index round) {
    if (round >= count_of(queues_[machine])) return;
    const Index job = queues_[machine][round];
    const Index end = std::min(problem_.jobs, (round + 1) * problem_.machines);
    if (problem_.home_work[job] >= problem_.home_work[end - 1]) return;
    Index partner = -1;
    Wide cheapest = no_limit;
    for (Index other = 0; other < problem_.machines; ++other) {
      if (other == machine || round + 1 >= count_of(queues_[other])) continue;
      const Index late = queues_[other][round + 1];
      const Wide price = Wide{extra(job, other)} + extra(late, machine);
      if (problem_.home_work[late] < problem_.home_work[end - 1] || price >= cheapest) continue;
      partner = late;
      cheapest = price;
    }
    if (partner < 0 || !affords(cheapest)) return;
    cost_ += static_cast<Ticks>(cheapest);
    std::swap(assignment_[job], assignment_[partner]);
    for (const auto& [leaving, coming] : {std::pair(job, partner), std::pair(partner, job)}) {
      std::vector<Index>& queue = queues_[assignment_[coming]];
      std::erase(queue, leaving);
      queue.insert(std::lower_bound(queue.begin(), queue.end(), coming), coming);
    }
  }

  Search& search_;
  const Problem& problem_;
  Assignment assignment_;
  Queues queues_;
  Ticks cost_;
};

inline void run_spt_like(Search& search) { SptLike(search).run(); }

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result spt_like(const Instance<Time, Cost>& instance, const Goal& goal = {},
                const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::spt_like, goal, options,
                                   detail::linked<detail::run_spt_like>());
}

}  // namespace resched::flow_time
