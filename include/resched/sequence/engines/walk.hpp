// A timeline that moves from plan to plan, the best plan on its way, and the rate at which it
// gives up value to save cost.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "resched/search/search.hpp"
#include "resched/sequence/appraiser.hpp"
#include "resched/sequence/means.hpp"

namespace resched::detail {

struct SequenceWalkTuning {
  /// For makespan: what time within the horizon counts. More shortens the changeovers everywhere,
  /// and spends more of a budget on machines that do not matter.
  double idle_share = 0.2;
  /// The rate stays within these parts of one delay for a mean price.
  double least_rate = 1e-6;
  double most_rate = 1e9;
};

class SequenceWalk {
 public:
  Timeline timeline;
  Appraiser appraiser{timeline};

  /// `rate` is the value of a tick of cost to begin with. The means must outlive this.
  SequenceWalk(const Search& search, const Assignment& plan, const Means& means, double rate)
      : timeline(search.problem, plan),
        means_(means),
        aim_(search.aim),
        saved_(timeline),
        best_(search.best),
        rate_(aim_.rate ? aim_.rate->rough() : rate) {
    // Once the value is proven, only the cost is left to lower.
    if (!aim_.target && !aim_.rate && search.open_stage() > first_stage)
      aim_.target = search.best.value().value;
    keep_if_best();
    aim_below_best();
  }
  SequenceWalk(const SequenceWalk&) = delete;
  SequenceWalk& operator=(const SequenceWalk&) = delete;

  [[nodiscard]] double rate() const { return rate_; }

  [[nodiscard]] bool has_target() const { return aim_.target.has_value(); }
  [[nodiscard]] bool meets_target() const {
    return has_target() && timeline.value() <= static_cast<double>(*aim_.target);
  }
  /// No better plan costs more.
  [[nodiscard]] Ticks budget() const { return has_target() && best_ ? best_->cost : aim_.budget; }

  /// Raises the rate, or with a factor below 1 lowers it, unless the goal has set it.
  void scale_rate(double factor) {
    const double usual = means_.delay() / means_.price;
    if (!aim_.rate)
      rate_ = std::clamp(rate_ * factor, tuning.least_rate * usual, tuning.most_rate * usual);
  }

  void take(const Trade& trade) {
    timeline.apply(trade);
    saved_.note(trade);
    keep_if_best();
  }
  void go_back_to(SavedQueues& earlier) {
    for (const Index machine : earlier.changed()) saved_.note(machine);
    earlier.restore(timeline);
  }

  /// For makespan. It changes what the machines are worth.
  void aim_below_best() {
    const double best = best_ ? static_cast<double>(best_->value) : timeline.value();
    appraiser.aim_at(has_target() ? static_cast<double>(*aim_.target) : best - 1,
                     tuning.idle_share);
  }

  void offer(Search& search) {
    timeline.add_up();
    if (std::exchange(has_news_, false) && search.aim.improves(best_.value(), search.best))
      search.offer(plan_of(search.problem, saved_.queues()));
  }

 private:
  static constexpr SequenceWalkTuning tuning{};

  void keep_if_best() {
    if (!aim_.improves(timeline.score(), best_)) return;
    best_ = timeline.score();
    saved_.save(timeline);
    has_news_ = true;
  }

  const Means& means_;
  Aim aim_;
  SavedQueues saved_;  ///< Of the best plan, if it has found one.
  std::optional<Score> best_;
  double rate_;
  bool has_news_ = false;
};

}  // namespace resched::detail
