// Simulated annealing on any terms: the engine of weighted rules, and of hard ones that the other
// engines cannot find their way through.
//
// Each run cools from the best schedule, and is longer than the last. Under a time limit, the last
// one takes all that is left. A run that lowers the value is followed by a short one that takes
// back the moves that gain nothing. While there is no valid schedule, broken rules have a price,
// which rises until they hold. Under a value that is no sum, the horizon is one more such rule.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/placement/penalty/relief.hpp"
#include "resched/placement/penalty/steps.hpp"
#include "resched/placement/trim.hpp"
#include "resched/search/list_scheduler.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

struct RuleAnnealingTuning {
  /// In draws for each job. The first run is cold, so that there is a good plan soon.
  double first_run = 16;
  double growth = 4;
  double longest_run = 16384;
  /// Under a time limit, a run is the last once fewer than so many of its length would fit.
  double last_run_reach = 12;
  /// The run that takes moves back is this part of the one before.
  double thrifty_part = 0.06;
  /// In the mean change of the value by a step, and in a small such change. A hotter start finds
  /// another valley, and needs the time to settle in it.
  double hottest = 2;
  double coldest = 0.04;
  double small_quantile = 0.05;  ///< Of the sampled changes: which one is small.
  /// Heat lets the large steps settle before the small ones. So a run starts at one mean change
  /// only if that is so many small ones, and else in proportion. One that starts that hot also ends
  /// warmer.
  double spread_for_heat = 200;
  double coldest_after_heat = 0.1;
  /// A cool start makes the weighted limits on machines softer instead, down to this factor, which
  /// rises at the next rate over the run. Softer ones let jobs pass through full machines, and
  /// leave more to mend.
  double least_firmness = 0.12;
  double firming = 0.75;
  /// A run of fewer draws for each job starts cooler.
  double full_heat_draws = 4096;
  /// The first and last temperatures in mean prices, where the cost is lowered.
  double hottest_price = 0.3;
  double coldest_price = 0.03;
  /// A move has the price of this times the temperature. Without it, jobs would wander off for
  /// nothing, and take the room that others need.
  double friction = 0.7;
  /// In a strict run, room is worth this many mean steps for each average job.
  double room_weight = 4;
  /// In mean prices: the first price of a small step beyond a limit on the value.
  double value_price = 4;
  /// Factors for each of a run's stages.
  double gain_memory = 0.99;
  double price_step = 1.01;
  double weight_rise = 1.02;
  double weight_fall = 0.99;
  /// Prices and weights stay within this factor of their first.
  double range = 1e6;
  /// Beside the objective's own engines, where no rule has a weight.
  double supporting_share = 0.5;
  double leading_share = 2;
  /// Under a budget, the jobs that may gain most are drawn more often: those that it pays for so
  /// many times. Fewer are tried more thoroughly, and more of the good ones are missed.
  int favoured_budgets = 4;
};

class RuleAnnealing final : public SearchPart {
 public:
  /// The first copy begins at `start`, if that is not empty.
  RuleAnnealing(const Search& search, Index copy, const Assignment& start, bool leads)
      : problem_(search.problem),
        start_(start),
        copy_(copy),
        leads_(leads),
        random_(2 * search.control.seed() + copy) {}

  [[nodiscard]] std::string_view name() const override { return "rule annealing"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    return copy_ == 0 || leads_ || !search.best;
  }
  [[nodiscard]] double share(const Search& search) const override {
    return leads_ || !search.best ? tuning.leading_share : tuning.supporting_share;
  }
  /// A long run shows no gain until it has cooled.
  [[nodiscard]] bool proves() const override { return leads_ && run_.seconds > 0; }

  Effort step(Search& search, Effort effort) override {
    const Effort began = effort_;
    if (search.best && (!best_ || search.aim.prefers(*search.best, *best_))) {
      best_ = search.best;
      has_news_ = false;
    }
    while (effort_ - began < effort && search.open_stage() < stage_count &&
           !search.control.stopped()) {
      if (!walk_ || stage_ >= stages) begin_run(search);
      anneal(search, std::min(began + effort, effort_ + effort_between_checks));
      if (stage_ >= stages) end_run(search);
      if (has_news_ && !counts_value_ && run_.lowers_value) end_run(search);
    }
    const bool is_due = effort_ - handed_in_ > hand_in_period * problem_.jobs || !search.best;
    if (is_due || search.control.stopped()) hand_in(search, false);
    return effort_ - began;
  }

 private:
  static constexpr RuleAnnealingTuning tuning{};
  /// A run has 2^12 stages, so that square roots give the factor by which each is cooler.
  static constexpr int halvings = 12;
  static constexpr int stages = 1 << halvings;
  static constexpr Effort most_draws_at_once = 128;
  static constexpr Index samples = 2000;
  /// In effort for each job: what handing in takes, and how often that is worth it.
  static constexpr Effort scoring_effort = 100;
  static constexpr Effort hand_in_period = 4000;

  struct Run {
    bool lowers_value = false;
    bool is_thrifty = false;  ///< It takes moves back after another run.
    double draws = 0;
    double began = 0;
    double seconds = 0;  ///< If positive, the clock sets its pace.
    double heat = 0;
    double cooling = 1;
    double firmness = 1;  ///< At its start.
    double unit = 1;      ///< Of what it lowers: the change by a usual step.
    Ticks horizon = 0;
  };

  void begin_run(Search& search) {
    const Aim& aim = search.aim;
    const bool may_lower = search.best && search.open_corner(aim.value_stage()) &&
                           (!aim.target || !search.open_corner(aim.cost_stage()));
    const bool has_spare_moves = may_lower && search.best->cost > problem_.forced_cost && !aim.rate;
    const bool is_thrifty = run_.lowers_value && has_spare_moves && counts_value_;
    counts_value_ = problem_.sums_value() && aim.target.value_or(0) < problem_.top_value;
    adopt(search);
    const Run last =
        std::exchange(run_, {.lowers_value = may_lower && !is_thrifty, .is_thrifty = is_thrifty});
    plan_length(search, last);
    set_limits(search);
    stage_ = 0;
    draws_ = 0;
  }

  void adopt(const Search& search) {
    const bool takes_start =
        !start_.empty() && (!search.best || (copy_ == 0 && leads_ && runs_ == 0));
    if (!walk_) {
      walk_.emplace(
          problem_,
          takes_start ? start_
                      : (search.best ? search.assignment : cheapest_assignment<Packing>(problem_)),
          effort_);
      walk_->survey_ties(random_);
      steps_.emplace(*walk_, random_);
      if (leads_ && search.aim.budget < problem_.total_price / tuning.favoured_budgets)
        steps_->favour(
            Relief(problem_).most_helpful(Wide{search.aim.budget} * tuning.favoured_budgets));
    } else if (search.best) {
      walk_->adopt(search.assignment);
    }
  }

  void plan_length(const Search& search, const Run& last) {
    const Control& control = search.control;
    const double now = control.seconds();
    run_.began = now;
    if (run_.is_thrifty) {
      run_.draws = std::max<double>(stages, tuning.thrifty_part * static_cast<double>(draws_));
      if (last.seconds > 0) run_.seconds = control.seconds_left() * last_part;
      return;
    }
    const double before = length_;
    length_ = runs_++ == 0 ? std::max<double>(stages, tuning.first_run * problem_.jobs)
                           : std::min(tuning.growth * length_, tuning.longest_run * problem_.jobs);
    run_.draws = length_ = std::max(length_, before);
    if (!control.timed() || !leads_ || !search.best) return;
    const double expected = seconds_per_draw_ * length_;
    const bool saves_moves = run_.lowers_value && !search.aim.rate;
    if (expected * tuning.last_run_reach > control.seconds_left()) {
      run_.seconds = control.seconds_left() * (saves_moves ? 1 - tuning.thrifty_part : last_part);
      run_.draws = run_.seconds / seconds_per_draw_;
    }
  }
  /// Of the time that is left: what the last run takes.
  static constexpr double last_part = 0.99;

  void set_limits(const Search& search) {
    const Aim& aim = search.aim;
    Walk& walk = *walk_;
    const Wide value_limit =
        aim.target.value_or(search.best ? search.best->value : problem_.top_value);
    const Ticks cost_limit =
        aim.target && search.best && run_.lowers_value ? search.best->cost : aim.budget;
    run_.horizon = problem_.sums_value() ? problem_.top_value : as_horizon(problem_, value_limit);
    if (!counts_value_ && run_.lowers_value) run_.horizon = next_horizon(search, cost_limit);
    walk.aim_at(run_.horizon);
    walk.firmness = 1;
    walk.is_strict = counts_value_ && walk.is_valid();
    const Changes changes = counts_value_ ? measure_changes() : Changes();
    const bool in_value = counts_value_ && run_.lowers_value;
    run_.unit = in_value ? changes.mean : 1;
    const double warmth =
        runs_ == 1 ? 0 : std::min(1.0, run_.draws / problem_.jobs / tuning.full_heat_draws);
    const double heat =
        std::min(tuning.hottest, changes.mean / changes.small / tuning.spread_for_heat);
    const double haste = 1 - std::sqrt(warmth);
    const double cold = std::lerp(tuning.coldest, tuning.coldest_after_heat, std::min(heat, 1.0));
    const double coldest = in_value ? cold * changes.small : tuning.coldest_price;
    const double hottest = in_value ? heat * changes.mean : tuning.hottest_price;
    if (in_value && runs_ > 1) {
      // A run that is short for its jobs has no time to mend what softer limits let in.

      run_.firmness = std::max({tuning.least_firmness, heat, haste});
      steps_->lean_to_large(std::clamp(heat, haste, 1.0));
    }
    if (in_value) steps_->hurry(haste);
    run_.heat = std::max(coldest, hottest * std::sqrt(warmth));
    run_.cooling = coldest / run_.heat;
    for (int root = 0; root < halvings; ++root) run_.cooling = std::sqrt(run_.cooling);

    const double per_cost = walk.state.per_cost();
    walk.value_slope = {};
    walk.cost_slope = {.fixed = per_cost};
    if (in_value) {
      walk.value_slope.fixed = 1;
      if (cost_limit < problem_.total_price)
        walk.cost_slope = {.price = changes.mean * per_cost,
                           .limit = static_cast<double>(cost_limit)};
    } else if (counts_value_) {
      walk.value_slope = {.price = tuning.value_price / changes.small,
                          .limit = static_cast<double>(value_limit)};
    }
    first_cost_price_ = walk.cost_slope.price;
    first_value_price_ = walk.value_slope.price;
    walk.set_weights(tuning.room_weight * run_.unit);
    walk.scale_weights();
    set_friction(search);
    find_suspects();
    consider(search);
  }

  /// Half as far below the best value as the last time, unless that was reached.
  Ticks next_horizon(const Search& search, Ticks cost_limit) {
    const Ticks value = as_horizon(problem_, search.best.value().value);
    const Ticks gap = value - as_horizon(problem_, search.proof.value_bound(cost_limit));
    descent_ = std::clamp<Ticks>(value <= last_horizon_ ? 2 * descent_ : descent_ / 2, 1,
                                 std::max<Ticks>(1, gap / 2));
    return last_horizon_ = value - descent_;
  }

  struct Changes {
    double mean = 1;
    double small = 1;
  };
  Changes measure_changes() {
    walk_->value_slope = {.fixed = 1};
    std::vector<double> sizes;
    for (Index sample = 0; sample < std::min<Wide>(samples, problem_.pairs * 4); ++sample) {
      if (const double rise = std::abs(steps_->sample_rise()); rise > 0) sizes.push_back(rise);
    }
    if (sizes.empty()) return {};
    std::sort(sizes.begin(), sizes.end());
    const auto count = static_cast<double>(sizes.size());
    return {std::accumulate(sizes.begin(), sizes.end(), 0.0) / count,
            sizes[static_cast<std::size_t>(tuning.small_quantile * count)]};
  }

  void set_friction(const Search& search) {
    Walk& walk = *walk_;
    const double per_cost = walk.state.per_cost();
    const bool in_value = walk.value_slope.fixed > 0;
    const double friction = in_value ? tuning.friction * run_.heat : 1;
    if (in_value)
      walk.cost_slope.fixed =
          std::max(search.aim.rate ? search.aim.rate->rough() : 0, friction * per_cost);
    // Moves that are free, or nearly so, count too.
    constexpr double least_part = 1.0 / 64;
    walk.per_move =
        problem_.equal_prices && per_cost > 0 ? 0 : friction * (per_cost > 0 ? least_part : 1);
  }

  void find_suspects() {
    suspects_at_ = effort_;
    if (walk_->is_valid()) {
      steps_->clear_suspects();
    } else {
      steps_->find_suspects();
      effort_ += problem_.jobs * walk_->state.packing.counters().effort();
    }
  }

  /// Has the mean of the usual -log(chance), and nearly its shape.
  double luck() {
    const std::uint64_t bits = random_.next() | 1U;
    const int zeros = std::countl_zero(bits);
    return 0.693 * (zeros + 2 - static_cast<double>((bits << zeros) >> 40U) * 0x1p-23);
  }

  void anneal(const Search& search, Effort until) {
    const auto at_once =
        std::clamp<Effort>(static_cast<Effort>(run_.draws / stages), 1, most_draws_at_once);
    while (effort_ < until && stage_ < stages) {
      for (Effort draw = 0; draw < at_once; ++draw) {
        effort_ += 8;
        if (steps_->take(run_.heat * luck())) consider(search);
        if (effort_ >= until) break;
      }
      draws_ += at_once;
      const double progress = run_.seconds > 0
                                  ? (search.control.seconds() - run_.began) / run_.seconds
                                  : static_cast<double>(draws_) / run_.draws;
      while (stage_ < stages && stage_ + 1 <= progress * stages) next_stage(search);
    }
  }

  void next_stage(const Search& search) {
    Walk& walk = *walk_;
    const Score score = walk.score();
    ++stage_;
    effort_ += 20;
    run_.heat *= run_.cooling;
    set_friction(search);
    walk.forget_gains(tuning.gain_memory);
    walk.cost_slope.adapt(static_cast<double>(score.cost), tuning.price_step,
                          first_cost_price_ / tuning.range, first_cost_price_ * tuning.range);
    walk.value_slope.adapt(static_cast<double>(score.value), tuning.price_step,
                           first_value_price_ / tuning.range, first_value_price_ * tuning.range);

    walk.firmness = std::min(1.0, run_.firmness + tuning.firming * stage_ / stages);
    if (walk.is_strict) return;

    const bool may_press = counts_value_ || score.cost <= search.aim.budget;
    walk.adapt_weights(may_press ? tuning.weight_rise : tuning.weight_fall, tuning.weight_fall,
                       run_.unit / tuning.range, run_.unit * tuning.range);
    if (effort_ - suspects_at_ > 4 * problem_.jobs * walk.state.packing.counters().effort())
      find_suspects();
  }

  void consider(const Search& search) {
    Score score = walk_->score();
    if (!counts_value_) score.value = run_.horizon;
    if (!search.aim.improves(score, best_) || !walk_->is_valid()) return;
    best_ = score;
    has_news_ = true;
    walk_->keep();
  }

  void end_run(Search& search) {
    stage_ = stages;
    if (!run_.is_thrifty && draws_ > 0)
      seconds_per_draw_ = (search.control.seconds() - run_.began) / static_cast<double>(draws_);
    hand_in(search, true);
    // The search notes how near this came.
    if (!search.best) search.offer(walk_->state.packing.assignment());
    search.objection.reset();
  }

  void hand_in(Search& search, bool trims) {
    if (!std::exchange(has_news_, false)) return;
    effort_ += scoring_effort * problem_.jobs;
    handed_in_ = effort_;
    const Assignment found = walk_->kept();
    const bool is_quick = walk_->state.packing.counters().effort() < scoring_effort * 10;
    if (trims && is_quick && !search.control.stopped()) {
      offer_trimmed(search, found);
    } else {
      search.offer(found);
    }
    best_ = search.best;
    if (const std::optional<Objection> objection = std::exchange(search.objection, std::nullopt))
      give_way(*objection, found);
  }

  /// The moves have no safe order. The jobs that were objected to go elsewhere, and stay away.
  void give_way(const Objection& objection, const Assignment& found) {
    Walk& walk = *walk_;
    effort_ += objection.effort;
    for (const Index job : objection.jobs) {
      walk.state.shun(job, found[job]);
      const Index to = problem_.may_stay(job)
                           ? problem_.home[job]
                           : problem_.choice(job, random_.below(problem_.choice_count(job)));
      const Shift away{job, walk.machine_of(job), to};
      if (away.from == found[job] && away.to != away.from) walk.force({&away, 1});
    }
    walk.is_strict = walk.is_strict && walk.is_valid();
    find_suspects();
  }

  const Problem& problem_;
  const Assignment& start_;
  Index copy_;
  bool leads_;  ///< Whether no other engine lowers the value.
  Random random_;
  Effort effort_ = 0;
  std::optional<Walk> walk_;
  std::optional<Steps> steps_;
  bool counts_value_ = false;  ///< If not, any value within the horizon will do.
  std::optional<Score> best_;
  bool has_news_ = false;  ///< The walk keeps a schedule that has not been handed in.
  Effort handed_in_ = 0;
  Effort suspects_at_ = 0;

  Run run_;
  int runs_ = 0;
  int stage_ = 0;
  Effort draws_ = 0;
  double length_ = 0;  ///< In draws, of the last run that was not thrifty.
  double seconds_per_draw_ = 0;
  double first_cost_price_ = 0;
  double first_value_price_ = 0;
  Ticks descent_ = no_limit / 4;
  Ticks last_horizon_ = -1;
};

}  // namespace resched::detail
