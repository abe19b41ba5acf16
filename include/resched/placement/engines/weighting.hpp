// Local search by constraint weighting, for a cheap schedule within a horizon.
//
// It minimises cost plus each overrun times a weight for that machine and dimension. A step
// exchanges up to two jobs each way between two machines. When no step helps, an overrun's weight
// rises just enough to make one pay, which passes the overrun on like an ejection chain. When
// nothing overruns, the schedule is offered and the weights fall, so cost takes over again.
// A job that clashes with a rule moves before anything else, to where it clashes least.
//
// With several resources it can take ejections instead: simpler steps, and far more of them.
// Weights then rise by a little whenever no step helps, and fall while the cost is too high.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/placement/engines/ejections.hpp"
#include "resched/search/machine_scan.hpp"

namespace resched::detail {

struct WeightingTuning {
  /// More partners give a better step, and make each slower.
  Index most_partners = 2048;
  /// Smaller changes to the weights find cheaper schedules, and take longer to find any.
  double ejection_rise = 1.1;
  double ejection_fall = 0.85;
  /// With exchanges they keep a random part, so that no two descents are alike.
  double least_fall = 0.9;
  double fall_range = 0.6;
  /// The weights fall as soon as no more than one in so many machines is overfull.
  Index nearly_done = 4;
  /// With short lists, small savings never run out. One step in so many is for an overrun instead.
  Effort pressing_period = 4;
};

class WeightingSearch {
 public:
  WeightingSearch(const Problem& problem, const Assignment& start, std::uint64_t seed,
                  bool by_ejections = false)
      : problem_(problem),
        random_(seed),
        state_(problem, start),
        finder_(state_, random_, effort_),
        scan_(problem),
        queued_(problem.machines) {
    if (by_ejections) ejections_.emplace(state_, random_, effort_);
    adopt(start);
    if (!by_ejections && has_short_lists(problem)) state_.candidates.emplace(problem, start);
  }
  WeightingSearch(const WeightingSearch&) = delete;
  WeightingSearch& operator=(const WeightingSearch&) = delete;

  /// aim_at() must follow.
  void adopt(const Assignment& assignment) {
    state_.adopt(assignment);
    horizon_ = -1;
    clashing_.clear();
    for (Index job = 0; state_.packing.counters().can_clash() && job < problem_.jobs; ++job) {
      if (clashes(job)) clashing_.push_back(job);
    }
  }

  /// Adds each machine's rate to its weight in time. A rate of `unit` is a tick of cost for each
  /// tick of overrun. aim_at() must follow.
  void raise_weights(const std::vector<double>& rates, double unit) {
    for (Index machine = 0; machine < problem_.machines; ++machine)
      state_.weights[state_.packing.cell(machine, time_dimension)] +=
          state_.per_cost() * rates[machine] / unit;
  }

  /// The horizon must leave each job a machine.
  void aim_at(Ticks horizon) {
    if (std::exchange(horizon_, horizon) == horizon) return;
    state_.aim_at(horizon);
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (problem_.ready[machine] > horizon) empty_out(machine);
      wake(machine);
    }
  }

  /// No job goes to these machines from now on. At least one must be left.
  void shut(const std::vector<char>& flags) {
    state_.shut = flags;
    std::erase_if(state_.serving, [&](Index machine) { return flags[machine] != 0; });
  }

  [[nodiscard]] const Assignment& assignment() const { return state_.packing.assignment(); }
  [[nodiscard]] Ticks cost() const { return state_.cost; }
  [[nodiscard]] Effort effort() const { return effort_; }
  [[nodiscard]] bool follows_lists() const { return state_.candidates.has_value(); }
  [[nodiscard]] bool keeps_limits() const {
    return clashing_.empty() && std::ranges::count(state_.overfull, 0) == problem_.machines;
  }

  /// Searches until no limit is broken and no step helps. False if `until` came first. A schedule
  /// that costs more than `most` is of no use to the caller.
  bool descend(Effort until, Ticks most, const Control& control) {
    while (effort_ < until) {
      if (effort_ > next_check_) {
        if (control.stopped()) return false;
        next_check_ = effort_ + effort_between_checks;
      }
      if (!clashing_.empty()) {
        mend(draw(clashing_));
      } else if (ejections_) {
        if (awake_.empty() && !start_sweep(most)) return true;
        eject(next_awake());
      } else if (const Index machine = is_pressing() ? overfull_machine() : -1; machine >= 0) {
        improve(machine, true);
      } else if (!awake_.empty()) {
        improve(next_awake(), false);
      } else {
        return true;
      }
    }
    return false;
  }

  /// Leaves a schedule that it has found: the part that was objected to, or else for a cheaper one.
  void go_on(const std::optional<Objection>& objection) {
    if (objection) effort_ += objection->effort + problem_.jobs * problem_.dimensions();
    if (!objection || objection->jobs.empty()) {
      loosen();
      return;
    }
    for (const Index job : objection->jobs) shun(job);
  }

 private:
  static constexpr WeightingTuning tuning{};
  static constexpr double least_weight = 1e-30;
  static constexpr double greatest_weight = 1e40;

  /// Takes the job off its machine, and keeps it away from there for a while.
  void shun(Index job) {
    if (assignment()[job] == problem_.home[job]) return;
    state_.shun(job, assignment()[job]);
    relocate(job);
  }

  /// Lowers the weights, so that the search leaves a schedule that it has found for a cheaper one.
  void loosen() {
    const double fall = ejections_ ? tuning.ejection_fall
                                   : tuning.least_fall - tuning.fall_range * random_.fraction();
    for (double& weight : state_.weights) weight = std::max(weight * fall, least_weight);
    for (Index machine = 0; machine < problem_.machines; ++machine) wake(machine);
    effort_ += problem_.machines;
    for (Index machine = 0; ejections_ && machine < problem_.machines; ++machine) {
      for (const Index job : std::vector(state_.arrivals[machine]))
        apply(assignment()[job], ejections_->return_home(job));
    }
  }

  Index draw(std::vector<Index>& items) {
    std::swap(items[random_.below(count_of(items))], items.back());
    const Index drawn = items.back();
    items.pop_back();
    return drawn;
  }
  void wake(Index machine) {
    if (ejections_) ejections_->refresh(machine);
    if (std::exchange(queued_[machine], 1) == 0) awake_.push_back(machine);
  }
  Index next_awake() {
    const Index machine = draw(awake_);
    queued_[machine] = 0;
    return machine;
  }
  bool is_pressing() {
    return awake_.empty() || (follows_lists() && ++steps_ % tuning.pressing_period == 0);
  }
  Index overfull_machine() {
    Index chosen = -1;
    for (Index machine = 0, seen = 0; machine < problem_.machines; ++machine) {
      if (state_.overfull[machine] != 0 && random_.below(++seen) == 0) chosen = machine;
    }
    effort_ += problem_.machines;
    return chosen;
  }
  [[nodiscard]] bool clashes(Index job) const {
    return state_.packing.clashes(job, state_.packing.machine_of(job)) > 0;
  }

  void move(Index job, Index to) {
    if (job < 0) return;
    effort_ += count_of(state_.members[state_.packing.machine_of(job)]) / 8;
    if (state_.candidates) effort_ += state_.candidates->count_at(to) / 2;
    state_.move(job, to);
  }
  /// A move that may clash. Any job that is to blame may then be the one to give way.
  void push(Index job, Index to) {
    const Index from = assignment()[job];
    move(job, to);
    wake(from);
    wake(to);
    if (!clashes(job)) return;
    std::vector<Index> blamed;
    state_.packing.counters().blame(job, blamed);
    effort_ += 4 * count_of(blamed);
    for (const Index other : blamed) {
      if (clashes(other)) clashing_.push_back(other);
    }
  }

  void empty_out(Index machine) {
    for (const Index job : std::vector(state_.members[machine])) {
      problem_.for_each_choice(job, [&](Index other) {
        if (assignment()[job] == machine && problem_.ready[other] <= horizon_) push(job, other);
      });
    }
  }

  /// What the job adds to the machine's penalties.
  [[nodiscard]] double added_penalty(Index job, Index machine) const {
    double total = -state_.penalty(machine);
    for (Index dimension = 0; dimension < problem_.dimensions(); ++dimension) {
      const double overrun = state_.overrun(machine, dimension) +
                             static_cast<double>(problem_.size(job, machine, dimension));
      total += state_.weight(machine, dimension) * std::max(overrun, 0.0);
    }
    return total;
  }

  void mend(Index job) {
    ++effort_;
    if (clashes(job) && !relocate(job)) clashing_.push_back(job);
  }

  /// False if it has nowhere else to go. If it clashes everywhere, chance decides where it goes.
  bool relocate(Index job) {
    const Index from = assignment()[job];
    std::tuple<bool, bool, double, Index> best{true, true, HUGE_VAL, -1};
    scan_(job, [&](Index machine) {
      effort_ += 4 + problem_.dimensions();
      if (machine == from || problem_.ready[machine] > horizon_ || state_.shut[machine] != 0)
        return false;
      const Index clashes = state_.packing.clashes(job, machine);
      const double measure = clashes > 0
                                 ? clashes * random_.fraction()
                                 : state_.price(job, from, machine) + added_penalty(job, machine);
      const bool waits = clashes == 0 && state_.packing.counters().discourages(job, machine);
      best = std::min(best, {clashes > 0, waits, measure, machine});
      return clashes == 0;
    });
    const Index chosen = std::get<Index>(best);
    if (chosen >= 0) push(job, chosen);
    return chosen >= 0;
  }

  /// Makes the best exchange with the first partner that has a gain. If `forced` and none has, it
  /// makes the one that needs the least rise in the weight of the machine's worst dimension.
  void improve(Index machine, bool forced) {
    Exchange best;
    const std::vector<Index>& partners = state_.serving;
    Index place = random_.below(count_of(partners));
    for (Index step = 0;
         step < std::min(count_of(partners), tuning.most_partners) && best.gain == 0; ++step) {
      if (partners[place] != machine) finder_.compare(machine, partners[place], forced, best);
      place = place + 1 < count_of(partners) ? place + 1 : 0;
    }
    if (best.partner >= 0 && (best.gain > 0 || raise_weight(machine, best.weight)))
      apply(machine, best);
  }

  void apply(Index machine, const Exchange& best) {
    if (best.partner < 0) return;
    for (const Index job : {best.given.first, best.given.second}) move(job, best.partner);
    for (const Index job : {best.taken.first, best.taken.second}) move(job, machine);
    wake(machine);
    wake(best.partner);
  }

  /// Wakes the overfull machines. False if there is none.
  bool start_sweep(Ticks most) {
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (state_.overfull[machine] != 0) wake(machine);
    }
    effort_ += problem_.machines / 2;
    if (awake_.empty()) return false;
    if (state_.cost > most && count_of(awake_) * tuning.nearly_done <= problem_.machines) loosen();
    return true;
  }

  void eject(Index machine) {
    ++effort_;
    if (state_.overfull[machine] == 0) return;
    const Exchange step = ejections_->relieve(machine);
    apply(machine, step);
    if (step.partner >= 0) return;
    for (Index dimension = 0; dimension < problem_.dimensions(); ++dimension) {
      double& weight = state_.weights[state_.packing.cell(machine, dimension)];
      if (state_.overrun(machine, dimension) > 0)
        weight = std::min(weight * tuning.ejection_rise, greatest_weight);
    }
    ejections_->refresh(machine);
  }

  /// Whether it gets beyond `wanted`. A weight at most doubles in one step, which lets other
  /// machines make room in the meantime.
  bool raise_weight(Index machine, double wanted) {
    double& weight = state_.weights[state_.packing.cell(machine, state_.worst_dimension(machine))];
    const bool reaches = wanted < 2 * weight;
    weight = reaches ? wanted * (1.01 + 0.1 * random_.fraction()) : 2 * weight;
    if (weight > greatest_weight) {
      for (double& each : state_.weights) each = std::max(each * 1e-20, least_weight);
    }
    return reaches;
  }

  const Problem& problem_;
  Random random_;
  Effort effort_ = 0;
  Effort steps_ = 0;
  Effort next_check_ = 0;
  WeightedPacking state_;
  ExchangeFinder finder_;
  std::optional<EjectionFinder> ejections_;
  MachineScan scan_;
  Ticks horizon_ = -1;
  std::vector<Index> awake_;  ///< The machines whose exchanges may have changed.
  std::vector<char> queued_;
  std::vector<Index> clashing_;  ///< At least one job of every clash.
};

}  // namespace resched::detail
