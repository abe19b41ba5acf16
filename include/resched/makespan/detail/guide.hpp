// Solves the assignment LP for a search, a slice at a time: first for the least makespan, and then
// for the least cost there, or at the target. That gives bounds, a start for the local search, and
// advice for the Rebuilder.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "resched/makespan/detail/knapsacks/decider.hpp"
#include "resched/makespan/detail/knapsacks/rebuilder.hpp"
#include "resched/makespan/unrelated/detail/load_weights.hpp"

namespace resched::detail {

class Guide {
 public:
  /// Where machines are alike, the LP says no more than the quick bounds.
  static bool applies(const Search& search) {
    const Problem& problem = search.problem;
    const bool time_is_free = problem.resources.measured() ||
                              (problem.has_rules() && search.aim.rival == problem.top_value);
    return !time_is_free && places_differ(problem) && problem.pairs <= listed_pair_limit;
  }

  [[nodiscard]] bool is_done() const { return done_; }
  /// Nothing until it is done, or if moves have no price.
  [[nodiscard]] const std::optional<Advice>& advice() const { return advice_; }

  /// When it is done, it gives the LP's rounding, which may overrun.
  std::optional<Assignment> run(Search& search, Effort effort) {
    const Problem& problem = search.problem;
    if (!rents_ && !begin(search)) {
      done_ = true;
      return std::nullopt;
    }
    rents_->climb(effort, prices_->limit(problem.total_price), search.control);
    if (!rents_->is_done()) return std::nullopt;
    const std::vector<double> rents = rents_->rents();
    const double per_tick = prices_->scale().per_tick();
    LoadWeights{rents, for_cost_ ? per_tick : 0}.prove(search);
    if (for_cost_) search.rents = std::make_shared<const KnownRents>(KnownRents{horizon_, rents});
    rents_->hand_over(guided_);
    rents_.reset();
    ++rounds_;
    const bool rose = !search.aim.target && cost_horizon(search) > horizon_ + horizon_ / margin;
    if (problem.total_price > 0 && (!for_cost_ || (rose && rounds_ < most_rounds)))
      return std::nullopt;
    done_ = true;
    if (for_cost_) advice_.emplace(prices_->scale(), rents, guided_);
    Assignment rounded = round(std::exchange(guided_, {}));
    offer_trimmed(search, rounded);
    return rounded;
  }

 private:
  /// Under a budget, each round is a step of Newton's method towards the least makespan.
  static constexpr int most_rounds = 6;
  /// The cost is found one part in this many above the bound, where the LP surely has a solution.
  static constexpr Ticks margin = 4096;

  static Ticks cost_horizon(const Search& search) {
    const Wide bound = search.value_bound();
    return as_horizon(search.problem, search.aim.target.value_or(bound + bound / margin));
  }

  /// False if the horizon leaves a job no machine.
  bool begin(Search& search) {
    const Problem& problem = search.problem;
    for_cost_ = problem.total_price > 0 && (rounds_ > 0 || search.aim.target);
    horizon_ = for_cost_ || search.aim.target
                   ? cost_horizon(search)
                   : as_horizon(problem, search.best ? search.best->value : any_value);
    prices_.emplace(Fitting{problem, time_dimension, horizon_, for_cost_ ? 0 : no_limit});
    guided_ = prices_->whole();
    if (!guided_.settle()) return false;
    rents_.emplace(guided_, for_cost_ ? RentSearch::Least::cost : RentSearch::Least::horizon);
    if (for_cost_) rents_->start_from(search.rents.get(), horizon_);
    return true;
  }

  /// Longest first, each job goes to the one of its machines that is owed the most of it.
  static Assignment round(Remainder guided) {
    std::vector<double> owed(guided.rooms.size());
    std::vector<std::vector<Choice>> parts(guided.assignment.size());
    for (const Choice& choice : guided.choices) {
      if (choice.share > 0) parts[choice.job].push_back(choice);
    }
    for (const Index job : guided.jobs) {
      const auto claim = [&](const Choice& choice) {
        return choice.share + owed[choice.machine] / (1 + static_cast<double>(choice.size));
      };
      const Choice chosen = *std::max_element(
          parts[job].begin(), parts[job].end(),
          [&](const Choice& left, const Choice& right) { return claim(left) < claim(right); });
      for (const Choice& part : parts[job])
        owed[part.machine] += part.share * static_cast<double>(part.size);
      owed[chosen.machine] -= static_cast<double>(chosen.size);
      guided.assignment[job] = chosen.machine;
    }
    return std::move(guided.assignment);
  }

  bool for_cost_ = false;
  Ticks horizon_ = 0;
  std::optional<ChoicePrices> prices_;
  Remainder guided_;
  std::optional<RentSearch> rents_;
  std::optional<Advice> advice_;
  int rounds_ = 0;
  bool done_ = false;
};

}  // namespace resched::detail
