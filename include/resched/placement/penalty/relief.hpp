// A lower bound on the cost of a penalty. Each job that leaves its home lowers the present penalty
// by at most its relief, so reaching a lower one is a covering knapsack. Its fractional optimum is
// the bound.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "resched/rules/stated/stated_term.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class Relief {
 public:
  explicit Relief(const Problem& problem) : forced_cost_(problem.forced_cost) {
    Assignment staying(problem.jobs, -1);
    for (Index job = 0; job < problem.jobs; ++job) {
      if (problem.may_stay(job)) staying[job] = problem.home[job];
    }
    std::vector<Ticks> relief(problem.jobs);
    for (const std::shared_ptr<const Term>& term : problem.terms) {
      if (term->name() != StatedTerm::weighted) continue;
      const auto& stated = static_cast<const StatedTerm&>(*term);
      present_ += stated.add_relief(problem, staying, relief);
      least_ += stated.least_value(problem);
      // Rounding each term down may lose a tick more than the reliefs show.
      present_ -= problem.rounding.work ? 1 : 0;
    }
    std::vector<Ticks> prices(problem.jobs);
    for (Index job = 0; job < problem.jobs; ++job) {
      prices[job] = problem.leaving_price(job);
      if (relief[job] > 0 && prices[job] < no_limit) helpful_.push_back(job);
    }
    sort_by(helpful_, [&](Index left, Index right) {
      return Wide{relief[left]} * prices[right] > Wide{relief[right]} * prices[left];
    });
    sums_.push_back({0, 0});
    for (const Index job : helpful_)
      sums_.push_back({sums_.back().relief + relief[job], sums_.back().price + prices[job]});
    least_ = static_cast<Ticks>(std::max<Wide>(least_, present_ - sums_.back().relief));
  }

  /// No schedule has a lower penalty.
  [[nodiscard]] Ticks least() const { return least_; }
  /// That of the jobs that may stay, where they are.
  [[nodiscard]] Ticks present() const { return present_; }

  /// No schedule with at most this penalty costs less; above no_limit if there is none.
  [[nodiscard]] Wide cost_bound(Wide penalty) const {
    if (penalty < least_) return no_limit + 1;
    const Wide needed = present_ - penalty;
    if (needed <= 0) return forced_cost_;
    const Sum* const enough = std::partition_point(
        sums_.begin(), sums_.end(), [&](const Sum& sum) { return sum.relief < needed; });
    const Sum& before = *(enough - 1);
    return forced_cost_ + before.price +
           ceil_div((needed - before.relief) * (enough->price - before.price),
                    enough->relief - before.relief);
  }

  /// The jobs that may relieve most for their price, as far as this amount pays for them.
  [[nodiscard]] std::vector<Index> most_helpful(Wide amount) const {
    const Sum* const beyond = std::partition_point(
        sums_.begin() + 1, sums_.end(), [&](const Sum& sum) { return sum.price <= amount; });
    return {helpful_.begin(), helpful_.begin() + (beyond - sums_.begin() - 1)};
  }

 private:
  struct Sum {
    Wide relief;
    Wide price;
  };

  Ticks forced_cost_;
  Ticks present_ = 0;
  Ticks least_ = 0;
  std::vector<Index> helpful_;  ///< By falling relief for their price.
  Array<Sum> sums_;             ///< Of none of those, of the first, and so on.
};

}  // namespace resched::detail
