// The last touches to a plan, none of which makes it worse: jobs that gain nothing go home, and the
// jobs of each machine go back into their present order as far as that loses nothing.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/search/search.hpp"
#include "resched/sequence/appraiser.hpp"

namespace resched::detail {

struct TidyTuning {
  /// A job is tried at so many places on either side. More finds more in long queues, and slowly.
  Index reach = 48;
  /// The work for each job, and at least in all.
  Effort effort_per_job = 3000;
  Effort least_effort = 30'000'000;
};

class Tidying {
 public:
  /// The search must have a plan.
  explicit Tidying(Search& search)
      : search_(search),
        problem_(search.problem),
        sequence_(*problem_.sequence),
        timeline_(problem_, in_usual_order(search)),
        appraiser_(timeline_),
        turns_(problem_.jobs),
        allowance_(std::max(tuning.least_effort, tuning.effort_per_job * problem_.jobs)) {
    for (Index turn = 0; turn < problem_.jobs; ++turn) turns_[sequence_.usual_order[turn]] = turn;
    appraiser_.aim_at(static_cast<double>(search.best.value().value), 0);
  }

  void run() && {
    for (bool has_changed = true; has_changed;) {
      has_changed = false;
      for (const Index job : sequence_.usual_order) {
        if (has_time() && send_home(job)) has_changed = true;
      }
      for (const Index job : sequence_.usual_order) {
        if (has_time() && line_up(job)) has_changed = true;
      }
    }
    Assignment plan = plan_of(problem_, timeline_.queues());
    if (score_of(problem_, search_.objective, plan).within(search_.best.value()))
      search_.take(std::move(plan));
  }

 private:
  static constexpr TidyTuning tuning{};

  /// The search's plan, with each whole queue sorted where that loses nothing.
  static Assignment in_usual_order(const Search& search) {
    const Problem& problem = search.problem;
    const Sequencing& sequence = *problem.sequence;
    Queues queues = sequence.queues_of(problem, search.assignment);
    Queues usual = sequence.queues_of(
        problem, {search.assignment.begin(), search.assignment.begin() + problem.jobs});
    for (Index machine = 0; machine < problem.machines; ++machine) {
      std::vector<Index> restored = queues[machine];
      sequence.restore_positions(machine, restored);
      const Wide most = sequence.is_peak ? search.best.value().value
                                         : sequence.value_on(problem, machine, queues[machine]);
      if (sequence.value_on(problem, machine, usual[machine]) <= most) {
        queues[machine] = std::move(usual[machine]);
      } else if (sequence.value_on(problem, machine, restored) <= most) {
        queues[machine] = std::move(restored);
      }
    }
    return plan_of(problem, queues);
  }

  bool has_time() {
    if (++timeline_.effort >= next_check_) {
      next_check_ = timeline_.effort + effort_between_checks;
      if (search_.control.stopped()) allowance_ = 0;
    }
    return timeline_.effort < allowance_;
  }

  bool is_harmless(Index job, Index machine, Index place) {
    trade_ = Trade::of(timeline_.segment_of(job), {machine, place, place});
    timeline_.effort += 5;
    return appraiser_.adds_at_most(trade_, 0);
  }

  bool send_home(Index job) {
    const Index home = problem_.home[job];
    if (home == timeline_.machine_of(job) || !problem_.may_stay(job)) return false;
    const Index middle = timeline_.place_at(home, timeline_.slot_of(job).start);
    for (Index place = std::min(timeline_.size(home) + 1, middle + tuning.reach);
         place >= std::max(1, middle - tuning.reach); --place) {
      if (!is_harmless(job, home, place)) continue;
      timeline_.apply(trade_);
      return true;
    }
    return false;
  }

  /// What is gained if `first` comes to run before `second`. Present positions count far more than
  /// the usual order of the other jobs.
  [[nodiscard]] Index gain_of(Index machine, Index first, Index second) const {
    const Index first_position = sequence_.position_on(first, machine);
    const Index second_position = sequence_.position_on(second, machine);
    const bool have_positions =
        first_position >= 0 && second_position >= 0 && first_position != second_position;
    return (turns_[first] < turns_[second] ? 1 : -1) * (have_positions ? tuning.reach + 1 : 1);
  }

  /// Puts the job where it sets the most pairs right.
  bool line_up(Index job) {
    const Index machine = timeline_.machine_of(job);
    const Index from = timeline_.place_of(job);
    Index most = 0;
    Trade best;
    for (const Index direction : {-1, 1}) {
      const Index room =
          std::min(tuning.reach, direction < 0 ? from - 1 : timeline_.size(machine) - from);
      timeline_.effort += room;
      for (Index distance = 1, gain = 0; distance <= room; ++distance) {
        const Index passed = from + direction * distance;
        gain -= direction * gain_of(machine, job, timeline_.slots(machine)[passed].job);
        if (gain <= most || !is_harmless(job, machine, direction < 0 ? passed : passed + 1))
          continue;
        most = gain;
        best = trade_;
      }
    }
    if (most > 0) timeline_.apply(best);
    return most > 0;
  }

  Search& search_;
  const Problem& problem_;
  const Sequencing& sequence_;
  Timeline timeline_;
  Appraiser appraiser_;
  Trade trade_;
  std::vector<Index> turns_;  ///< By job: its place in the usual order.
  Effort allowance_;
  Effort next_check_ = 0;
};

}  // namespace resched::detail
