// A placement, and how far it is from one that will do: its overruns, its broken rules, and what
// its value and its cost exceed their limits by. Each counts in what one usual move changes.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resched/placement/state/weighted_packing.hpp"
#include "resched/search/control.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class Trouble {
 public:
  /// The change of a shift that breaks a rule.
  static constexpr double refused = HUGE_VAL;

  WeightedPacking state;

  Trouble(const Problem& problem, const Assignment& start, Ticks horizon, Ticks budget,
          Effort& effort)
      : state(problem, start),
        problem_(problem),
        horizon_(horizon),
        budget_(budget),
        effort_(effort) {
    adopt(start);
    if (problem.sums_value()) value_unit_ = usual_rise();
  }

  void adopt(const Assignment& assignment) {
    state.adopt(assignment);
    state.aim_at(horizon_);
    binding_.clear();
    valued_.clear();
    blaming_.clear();
    breach_ = 0;
    for (Counter* const counter : state.packing.counters().each()) {
      (counter->can_clash() ? binding_ : valued_).push_back(counter);
      if (counter->can_clash()) breach_ += counter->breach(assignment);
    }
    value_ = state.packing.counters().value();
    effort_ += adoption_effort * problem_.jobs;
  }

  [[nodiscard]] Index machine_of(Index job) const { return state.packing.machine_of(job); }
  [[nodiscard]] bool breaks_rule() const { return breach_ > 0; }
  [[nodiscard]] bool exceeds_value() const { return problem_.sums_value() && value_ > horizon_; }
  [[nodiscard]] bool exceeds_budget() const { return state.cost > budget_; }
  [[nodiscard]] bool any() const {
    return breaks_rule() || exceeds_value() || exceeds_budget() ||
           std::ranges::count(state.overfull, 1) > 0;
  }
  /// For guidance only: rounding may hide a little.
  [[nodiscard]] double total() const {
    double overrun = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine)
      overrun += state.penalty(machine);
    return rule_weight * (overrun + std::max(breach_, 0.0)) + value_excess(0) + cost_excess(0);
  }

  /// What the shift would add to the total.
  double change(const Shift& shift) {
    const auto [job, from, to] = shift;
    effort_ += check_effort;
    if (from == to || !problem_.allows(job, to) || state.shuns(job, to)) return refused;
    const double breach = added_breach(shift);
    if (breach > 0 || state.packing.counters().discourages(job, to)) return refused;
    double rise = 0;
    for (Counter* const counter : valued_) rise += ask(*counter, shift).value;
    const Ticks paid = problem_.price(job, to) - problem_.price(job, from);
    return rule_weight * (breach + added_overrun(job, from, -1) + added_overrun(job, to, 1)) +
           (value_excess(rise) - value_excess(0)) + (cost_excess(paid) - cost_excess(0));
  }

  void make(const Shift& shift) {
    breach_ += added_breach(shift);
    state.move(shift.job, shift.to);
    value_ = state.packing.counters().value();
  }
  void undo(const Shift& shift) { make({shift.job, shift.to, shift.from}); }

  /// Adds the machines that should lose a job for the value's sake, and those that should gain one.
  void blame_for_value(std::vector<Index>& heavy, std::vector<Index>& light) {
    blaming_.clear();
    for (Counter* const counter : valued_) {
      const std::size_t known = heavy.size() + light.size();
      counter->blame_machines(heavy, light);
      if (heavy.size() + light.size() > known) blaming_.push_back(counter);
    }
  }
  /// The most that moving the job can gain in the terms that have just blamed a machine.
  Ticks hope_of(Index job) {
    Ticks hope = 0;
    for (Counter* const counter : blaming_) {
      hope += counter->value();
      counter->add(job, machine_of(job), -1);
      hope -= counter->value();
      counter->add(job, machine_of(job), 1);
      effort_ += counter->effort();
    }
    return hope;
  }

 private:
  /// More mends the rules before the value, and less lets the two be traded.
  static constexpr double rule_weight = 4;
  static constexpr Effort adoption_effort = 40;
  static constexpr Effort check_effort = 4;

  Change ask(Counter& counter, const Shift& shift) {
    effort_ += 2 * counter.effort();
    return state.packing.change(counter, {&shift, 1});
  }
  double added_breach(const Shift& shift) {
    double added = 0;
    for (Counter* const counter : binding_) added += ask(*counter, shift).breach;
    return added;
  }

  [[nodiscard]] double added_overrun(Index job, Index machine, Index sign) const {
    double added = 0;
    for (Index dimension = problem_.first_dimension(); dimension < problem_.dimensions();
         ++dimension) {
      const double before = state.overrun(machine, dimension);
      const double after =
          before + static_cast<double>(sign * problem_.size(job, machine, dimension));
      added += state.weight(machine, dimension) * (std::max(after, 0.0) - std::max(before, 0.0));
    }
    return added;
  }
  [[nodiscard]] double value_excess(double rise) const {
    if (!problem_.sums_value()) return 0;
    return std::max(static_cast<double>(value_ - horizon_) + rise, 0.0) / value_unit_;
  }
  [[nodiscard]] double cost_excess(Ticks paid) const {
    return state.per_cost() * static_cast<double>(std::max<Ticks>(state.cost + paid - budget_, 0));
  }

  double usual_rise() {
    constexpr int samples = 64;
    Random random(0);
    double total = 0;
    for (int sample = 0; sample < samples; ++sample) {
      const Index job = random.below(problem_.jobs);
      const Shift shift{job, machine_of(job),
                        problem_.choice(job, random.below(problem_.choice_count(job)))};
      if (shift.from == shift.to) continue;
      for (Counter* const counter : valued_) total += std::abs(ask(*counter, shift).value);
    }
    return std::max(1.0, total / samples);
  }

  const Problem& problem_;
  Ticks horizon_;
  Ticks budget_;
  Effort& effort_;
  Array<Counter*> binding_;
  Array<Counter*> valued_;
  Array<Counter*> blaming_;
  double breach_ = 0;
  Ticks value_ = 0;
  double value_unit_ = 1;
};

}  // namespace resched::detail
