// Finds the least total: the value plus the cost times a weight.
//
// Some searches can follow that sum themselves, and go first. Any other is run for one budget after
// another. Each answer splits the range of budgets that it came from, and no plan in the lower part
// has a better value than that answer. So this is a branch and bound over budgets, which is exact
// if the searches are. Where they are not, it ends after a few.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "resched/search/verdict.hpp"

namespace resched::detail {

struct TotalTuning {
  /// So many budgets share the time, unless their answers are proven. More find the bend of the
  /// frontier more exactly, and solve each less well.
  int budgets = 8;
  int most_proven_budgets = 1000;
  /// See allowance_for(). It is for all the budgets, proven or not, and for both lanes.
  Effort brief_allowance = 250'000'000;
  Effort ample_allowance = 30'000'000'000;
  /// Up to so many jobs, a proof by budgets is worth trying after annealing.
  Index exact_jobs = 24;
  /// The annealing before such a proof gets one part in this many of the usual work.
  int annealing_thrift = 256;
};

class TotalSearch {
 public:
  TotalSearch(const Lowered& lowered, Search& search, const Method& method)
      : lowered_(lowered), search_(search), method_(method), weight_(lowered.cost_weight.value()) {}

  /// `cheapest` must be valid, and within the budget.
  [[gnu::noinline]] void run(const Assignment& cheapest) {
    const Ticks least_cost = keep(cheapest).cost;
    if (search_.best) keep(search_.assignment);
    if (!follow_rate()) search_budgets(least_cost);
    search_.take(plans_[best_]);
  }

 private:
  static constexpr TotalTuning tuning{};

  /// Budgets that may hold a better total.
  struct Range {
    Ticks low;
    Ticks high;
    Number value;     ///< No plan in it was found to have a better one.
    bool tries_high;  ///< If not, its middle is next.
  };

  Score keep(const Assignment& plan) {
    const Score score = score_of(search_.problem, search_.objective, plan);
    last_ = own_score(lowered_, search_.objective, plan, score);
    if (plans_.empty() || std::pair(last_.weighed(weight_), score.moves) <
                              std::pair(least_.weighed(weight_), scores_[best_].moves)) {
      best_ = plans_.size();
      least_ = last_;
    }
    plans_.push_back(plan);
    scores_.push_back(score);
    return score;
  }

  /// Gives the search that it ran.
  Search solve(const Aim& aim, const Control& control) {
    Search step = search_.with(aim);
    step.control = control;
    for (std::size_t known = 0; known < plans_.size(); ++known)
      step.offer(plans_[known], scores_[known]);
    method_(step);
    search_.absorb(step);
    keep(step.assignment);
    return step;
  }

  /// True if that leaves nothing for a search by budgets.
  bool follow_rate() {
    const bool is_automatic = search_.algorithm == Algorithm::automatic;
    const Number rate = (weight_ * lowered_.cost_unit / lowered_.time_unit).reduced();
    const Aim aim{.budget = search_.aim.budget, .rate = Rate{rate.denominator(), rate.numerator()}};
    if (search_.objective == Objective::flow_time && is_automatic && !search_.problem.sequence) {
      const Search step = solve(aim, search_.control.share(2));
      if (!step.least_total || step.least_total->cost > aim.budget) return false;
      search_.algorithm = step.algorithm;
      return true;
    }
    // Single moves do not empty a machine, so the fewest machines go by budgets.
    const bool follows_sum = lowered_.has_penalty || search_.problem.sequence;
    if (!follows_sum || search_.objective == Objective::machines ||
        search_.algorithm == Algorithm::branch_and_bound)
      return false;
    const bool is_small = search_.problem.jobs <= tuning.exact_jobs;
    solve(aim,
          is_small ? search_.control.share(2).brief(tuning.annealing_thrift) : search_.control);
    return !is_small;
  }

  void search_budgets(Ticks least_cost) {
    const Index jobs = search_.problem.jobs;
    const Effort allowance = allowance_for(jobs, tuning.brief_allowance, tuning.ample_allowance);
    const int untimed_parts = jobs <= few_jobs ? tuning.budgets : tuning.budgets / 2;
    const Effort began = search_.ledger->work();
    Array<Range> ranges(1, {least_cost, search_.aim.budget, 0, true});
    for (int unproven = 0, count = 0;
         unproven < tuning.budgets && count < tuning.most_proven_budgets; ++count) {
      const std::optional<Range> range = take_most_promising(ranges);
      if (!range ||
          (count > 0 && !search_.control.permits(search_.ledger->work() - began, allowance)))
        return;
      const Ticks budget =
          range->tries_high ? range->high : range->low + (range->high - range->low) / 2;
      const int parts = search_.control.timed() ? tuning.budgets - unproven : untimed_parts;
      const Search step = solve({.budget = budget}, search_.control.share(parts));
      unproven += step.proven() ? 0 : 1;
      const Ticks cost = step.best.value().cost;
      ranges.push_back({budget + 1, range->high, range->value, cost < range->low});
      ranges.push_back({range->low, cost - 1, last_.value, false});
    }
  }

  /// Cuts it down to the budgets that the best total leaves room for.
  std::optional<Range> take_most_promising(Array<Range>& ranges) const {
    const Number total = least_.weighed(weight_).first;
    const Range* chosen = nullptr;
    Number lowest = total;
    for (const Range& range : ranges) {
      const Number hope = range.value + weight_ * lowered_.as_cost(range.low);
      // The first range is solved in any case, for the bound on the value.
      if (range.low > range.high || (hope >= lowest && ranges.size() > 1)) continue;
      chosen = &range;
      lowest = hope;
    }
    if (chosen == nullptr) return std::nullopt;
    Range range = *chosen;
    const bool is_first = ranges.size() == 1;
    ranges.erase(chosen);
    const Number room = total - range.value;
    if (!is_first && weight_ * lowered_.as_cost(range.high) > room)
      range.high = static_cast<Ticks>((room / weight_ / lowered_.cost_unit).floor());
    return range;
  }

  const Lowered& lowered_;
  Search& search_;
  const Method& method_;
  Number weight_;
  std::vector<Assignment> plans_;
  Array<Score> scores_;  ///< By plan.
  std::size_t best_ = 0;
  OwnScore least_;  ///< Of the best plan.
  OwnScore last_;   ///< Of the last one.
};

}  // namespace resched::detail
