// The state of the engines: every machine's queue, with running sums for each place in it.
// Values are doubles here. The search scores each plan exactly when it is offered.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

/// The jobs from place `begin` of a queue up to, but without, `end`. Places count from 1.
struct Segment {
  Index machine = 0;
  Index begin = 0;
  Index end = 0;
};

/// Two segments trade places. One may be empty, so that the other is only inserted there.
struct Trade {
  Segment first;
  Segment second;  ///< On the same machine, it is the later one.

  static Trade of(const Segment& one, const Segment& other) {
    const bool is_later = one.machine == other.machine && other.begin < one.begin;
    return is_later ? Trade{other, one} : Trade{one, other};
  }
  /// Cuts a queue before three places, so that what is before each goes on with what is at the
  /// next. Nothing unless they come in this order around a circle. `end` is one past the last
  /// place.
  static std::optional<Trade> between_cuts(Index machine, std::array<Index, 3> cuts, Index end) {
    if (cuts[1] < cuts[0])
      cuts = {cuts[1], cuts[2], cuts[0]};
    else if (cuts[2] < cuts[1])
      cuts = {cuts[2], cuts[0], cuts[1]};
    if (cuts[0] < 1 || cuts[0] >= cuts[1] || cuts[1] >= cuts[2] || cuts[2] > end)
      return std::nullopt;
    return Trade{{machine, cuts[0], cuts[1]}, {machine, cuts[1], cuts[2]}};
  }
  [[nodiscard]] bool is_local() const { return first.machine == second.machine; }
  /// False if the segments overlap, or nothing would change.
  [[nodiscard]] bool is_change() const {
    if (!is_local()) return true;
    const bool are_both_filled = first.begin < first.end && second.begin < second.end;
    return first.end < second.begin || (first.end == second.begin && are_both_filled);
  }
};

/// A machine's queue after a trade: its first `kept` jobs, and then these segments.
struct Splice {
  Index machine = 0;
  Index kept = 0;
  std::array<Segment, 4> segments{};
};

class Timeline {
 public:
  /// The sums include the job itself.
  struct Slot {
    Cursor at;
    Index job = -1;
    Index family = no_family;  ///< The job's own.
    Ticks start = 0;
    Ticks waited = 0;  ///< For releases.
    double value = 0;
    double slope = 0;  ///< The weight of the late jobs.
    double weight = 0;
    double lateness = 0;
  };

  Effort effort = 0;  ///< Grows with every change, and with every look at one.

  Timeline(const Problem& problem, const Assignment& plan)
      : problem_(&problem),
        sequence_(problem.sequence.get()),
        slots_(problem.machines),
        machine_of_(problem.jobs),
        place_of_(problem.jobs) {
    const Queues queues = sequence_->queues_of(problem, plan);
    for (Index machine = 0; machine < problem.machines; ++machine) {
      slots_[machine].push_back({sequence_->start(problem, machine)});
      assign(machine, queues[machine]);
    }
    add_up();
  }

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] Index size(Index machine) const { return count_of(slots_[machine]) - 1; }
  /// By place. Place 0 stands for the machine before its first job.
  [[nodiscard]] const Slot* slots(Index machine) const { return slots_[machine].data(); }
  [[nodiscard]] Index machine_of(Index job) const { return machine_of_[job]; }
  [[nodiscard]] Index place_of(Index job) const { return place_of_[job]; }
  [[nodiscard]] const Slot& slot_of(Index job) const {
    return slots_[machine_of_[job]][place_of_[job]];
  }
  [[nodiscard]] Segment segment_of(Index job) const {
    return {machine_of_[job], place_of_[job], place_of_[job] + 1};
  }
  [[nodiscard]] Ticks cost() const { return cost_; }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] Score score() const { return {static_cast<Wide>(value_), cost_, moves_}; }

  /// The place of the first job that ends after the time, or one past the last.
  [[nodiscard]] Index place_at(Index machine, Ticks time) const {
    return first_place(machine, [&](const Slot& slot) { return slot.at.clock > time; });
  }
  /// The nearest place at which a kept order lets the job enter the machine.
  [[nodiscard]] Index place_in_order(Index machine, Index job, Index place) const {
    const Index position = sequence_->position_on(job, machine);
    if (!sequence_->keeps_order || position < 0) return place;
    const auto first_from = [&](Index least) {
      return first_place(machine, [&](const Slot& slot) { return slot.at.position >= least; });
    };
    const Index lower = slots_[machine][first_from(position) - 1].at.position;
    return std::clamp(place, lower < 0 ? 1 : first_from(lower) + 1, first_from(position + 1));
  }

  void copy_queue(Index machine, std::vector<Index>& queue) const {
    queue.resize(size(machine));
    for (Index place = 0; place < count_of(queue); ++place)
      queue[place] = slots_[machine][place + 1].job;
  }
  [[nodiscard]] Queues queues() const {
    Queues made(problem_->machines);
    for (Index machine = 0; machine < problem_->machines; ++machine)
      copy_queue(machine, made[machine]);
    return made;
  }

  /// Calls `visit` for each machine that the trade changes.
  template <std::invocable<const Splice&> Visit>
  [[gnu::always_inline]] void for_each_splice(const Trade& trade, const Visit& visit) const {
    const auto& [first, second] = trade;
    const Segment last{second.machine, second.end, size(second.machine) + 1};
    if (trade.is_local()) {
      visit({first.machine,
             first.begin - 1,
             {second, {first.machine, first.end, second.begin}, first, last}});
    } else {
      visit({first.machine,
             first.begin - 1,
             {second, {first.machine, first.end, size(first.machine) + 1}}});
      visit({second.machine, second.begin - 1, {first, last}});
    }
  }

  [[gnu::noinline]] void apply(const Trade& trade) {
    Index count = 0;
    for_each_splice(trade, [&](const Splice& splice) {
      std::vector<Index>& tail = tails_[count++];
      tail.clear();
      for (const Segment& segment : splice.segments) {
        for (Index place = segment.begin; place < segment.end; ++place)
          tail.push_back(slots_[segment.machine][place].job);
      }
    });
    if (!trade.is_local()) {
      for (const auto& [leaving, to] :
           {std::pair(trade.first, trade.second.machine), {trade.second, trade.first.machine}}) {
        for (Index place = leaving.begin; place < leaving.end; ++place) {
          count_job(slots_[leaving.machine][place].job, leaving.machine, -1);
          count_job(slots_[leaving.machine][place].job, to, 1);
        }
      }
      replace(trade.second.machine, trade.second.begin - 1, tails_[1]);
    }
    replace(trade.first.machine, trade.first.begin - 1, tails_[0]);
  }

  /// The caller sees to it that each job ends up on one machine.
  [[gnu::noinline]] void assign(Index machine, const std::vector<Index>& queue) {
    Index kept = 0;
    while (kept < std::min(size(machine), count_of(queue)) &&
           slots_[machine][kept + 1].job == queue[kept])
      ++kept;
    tails_[0].assign(queue.begin() + kept, queue.end());
    for (Index place = kept + 1; place <= size(machine); ++place)
      count_job(slots_[machine][place].job, machine, -1);
    for (const Index job : tails_[0]) count_job(job, machine, 1);
    replace(machine, kept, tails_[0]);
  }

  /// Drops the errors that rounding has left in the value.
  void add_up() {
    value_ = 0;
    for (Index machine = 0; machine < problem_->machines; ++machine)
      value_ = sequence_->is_peak ? std::max(value_, part_of(machine)) : value_ + part_of(machine);
    effort += problem_->machines;
  }

 private:
  template <std::predicate<const Slot&> Test>
  [[nodiscard]] Index first_place(Index machine, const Test& holds) const {
    const Array<Slot>& slots = slots_[machine];
    return static_cast<Index>(
        std::partition_point(slots.begin() + 1, slots.end(), std::not_fn(holds)) - slots.begin());
  }

  [[nodiscard]] double part_of(Index machine) const {
    const Slot& last = slots_[machine].back();
    if (!sequence_->is_peak) return last.value;
    return last.at.has_run() ? static_cast<double>(last.at.clock) : 0;
  }

  void count_job(Index job, Index machine, Index sign) {
    cost_ += sign * problem_->price(job, machine);
    moves_ += sign * problem_->move_count(job, machine);
  }

  void replace(Index machine, Index kept, const std::vector<Index>& tail) {
    const double before = part_of(machine);
    Array<Slot>& slots = slots_[machine];
    slots.resize(kept + 1);
    Slot slot = slots.back();
    for (const Index job : tail) {
      const Sequencing::Order& order = sequence_->orders[job];
      const bool resumes = job == sequence_->lines[machine].running && !slot.at.has_run();
      const Ticks ready =
          slot.at.clock + (resumes ? 0 : sequence_->changeover(slot.at.family, order.family));
      sequence_->run(*problem_, machine, job, slot.at);
      slot.job = job;
      slot.family = order.family;
      slot.start = std::max(ready, order.release);
      slot.waited += slot.start - ready;
      slot.weight = static_cast<double>(order.weight);
      slot.lateness = static_cast<double>(slot.at.clock - order.since);
      slot.value += slot.weight * std::max(0.0, slot.lateness);
      slot.slope += slot.lateness > 0 ? slot.weight : 0;
      machine_of_[job] = machine;
      place_of_[job] = count_of(slots);
      slots.push_back(slot);
    }
    effort += 3 * count_of(tail);
    if (!sequence_->is_peak) {
      value_ += part_of(machine) - before;
    } else if (part_of(machine) >= value_) {
      value_ = part_of(machine);
    } else if (before == value_) {
      add_up();
    }
  }

  const Problem* problem_;
  const Sequencing* sequence_;
  std::vector<Array<Slot>> slots_;  ///< By machine.
  std::vector<Index> machine_of_;
  std::vector<Index> place_of_;
  std::array<std::vector<Index>, 2> tails_;
  double value_ = 0;
  Ticks cost_ = 0;
  Index moves_ = 0;
};

/// The queues as they were at one moment. Saving and restoring touch only the machines that have
/// changed since.
class SavedQueues {
 public:
  explicit SavedQueues(const Timeline& timeline)
      : queues_(timeline.queues()), has_changed_(queues_.size()) {}

  [[nodiscard]] const Queues& queues() const { return queues_; }
  [[nodiscard]] const std::vector<Index>& changed() const { return changed_; }

  void note(Index machine) {
    if (std::exchange(has_changed_[machine], 1) == 0) changed_.push_back(machine);
  }
  void note(const Trade& trade) {
    note(trade.first.machine);
    note(trade.second.machine);
  }
  void save(Timeline& timeline) {
    for (const Index machine : changed_) {
      timeline.copy_queue(machine, queues_[machine]);
      timeline.effort += timeline.size(machine) / 2;
      has_changed_[machine] = 0;
    }
    changed_.clear();
  }
  void restore(Timeline& timeline) {
    for (const Index machine : changed_) {
      timeline.assign(machine, queues_[machine]);
      has_changed_[machine] = 0;
    }
    changed_.clear();
  }

 private:
  Queues queues_;
  std::vector<Index> changed_;
  std::vector<char> has_changed_;
};

}  // namespace resched::detail
