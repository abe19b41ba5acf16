// Simulated annealing for the imbalance, on ejection chains that keep every placement rule.
//
// It minimises the cost plus a weight on each band's distance. No weight passes the band's true
// price at the present exchange rate between value and cost, and that rate follows the goal: it
// rises while the value is too high and the cost within its limit.
//
// Each run cools from the best schedule, and is twice as long as the last, up to a limit.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/placement/evenness/best_by_pool.hpp"
#include "resched/placement/evenness/chains.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

struct AnnealingStyle {
  WeightStyle weights;
  ChainShape chains;
  /// In draws for each job. A short first run gives a plan soon, and a long one a cheaper plan.
  Effort first_run;
  Effort longest_run;
  /// A tally's first weight, in what its jobs cost to move. Below 1, the cheap ones move first.
  double first_weight;
  double hottest;  ///< In mean prices.
  double coldest;  ///< In prices of a cheap job.
  /// Whether it holds the cost below the best plan's, and so only looks for evenness.
  bool undercuts;
};

/// Each machine finds its own weights. That suits narrow bands on counts, and prices far apart.
inline constexpr AnnealingStyle firm_style{.weights = {.machine_rise = 1.06,
                                                       .machine_fall = 0.985,
                                                       .freezing = 0.4,
                                                       .freezing_rise = 1.07,
                                                       .last_rise = 1,
                                                       .pressing = 0.5},
                                           .chains = {.most_moves = 4, .tries = 4},
                                           .first_run = 6,
                                           .longest_run = 192,
                                           .first_weight = 0.08,
                                           .hottest = 0.22,
                                           .coldest = 0.1,
                                           .undercuts = true};
/// A tally's weights stay alike and harden slowly. Where every move costs the same and only sizes
/// count, firmer weights would drive up the cost.
inline constexpr AnnealingStyle soft_style{.weights = {.freezing_rise = 1.024, .forgets = true},
                                           .chains = {.most_moves = 2, .tries = 14},
                                           .first_run = 24,
                                           .longest_run = 600,
                                           .first_weight = 0.25,
                                           .hottest = 0.09,
                                           .coldest = 0.06,
                                           .undercuts = false};

struct AnnealingTuning {
  double share = 2;
  /// A run of fewer draws for each job is cooler than its style, since it has no time to recover.
  double full_heat_draws = 128;
  /// A cheap job is one at this quantile. Prices are alike if it costs this part of the mean.
  double cheap_quantile = 0.1;
  double alike_prices = 0.75;
  /// In what its jobs cost to move, so that what the sweeps have spread stays so.
  double first_label_weight = 2;
  /// A job that is free to move counts as this part of a mean price, so that no weight is 0.
  double least_price = 0.002;
  /// The weights change this often in a run: more often follows better, and shakes more.
  Effort periods = 500;
  double rate_step = 1.02;
  /// The exchange rate stays within this factor of that at which a mean move just pays.
  double rate_range = 1e4;
  /// One draw in so many is for a band that is missed.
  Index mending_period = 4;
};

class Annealing final : public SearchPart {
 public:
  /// The first copy follows the goal's first open criterion, and the second the cost. Unless
  /// `start` is empty, the first run goes from there to meet every band, whatever the search has.
  Annealing(const Search& search, Index copy, Assignment start)
      : problem_(search.problem),
        tallies_(tallies_of(problem_)),
        copy_(copy),
        start_(std::move(start)),
        random_(2 * search.control.seed() + copy) {}

  [[nodiscard]] std::string_view name() const override { return "annealing"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    return search.best.has_value();
  }
  [[nodiscard]] double share(const Search& /*search*/) const override { return tuning.share; }

  Effort step(Search& search, Effort effort) override {
    const Effort began = effort_;
    if (!state_) set_up(search);
    choose_limits(search);
    while (effort_ - began < effort && !search.control.stopped()) {
      if (is_run_over()) next_run(search);
      const Effort period = std::max<Effort>(1, run_length() / tuning.periods);
      const Effort until = effort_ + effort_between_checks;
      while (effort_ < until && !is_run_over()) {
        if (draws_ % period == 0) adapt();
        draw();
        ++draws_;
      }
    }
    hand_in(search);
    return effort_ - began;
  }

 private:
  static constexpr AnnealingTuning tuning{};
  /// In effort for each job.
  static constexpr Effort adoption_effort = 40;
  static constexpr Effort scoring_effort = 10;
  static constexpr Effort move_effort = 50;

  [[nodiscard]] Ticks value() const { return state_->packing.counters().get<TallyLoads>().value(); }

  void set_up(const Search& search) {
    state_.emplace(problem_, search.assignment);
    start_over(search);
    if (!start_.empty()) jump_to(start_);
    cheap_price_ = cheap_price();
    const auto counts = [](const EvenMeasure& measure) { return measure.counts_jobs; };
    const std::vector<EvenMeasure>& measures = tallies_.measures();
    if (cheap_price_ >= tuning.alike_prices &&
        std::none_of(measures.begin(), measures.end(), counts))
      style_ = soft_style;
    draws_per_job_ = style_.first_run;
    weights_.emplace(problem_, first_weights(), style_.weights);
    finder_.emplace(*state_, *weights_, style_.chains, random_, effort_);
    double all_value = 1;
    for (Index tally = 0; tally < tallies_.count(); ++tally)
      all_value += tallies_.price_of(tally) * static_cast<double>(tallies_[tally].total);
    usual_rate_ = problem_.jobs / all_value;
    rate_ = usual_rate_;
  }

  [[nodiscard]] double cheap_price() const {
    std::vector<double> prices(problem_.jobs);
    for (Index job = 0; job < problem_.jobs; ++job) prices[job] = state_->leaving_price(job);
    const auto cheap = prices.begin() + static_cast<Index>(tuning.cheap_quantile * problem_.jobs);
    std::nth_element(prices.begin(), cheap, prices.end());
    return *cheap;
  }

  [[nodiscard]] std::vector<double> first_weights() const {
    std::vector<double> weights(tallies_.count());
    for (Index job = 0; job < problem_.jobs; ++job) {
      const double price = std::max(state_->leaving_price(job), tuning.least_price);
      for (const auto& [amount, tally] : tallies_.of(job)) weights[tally] += price;
    }
    for (Index tally = 0; tally < tallies_.count(); ++tally) {
      const bool has_label = tallies_.measure_of(tally).has_label;
      weights[tally] *= has_label ? tuning.first_label_weight : style_.first_weight;
      weights[tally] /= static_cast<double>(tallies_[tally].total);
    }
    return weights;
  }

  void adopt(const Assignment& assignment) {
    state_->adopt(assignment);
    state_->aim_at(problem_.top_value);
    effort_ += adoption_effort * problem_.jobs;
  }
  void jump_to(const Assignment& assignment) {
    adopt(assignment);
    best_->follow_jump();
  }
  /// Forgets all that the search has not taken.
  void start_over(const Search& search) {
    adopt(search.assignment);
    const Aim& aim = search.aim;
    const bool only_evens = !aim.has_budget() && aim.target.value_or(0) == 0;
    best_.emplace(problem_, state_->packing, aim, only_evens && !pools_are_tied_);
    best_->is_new = false;
  }

  /// It holds either the value or the cost to a limit, and lowers the other.
  void choose_limits(const Search& search) {
    const Aim& aim = search.aim;
    most_cost_ = aim.budget;
    most_value_ = search.value_bound();
    if (!start_.empty()) return;
    const bool may_even = search.open_corner(aim.value_stage()).has_value();
    if (aim.target && may_even && !search.open_corner(aim.cost_stage())) {
      most_cost_ = search.best.value().cost;
      most_value_ = 0;
    } else if (aim.target || !may_even || (copy_ > 0 && !aim.has_budget())) {
      most_value_ = aim.target.value_or(search.best.value().value);
      if (style_.undercuts) most_cost_ = search.best.value().cost - 1;
    }
  }

  [[nodiscard]] Effort run_length() const { return draws_per_job_ * problem_.jobs; }
  [[nodiscard]] bool wants_zero() const { return most_value_ == 0 && most_cost_ == no_limit; }
  /// A run that is to meet every band may take twice as long for that.
  [[nodiscard]] bool is_run_over() const {
    return draws_ >= run_length() && (draws_ >= 2 * run_length() || !wants_zero() || value() == 0);
  }

  void next_run(Search& search) {
    hand_in(search);
    draws_per_job_ = std::min(2 * draws_per_job_, style_.longest_run);
    draws_ = 0;
    if (!std::exchange(start_, {}).empty()) choose_limits(search);
    jump_to(search.assignment);
  }

  void adapt() {
    const double progress =
        std::min(1.0, static_cast<double>(draws_) / static_cast<double>(run_length()));
    const double warmth =
        std::min(1.0, static_cast<double>(draws_per_job_) / tuning.full_heat_draws);
    // This falls about as a geometric schedule does, and needs no call that libraries round apart.
    const double left = (1 - progress) * (1 - progress);
    heat_ = warmth * (style_.coldest * cheap_price_ + style_.hottest * warmth * left * left);
    const bool presses = value() > most_value_ && state_->cost <= most_cost_;
    const double least_rate = usual_rate_ / tuning.rate_range;
    rate_ = presses ? rate_ * tuning.rate_step : rate_ / tuning.rate_step;
    rate_ = std::clamp(rate_, least_rate, usual_rate_ * tuning.rate_range);
    // To reach 0, even the last tick of value must be able to outweigh every job's price.
    const double most_rate = wants_zero() ? problem_.jobs : rate_;
    weights_->adapt(state_->packing.counters().get<TallyLoads>(), least_rate, most_rate, progress);
    effort_ += 4 * Effort{weights_->count()};
  }

  void draw() {
    const bool mends = random_.below(tuning.mending_period) == 0;
    // Has the mean of the usual -log(chance), and nearly its shape.
    const double threshold = heat_ * (1 / std::sqrt(random_.fraction()) - 1);
    const std::span<const ChainFinder::Link> chain = finder_->draw(mends, threshold);
    if (!chain.empty() && apply(chain)) best_->consider(chain.front().to);
  }

  /// False, with nothing changed, if the chain breaks a rule. Its first move is judged last, since
  /// the second may make way for it.
  bool apply(std::span<const ChainFinder::Link> chain) {
    const ChainFinder::Link& first = chain.front();
    move(first.job, first.to);
    std::size_t made = 1;
    for (; made < chain.size() && state_->admits(chain[made].job, chain[made].to); ++made)
      move(chain[made].job, chain[made].to);
    const auto overfills = [&](const ChainFinder::Link& link) {
      return state_->overfull[link.to] != 0;
    };
    const bool is_admitted =
        made == chain.size() && (made == 1 || state_->admits(first.job, first.to));
    if (is_admitted && std::none_of(chain.begin(), chain.end(), overfills)) return true;
    while (made-- > 0) move(chain[made].job, chain[made].from);
    return false;
  }

  void move(Index job, Index to) {
    best_->follow_move(job, state_->packing.machine_of(job), to);
    state_->move(job, to);
    effort_ += move_effort + count_of(state_->members[to]) / 16;
  }

  void hand_in(Search& search) {
    if (!std::exchange(best_->is_new, false)) return;
    effort_ += scoring_effort * problem_.jobs;
    const Assignment& found = best_->assignment();
    const Score score = score_of(problem_, Objective::imbalance, found);
    if (!search.aim.improves(score, search.best) || search.offer(found, score)) return;
    // Its moves have no safe order, or a group's spread ties two pools together.
    if (search.objection) {
      effort_ += search.objection->effort;
      for (const Index job : search.objection->jobs) state_->shun(job, found[job]);
    }
    pools_are_tied_ = true;
    start_over(search);
  }

  const Problem& problem_;
  const Tallies& tallies_;
  Index copy_;
  Assignment start_;  ///< Empty after the first run.
  Random random_;
  Effort effort_ = 0;
  std::optional<WeightedPacking> state_;
  AnnealingStyle style_ = firm_style;
  std::optional<BandWeights> weights_;
  std::optional<ChainFinder> finder_;
  std::optional<BestByPool> best_;
  bool pools_are_tied_ = false;

  Wide most_value_ = 0;
  Ticks most_cost_ = no_limit;
  double usual_rate_ = 0;  ///< In mean prices for a tick of value.
  double rate_ = 0;
  Effort draws_per_job_ = 0;
  Effort draws_ = 0;  ///< In this run.
  double cheap_price_ = 0;
  double heat_ = 0;
};

}  // namespace resched::detail
