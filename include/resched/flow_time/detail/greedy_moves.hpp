// Spends a budget on the moves that gain the most flow time for their price.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "resched/flow_time/detail/receivers.hpp"
#include "resched/search/search.hpp"
#include "resched/support/heap.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class GreedyMoves {
 public:
  GreedyMoves(const Search& search, FlowState& state)
      : search_(search), problem_(search.problem), state_(state), random_(search.control.seed()) {}

  /// Gives the gain for each unit of cost of the last move that was paid for, or 0.
  double run() {
    constexpr int passes = 3;
    for (int pass = 0; pass < passes && !done(0) && run_pass(); ++pass) {
    }
    return last_rate_;
  }

 private:
  static constexpr Index few_choices = 32;  ///< Up to here, trying them all is worth its time.
  static constexpr Index sample = 64;
  static constexpr double free_rate = 1e30;

  [[nodiscard]] bool done(Index step) const {
    return (search_.aim.target && state_.score().value <= *search_.aim.target) ||
           (step % 256 == 0 && search_.control.stopped());
  }

  /// The best rate of gain within the budget, and its machine; rate 0 if nothing gains.
  std::pair<double, Index> best_move(Index job, Receivers& receivers) {
    const Index from = state_.machine_of(job);
    std::pair<double, Index> best{0, from};
    const bool alike = problem_.anywhere_alike(job);
    if (alike && from == problem_.home[job] &&
        state_.score().cost + problem_.move_price.usual[job] > search_.aim.budget)
      return best;
    const Ticks share = state_.share(job);
    const auto consider = [&](Index to) {
      const Ticks extra = problem_.price(job, to) - problem_.price(job, from);
      if (to == from || state_.score().cost + extra > search_.aim.budget) return;
      const auto gain = static_cast<double>(share - state_.share(job, to));
      const double rate = extra > 0 ? gain / static_cast<double>(extra) : gain * free_rate;
      if (rate > best.first) best = {rate, to};
    };
    const Index choices = problem_.choice_count(job);
    if (choices > few_choices && alike) {
      consider(receivers.best_for(problem_.away_work.usual[job]));
      if (problem_.may_stay(job)) consider(problem_.home[job]);
      return best;
    }
    for (Index step = 0; step < std::min(choices, sample); ++step)
      consider(problem_.choice(job, choices <= sample ? step : random_.below(choices)));
    return best;
  }

  bool run_pass() {
    Receivers receivers(problem_, state_);
    Heap<double> queue;  // By the rate, negated.
    // Under a time limit, half of it is kept for making the moves that were found.
    const Control survey = search_.control.share(2);
    for (Index step = 0; step < problem_.jobs && (step % 256 != 255 || !survey.stopped()); ++step) {
      const auto job = static_cast<Index>(step * std::int64_t{2'147'483'647} % problem_.jobs);
      if (const double rate = best_move(job, receivers).first; rate > 0) queue.push({-rate, job});
    }
    bool moved = false;
    for (Index step = 1; !queue.empty() && !done(step); ++step) {
      const Index job = queue.top().index;
      queue.pop();
      const auto [rate, to] = best_move(job, receivers);
      if (rate <= 0) continue;
      // Every move lowers most rates a little; near enough to the best saves rating all again.
      if (!queue.empty() && rate < -0.97 * queue.top().key) {
        queue.push({-rate, job});
        continue;
      }
      if (rate < free_rate && last_rate_ == 0) last_rate_ = rate;
      if (rate < free_rate && state_.score().cost < search_.aim.budget - search_.aim.budget / 16)
        last_rate_ = rate;
      state_.move(job, to);
      moved = true;
    }
    return moved;
  }

  const Search& search_;
  const Problem& problem_;
  FlowState& state_;
  Random random_;
  double last_rate_ = 0;
};

/// Sends jobs home, dearest first, while the flow time stays within `limit`.
inline void send_home(const Problem& problem, FlowState& state, Wide limit,
                      const Control& control) {
  Heap<double> order;
  for (const Index job : state.strays()) {
    const Score next = state.after(job, problem.home[job]);
    const auto loss = static_cast<double>(next.value - state.score().value);
    const auto saving = static_cast<double>(state.score().cost - next.cost);
    order.push({loss / (saving + 1e-6), job});
  }

  for (Index step = 0; !order.empty() && (step % 256 != 255 || !control.stopped()); ++step) {
    const Index job = order.top().index;
    order.pop();
    if (state.after(job, problem.home[job]).value <= limit) state.move(job, problem.home[job]);
  }
}

}  // namespace resched::detail
