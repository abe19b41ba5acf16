// What the relaxation expects of a plan that is only begun. Its bound is often within a per cent,
// and its prices then know better than any local search which jobs should be late.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "resched/sequence/bounds/paths.hpp"

namespace resched::detail {

class Forecast {
 public:
  /// The problem must outlive this.
  Forecast(const Problem& problem, TimePaths& paths, std::vector<double> prices, double rate)
      : problem_(problem),
        shape_(paths.shape()),
        prices_(std::move(prices)),
        rate_(rate),
        regrets_(std::size_t(shape_.slots + 1) * problem.jobs, HUGE_VAL) {
    for (Index machine = 0; machine < (shape_.are_alike ? 1 : problem.machines); ++machine) {
      rests_.push_back(paths.rests(machine, prices_, rate));
      for (Index job = 0; job < problem.jobs; ++job) {
        if (problem.allows(job, machine)) add_regrets(job, machine);
      }
    }
  }

  [[nodiscard]] bool are_machines_alike() const { return shape_.are_alike; }

  /// What a job that has just run adds, less its price, with the best that may follow it there.
  [[nodiscard, gnu::always_inline]] double through(Index job, Index machine,
                                                   const Cursor& at) const {
    return problem_.sequence->rough_penalty(job, at.clock) - prices_[job] +
           rate_ * static_cast<double>(problem_.price(job, machine)) + rest(machine, at, job);
  }

  /// The least that the machine's further jobs add, less their prices. `last` has just run.
  [[nodiscard, gnu::always_inline]] double rest(Index machine, const Cursor& at, Index last) const {
    const double time = static_cast<double>(at.clock) * slots_per_tick_;
    if (time >= shape_.slots) return 0;
    const auto slot = static_cast<Index>(time);
    const TimePaths::Labels* const labels =
        &rests_[shape_.are_alike ? 0 : machine][slot * shape_.states + shape_.state_of(at.family)];
    const double early = labels->without(last).length;
    return early + (time - slot) * (labels[shape_.states].without(last).length - early);
  }

  /// By job: the least that is lost if it has not begun by this time.
  [[nodiscard]] const double* regrets(Ticks clock) const {
    return &regrets_[std::size_t(std::min(shape_.slots_in(clock), shape_.slots)) * problem_.jobs];
  }

 private:
  void add_regrets(Index job, Index machine) {
    const Sequencing::Order& order = problem_.sequence->orders[job];
    double least = HUGE_VAL;
    for (Index slot = shape_.slots; slot >= 0; --slot) {
      const Cursor start{std::max(slot * shape_.slot, order.release), order.family};
      const Cursor end{start.clock + problem_.duration(job, machine), order.family};
      least = std::min(least, through(job, machine, end) - rest(machine, start, no_job));
      double& regret = regrets_[std::size_t(slot) * problem_.jobs + job];
      regret = std::min(regret, least);
    }
  }

  const Problem& problem_;
  TimePaths::Shape shape_;
  double slots_per_tick_ = 1 / static_cast<double>(shape_.slot);
  std::vector<double> prices_;
  double rate_;
  std::vector<Array<TimePaths::Labels>> rests_;  ///< By machine, and then by slot and state.
  std::vector<double> regrets_;                  ///< By slot and job.
};

}  // namespace resched::detail
