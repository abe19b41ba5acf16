// Shares work among the parts of a search, by weighted fair queueing.
//
// Each part has a clock, which advances by its effort over its weight, and each round goes to the
// two that are furthest behind. A weight is the part's own share, raised by what its last steps
// gained. Effort and gain are counted, not timed, so the order is the same on every run.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "resched/search/part.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct SchedulerTuning {
  /// A part that gains in every step gets this many times its share, at the expense of those whose
  /// gains are rare and large.
  double most_boost = 4;
  /// A step that closes this part of a gap counts as half a success.
  double fair_gain = 0.002;
  /// The weight of the last step. More follows a change sooner, and is fooled by luck.
  double recency = 0.25;
  /// A shorter slice is over before a second thread has started.
  Effort threaded_slice = 100'000;
};

class Scheduler {
 public:
  explicit Scheduler(Search& search) : search_(search) {}

  /// Between parts that are equally far behind, the one added first goes first. One that is slow
  /// to set up waits until each of the others has had as much work. Null if it is switched off.
  const SearchPart* add(std::unique_ptr<SearchPart> part) {
    if (!search_.ledger->allows(part->name())) return nullptr;
    const double clock = now_ + static_cast<double>(part->setup());
    return entries_.emplace_back(Entry{std::move(part), clock}).part.get();
  }

  /// Works for about `slice` in each of two lanes. False if no part has anything to try.
  bool run_round(Effort slice) {
    std::vector<Index> due = line_up(slice);
    if (due.empty()) return false;
    const Control whole = search_.control;
    if (slice < tuning.threaded_slice) search_.control = whole.on_one_thread();
    const auto runs_alone = [&](Index number) { return entries_[number].part->has_own_lanes(); };
    if (runs_alone(due.front())) {
      take_step(entries_[due.front()], search_, lanes * slice);
    } else {
      std::erase_if(due, runs_alone);
      run_lanes(search_, lanes, [&](Index lane, Search& own) {
        // What a part leaves of its slice goes to those next in line.
        Effort left = slice;
        for (Index place = lane; place < count_of(due) && 2 * left > slice; place += lanes)
          left -= take_step(entries_[due[place]], own, left);
      });
    }
    search_.control = whole;
    settle(slice);
    return true;
  }

  /// Whether a part that would end in a proof had something to try in the last round.
  [[nodiscard]] bool is_proving() const { return proving_; }

 private:
  static constexpr SchedulerTuning tuning{};
  static constexpr Index lanes = 2;

  struct Entry {
    std::unique_ptr<SearchPart> part;
    double clock = 0;
    double success = 0;  ///< From 0 to 1: how well its last steps paid.
    double weight = 0;
    /// The slice by which it is lined up. Until its first step that does not grow with the rounds,
    /// or a part with a large share would stay ahead of it for as long as they do.
    Effort slice = 0;
    bool has_run = false;
    std::optional<PartStep> step{};  ///< In this round.
  };

  /// The parts that apply, in the order in which they would finish a slice.
  std::vector<Index> line_up(Effort slice) {
    std::vector<Index> due;
    proving_ = false;
    for (Index number = 0; number < count_of(entries_); ++number) {
      Entry& entry = entries_[number];
      if (!entry.part->applies(search_) || !has_time_for(entry.part->setup())) continue;
      entry.weight = entry.part->share(search_) * (1 + (tuning.most_boost - 1) * entry.success);
      if (entry.has_run || entry.slice == 0) entry.slice = slice;
      proving_ = proving_ || entry.part->proves();
      due.push_back(number);
    }
    const auto finish = [&](Index number) {
      const Entry& entry = entries_[number];
      return entry.clock + static_cast<double>(entry.slice) / entry.weight;
    };
    sort_by(due, [&](Index left, Index right) { return finish(left) < finish(right); });
    return due;
  }

  /// At the pace that the steps so far have had.
  [[nodiscard]] bool has_time_for(Effort effort) const {
    const double pace = seconds_ / static_cast<double>(effort_);
    return effort == 0 || !search_.control.reserving(pace * static_cast<double>(effort)).stopped();
  }

  static Effort take_step(Entry& entry, Search& search, Effort effort) {
    if (!entry.part->applies(search)) return 0;
    entry.step = measure_step(search, [&] { return entry.part->step(search, effort); });
    search.objection.reset();
    return entry.step->effort;
  }

  void settle(Effort slice) {
    for (const Entry& entry : entries_) {
      if (entry.step) now_ = std::max(now_, entry.clock);
    }
    for (Entry& entry : entries_) {
      if (entry.step) {
        search_.ledger->add(entry.part->name(), *entry.step);
        entry.has_run = true;
        seconds_ += entry.step->seconds;
        effort_ += entry.step->effort;
        const double success = entry.step->gain / (entry.step->gain + tuning.fair_gain);
        entry.success += tuning.recency * (success - entry.success);
        // No step is free, or a part that is stuck would always be first.
        entry.clock += static_cast<double>(std::max(entry.step->effort, slice / 8)) / entry.weight;
      }
      // A part saves up no claim while it does not apply, or has a whole lane already.
      if (entry.step || entry.weight == 0) entry.clock = std::max(entry.clock, now_);
      entry.step.reset();
      entry.weight = 0;
    }
  }

  Search& search_;
  std::vector<Entry> entries_;
  double now_ = 0;  ///< The latest clock at which a step has begun.
  bool proving_ = false;
  double seconds_ = 0;
  Effort effort_ = 1;
};

}  // namespace resched::detail
