// Orders jobs by the apparent tardiness cost rule of Vepsalainen and Morton, with the factor for
// changeovers of Lee, Bhaskaran and Pinedo. Without due dates it is Smith's rule.
//
// A job's priority is weight / duration, lowered exponentially by the time that it can still wait.
// All jobs that can wait rise at the same rate, so heaps keep their order: O(n log n) in all. The
// changeover is weighed between the most urgent job and the most urgent one of the present family.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "resched/sequence/means.hpp"
#include "resched/support/heap.hpp"

namespace resched::detail {

struct DispatchTuning {
  /// A priority falls by a factor of e for so many mean durations of slack, and for so many mean
  /// changeovers. Less of the first trusts the due dates more, and of the second makes longer runs.
  double look_ahead = 2;
  double changeover_scale = 0.5;
};

class DispatchRule {
 public:
  DispatchRule(const Problem& problem, const Means& means)
      : problem_(problem),
        sequence_(*problem.sequence),
        means_(means),
        states_(problem.jobs),
        ranks_(problem.jobs),
        by_family_(sequence_.families) {}

  /// For these jobs on one machine.
  std::vector<Index> order_on(Index machine, const std::vector<Index>& jobs) {
    Cursor at = sequence_.start(problem_, machine);
    const Index running = sequence_.lines[machine].running;
    std::vector<Index> order;
    begin(machine);
    for (const Index job : jobs) {
      if (job != running) {
        add(job);
        continue;
      }
      sequence_.run(problem_, machine, job, at);
      order.push_back(job);
    }
    while (order.size() < jobs.size()) {
      order.push_back(take(at.clock, at.family));
      sequence_.run(problem_, machine, order.back(), at);
    }
    return order;
  }

  /// For all jobs, as if the machines shared each of them.
  std::vector<Index> common_order() {
    begin(-1);
    for (Index job = 0; job < problem_.jobs; ++job) add(job);
    Ticks clock = *std::min_element(problem_.ready.begin(), problem_.ready.end());
    double carry = 0;
    std::vector<Index> order(problem_.jobs);
    for (Index& job : order) {
      job = take(clock, no_family);
      carry += duration(job) / problem_.machines;
      clock = std::max(clock, sequence_.orders[job].release) + static_cast<Ticks>(carry);
      carry -= std::floor(carry);
    }
    return order;
  }

 private:
  static constexpr DispatchTuning tuning{};
  enum class State : char { unreleased, early, urgent, taken };

  /// Keys are negative logarithms of priorities. A job stays in a heap after its state has changed.
  struct Candidates {
    Heap<double> early;
    Heap<double> urgent;
  };
  using Entry = Heap<double>::Entry;

  [[nodiscard]] double duration(Index job) const {
    return machine_ < 0 ? static_cast<double>(problem_.home_work[job]) * means_.pace
                        : static_cast<double>(problem_.duration(job, machine_));
  }
  [[nodiscard]] double latest_start(Index job) const {
    return static_cast<double>(sequence_.orders[job].since) - duration(job);
  }
  [[nodiscard]] double in_look_aheads(double time) const {
    return time / (tuning.look_ahead * means_.duration);
  }

  void begin(Index machine) {
    machine_ = machine;
    turning_.clear();
    all_.early.clear();
    all_.urgent.clear();
    for (const Index family : used_families_) by_family_[family] = {};
    used_families_.clear();
  }

  void add(Index job) {
    constexpr double tiny = 1e-9;
    const Sequencing::Order& order = sequence_.orders[job];
    ranks_[job] =
        sequence_.is_peak
            ? 0
            : std::log((duration(job) + tiny) / (static_cast<double>(order.weight) + tiny));
    states_[job] = State::unreleased;
    if (order.family != no_family) used_families_.push_back(order.family);
    order.release > 0 ? coming_.push({order.release, job}) : release(job, 0);
  }

  void release(Index job, Ticks clock) {
    const bool can_wait = latest_start(job) > static_cast<double>(clock) && !sequence_.is_peak;
    if (can_wait) turning_.push({latest_start(job), job});
    enter(job, can_wait ? State::early : State::urgent);
  }

  void enter(Index job, State state) {
    states_[job] = state;
    const bool is_early = state == State::early;
    const Entry entry{ranks_[job] + (is_early ? in_look_aheads(latest_start(job)) : 0), job};
    (is_early ? all_.early : all_.urgent).push(entry);
    const Index family = sequence_.orders[job].family;
    if (family != no_family && machine_ >= 0)
      (is_early ? by_family_[family].early : by_family_[family].urgent).push(entry);
  }

  std::optional<Entry> first_of(Candidates& candidates, Ticks clock) {
    while (!candidates.early.empty() && states_[candidates.early.top().index] != State::early)
      candidates.early.pop();
    while (!candidates.urgent.empty() && states_[candidates.urgent.top().index] != State::urgent)
      candidates.urgent.pop();
    std::optional<Entry> first;
    if (!candidates.early.empty())
      first = {candidates.early.top().key - in_look_aheads(static_cast<double>(clock)),
               candidates.early.top().index};
    if (!candidates.urgent.empty() && (!first || candidates.urgent.top().key <= first->key))
      first = candidates.urgent.top();
    return first;
  }

  Index take(Ticks clock, Index family) {
    if (!first_of(all_, clock)) clock = std::max(clock, coming_.top().key);
    for (; !coming_.empty() && coming_.top().key <= clock; coming_.pop())
      release(coming_.top().index, clock);
    for (; !turning_.empty() && turning_.top().key <= static_cast<double>(clock); turning_.pop()) {
      if (states_[turning_.top().index] == State::early) enter(turning_.top().index, State::urgent);
    }
    Entry chosen = first_of(all_, clock).value();
    if (const std::optional<Entry> alike =
            family == no_family ? std::nullopt : first_of(by_family_[family], clock)) {
      const auto changeover =
          static_cast<double>(sequence_.changeover(family, sequence_.orders[chosen.index].family));
      if (alike->key < chosen.key + changeover / (tuning.changeover_scale * means_.changeover))
        chosen = *alike;
    }
    states_[chosen.index] = State::taken;
    return chosen.index;
  }

  const Problem& problem_;
  const Sequencing& sequence_;
  const Means& means_;
  Index machine_ = -1;  ///< Negative for the common order.
  Array<State> states_;
  std::vector<double> ranks_;
  Heap<Ticks> coming_;    ///< By release.
  Heap<double> turning_;  ///< By the moment at which they become urgent.
  Candidates all_;
  std::vector<Candidates> by_family_;
  std::vector<Index> used_families_;
};

}  // namespace resched::detail
