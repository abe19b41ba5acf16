// Decides a Fitting by knapsacks: rents first, then rewards, and then the tree.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "resched/makespan/detail/construct.hpp"
#include "resched/makespan/detail/knapsacks/rents.hpp"
#include "resched/makespan/detail/knapsacks/tree.hpp"

namespace resched::detail {

/// With more (job, machine) choices, listing them takes too much memory.
inline constexpr std::size_t listed_pair_limit = 2'000'000;

/// With more jobs a tree would never finish.
inline constexpr Index branching_jobs = 2'000;

/// Whether a job's size or price depends on where it goes, or it cannot go everywhere.
inline bool places_differ(const Problem& problem) {
  return problem.extended || problem.restricted() || problem.move_price.by_machine();
}

class KnapsackDecider {
 public:
  /// Without `branches`, it stops at the root's bound.
  explicit KnapsackDecider(bool branches) : branches_(branches) {}

  /// A Fitting that differs from the last only in its cost keeps the root.
  void aim(const Fitting& fitting) {
    const bool same_root = fitting_ && fitting_->horizon == fitting.horizon &&
                           fitting_->dimension == fitting.dimension && fitting_->priced() &&
                           fitting.priced();
    fitting_.emplace(fitting);
    branching_ = false;
    if (same_root || !applies(fitting.problem)) return;
    prices_.emplace(fitting);
    root_ = prices_->whole();
    root_.ambition = first_ambition;
    impossible_ = !root_.settle();
    rents_.reset();
    if (!impossible_) rents_.emplace(root_, RentSearch::Least::cost);
    is_fresh_ = true;
    bound_ = 0;
    effort_ += 10 * static_cast<Effort>(fitting.problem.pairs);
  }

  Finding step(Search& search) {
    if (!applies(search.problem)) return Finding::unknown;
    const Wide limit = prices_->limit(fitting_->cost);
    if (impossible_ || bound_ > limit) return Finding::none;
    if (rents_) return raise_rents(search);
    if (!branching_) return raise_rewards(search, limit);
    if (tree_.is_over()) return Finding::none;
    if (tree_.held() > most_held) return Finding::unknown;
    const std::optional<Assignment> found = tree_.step(limit, search.control);
    effort_ += search.problem.jobs + tree_.take_effort();
    return judge(search, found);
  }

  [[nodiscard]] bool is_branching() const { return branching_; }
  Effort take_effort() { return std::exchange(effort_, 0); }

 private:
  static constexpr Effort step_effort = 300'000;
  /// A lower last ambition gives a tighter bound at the root, after more steps.
  static constexpr double first_ambition = PriceScale::dearest_scaled / 10;
  static constexpr double last_ambition = PriceScale::dearest_scaled / 200'000;
  /// Where machines are alike, the knapsacks add little to shedding unless the problem is small.
  static constexpr std::size_t alike_pair_limit = 50'000;
  static constexpr std::size_t most_held = 3'000'000;

  static bool applies(const Problem& problem) {
    return problem.pairs <= (places_differ(problem) ? listed_pair_limit : alike_pair_limit);
  }

  Finding raise_rents(const Search& search) {
    if (std::exchange(is_fresh_, false) && fitting_->priced() &&
        fitting_->dimension == time_dimension)
      rents_->start_from(search.rents.get(), fitting_->horizon);
    effort_ +=
        rents_->climb(step_effort, prices_->limit(search.problem.total_price), search.control);
    if (!rents_->is_done()) return Finding::open;
    rents_->hand_over(root_);
    rents_.reset();
    return Finding::open;
  }

  Finding raise_rewards(Search& search, Wide limit) {
    if (root_.ambition < last_ambition) {
      if (!branches_ || search.problem.jobs > branching_jobs) return Finding::unknown;
      branching_ = true;
      tree_.start(root_);
      return Finding::open;
    }
    const auto steps =
        static_cast<int>(std::clamp<Effort>(step_effort / (1 + count_of(root_.choices)), 8, 48));
    const Wide before = bound_;
    bound_ = std::max(bound_, relaxation_.ascend(root_, limit, steps, search.control));
    effort_ += search.problem.jobs + relaxation_.take_effort();
    if (fitting_->priced() && bound_ > before) {
      const Wide cost = std::min<Wide>(prices_->scale().least_cost(bound_), no_limit);
      search.proof.cost_at_least(static_cast<Ticks>(cost), fitting_->horizon);
    }
    const std::optional<Assignment> found = relaxation_.take_schedule();
    if (found) root_.ambition = 0;
    return judge(search, found);
  }

  /// A schedule within the cost ends the search, whether or not it keeps the other rules.
  Finding judge(Search& search, const std::optional<Assignment>& found) {
    if (!found) return Finding::open;
    const Ticks cost = score_of(search.problem, search.objective, *found).cost;
    offer_trimmed(search, *found);
    if (cost > fitting_->cost) return Finding::open;
    return fitting_->holds(search.best) ? Finding::schedule : Finding::unknown;
  }

  bool branches_;
  std::optional<Fitting> fitting_;
  std::optional<ChoicePrices> prices_;
  Remainder root_;
  bool impossible_ = false;
  std::optional<RentSearch> rents_;  ///< Until they are found.
  bool is_fresh_ = false;            ///< No step has followed aim().
  KnapsackRelaxation relaxation_;
  Wide bound_ = 0;
  KnapsackTree tree_{false};
  bool branching_ = false;
  Effort effort_ = 0;
};

}  // namespace resched::detail
