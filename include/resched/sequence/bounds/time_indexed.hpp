// The Lagrangian bound of the time-indexed model, for up to some thousand jobs. It knows releases,
// changeovers and the budget, which gets a rate beside the jobs' prices.
//
// The prices start at what each job adds to the best plan. They follow the volume algorithm of
// Barahona and Anbil: subgradient steps from the best prices, in a direction that is averaged.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>
#include <string_view>
#include <vector>

#include "resched/search/part.hpp"
#include "resched/sequence/bounds/paths.hpp"
#include "resched/sequence/ground.hpp"
#include "resched/sequence/timeline.hpp"

namespace resched::detail {

struct TimeIndexedTuning {
  /// The arcs of one step. More round the times less, and leave fewer steps.
  double arcs = 1.2e6;
  /// With fewer slots for a mean job, rounding loses too much. More than that many gain nothing.
  double least_slots_per_job = 4;
  double most_slots_per_job = 400;
  /// The weight of the last subgradient in the direction.
  double recency = 0.1;
  /// The first step goes this part of the way to the plan's value. Steps shrink after so many that
  /// gain nothing, and it ends at the last one.
  double first_step = 0.3;
  int patience = 15;
  double last_step = 1e-3;
  /// The first prices fall by this factor while their bound is far below 0.
  double shrinkage = 0.6;
  /// A step aims at no more than this multiple of the bound, where the plan is far above that.
  double most_hope = 1.5;
  /// The engines get a forecast after so many ascents, and then a new one at this interval. An
  /// earlier one misleads them more.
  int ascents_before_forecast = 200;
  int ascents_between_forecasts = 100;
  /// Its claim on the work if it has to leave the changeovers out, and so stays weak.
  double blind_share = 0.15;
};

class TimeIndexedBound final : public SearchPart {
 public:
  /// The ground must outlive this.
  explicit TimeIndexedBound(const Ground& ground)
      : ground_(ground), problem_(ground.problem), means_(ground.means) {}

  /// Null until its prices have settled a little.
  [[nodiscard]] const std::shared_ptr<const Forecast>& forecast() const { return forecast_; }

  [[nodiscard]] std::string_view name() const override { return "time-indexed bound"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    const std::optional<Score> question = open_question(search);
    return question && (question->cost != budget_ || step_ > tuning.last_step);
  }

  [[nodiscard]] double share(const Search& /*search*/) const override {
    return is_blind_ ? tuning.blind_share : 1;
  }

  Effort step(Search& search, Effort effort) override {
    const Score question = open_question(search).value();
    if (question.cost != budget_) begin(search, question.cost);
    Effort spent = 10 * Effort{problem_.jobs};
    const double before = is_shrinking_ ? -HUGE_VAL : best_;
    for (; spent < effort && step_ > tuning.last_step && !search.control.stopped();
         spent += paths_->effort())
      is_shrinking_ ? shrink(static_cast<double>(question.value + 1))
                    : ascend(search, static_cast<double>(question.value + 1));
    if (!is_shrinking_ && best_ > before) prove_line(search, best_line_, best_rate_, budget_);
    if (ascents_ >= next_forecast_ && !is_blind_ && !is_shrinking_ && step_ > 0) {
      forecast_ = std::make_shared<const Forecast>(problem_, *paths_, best_prices_, best_rate_);
      next_forecast_ = ascents_ + tuning.ascents_between_forecasts;
      spent += 4 * paths_->effort();
    }
    return spent;
  }

 private:
  static constexpr TimeIndexedTuning tuning{};

  [[nodiscard]] bool are_machines_alike(bool has_families) const {
    const Sequencing& sequence = *problem_.sequence;
    const auto is_like_first = [&](const Sequencing::Line& line) {
      return line.running < 0 && (!has_families || line.family == sequence.lines.front().family);
    };
    return !has_rate_ && problem_.same_pace() && problem_.same_ready() && !problem_.restricted() &&
           !problem_.extended &&
           std::all_of(sequence.lines.begin(), sequence.lines.end(), is_like_first);
  }

  /// Slots of this time round nothing, where the machines are equally fast.
  [[nodiscard]] double common_grain() const {
    Ticks grain = problem_.sequence->usual_changeover;
    for (const Ticks changeover : problem_.sequence->table) grain = std::gcd(grain, changeover);
    for (Index job = 0; job < problem_.jobs; ++job)
      grain = std::gcd(grain, problem_.duration(job, problem_.choice(job, 0)));
    return problem_.same_pace() && !problem_.extended && grain > 0 ? static_cast<double>(grain) : 1;
  }

  /// Nothing if the problem is too large.
  [[nodiscard]] std::optional<TimePaths::Shape> shape_for(const Timeline& timeline) const {
    Ticks end = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (timeline.size(machine) > 0)
        end = std::max(end, timeline.slots(machine)[timeline.size(machine)].at.clock);
    }
    const double horizon =
        static_cast<double>(end) + means_.pace * static_cast<double>(problem_.home_work.front());
    const double families = problem_.sequence->families;
    const double grain = common_grain();
    for (const bool has_families :
         {families > 0 && families * families <= 8.0 * problem_.jobs, false}) {
      const bool are_alike = are_machines_alike(has_families);
      const double per_slot = (are_alike ? 1.0 : problem_.machines) *
                              (problem_.jobs + (has_families ? families * families : 0));
      const double finest =
          std::max(horizon * per_slot / tuning.arcs, means_.duration / tuning.most_slots_per_job);
      const double slot = grain * std::ceil(finest / grain);
      if (slot == grain || slot * tuning.least_slots_per_job <= means_.duration)
        return TimePaths::Shape{are_alike, has_families ? problem_.sequence->families + 1 : 1,
                                static_cast<Ticks>(slot), static_cast<Index>(horizon / slot)};
    }
    return std::nullopt;
  }

  void begin(const Search& search, Ticks budget) {
    budget_ = budget;
    has_rate_ = budget < problem_.total_price || search.aim.rate;
    const Timeline timeline(problem_, ground_.plan_of(search));
    const std::optional<TimePaths::Shape> shape = shape_for(timeline);
    step_ = shape ? tuning.first_step : 0;
    if (!shape) return;
    is_blind_ = problem_.sequence->families > 0 && !shape->has_families();
    best_ = -HUGE_VAL;
    const bool was_priced = paths_.has_value() && best_rate_ > 0;
    paths_.emplace(problem_, *shape);
    direction_.assign(problem_.jobs + 1, 0);
    is_shrinking_ = !was_priced;
    if (was_priced) return;
    best_rate_ = search.aim.rate ? search.aim.rate->rough() : 0;
    best_prices_.resize(problem_.jobs);
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Index machine = timeline.machine_of(job);
      const Timeline::Slot& own = timeline.slots(machine)[timeline.place_of(job)];
      const Timeline::Slot& before = timeline.slots(machine)[timeline.place_of(job) - 1];
      const double delayed = timeline.slots(machine)[timeline.size(machine)].slope - own.slope;
      best_prices_[job] =
          own.value - before.value + delayed * static_cast<double>(problem_.duration(job, machine));
    }
  }

  /// What the jobs add to a plan may be far too much, since the paths take the dearest again and
  /// again.
  void shrink(double goal) {
    prices_ = best_prices_;
    for (double& price : prices_) price *= best_ == -HUGE_VAL ? 1 : tuning.shrinkage;
    const double line = paths_->solve(prices_, best_rate_, use_);
    is_shrinking_ = line > best_ && line < -goal;
    if (line > best_) best_prices_.swap(prices_);
    best_ = is_shrinking_ ? line : -HUGE_VAL;
  }

  void ascend(const Search& search, double goal) {
    const bool is_first = best_ == -HUGE_VAL;
    const bool moves_rate = has_rate_ && !search.aim.rate;
    if (search.aim.rate && search.best) goal += best_rate_ * static_cast<double>(search.best->cost);
    goal = std::min(goal, tuning.most_hope * std::abs(best_) + goal / 20);
    if (best_rate_ == 0) direction_.back() = std::max(0.0, direction_.back());
    double norm = 1e-9;
    for (const double each : direction_) norm += each * each;
    const double length = is_first ? 0 : step_ * std::max(goal - best_, 1e-3 * goal) / norm;
    prices_.resize(problem_.jobs);
    for (Index job = 0; job < problem_.jobs; ++job)
      prices_[job] = best_prices_[job] + length * direction_[job];
    const double rate = std::max(0.0, best_rate_ + length * direction_.back() / means_.price);

    const double line = paths_->solve(prices_, rate, use_);
    ++ascents_;
    const double bound = line - (moves_rate ? rate * static_cast<double>(budget_) : 0);
    double agreement = 0;
    for (Index job = 0; job <= problem_.jobs; ++job) {
      const double overspent =
          moves_rate ? (use_.cost - static_cast<double>(budget_)) / means_.price : 0;
      const double slope = job < problem_.jobs ? 1 - use_.runs[job] : overspent;
      agreement += slope * direction_[job];
      direction_[job] += (is_first ? 1 : tuning.recency) * (slope - direction_[job]);
    }
    if (bound > best_) {
      best_ = bound;
      best_line_ = line;
      best_rate_ = rate;
      best_prices_.swap(prices_);
      failures_ = 0;
      if (agreement > 0) step_ = std::min(2.0, 1.1 * step_);
    } else if (++failures_ % tuning.patience == 0) {
      step_ *= 0.66;
    }
  }

  const Ground& ground_;
  const Problem& problem_;
  const Means& means_;
  std::optional<TimePaths> paths_;
  TimePaths::Use use_;
  Ticks budget_ = -1;
  bool has_rate_ = false;
  bool is_blind_ = false;  ///< It leaves the changeovers out.
  bool is_shrinking_ = false;
  std::vector<double> prices_;
  std::vector<double> best_prices_;
  std::vector<double> direction_;  ///< By job, and last for the rate.
  double best_rate_ = 0;
  double best_ = 0;       ///< The bound within the budget.
  double best_line_ = 0;  ///< The one on value + rate * cost.
  double step_ = 0;
  int failures_ = 0;
  int ascents_ = 0;
  int next_forecast_ = tuning.ascents_before_forecast;
  std::shared_ptr<const Forecast> forecast_;
};

}  // namespace resched::detail
