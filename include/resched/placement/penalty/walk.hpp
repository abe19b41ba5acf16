// The state of annealing under stated rules: a packing, with its score and how far it breaks the
// rules. It says what a few shifts would add, asking the quick counters first, and the others only
// about shifts that can still be worth making.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/penalty/room.hpp"
#include "resched/placement/penalty/steering.hpp"
#include "resched/placement/state/weighted_packing.hpp"
#include "resched/search/control.hpp"
#include "resched/support/order.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class Walk {
 public:
  /// The change of shifts that are ruled out.
  static constexpr double refused = HUGE_VAL;
  /// Rounding may show so much overrun where there is none.
  static constexpr double slight_overrun = 1e-4;

  WeightedPacking state;
  Room room{state};
  Slope value_slope;
  Slope cost_slope;
  double per_move = 0;
  /// A factor for the counters whose value is the price of room.
  double firmness = 1;
  /// If not, rules may be broken, at a price.
  bool is_strict = true;
  /// For an overrun by one average job. Counters have their own.
  double room_weight = 1;

  Walk(const Problem& problem, const Assignment& start, Effort& effort)
      : state(problem, start), problem_(problem), effort_(effort), is_changed_(problem.jobs) {
    adopt(start);
  }

  /// aim_at() must follow.
  void adopt(const Assignment& assignment) {
    state.adopt(assignment);
    moves_ = 0;
    for (Index job = 0; job < problem_.jobs; ++job)
      moves_ += problem_.move_count(job, assignment[job]);
    kept_ = assignment;
    for (const Index job : changed_) is_changed_[job] = 0;
    changed_.clear();
    valued_.clear();
    binding_.clear();
    const Array<Counter*> counters = state.packing.counters().each();
    const auto is_quicker = [&](Index left, Index right) {
      return counters[left]->effort() < counters[right]->effort();
    };
    for (const Index number : order_by(count_of(counters), is_quicker)) {
      Counter* const counter = counters[number];
      const Gauge gauge{counter, counter->effort(), counter->prices_room(),
                        counter->can_clash() ? counter->breach(assignment)
                                             : static_cast<double>(counter->value())};
      (counter->can_clash() ? binding_ : valued_).push_back(gauge);
    }
    value_ = state.packing.counters().value();
    effort_ += adoption_effort * problem_.jobs;
  }

  void aim_at(Ticks horizon) {
    state.aim_at(horizon);
    overfull_ = static_cast<Index>(std::count(state.overfull.begin(), state.overfull.end(), 1));
    room.survey();
    effort_ += Effort{problem_.machines} * problem_.dimensions();
  }

  [[nodiscard]] Index machine_of(Index job) const { return state.packing.machine_of(job); }
  [[nodiscard]] Score score() const { return {value_, state.cost, moves_}; }
  [[nodiscard]] bool is_valid() const { return overfull_ == 0 && breach_hope() == 0; }
  /// What the last change() found the value to change by.
  [[nodiscard]] double last_rise() const { return last_rise_; }

  /// Whether so much added overrun leaves a step any hope.
  [[nodiscard]] bool bears(double overrun, double threshold) const {
    return is_strict ? overrun <= slight_overrun
                     : room_weight * overrun < threshold + breach_hope();
  }
  /// The same for the shift together with one of `other` the opposite way.
  bool bears_swap(const Shift& shift, Index other, double threshold) {
    effort_ += room.swap_effort();
    return bears(room.added_by_swap(shift, other), threshold);
  }

  /// Any one of the job's ties.
  [[nodiscard]] Tie tie(Index job, Random& random) const {
    if (tying_.empty()) return {};
    return gauge(tying_[random.below(count_of(tying_))]).counter->tie(job, random);
  }
  /// A job that some rule would have the shift displace; -1 if there is none.
  [[nodiscard]] Index rival(const Shift& shift, Random& random) const {
    const Index first = random.below(count_of(rivalling_));
    for (Index next = 0; next < count_of(rivalling_); ++next) {
      const Counter& counter = *gauge(rivalling_[(first + next) % count_of(rivalling_)]).counter;
      if (const Index found = counter.rival(state.packing.assignment(), shift, random); found >= 0)
        return found;
    }
    return -1;
  }
  [[nodiscard]] bool has_ties() const { return !tying_.empty(); }
  [[nodiscard]] bool has_rivals() const { return !rivalling_.empty(); }
  /// Finds the counters that have ties, and those that have rivals.
  void survey_ties(Random& random) {
    tying_.clear();
    rivalling_.clear();
    for (Index number = 0; number < count_of(valued_) + count_of(binding_); ++number) {
      Index job = 0;
      while (job < problem_.jobs && gauge(number).counter->tie(job, random).job < 0) ++job;
      if (job < problem_.jobs) tying_.push_back(number);
      if (gauge(number).counter->has_rivals()) rivalling_.push_back(number);
    }
  }

  /// What the shifts add, or `refused` if that is not below the threshold. With `may_overfill`,
  /// room has a price even in a strict walk.
  double change(std::span<const Shift> shifts, double threshold, bool may_overfill = false) {
    effort_ += count_of(shifts) * (shift_effort + room.effort());
    const bool prices_room = may_overfill || !is_strict;
    const double overrun = room.added_overrun(shifts);
    if ((!prices_room && overrun > slight_overrun) || !is_allowed(shifts)) return refused;
    double total = price_of(shifts) + (prices_room ? room_weight * overrun : 0);
    double relief = breach_hope();
    if (value_slope.fixed + value_slope.price > 0)
      total += value_change(shifts, threshold + relief - total);
    for (Gauge& gauge : binding_) {
      if (total - relief >= threshold) return refused;
      relief -= gauge.weight * std::max(gauge.held, 0.0);
      gauge.pending = ask(gauge, shifts).breach;
      if (gauge.pending > 0 && !may_overfill && is_strict) return refused;
      total += gauge.weight * gauge.pending;
    }
    return total < threshold && (prices_room || room.fits(shifts)) && may_go(shifts) ? total
                                                                                     : refused;
  }

  /// The last change() must have been of these shifts, and not have refused them.
  void make(std::span<const Shift> shifts) {
    for (const auto [job, from, to] : shifts) {
      overfull_ -= state.overfull[from] + state.overfull[to];
      state.move(job, to);
      room.refresh(from);
      room.refresh(to);
      overfull_ += state.overfull[from] + state.overfull[to];
      moves_ += problem_.move_count(job, to) - problem_.move_count(job, from);
      if (std::exchange(is_changed_[job], 1) == 0) changed_.push_back(job);
      effort_ +=
          move_effort + 2 * state.packing.counters().effort() + count_of(state.members[to]) / 16;
    }
    for (Gauge& gauge : binding_) gauge.held += gauge.pending;
    value_ = 0;
    for (Gauge& gauge : valued_) {
      const Ticks value = gauge.counter->value();
      gauge.held = static_cast<double>(value);
      value_ += value;
    }
  }
  /// The same, whatever they add or break.
  void force(std::span<const Shift> shifts) {
    for (Gauge& gauge : binding_) gauge.pending = ask(gauge, shifts).breach;
    make(shifts);
  }

  /// Keeps the present placement, in a time that follows the moves since it last did.
  void keep() {
    for (const Index job : changed_) {
      kept_[job] = machine_of(job);
      is_changed_[job] = 0;
    }
    changed_.clear();
  }
  [[nodiscard]] const Assignment& kept() const { return kept_; }

  void set_weights(double weight) {
    room_weight = weight;
    for (Gauge& gauge : binding_) gauge.weight = weight;
  }
  /// Those of the rules that are broken rise by the first factor, and the others by the second.
  void adapt_weights(double if_broken, double if_kept, double least, double most) {
    const auto adapt = [&](double& weight, bool is_broken) {
      weight = std::clamp(weight * (is_broken ? if_broken : if_kept), least, most);
    };
    adapt(room_weight, overfull_ > 0);
    for (Gauge& gauge : binding_) adapt(gauge.weight, gauge.held > 0);
  }
  /// Notes how far the shifts would break each rule, for scale_weights().
  void sample_breach(std::span<const Shift> shifts) {
    if (!is_allowed(shifts)) return;
    for (Gauge& gauge : binding_) {
      const double rise = ask(gauge, shifts).breach;
      if (rise <= 0) continue;
      gauge.risen += rise;
      ++gauge.rises;
    }
  }
  /// Makes each weight that of a usual breach, since a user's rule may count in any unit.
  void scale_weights() {
    for (Gauge& gauge : binding_) {
      if (gauge.rises > 0) gauge.weight *= gauge.rises / gauge.risen;
    }
  }
  /// What a counter was seen to gain counts for less, as the search settles.
  void forget_gains(double factor) {
    for (Gauge& gauge : valued_) gauge.reach *= factor;
  }

 private:
  /// In effort for each job, and for each shift that is judged or made.
  static constexpr Effort adoption_effort = 40;
  static constexpr Effort shift_effort = 8;
  static constexpr Effort move_effort = 30;
  /// One change in so many asks every counter, to learn what each can gain.
  static constexpr Index survey_period = 16;

  struct Gauge {
    Counter* counter;
    Effort effort;
    bool prices_room;
    double held;         ///< Its value, or its breach.
    double weight = 1;   ///< Of a breach.
    double pending = 0;  ///< The change in that, by the last shifts that were judged.
    double risen = 0;    ///< The sum of the sampled rises of its breach.
    Index rises = 0;
    double reach = 0;  ///< The highest fall in its value that was seen lately.
  };

  [[nodiscard]] const Gauge& gauge(Index number) const {
    return number < count_of(valued_) ? valued_[number] : binding_[number - count_of(valued_)];
  }

  Change ask(const Gauge& gauge, std::span<const Shift> shifts) {
    effort_ += gauge.effort * count_of(shifts);
    return state.packing.change(*gauge.counter, shifts);
  }

  /// The most that mending the rules can gain.
  [[nodiscard]] double breach_hope() const {
    double total = 0;
    for (const Gauge& gauge : binding_) total += gauge.weight * std::max(gauge.held, 0.0);
    return total;
  }

  [[nodiscard]] double price_of(std::span<const Shift> shifts) const {
    Ticks paid = 0;
    Index moved = 0;
    for (const auto [job, from, to] : shifts) {
      const Index home = problem_.home[job];
      paid += problem_.price(job, to) - problem_.price(job, from);
      moved += (home == from ? 1 : 0) - (home == to ? 1 : 0);
    }
    return cost_slope.of(static_cast<double>(state.cost), static_cast<double>(paid)) +
           per_move * moved;
  }

  double value_change(std::span<const Shift> shifts, double most) {
    const auto now = static_cast<double>(value_);
    const bool asks_all = ++changes_ % survey_period == 0;
    double hope = 0;
    for (const Gauge& gauge : valued_) hope += std::min(gauge.held, gauge.reach);
    last_rise_ = 0;
    for (Gauge& gauge : valued_) {
      if (!asks_all && value_slope.of(now, last_rise_ - hope) >= most) return refused;
      hope -= std::min(gauge.held, gauge.reach);
      const double rise = ask(gauge, shifts).value * (gauge.prices_room ? firmness : 1);
      gauge.reach = std::max(gauge.reach, -rise);
      last_rise_ += rise;
    }
    return value_slope.of(now, last_rise_);
  }

  [[nodiscard]] bool is_allowed(std::span<const Shift> shifts) const {
    return !is_restricted_ || std::ranges::all_of(shifts, [&](const Shift& shift) {
      return problem_.allows(shift.job, shift.to);
    });
  }
  [[nodiscard]] bool may_go(std::span<const Shift> shifts) const {
    return std::ranges::all_of(shifts, [&](const Shift& shift) {
      return !state.shuns(shift.job, shift.to) &&
             !state.packing.counters().discourages(shift.job, shift.to);
    });
  }

  const Problem& problem_;
  Effort& effort_;
  Array<Gauge> valued_;  ///< Each from the quickest to the slowest.
  Array<Gauge> binding_;
  std::vector<Index> tying_;  ///< The numbers of the gauges that have ties.
  std::vector<Index> rivalling_;
  Ticks value_ = 0;
  Index moves_ = 0;
  Index overfull_ = 0;  ///< How many machines are.
  double last_rise_ = 0;
  std::uint32_t changes_ = 0;
  Assignment kept_;
  std::vector<Index> changed_;  ///< The jobs that may not be where `kept_` has them.
  std::vector<char> is_changed_;

  bool is_restricted_ = problem_.restricted();
};

}  // namespace resched::detail
