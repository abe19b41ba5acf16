// Simulated annealing on flow time, with moves, swaps, and trades of one move for another. It may
// overstep the budget or target at a penalty, so that it can pass between tight schedules.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "resched/flow_time/detail/flow_state.hpp"
#include "resched/search/search.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class FlowAnnealer {
 public:
  /// `rate` estimates the flow time that one unit of cost buys near the goal.
  FlowAnnealer(const Search& search, const Assignment& start, double rate, std::uint64_t seed)
      : problem_(search.problem),
        aim_(search.aim),
        state_(search.problem, start),
        random_(seed),
        rate_(std::max(rate, 1e-9)) {}

  /// Works for about `effort`, and offers what it finds to `search`.
  void run(Search& search, Effort effort) {
    std::optional<Score> best = search.best;
    bool unsaved = false;
    const auto save = [&] {
      if (std::exchange(unsaved, false)) search.offer(state_.assignment(), state_.score());
    };
    for (Effort step = 0; step < effort / effort_per_step; ++step) {
      if (step % 1024 == 0 && search.control.stopped()) break;
      if (steps_left_-- % 256 == 0) cool(search, save);
      const std::optional<Change> change = draw();
      if (!change) continue;
      const Score next = change->other < 0 ? state_.after(change->job, change->to)
                                           : state_.after(change->job, change->to, change->other,
                                                          change->other_to);
      const double rise = energy(next) - energy(state_.score());
      const bool record = aim_.improves(next, best);
      if (!record && rise > 0 &&
          (rise > 12 * temperature_ || rise > -temperature_ * std::log(random_.fraction()))) {
        typical_rise_ *= rise > typical_rise_ ? 1.0002 : 0.996;
        continue;
      }
      if (!record) save();
      state_.move(change->job, change->to);
      if (change->other >= 0) state_.move(change->other, change->other_to);
      if (record) best = next;
      unsaved = unsaved || record;
      step += problem_.jobs / problem_.machines / 64;
    }
    save();
  }

 private:
  static constexpr Effort effort_per_step = 16;
  struct Change {
    Index job;
    Index to;
    Index other = -1;
    Index other_to = -1;
  };

  [[nodiscard]] double energy(const Score& score) const {
    if (aim_.target)
      return rate_ * static_cast<double>(score.cost) +
             1.5 * static_cast<double>(std::max<Wide>(0, score.value - *aim_.target));
    return static_cast<double>(score.value - origin_) +
           1.5 * rate_ * static_cast<double>(std::max<Ticks>(0, score.cost - aim_.budget));
  }

  /// Each cycle starts from the best schedule, and runs longer than the last.
  template <std::invocable Save>
  void cool(const Search& search, const Save& save) {
    if (steps_left_ < 0) {
      save();
      if (search.best && cycle_ > 0) state_ = FlowState(problem_, search.assignment);
      origin_ = state_.score().value;
      cycle_ = cycle_ == 0 ? 20 * Effort{problem_.jobs}
                           : std::min(cycle_ * 3 / 2, 10'000 * Effort{problem_.jobs});
      steps_left_ = cycle_;
      heat_ = typical_rise_ * std::exp(-3 * random_.fraction());
    }
    const double left = static_cast<double>(steps_left_) / static_cast<double>(cycle_);
    temperature_ = heat_ * left * left;
    // A search that keeps to one side of the limit has misjudged the rate.
    const bool beyond =
        aim_.target ? state_.score().value <= *aim_.target : state_.score().cost > aim_.budget;
    rate_ = std::clamp(rate_ * (beyond ? 1.01 : 0.99), 1e-9, 1e20);
  }

  Index any_machine(Index job) {
    return problem_.choice(job, random_.below(problem_.choice_count(job)));
  }

  std::optional<Change> draw() {
    const std::vector<Index>& strays = state_.strays();
    const Index kind = random_.below(8);
    const Index job =
        kind % 2 == 0 && !strays.empty() ? random_.pick(strays) : random_.below(problem_.jobs);
    const Index from = state_.machine_of(job);
    // Neighbours in number are close in length, and make the gentlest partners.
    const Index reach = std::min(problem_.jobs, problem_.machines << random_.below(3));
    const Index near = std::clamp(job - reach + random_.below(2 * reach + 1), 0, problem_.jobs - 1);
    Change change{job, any_machine(job)};
    if (kind == 2 || kind == 3) {
      change = {job, state_.machine_of(near), near, from};
    } else if (kind == 4) {
      change = {job, problem_.home[job], near, from};
    } else if (kind == 6) {
      const Index other = random_.below(2) == 0 ? near : random_.below(problem_.jobs);
      change = {job, problem_.home[job], other, any_machine(other)};
    } else if (kind == 5 && !strays.empty()) {
      const Index other = random_.pick(strays);
      change = {job, state_.machine_of(other), other,
                random_.below(2) == 0 ? problem_.home[other] : any_machine(other)};
    }
    const auto valid = [&](Index moved, Index to) {
      return to >= 0 && to != state_.machine_of(moved) && problem_.allows(moved, to);
    };
    if (!valid(job, change.to) ||
        (change.other >= 0 && (change.other == job || !valid(change.other, change.other_to))))
      return std::nullopt;
    return change;
  }

  const Problem& problem_;
  Aim aim_;
  FlowState state_;
  Random random_;
  double rate_;
  double typical_rise_ = 1;  ///< Tracks the rise that one refused change in twenty stays below.
  double heat_ = 0;
  double temperature_ = 0;
  Wide origin_ = 0;
  Effort cycle_ = 0;
  Effort steps_left_ = 0;
};

}  // namespace resched::detail
