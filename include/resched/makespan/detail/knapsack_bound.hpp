// A bound on the cost of a horizon that sees both what machines must shed and what they can take.
//
// Each job offers a reward for being run, and each machine on its own packs the most rewarding
// jobs, less their prices. All rewards minus what the machines collect is a lower bound, for any
// rewards; subgradient steps tune them. At best it equals the configuration LP. O(nm) a step.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resched/makespan/detail/bounds.hpp"

namespace resched::detail {

class KnapsackBound {
 public:
  explicit KnapsackBound(const Problem& problem)
      : problem_(problem), reward_(problem.jobs), drift_(problem.jobs), offers_(problem.machines) {}

  /// Starts again from these rewards. Unless `priced`, it asks only whether the jobs fit at all.
  void restart(std::vector<double> rewards, bool priced) {
    reward_ = std::move(rewards);
    priced_ = priced;
    std::fill(drift_.begin(), drift_.end(), 0);
    horizon_ = -1;
  }

  /// Whether the steps for this horizon have become too small to matter.
  [[nodiscard]] bool stalled(Ticks horizon) const { return horizon == horizon_ && pace_ < 1e-3; }

  /// One step towards proving that the horizon costs more than `cost`.
  Effort step(Ticks horizon, Ticks cost, Proof& proof, const Control& control) {
    if (std::exchange(horizon_, horizon) != horizon) {
      pace_ = 0.5;
      best_ = -HUGE_VAL;
    }
    double total = 0;
    for (const double reward : reward_) total += reward;
    // Whole rewards, scaled to about 2^40 in all, keep the bound exact.
    const double scale = std::exp2(std::floor(40 - std::log2(std::max(total, 1e-9))));
    Effort effort = static_cast<Effort>(problem_.pairs);
    std::vector<double> missing(problem_.jobs, 1);
    Wide bound = make_offers(scale);
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (effort > 100'000 && control.stopped()) return effort;
      bound -= collect(machine, missing, effort);
    }
    const double value = static_cast<double>(bound) / scale;
    if (bound > 0)
      proof.cost_at_least(!priced_ || value > 1.5 * static_cast<double>(problem_.total_price)
                              ? no_limit + 1
                              : static_cast<Ticks>(std::ceil(value * (1 - 1e-14))),
                          horizon);
    if (!priced_) rescale(total);
    const double wanted = priced_ ? static_cast<double>(cost) * 1.005 + 1 : 0.002 * total;
    adjust(value, wanted, missing);
    return effort;
  }

 private:
  Wide make_offers(double scale) {
    Wide total = 0;
    for (std::vector<CoverItem>& offers : offers_) offers.clear();
    for (Index job = 0; job < problem_.jobs; ++job) {
      const double reward = std::floor(reward_[job] * scale);
      total += static_cast<Ticks>(reward);
      problem_.for_each_choice(job, [&](Index machine) {
        const double profit =
            reward - (priced_ ? std::floor(static_cast<double>(problem_.price(job, machine)) *
                                           scale * (1 - 1e-15))
                              : 0);
        if (profit > 0 && fits_by(problem_, job, machine, horizon_))
          offers_[machine].push_back(
              {problem_.duration(job, machine), static_cast<Ticks>(profit), job});
      });
    }
    return total;
  }

  /// An upper bound on the machine's profit: all that is offered, less the cheapest set to refuse.
  Ticks collect(Index machine, std::vector<double>& missing, Effort& effort) {
    std::vector<CoverItem>& offers = offers_[machine];
    Ticks profit = 0;
    Ticks excess = problem_.ready[machine] - horizon_;
    for (const CoverItem& offer : offers) {
      profit += offer.price;
      excess += offer.size;
      missing[offer.job] -= 1;
    }
    if (excess <= 0 || offers.empty()) return profit;
    std::erase_if(offers, [](const CoverItem& offer) { return offer.size == 0; });
    const Cover refused = CoverItems(offers).cheapest(excess, 400 + 8 * count_of(offers));
    for (const Index job : refused.jobs) missing[job] += 1;
    effort += 5 * refused.effort + 40 * count_of(offers);
    return profit - refused.bound;
  }

  /// Without prices only the rewards' ratios matter, so they are kept from fading away.
  void rescale(double total) {
    for (double& reward : reward_) reward = total > 0 ? reward * problem_.jobs / total : 1;
  }

  void adjust(double value, double wanted, const std::vector<double>& missing) {
    if (value > best_) {
      best_ = value;
      idle_ = 0;
    } else if (++idle_ % 20 == 0) {
      pace_ *= 0.7;
    }
    double norm = 1;
    for (Index job = 0; job < problem_.jobs; ++job) {
      drift_[job] = 0.7 * drift_[job] + missing[job];
      norm += drift_[job] * drift_[job];
    }
    const double length = pace_ * std::max(wanted - value, 0.0) / norm;
    for (Index job = 0; job < problem_.jobs; ++job)
      reward_[job] = std::clamp(reward_[job] + length * drift_[job], 0.0, 1e30);
  }

  const Problem& problem_;
  std::vector<double> reward_;
  std::vector<double> drift_;
  std::vector<std::vector<CoverItem>> offers_;
  bool priced_ = false;
  Ticks horizon_ = -1;
  double pace_ = 0;
  double best_ = 0;
  int idle_ = 0;
};

}  // namespace resched::detail
