// Solves the assignment LP, first for the least makespan, and then for the least cost there or at
// the target. Its duals are a bound, and its rounding is a start for the other engines.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <numeric>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/placement/bounds/lagrangian/shortlist.hpp"
#include "resched/placement/bounds/lagrangian/smoothed_dual.hpp"
#include "resched/placement/engines/repack.hpp"
#include "resched/placement/engines/round_shares.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

struct LpRoundingTuning {
  /// Enough to have a lane to itself, since the others do better once it is solved.
  double share = 8;
  /// Under a budget, each round is a step of Newton's method towards the least makespan.
  int most_rounds = 6;
  /// The cost is found one part in this many above the bound, where the LP surely has a solution.
  Ticks margin = 4096;
  /// Where the bound is needed only at a lower reference, it is found one part in this many of the
  /// way there. Nearer to that, the bound is higher and the rounding dearer.
  Wide slack_parts = 4;
  /// Fewer options for a job make neighbourhoods quicker, and may hide its best machine.
  std::size_t most_options = 6;
  /// A coarser smoothing ends the LP sooner. The bound suffers far less than in proportion.
  double smoothing_per_epsilon = 8;
};

/// What the LP says about the jobs. It changes little with the horizon.
struct LpRelaxation {
  struct Option {
    double total;  ///< Its price, and its size at the machine's dual.
    double share;
    Index machine;
  };

  Assignment rounded;  ///< It may overrun.
  PriceScale scale;
  std::vector<double> duals;                 ///< By machine.
  std::vector<double> multipliers;           ///< By job.
  std::vector<std::vector<Option>> options;  ///< By job, the best first. Empty if moves are free.
};

/// Whether the cost is the first of the goal's criteria that is still open.
inline bool cost_leads(const Search& search) {
  const Aim& aim = search.aim;
  if (aim.target) return search.open_corner(aim.cost_stage()) || search.proven();
  return !search.open_corner(aim.value_stage());
}

/// Whether large neighbourhoods can lower the cost. They know no placement rules.
inline bool guides_neighbourhoods(const std::optional<LpRelaxation>& relaxation,
                                  const Search& search) {
  return relaxation && !relaxation->options.empty() && !search.problem.has_rules() && search.best &&
         cost_leads(search) && !search.proven();
}

class LpRounding final : public SearchPart {
 public:
  LpRounding(const Problem& problem, std::optional<LpRelaxation>& result)
      : problem_(problem), result_(result) {}

  [[nodiscard]] std::string_view name() const override { return "lp rounding"; }
  /// Where machines are alike, the LP says no more than the quick bounds.
  [[nodiscard]] bool applies(const Search& search) const override {
    const bool time_is_free = !problem_.objective->counts_time() ||
                              (problem_.has_rules() && search.aim.reference == problem_.top_value);
    return !done_ && !time_is_free && !search.proven() && places_differ(problem_) &&
           (problem_.pairs <= listed_pair_limit || Shortlist::pays(problem_));
  }
  [[nodiscard]] double share(const Search& /*search*/) const override { return tuning.share; }
  [[nodiscard]] Effort setup() const override {
    return listing_effort(Shortlist::pays(problem_) ? Shortlist::size(problem_) : problem_.pairs);
  }

  Effort step(Search& search, Effort effort) override {
    if (!dual_ && !begin(search)) {
      done_ = true;
      return setup();
    }
    const Effort spent =
        dual_->ascend(effort, prices_->limit(problem_.total_price), search.control);
    if (dual_->is_done()) end_round(search);
    return spent;
  }

 private:
  static constexpr LpRoundingTuning tuning{};

  static Ticks cost_horizon(const Search& search) {
    const Wide bound = search.value_bound();
    const Wide target = search.aim.target.value_or(bound + bound / tuning.margin);
    const Wide slack = target - search.aim.reference.value_or(target);
    return as_horizon(search.problem, target - slack / tuning.slack_parts);
  }

  /// Epsilon alone leaves the cost to a later search.
  [[nodiscard]] bool weighs_cost(const Aim& aim) const {
    return problem_.total_price > 0 && (!aim.epsilon || aim.has_budget());
  }

  /// The part of the value that the aim lets pass.
  static double slack_of(const Aim& aim) {
    if (aim.epsilon)
      return tuning.smoothing_per_epsilon * static_cast<double>(*aim.epsilon) / Aim::billion;
    if (!aim.target || !aim.reference) return 0;
    return static_cast<double>(*aim.target - *aim.reference) /
           (1 + static_cast<double>(*aim.target));
  }

  /// False if the horizon leaves a job no machine.
  bool begin(const Search& search) {
    for_cost_ = for_cost_ || (search.aim.target && weighs_cost(search.aim));
    horizon_ = as_horizon(problem_, search.best ? search.best->value : any_value);
    if (for_cost_ || search.aim.target) horizon_ = cost_horizon(search);
    if (!shortlist_ && Shortlist::pays(problem_))
      shortlist_.emplace(search, by_work(), horizon_, choices_);
    prices_.emplace(Decision{problem_, time_dimension, horizon_, for_cost_ ? 0 : no_limit},
                    shortlist_ ? &shortlist_->machines() : nullptr);
    choices_ = prices_->whole();
    if (!choices_.propagate()) return false;
    dual_.emplace(choices_, for_cost_ ? SmoothedDual::Least::cost : SmoothedDual::Least::horizon);
    dual_->settle_for(slack_of(search.aim));
    if (for_cost_) dual_->start_from(search.duals.get(), horizon_);
    if (!for_cost_ && rounds_ > 0) dual_->start_from(weights_.machine);
    return true;
  }

  /// Weights under which each job weighs its work.
  [[nodiscard]] DualCertificate by_work() const {
    DualCertificate weights;
    for (const Ticks pace : problem_.pace) weights.machine.push_back(1 / static_cast<double>(pace));
    return weights;
  }

  /// True if the machines that join it are worth another round.
  bool renew_shortlist(const Search& search) {
    if (!shortlist_) return false;
    shortlist_.emplace(search, weights_, horizon_, choices_);
    const double all_room = static_cast<double>(horizon_) *
                            std::accumulate(weights_.machine.begin(), weights_.machine.end(), 0.0);
    return shortlist_->gain() > all_room / static_cast<double>(tuning.margin);
  }

  void end_round(Search& search) {
    weights_ = {dual_->duals(), for_cost_ ? prices_->scale().per_tick() : 0};
    weights_.prove(search);
    if (for_cost_)
      search.duals = std::make_shared<const KnownDuals>(KnownDuals{horizon_, weights_.machine});
    dual_->hand_over(choices_);
    dual_.reset();
    const bool may_gain = renew_shortlist(search);
    const bool rose = for_cost_ && !search.aim.target &&
                      cost_horizon(search) > horizon_ + horizon_ / tuning.margin;
    if ((may_gain || rose) && ++rounds_ < tuning.most_rounds) return;
    if (!for_cost_ && weighs_cost(search.aim)) {
      for_cost_ = true;
      rounds_ = 1;
      return;
    }
    done_ = true;
    const Ticks goal = for_cost_ ? horizon_ : as_horizon(problem_, search.value_bound());
    Assignment rounded = round_shares(choices_, weights_.machine, horizon_ - goal, for_cost_);
    result_ = {std::move(rounded), prices_->scale(), weights_.machine, choices_.multipliers, {}};
    if (for_cost_) list_options(*result_);
    if (shortlist_ && search.aim.target) repack(search);
    choices_ = {};
    offer_trimmed(search, result_->rounded);
  }

  /// Where few jobs move, rounding one of them overruns its machine by much. So each machine sheds
  /// by a knapsack instead, in which a job's price includes the room that it takes elsewhere.
  void repack(Search& search) const {
    std::vector<Ticks> prices(problem_.jobs, no_limit);
    for (const Choice& choice : choices_.choices) {
      if (choice.machine == problem_.home[choice.job]) continue;
      const double total = std::min(total_of(choice), PriceScale::most_multiplier);
      prices[choice.job] = std::min(prices[choice.job], static_cast<Ticks>(total));
    }
    const Ticks horizon = as_horizon(problem_, search.aim.target.value());
    if (const std::optional<Assignment> built =
            Repack(problem_, Shedding(problem_, prices), horizon).run(search.control))
      offer_trimmed(search, *built);
  }

  [[nodiscard]] double total_of(const Choice& choice) const {
    return static_cast<double>(choice.price) +
           weights_.machine[choice.machine] * static_cast<double>(choice.size);
  }

  void list_options(LpRelaxation& relaxation) const {
    using Option = LpRelaxation::Option;
    relaxation.options.resize(problem_.jobs);
    for (const Choice& choice : choices_.choices) {
      const double total = total_of(choice);
      std::vector<Option>& own = relaxation.options[choice.job];
      // Jobs differ in which of their equal options they keep.
      const bool yields = (choice.job + choice.machine) % 4 != 0;
      const auto place = std::find_if(own.begin(), own.end(), [&](const Option& option) {
        return total < option.total || (total == option.total && !yields);
      });
      own.insert(place, {total, choice.share, choice.machine});
      if (own.size() > tuning.most_options) own.pop_back();
    }
  }

  const Problem& problem_;
  std::optional<LpRelaxation>& result_;
  bool for_cost_ = false;
  Ticks horizon_ = 0;
  std::optional<ChoicePrices> prices_;
  std::optional<Shortlist> shortlist_;
  Subproblem choices_;
  DualCertificate weights_;  ///< Of the last round.
  std::optional<SmoothedDual> dual_;
  int rounds_ = 0;
  bool done_ = false;
};

}  // namespace resched::detail
