// Utilization: the horizon is a share of every capacity. It counts in ticks of 2^-bits.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "resched/lowering/loads.hpp"
#include "resched/model/error.hpp"

namespace resched::detail {

class UtilizationObjective final : public LoadObjective, public Fractions {
 public:
  /// `capacities` is by machine and resource, and 0 where utilization does not count.
  /// `least_rounded` is the smallest of those that were rounded, or no_limit.
  UtilizationObjective(const Problem& problem, std::vector<Ticks> capacities, Ticks least_rounded)
      : resources_(problem.resources.count),
        capacities_(std::move(capacities)),
        bits_(bits_for(problem.resources.limits)) {
    if (least_rounded == no_limit) return;
    // Each demand loses less than a tick, and the capacity gains less than one.
    const Wide hidden = (Wide{problem.jobs} << bits_) + tick_range;
    slack_ = static_cast<Ticks>(std::min<Wide>(hidden / least_rounded + 2, tick_range));
  }

  [[nodiscard]] Number tick() const { return Number::fraction(1, Wide{1} << bits_); }
  [[nodiscard]] Ticks capacity(Index machine, Index dimension) const {
    if (dimension == time_dimension) return 0;
    return capacities_[static_cast<std::size_t>(machine) * resources_ + dimension - 1];
  }

  [[nodiscard]] bool counts_time() const override { return false; }
  [[nodiscard]] Band band(Index machine, Index dimension, Ticks horizon) const override {
    const Ticks whole = capacity(machine, dimension);
    if (whole == 0) return {};
    const Wide most = ((Wide{horizon} + 1) * whole - 1) >> bits_;
    return {.ceiling = static_cast<Ticks>(std::min<Wide>(most, no_limit))};
  }
  [[nodiscard]] Ticks value_at(Index machine, Index dimension, Ticks load) const override {
    return ticks_of(load, capacity(machine, dimension));
  }
  void describe(MachineTraits& traits) const override {
    for (Index machine = 0; machine < count_of(traits); ++machine) {
      for (Index dimension = 1; dimension <= resources_; ++dimension)
        traits[machine].push_back(capacity(machine, dimension));
    }
  }

  [[nodiscard]] Ticks value(const Problem& problem, const Assignment& assignment) const override {
    const auto [held, whole] = fullest(usage_of(problem, assignment));
    return ticks_of(held, whole);
  }
  [[nodiscard]] Ticks top_value(const Problem& problem) const override {
    const auto [held, whole] = fullest(problem.resources.limits);
    return ticks_of(held, whole);
  }

  [[nodiscard]] Ticks rounding_slack() const override { return slack_; }
  [[nodiscard]] const Fractions* fractions() const override { return this; }
  [[nodiscard]] Number exact_value(const Problem& problem,
                                   const Assignment& assignment) const override {
    const auto [held, whole] = fullest(usage_of(problem, assignment));
    return Number::fraction(held, whole).reduced();
  }
  [[nodiscard]] Number least_reaching(const Problem& problem, Wide ticks) const override {
    const Wide least = std::min<Wide>(ticks, Wide{problem.top_value} + 1);
    std::optional<Number> next;
    for (const Ticks whole : capacities_) {
      if (whole == 0) continue;
      const Number reached = Number::fraction(ceil_div(least * whole, Wide{1} << bits_), whole);
      next = std::min(next.value_or(reached), reached);
    }
    return next.value_or(0).reduced();
  }
  [[nodiscard]] Wide ticks_within(const Problem& problem, const Number& target) const override {
    const Number most = std::min(target, least_reaching(problem, no_limit));
    Wide ticks = 0;
    for (const Ticks whole : capacities_) {
      if (whole > 0) ticks = std::max(ticks, ((most * whole).floor() << bits_) / whole);
    }
    return ticks;
  }

 private:
  /// Fine enough to tell any two fractions apart, if that fits.
  [[nodiscard]] int bits_for(const std::vector<Ticks>& limits) const {
    constexpr int least_wanted = 32;  // For epsilon, which counts in billionths.
    constexpr int range = 60;
    const auto width = [](Ticks amount) {
      return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(amount)));
    };
    int wanted = least_wanted;
    int whole_bits = 0;
    for (std::size_t cell = 0; cell < capacities_.size(); ++cell) {
      if (capacities_[cell] == 0) continue;
      wanted = std::max(wanted, 2 * width(capacities_[cell]));
      whole_bits = std::max(whole_bits, width(limits[cell] / capacities_[cell]));
    }
    if (whole_bits >= range)
      throw InvalidInput("overflow: a machine holds more than 2^59 times its capacity");
    return std::min(wanted, range - whole_bits);
  }

  [[nodiscard]] Ticks ticks_of(Ticks held, Ticks whole) const {
    if (whole == 0) return 0;
    return static_cast<Ticks>(std::min<Wide>((Wide{held} << bits_) / whole, no_limit));
  }

  /// The usage and the capacity of the highest share.
  [[nodiscard]] std::pair<Ticks, Ticks> fullest(const std::vector<Ticks>& usage) const {
    Ticks held = 0;
    Ticks whole = 1;
    for (std::size_t cell = 0; cell < usage.size(); ++cell) {
      if (capacities_[cell] == 0 || Wide{usage[cell]} * whole <= Wide{held} * capacities_[cell])
        continue;
      held = usage[cell];
      whole = capacities_[cell];
    }
    return {held, whole};
  }

  Index resources_;
  std::vector<Ticks> capacities_;
  int bits_;
  Ticks slack_ = 0;
};

}  // namespace resched::detail
