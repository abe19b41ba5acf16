// Raises the bound of a BandRelaxation by the volume algorithm: each step follows how far a running
// mix of the last solutions lies outside the bands. The rate between value and cost follows the
// goal in the same way.
//
// Before the first step it tries a few guesses, each of which prices one side of one measure's
// bands at what moving costs. Where that measure is also the cost, one of them is nearly exact.
// Where all bands are to be met, the guesses are first made at a low rate. That gives a bound at
// once, which also holds for the plans on the way that are not quite even.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/placement/bounds/quick.hpp"
#include "resched/placement/bounds/shedding.hpp"
#include "resched/placement/evenness/relaxation.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

struct BandAscentTuning {
  double share = 1;
  /// In rates at which a mean move just pays. Higher is tighter at 0, and falls off sooner.
  double opening_rate = 16;
  /// A step aims at a gain of this part of the total price at first. The aim grows after a step
  /// that gains, and shrinks after so many that do not. Below the last, the ascent is over.
  double first_gain = 0.02;
  double last_gain = 1e-7;
  double growth = 1.3;
  double decay = 0.66;
  int patience = 3;
  /// The part of the mix that one solution replaces. Less makes it steadier, and slower.
  double least_part = 0.05;
  double most_part = 0.5;
  /// The most by which the rate changes in one step.
  double rate_step = 0.05;
  /// A new goal starts the ascent again only if its limit differs by this part.
  double new_limit = 0.01;
};

class BandAscent final : public SearchPart {
 public:
  explicit BandAscent(const Problem& problem) : problem_(problem) {}

  [[nodiscard]] std::string_view name() const override { return "band prices"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    return !search.proven() && problem_.total_price > 0 &&
           (target_gain_ > tuning.last_gain || !is_near(limit_of(search)));
  }
  [[nodiscard]] double share(const Search& /*search*/) const override { return tuning.share; }
  [[nodiscard]] bool proves() const override { return true; }

  Effort step(Search& search, Effort effort) override {
    const Effort began = relaxation_ ? relaxation_->effort : 0;
    if (!relaxation_) set_up();
    if (const Limit limit = limit_of(search); !is_near(limit)) restart(limit);
    while (relaxation_->effort - began < effort && target_gain_ > tuning.last_gain &&
           !search.control.stopped()) {
      if (relaxation_->advance()) end_pass(search);
    }
    has_tried_zero_ = has_tried_zero_ || (wants_zero() && target_gain_ <= tuning.last_gain);
    return relaxation_->effort - began;
  }

  /// Makes the first guesses, if the goal is to meet all bands.
  Effort open(Search& search) {
    Effort spent = 0;
    is_opening_ = true;
    while (is_opening_ && !search.control.stopped()) spent += step(search, effort_between_checks);
    return spent;
  }

 private:
  static constexpr BandAscentTuning tuning{};
  /// A multiplier that has reached this part of its cap is at the cap.
  static constexpr double nearly_all = 0.999999;

  /// It bounds the cost at a value, or the value at a cost.
  struct Limit {
    bool on_cost = false;
    double amount = -1;
  };

  [[nodiscard]] Limit limit_of(const Search& search) const {
    const int stage = search.open_stage();
    const Score corner = search.aim.corner(stage, search.best).value_or(Score());
    if (!search.best || stage == search.aim.cost_stage())
      return {false, static_cast<double>(corner.value)};
    if (corner.cost < problem_.total_price) return {true, static_cast<double>(corner.cost)};
    // Without a budget, it first tries to show that no cost meets every band.
    return {false, has_tried_zero_ ? static_cast<double>(search.best->value) : 0};
  }
  [[nodiscard]] bool is_near(const Limit& limit) const {
    return limit.on_cost == limit_.on_cost &&
           std::abs(limit.amount - limit_.amount) <= tuning.new_limit * limit.amount;
  }
  [[nodiscard]] bool wants_zero() const { return !limit_.on_cost && limit_.amount == 0; }
  [[nodiscard]] const std::vector<BandRow>& rows() const { return relaxation_->rows(); }
  [[nodiscard]] bool is_capped(std::size_t row) const {
    return std::abs(multipliers_[row]) >= nearly_all * rate_ * rows()[row].price;
  }

  void set_up() {
    relaxation_.emplace(problem_);
    multipliers_.resize(rows().size());
    whole_price_ = static_cast<double>(relaxation_->scale().scaled(problem_.total_price));
    const Tallies& tallies = tallies_of(problem_);
    double most_job_value = 1;
    for (Index job = 0; job < problem_.jobs; ++job) {
      double value = 0;
      for (const auto& [amount, tally] : tallies.of(job))
        value += tallies.price_of(tally) * static_cast<double>(amount);
      most_job_value = std::max(most_job_value, value);
      all_value_ += value;
    }
    // A job is charged by two rows of each measure.
    highest_rate_ = BandRelaxation::most_charge / 2 / most_job_value;
  }

  void restart(const Limit& limit) {
    limit_ = limit;
    is_opening_ = is_opening_ && wants_zero();
    const double rate = (is_opening_ ? tuning.opening_rate : 1) * whole_price_ / all_value_;
    rate_ = wants_zero() && !is_opening_ ? highest_rate_ : std::min(highest_rate_, rate);
    height_ = -HUGE_VAL;
    mix_.reset();
    is_guess_ = false;
    target_gain_ = tuning.first_gain;
    trial_ = multipliers_;
    trial_rate_ = rate_;
    begin_pass();
  }

  void begin_pass() {
    for (std::size_t number = 0; number < rows().size(); ++number) {
      const BandRow& row = rows()[number];
      const double most = trial_rate_ * row.price * (1 - rounding_margin);
      const double taken = row.above < 0 ? 0 : std::max(0.0, trial_[row.above]);
      trial_[number] = std::clamp(trial_[number], row.above < 0 ? -most : 0, most - taken);
    }
    relaxation_->begin(trial_, trial_rate_);
  }

  /// How far its load lies beyond the end of the band that its multiplier prices.
  [[nodiscard]] double slope(const BandLoads& at, std::size_t number) const {
    const BandRow& row = rows()[number];
    const double multiplier = multipliers_[number];
    const double load = at.loads[number];
    if (row.norm == 0) return 0;
    if (multiplier == 0) return load - std::clamp(load, row.low, row.high);
    const double beyond = load - (multiplier > 0 ? row.high : row.low);
    return is_capped(number) && beyond * multiplier > 0 ? 0 : beyond;
  }
  [[nodiscard]] double product(const BandLoads& left, const BandLoads& right) const {
    double sum = 0;
    for (std::size_t row = 0; row < rows().size(); ++row) {
      if (rows()[row].norm > 0) sum += slope(left, row) * slope(right, row) / rows()[row].norm;
    }
    return sum;
  }

  void end_pass(Search& search) {
    prove(search);
    if (!std::exchange(has_guessed_, true)) make_guesses(relaxation_->found);
    if (!is_guess_) weigh(relaxation_->found);
    is_guess_ = !guesses_.empty();
    if (!is_guess_ && std::exchange(is_opening_, false)) {
      has_guessed_ = false;
      restart(limit_);
      return;
    }
    if (is_guess_) {
      trial_ = std::move(guesses_.extract(guesses_.begin()).mapped());
    } else {
      step_on();
    }
    begin_pass();
  }

  [[nodiscard]] double scaled_budget() const {
    return limit_.amount * relaxation_->scale().per_tick();
  }

  void weigh(const BandLoads& found) {
    const double height = limit_.on_cost ? (relaxation_->bound() - scaled_budget()) / trial_rate_
                                         : relaxation_->bound() - trial_rate_ * limit_.amount;
    if (height > height_) {
      height_ = height;
      multipliers_ = trial_;
      rate_ = trial_rate_;
      failures_ = 0;
      if (mix_ && product(*mix_, found) > 0) target_gain_ *= tuning.growth;
    } else if (++failures_ % tuning.patience == 0) {
      target_gain_ *= tuning.decay;
    }
    blend(found);
  }

  void make_guesses(const BandLoads& unpriced) {
    for (std::size_t number = 0; number < rows().size(); ++number) {
      const BandRow& row = rows()[number];
      const double beyond = slope(unpriced, number);
      if (beyond == 0) continue;
      // Too much is priced by the machine, where there is a row for that.
      if (beyond > 0 && row.has_machine_rows) continue;
      std::vector<double>& guess = guesses_[{row.measure, beyond > 0}];
      guess.resize(rows().size());
      guess[number] = std::copysign(nearly_all * row.usual_charge, beyond);
    }
  }

  void step_on() {
    const double length = target_gain_ * whole_price_ / std::max(product(*mix_, *mix_), 1.0);
    trial_rate_ = wants_zero() ? rate_ : next_rate();
    for (std::size_t row = 0; row < rows().size(); ++row) {
      const double before = multipliers_[row];
      double after = is_capped(row) ? before * trial_rate_ / rate_ : before;
      if (rows()[row].norm > 0) after += length * slope(*mix_, row) / rows()[row].norm;
      trial_[row] = before * after < 0 ? 0 : after;
    }
  }

  /// Takes so much of the new solution that the mix is as near to the bands as can be.
  void blend(const BandLoads& found) {
    if (!mix_) mix_ = found;
    const double old_square = product(*mix_, *mix_);
    const double both = product(*mix_, found);
    const double apart = old_square + product(found, found) - 2 * both;
    const double best_part = apart > 0 ? (old_square - both) / apart : 0;
    const double part = std::clamp(best_part, tuning.least_part, tuning.most_part);
    for (std::size_t row = 0; row < found.loads.size(); ++row)
      mix_->loads[row] += part * (found.loads[row] - mix_->loads[row]);
    mix_->cost += part * (found.cost - mix_->cost);
    mix_->label_value += part * (found.label_value - mix_->label_value);
  }

  /// Up while the mix has too high a value, or leaves some of the budget.
  [[nodiscard]] double next_rate() const {
    double value = mix_->label_value;
    for (std::size_t number = 0; number < rows().size(); ++number) {
      const BandRow& row = rows()[number];
      const double load = mix_->loads[number];
      if (is_capped(number))
        value += row.price * std::abs(load - std::clamp(load, row.low, row.high));
    }
    const bool rises = limit_.on_cost ? mix_->cost < scaled_budget() : value > limit_.amount;
    const double settling = std::sqrt(std::min(1.0, target_gain_ / tuning.first_gain));
    const double factor = 1 + tuning.rate_step * settling;
    return std::min(rises ? rate_ * factor : rate_ / factor, highest_rate_);
  }

  void prove(Search& search) const {
    const auto cost_bound = [&](Ticks horizon) {
      // A value above 0 is rounded, by less than a tick.
      const double value =
          horizon > 0 ? (static_cast<double>(horizon) + 1) * (1 + rounding_margin) : 0;
      const double scaled = (relaxation_->bound() - trial_rate_ * value) * (1 - rounding_margin);
      if (scaled <= 0) return Ticks{0};
      const Wide cost = relaxation_->scale().least_cost(static_cast<Wide>(scaled));
      return cost > problem_.total_price ? no_limit + 1 : static_cast<Ticks>(cost);
    };
    prove_by_costs(search, cost_bound);
    if (!is_opening_) return;
    // The plan is about to get more even, by no one knows how much.
    for (Ticks horizon = problem_.top_value; horizon > 0;) {
      horizon -= 1 + horizon / 4;
      search.proof.cost_at_least(cost_bound(horizon), horizon);
    }
  }

  const Problem& problem_;
  std::optional<BandRelaxation> relaxation_;
  double whole_price_ = 0;  ///< Scaled.
  double all_value_ = 1;    ///< Of all jobs' amounts, were they outside.
  double highest_rate_ = 0;
  Limit limit_;
  bool has_tried_zero_ = false;
  std::vector<double> multipliers_;  ///< The best so far, with their rate and their bound.
  double rate_ = 0;
  double height_ = 0;
  std::vector<double> trial_;
  double trial_rate_ = 0;
  std::map<std::pair<Index, bool>, std::vector<double>> guesses_;  ///< By measure and side.
  bool has_guessed_ = false;
  bool is_opening_ = false;
  /// Whether the trial is one. The ascent does not go on from a guess, since it would stall there.
  bool is_guess_ = false;
  std::optional<BandLoads> mix_;
  double target_gain_ = 1;
  int failures_ = 0;
};

}  // namespace resched::detail
