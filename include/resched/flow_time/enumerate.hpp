// The least flow time within a constant budget (BT Algorithm 3): for each set of jobs that the
// budget can move, match those freely and keep the rest at home. O(n^B) matchings.
//
// Departures: jobs that must move are in every set; prices may differ by job; each matching starts
// from the last one; and a family of sets is skipped when freeing all its
// jobs at once gains nothing.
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
    const Sets sets = count_sets(spare);
    const bool few = sets.digits + std::log10(static_cast<double>(problem_.pairs)) <= most_digits;
    // A budget that pays for most moves is likely to pay for the best schedule of all.
    const bool generous = 2 * sets.largest > count_of(optional_);
    require_fewer(sets, (few || generous) && problem_.pairs <= ladder_pair_limit);
    search_.offer(assignment_);
    search_.proof.value_at_least(spt_bound(problem_));
    if (!solve()) return;
    require_fewer(sets, few || score_.cost <= search_.aim.budget);
    if (score_.cost <= search_.aim.budget || extend(0, spare)) search_.close_all();
  }

 private:
  /// Of sets times choices. Each digit more lets in problems that take ten times as long.
  static constexpr double most_digits = 10;

  struct Sets {
    Index largest = 0;  ///< The most jobs that the budget can move.
    double digits = 0;  ///< Of the number of sets of that size or less.
  };

  [[nodiscard]] Sets count_sets(Ticks spare) const {
    std::vector<Ticks> prices;
    prices.reserve(optional_.size());
    for (const Index job : optional_) prices.push_back(problem_.leaving_price(job));
    std::sort(prices.begin(), prices.end());
    Sets sets;
    double of_size = 0;
    for (const Ticks price : prices) {
      spare -= price;
      if (spare < 0) break;
      of_size += std::log10((count_of(prices) - sets.largest) / (sets.largest + 1.0));
      const double larger = std::max(sets.digits, of_size);
      sets.digits =
          larger + std::log10(std::pow(10, sets.digits - larger) + std::pow(10, of_size - larger));
      ++sets.largest;
    }
    return sets;
  }

  void require_fewer(const Sets& sets, bool holds) const {
    const std::string count = sets.digits < 12
                                  ? std::to_string(std::llround(std::pow(10, sets.digits)))
                                  : "about 10^" + std::to_string(std::llround(sets.digits));
    search_.require(holds, "a smaller budget: it would have to try " + count + " sets of jobs",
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
  return detail::run_for_flow_time(instance, Algorithm::enumerate, goal, options,
                                   detail::linked<detail::run_enumerate>());
}

}  // namespace resched::flow_time
