// Answers a Decision by Lagrangian relaxation: the LP's duals first, then multipliers, then a tree.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

#include "resched/placement/bounds/lagrangian/smoothed_dual.hpp"
#include "resched/placement/bounds/lagrangian/tree.hpp"
#include "resched/placement/trim.hpp"

namespace resched::detail {

struct LagrangianTuning {
  Effort step_effort = 300'000;
  /// The gain that a step aims at, at first and at last. A lower last one gives a tighter bound at
  /// the root, after more steps.
  double first_target_gain = PriceScale::dearest_scaled / 10;
  double last_target_gain = PriceScale::dearest_scaled / 200'000;
  /// Where machines are alike, the knapsacks add little to shedding unless the problem is small.
  std::size_t alike_pair_limit = 50'000;
  /// With more jobs a tree would never finish.
  Index branching_jobs = 2'000;
  /// The choices in the tree's open nodes, which are its memory.
  std::size_t most_held = 3'000'000;
};

class LagrangianDecider {
 public:
  static constexpr std::string_view name = "lagrangian";
  static bool applies(const Problem& problem) {
    return problem.pairs <= (suits(problem) ? listed_pair_limit : tuning.alike_pair_limit);
  }
  static bool suits(const Problem& problem) { return places_differ(problem); }
  static Effort setup(const Problem& problem) { return listing_effort(problem.pairs); }

  /// Without `branches`, it stops at the root's bound.
  explicit LagrangianDecider(bool branches) : branches_(branches) {}

  /// A Decision that differs from the last only in its cost keeps the root.
  void aim(const Decision& decision) {
    const bool same_root = decision_ && decision_->horizon == decision.horizon &&
                           decision_->dimension == decision.dimension && decision_->priced() &&
                           decision.priced();
    decision_.emplace(decision);
    branching_ = false;
    if (same_root) return;
    prices_.emplace(decision);
    root_ = prices_->whole();
    root_.target_gain = tuning.first_target_gain;
    impossible_ = !root_.propagate();
    duals_.reset();
    if (!impossible_) duals_.emplace(root_, SmoothedDual::Least::cost);
    bound_ = 0;
    effort_ += setup(decision.problem);
  }

  Finding step(Search& search) {
    const Wide limit = prices_->limit(decision_->cost);
    if (impossible_ || bound_ > limit) return Finding::none;
    if (duals_) return raise_duals(search);
    if (!branching_) return raise_multipliers(search, limit);
    if (tree_.is_over()) return Finding::none;
    if (tree_.held() > tuning.most_held) return Finding::unknown;
    const std::optional<Assignment> found = tree_.step(limit, search.control);
    effort_ += search.problem.jobs + tree_.take_effort();
    return judge(search, found);
  }

  [[nodiscard]] bool is_branching() const { return branching_; }
  Effort take_effort() { return std::exchange(effort_, 0); }

 private:
  static constexpr LagrangianTuning tuning{};

  Finding raise_duals(const Search& search) {
    if (decision_->priced() && decision_->dimension == time_dimension)
      duals_->start_from(search.duals.get(), decision_->horizon);
    effort_ += duals_->ascend(tuning.step_effort, prices_->limit(search.problem.total_price),
                              search.control);
    if (!duals_->is_done()) return Finding::open;
    duals_->hand_over(root_);
    duals_.reset();
    return Finding::open;
  }

  Finding raise_multipliers(Search& search, Wide limit) {
    if (root_.target_gain < tuning.last_target_gain) {
      if (!branches_ || search.problem.jobs > tuning.branching_jobs) return Finding::unknown;
      branching_ = true;
      tree_.start(root_);
      return Finding::open;
    }
    const auto steps = static_cast<int>(
        std::clamp<Effort>(tuning.step_effort / (1 + count_of(root_.choices)), 8, 48));
    const Wide before = bound_;
    bound_ = std::max(bound_, relaxation_.ascend(root_, limit, steps, search.control));
    effort_ += search.problem.jobs + relaxation_.take_effort();
    if (decision_->priced() && bound_ > before) {
      const Wide cost = std::min<Wide>(prices_->scale().least_cost(bound_), no_limit);
      search.proof.cost_at_least(static_cast<Ticks>(cost), decision_->horizon);
    }
    const std::optional<Assignment> found = relaxation_.take_schedule();
    if (found) root_.target_gain = 0;
    return judge(search, found);
  }

  /// A schedule within the cost ends the search, whether or not it keeps the other rules.
  Finding judge(Search& search, const std::optional<Assignment>& found) {
    if (!found) return Finding::open;
    const Ticks cost = score_of(search.problem, search.objective, *found).cost;
    offer_trimmed(search, *found);
    if (cost > decision_->cost) return Finding::open;
    return decision_->holds(search.best) ? Finding::schedule : Finding::unknown;
  }

  std::optional<Decision> decision_;
  std::optional<ChoicePrices> prices_;
  Subproblem root_;

  std::optional<SmoothedDual> duals_;  ///< Until they are found.
  LagrangianRelaxation relaxation_;
  Wide bound_ = 0;
  LagrangianTree tree_{false};
  Effort effort_ = 0;
  bool branches_;
  bool impossible_ = false;
  bool branching_ = false;
};

}  // namespace resched::detail
