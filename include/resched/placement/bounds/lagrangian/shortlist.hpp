// Column generation for the assignment LP. With many choices, the LP is solved over a few for each
// job. Its duals then tell which others would have done better, and those join the next round.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "resched/placement/bounds/dual_certificate.hpp"
#include "resched/placement/bounds/lagrangian/subproblem.hpp"
#include "resched/search/search.hpp"
#include "resched/support/lists.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct ShortlistTuning {
  /// A round adds so many machines for each job, and as many again for each mean length of it,
  /// since the long ones decide the loads. More make fewer rounds, and each one slower.
  double fresh = 2;
  /// A job of more than so many mean lengths loses no machine, which keeps the duals from swinging.
  double lasting_length = 2;
  /// Weights are blurred by this part, or all jobs would list the same few of many equal machines.
  double blur = 0.01;
  /// With fewer choices, or unless it leaves out most, one LP over all is as quick as the rounds.
  std::size_t least_choices = 250'000;
  std::size_t least_saving = 3;
};

class Shortlist {
 public:
  /// About how many choices it lists.
  static std::size_t size(const Problem& problem) {
    return static_cast<std::size_t>((1 + 2 * tuning.fresh) * problem.jobs);
  }
  static bool pays(const Problem& problem) {
    return problem.pairs > std::max(tuning.least_choices, tuning.least_saving * size(problem)) &&
           size(problem) <= listed_pair_limit;
  }

  /// For each job: its home, its machine in the best schedule, those that `last` gave a share of
  /// it, and those on which it weighs least.
  Shortlist(const Search& search, const DualCertificate& weights, Ticks horizon,
            const Subproblem& last)
      : order_(weights.lightest_first(search.problem)) {
    const Problem& problem = search.problem;
    const double mean =
        std::accumulate(problem.away_work.usual.begin(), problem.away_work.usual.end(), 1.0) /
        problem.jobs;
    const auto length = [&](Index job) {
      return static_cast<double>(problem.away_work.usual[job]) / mean;
    };
    std::vector<std::vector<Index>> used(problem.jobs);
    for (const Choice& choice : last.choices) {
      if (choice.share > 0 || length(choice.job) > tuning.lasting_length)
        used[choice.job].push_back(choice.machine);
    }
    for (Index job = 0; job < problem.jobs; ++job) {
      std::vector<Index>& own = used[job];
      if (problem.may_stay(job)) own.push_back(problem.home[job]);
      if (search.best) own.push_back(search.assignment[job]);
      const double before = least_among(own, problem, job, weights);
      const double wanted = tuning.fresh * (1 + length(job));
      find_lightest(problem, job, weights, horizon, static_cast<std::size_t>(wanted));
      for (const auto& [weight, machine] : lightest_) own.push_back(machine);
      gain_ += before - least_among(own, problem, job, weights);
      std::sort(own.begin(), own.end());
      own.erase(std::unique(own.begin(), own.end()), own.end());
      for (const Index machine : own) machines_.add(machine);
      machines_.end_list();
    }
  }

  [[nodiscard]] const Lists& machines() const { return machines_; }
  /// How much less the jobs weigh with the fresh machines than without.
  [[nodiscard]] double gain() const { return gain_; }

 private:
  static constexpr ShortlistTuning tuning{};

  static double least_among(const std::vector<Index>& machines, const Problem& problem, Index job,
                            const DualCertificate& weights) {
    double least = HUGE_VAL;
    for (const Index machine : machines)
      least = std::min(least, weights.weight<double>(problem, job, machine));
    return least;
  }

  void find_lightest(const Problem& problem, Index job, const DualCertificate& weights,
                     Ticks horizon, std::size_t wanted) {
    lightest_.clear();
    double heaviest = HUGE_VAL;
    const auto consider = [&](Index machine) {
      const auto weight = weights.weight<double>(problem, job, machine);
      if (weight > heaviest || machine == problem.home[job]) return;
      const std::pair key((weight + dust) * (1 + tuning.blur * random_.fraction()), machine);
      if (key.first > heaviest || !fits_by(problem, job, machine, horizon)) return;
      lightest_.insert(std::lower_bound(lightest_.begin(), lightest_.end(), key), key);
      if (lightest_.size() > wanted) lightest_.pop_back();
      if (lightest_.size() == wanted) heaviest = lightest_.back().first;
    };
    if (!problem.anywhere_alike(job) || order_.size() <= 2 * wanted) {
      problem.for_each_choice(job, consider);
      return;
    }
    // One order suits all such jobs, so a sample of the machines within the blur will do.
    const auto weight = [&](Index machine) {
      return weights.machine[machine] * static_cast<double>(problem.pace[machine]);
    };
    const double most = weight(order_[wanted]) * (1 + tuning.blur);
    const auto light =
        static_cast<Index>(std::ranges::partition_point(
                               order_, [&](Index machine) { return weight(machine) <= most; }) -
                           order_.begin());
    const Index first = random_.below(light);
    for (std::size_t step = 0; step <= wanted; ++step) consider(order_[(first + step) % light]);
  }

  static constexpr double dust = 1e-100;  ///< So that weights of 0 are blurred too.

  std::vector<Index> order_;  ///< See DualCertificate::lightest_first.
  Random random_{1};
  std::vector<std::pair<double, Index>> lightest_;  ///< In order.
  Lists machines_;
  double gain_ = 0;
};

}  // namespace resched::detail
