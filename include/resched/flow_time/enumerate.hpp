// The least flow time within a constant budget (BT Algorithm 3): for each set of jobs that the
// budget can move, match those freely and keep the rest at home. O(n^B) matchings.
//
// Departures: jobs that must move are in every set; prices may differ by job; each matching starts
// from the last one; and a family of sets is skipped when freeing all its jobs at once gains
// nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "resched/flow_time/matching.hpp"

namespace resched::detail {

class Enumeration {
 public:
  explicit Enumeration(Search& search)
      : search_(search),
        problem_(search.problem),
        assignment_(cheapest_assignment(problem_)),
        ladder_(problem_, lexicographic_weights(problem_), assignment_) {
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (problem_.may_stay(job) && problem_.choice_count(job) > 1 &&
          problem_.leaving_price(job) > 0)
        optional_.push_back(job);
    }
  }

  void run() {
    const Ticks spare = search_.aim.budget - problem_.forced_cost;
    refuse_if_endless(spare);
    search_.offer(assignment_);
    search_.proof.value_at_least(spt_bound(problem_));
    if (solve() && extend(0, spare)) search_.settle();
  }

 private:
  void refuse_if_endless(Ticks spare) const {
    std::vector<Ticks> prices;
    for (const Index job : optional_) prices.push_back(problem_.leaving_price(job));
    std::sort(prices.begin(), prices.end());
    double size = 0;
    for (const Ticks price : prices) size += (spare -= price) >= 0 ? 1 : 0;
    double digits = 0;
    for (int chosen = 0; chosen < size; ++chosen)
      digits += std::log10((count_of(prices) - chosen) / (chosen + 1.0));
    const std::string count = digits < 12 ? std::to_string(std::llround(std::pow(10, digits)))
                                          : "about 10^" + std::to_string(std::llround(digits));
    search_.require(digits + std::log10(static_cast<double>(problem_.pairs)) <= 10 &&
                        problem_.pairs <= ladder_pair_limit,
                    "a smaller budget: it would have to try " + count + " sets of jobs",
                    Algorithm::lagrangian);
  }

  bool solve() {
    if (!ladder_.solve(search_.control) || search_.control.stopped()) return false;
    ladder_.write(assignment_);
    score_ = score_of(problem_, Objective::flow_time, assignment_);
    search_.offer(assignment_, score_);
    return true;
  }

  void set_free(Index job, bool free) {
    for (Index arc = ladder_.first_arc(job); arc < ladder_.first_arc(job + 1); ++arc) {
      if (ladder_.machine_of_arc(arc) != problem_.home[job]) ladder_.enable(job, arc, free);
    }
  }

  /// Tries every way to add jobs from `next` on to the set; those are free on entry and on exit.
  bool extend(Index next, Ticks spare) {
    const auto affordable = [&](Index job) { return problem_.leaving_price(job) <= spare; };
    bool running = true;
    Index position = next;
    for (; running && position < count_of(optional_); ++position) {
      const Index job = optional_[position];
      if (affordable(job)) {
        running = solve();
        if (!running || !search_.aim.prefers(score_, search_.best.value())) break;
        running = extend(position + 1, spare - problem_.leaving_price(job));
      }
      set_free(job, false);
    }
    running = running && solve();
    for (Index undo = next; undo < position; ++undo) set_free(optional_[undo], true);
    return running;
  }

  Search& search_;
  const Problem& problem_;
  Assignment assignment_;
  Ladder<Wide> ladder_;
  Score score_;
  std::vector<Index> optional_;
};

inline void run_enumerate(Search& search) {
  search.require(search.aim.has_budget(), "a budget", Algorithm::matching);
  search.require(!search.problem.move_price.by_machine(),
                 "prices that do not depend on the destination", Algorithm::lagrangian);
  with_restarts(search, [](Search& relaxed) { Enumeration(relaxed).run(); });
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result enumerate(const Instance<Time, Cost>& instance, const Goal& goal = {},
                 const Options& options = {}) {
  return detail::run(instance, Objective::flow_time, Algorithm::enumerate, goal, options,
                     detail::run_enumerate);
}

}  // namespace resched::flow_time
