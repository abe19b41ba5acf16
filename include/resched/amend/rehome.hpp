// Problems that are made of a problem and an earlier plan, so that the usual searches keep near
// that plan. Each has the same jobs, machines, rules and values as the true one.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "resched/lowering/lowered.hpp"
#include "resched/lowering/tabulate.hpp"

namespace resched::detail {

/// Each job is at home where the plan has it, and a move costs one amendment. Its cost is then
/// nearly the number of amendments, and the true price of a job that was to stay breaks ties.
/// What a search proves of it says nothing of the true cost.
class Rehoming {
 public:
  /// `planned` has a machine that the job may use, or else a negative one.
  Rehoming(const Lowered& lowered, const Assignment& planned)
      : lowered_(lowered), truth_(lowered.problem), made_(truth_) {
    for (Index job = 0; job < truth_.jobs; ++job) {
      const bool is_fixed = truth_.may_stay(job) && truth_.choice_count(job) == 1;
      made_.home[job] = is_fixed ? truth_.home[job] : std::max(planned[job], no_home);
    }
  }

  Problem make() && {
    keep_closed_homes();
    if (truth_.extended) keep_work();
    price_amendments();
    made_.rounding.prices = false;
    made_.summarise();
    return std::move(made_);
  }

 private:
  /// The price of one amendment, and the part of it that a job of the mean true price adds.
  static constexpr Ticks amendment = 4096;
  static constexpr double tie_part = 1.0 / 64;

  [[nodiscard]] bool has_left(Index job) const {
    return truth_.home[job] >= 0 && made_.home[job] != truth_.home[job];
  }

  /// A job may still go back to a closed machine that it is on now.
  void keep_closed_homes() {
    std::vector<Problem::List> lists(truth_.machines);
    for (Index job = 0; job < truth_.jobs; ++job) {
      const Index home = truth_.home[job];
      if (!has_left(job) || truth_.has_list(job) || truth_.closed[home] == 0) continue;
      if (lists[home].count < 0) {
        std::vector<Index> choices = truth_.open;
        choices.insert(std::ranges::lower_bound(choices, home), home);
        lists[home] = made_.add_list(choices);
      }
      made_.confine(job, lists[home]);
    }
  }

  /// Extensions and the work that a running job has done hang on the true home.
  void keep_work() {
    Array<Restartable> still_running;
    for (const Restartable& running : truth_.restartable) {
      if (!has_left(running.job)) still_running.push_back(running);
    }
    made_.restartable = std::move(still_running);
    for (Index job = 0; job < truth_.jobs; ++job) {
      if (made_.home[job] >= 0) made_.home_work[job] = truth_.work(job, made_.home[job]);
    }
    made_.away_work = tabulate(made_, true, [&](Index job, const auto& put) {
      const Ticks usual = truth_.away_work.usual[job];
      const auto put_if_other = [&](Index machine) {
        if (truth_.work(job, machine) != usual) put(machine, truth_.work(job, machine));
      };
      put(every_machine, usual);
      if (truth_.away_work.by_machine(job)) {
        truth_.for_each_choice(job, put_if_other);
      } else if (has_left(job)) {
        put_if_other(truth_.home[job]);
      }
    });
  }

  void price_amendments() {
    const double mean_price = std::max(1.0, static_cast<double>(truth_.total_price) / truth_.jobs);
    made_.move_price = {};
    made_.move_price.usual.resize(truth_.jobs);
    made_.move_counts = {};
    made_.move_counts.usual.assign(truth_.move_counts.usual.size(), 1);
    for (Index job = 0; job < truth_.jobs; ++job) {
      if (made_.home[job] < 0) continue;
      const Ticks paid = has_left(job) ? 0 : truth_.leaving_price(job);
      const double tie = std::min(0.5, tie_part * static_cast<double>(paid) / mean_price);
      made_.move_price.usual[job] =
          amendment * std::ssize(lowered_.parts_of(job)) + std::llround(amendment * tie);
    }
  }

  const Lowered& lowered_;
  const Problem& truth_;
  Problem made_;
};

/// The true problem with fewer choices. If the plan's moves fit the budget, they all stand, and
/// only the rest is to be spent. If not, there is only the choice of which to drop.
inline Problem within_plan(const Problem& truth, const Assignment& planned, Ticks budget) {
  Wide cost = 0;
  for (Index job = 0; job < truth.jobs; ++job)
    cost += planned[job] >= 0 ? truth.price(job, planned[job]) : truth.least_price(job);
  Problem made = truth;
  for (Index job = 0; job < truth.jobs; ++job) {
    if (planned[job] < 0 || (cost <= budget && planned[job] == truth.home[job])) continue;
    std::vector<Index> choices{planned[job]};
    if (cost > budget && truth.may_stay(job) && truth.home[job] != planned[job])
      choices.insert(std::ranges::lower_bound(choices, truth.home[job]), truth.home[job]);
    made.confine(job, choices);
  }
  // One that must move can no longer resume.
  Array<Restartable> still_running;
  for (const Restartable& running : truth.restartable) {
    if (made.may_stay(running.job)) still_running.push_back(running);
  }
  made.restartable = std::move(still_running);
  made.summarise();
  return made;
}

}  // namespace resched::detail
