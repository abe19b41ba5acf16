// Makespan and utilization: the highest load. The horizon is then a limit on every load, so the
// shared engines and bounds do all the work. What is left is not to pay for the last digits.
#pragma once

#include "resched/placement/peak/even_counts.hpp"
#include "resched/placement/portfolio.hpp"
#include "resched/search/cheapen.hpp"

namespace resched::detail {

struct PeakTuning {
  /// One part in this many of the time, and of the work, goes into giving up slight gains.
  int economy_time = 8;
  int economy_work = 5;
};

class PeakStrategy final : public Strategy {
 public:
  void lead(Portfolio& portfolio, Search& search, const Opening& opening) override {
    if (!weighs_cost(search)) {
      portfolio.improve(search, opening.start);
      return;
    }
    // With several resources, a search seldom gets so near the bound that slight gains matter.
    const bool economises = !EjectionFinder::applies(search.problem);
    const Control whole = search.control;
    // One more repacking takes less time than the first ones did.
    search.control = whole.reserving(opening.seconds / 2);
    if (economises && search.value_bound() >= slight_gain)
      search.control = search.control.leaving(tuning.economy_time);
    portfolio.improve(search, opening.start);
    search.control = whole;
    find_alternative(search, portfolio.shedding(), {});
    if (economises && !search.proven()) economise(portfolio, search);
  }

  /// The last digits of the value can cost many moves, which are hard to take back.
  void after_round(const Search& search) override {
    if (!search.best || !search.outermost) return;
    const Score best = *search.best;
    if (best.value > barely_above(search.problem, search.value_bound(), slight_gain / 10)) return;
    const bool is_behind = thrifty_score_.value > slightly_worse(search.problem, best.value);
    if (!is_behind && thrifty_score_.cost <= best.cost) return;
    thrifty_ = search.assignment;
    thrifty_score_ = best;
  }

  void touch_up(const Lowered& lowered, Search& search, const Goal& goal) const override {
    if (search.outermost && !search.problem.has_rules() && search.problem.goes_by_loads())
      even_out_counts(lowered, search, goal);
  }

 private:
  static constexpr PeakTuning tuning{};

  /// Takes the cheapest schedule that it can find among those that are worse only slightly.
  void economise(Portfolio& portfolio, Search& search) {
    const Score best = search.best.value();
    const Wide limit = slightly_worse(search.problem, best.value);
    if (limit == best.value || best.cost == search.problem.forced_cost) return;
    const auto method = [&](Search& cheap) {
      if (!thrifty_.empty()) cheap.offer(thrifty_);
      portfolio.improve(cheap, portfolio.open(cheap));
    };
    cheapen_by(method, search, {.target = limit, .reference = limit},
               search.control.brief(tuning.economy_work));
  }

  Assignment thrifty_;  ///< A cheap schedule that is only slightly worse than the best.
  Score thrifty_score_{any_value};
};

}  // namespace resched::detail
