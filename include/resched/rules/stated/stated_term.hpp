// What the terms of all stated rules share: the way from a violation to a value, or to a breach.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

/// What one tick of a violation adds to the value.
class Price {
 public:
  /// Fine ticks are these binary parts of a tick, so that a price may be far below 1.
  static constexpr int bits = 60;

  Price() = default;
  /// If it is not a whole number, it is rounded down.
  explicit Price(const Number& ticks) : rough_(ticks.to_double()) {
    constexpr long double short_of_1 = 1 - 0x1p-60L;
    const long double near =
        static_cast<long double>(ticks.numerator()) / static_cast<long double>(ticks.denominator());
    fine_ = ticks.is_whole() ? ticks.floor() << bits
                             : static_cast<Wide>(std::ldexp(near * short_of_1, bits));
  }

  [[nodiscard]] Wide fine(Ticks violation) const { return fine_ * violation; }
  [[nodiscard]] Ticks of(Ticks violation) const {
    return static_cast<Ticks>(fine(violation) >> bits);
  }
  [[nodiscard]] Ticks at_least(Ticks violation) const {
    return static_cast<Ticks>(-(-fine(violation) >> bits));
  }
  /// The highest violation whose price is within the value.
  [[nodiscard]] Wide most_within(Wide value) const {
    return fine_ == 0 ? no_limit
                      : std::min<Wide>(no_limit, floor_div(((value + 1) << bits) - 1, fine_));
  }
  [[nodiscard]] double rough() const { return rough_; }

 private:
  Wide fine_ = 0;
  double rough_ = 0;
};

/// What is at stake in one rule. Its violation counts in ticks of its own.
struct Stake {
  std::string name;
  bool is_hard = false;
  Price price{};      ///< If it is not hard.
  Ticks allowed = 0;  ///< If it is: the violation that is excused.
  double usual = 1;   ///< What one job adds to the violation, roughly.

  /// In such jobs, as Counter::breach counts.
  [[nodiscard]] double breach(Ticks violation) const {
    constexpr double parts = 0x1p16;
    return violation <= allowed
               ? 0
               : std::ceil(static_cast<double>(violation - allowed) / usual * parts) / parts;
  }
};

class StatedTerm : public Term {
 public:
  /// Each has one of these two names.
  static constexpr std::string_view hard = "hard rules";
  static constexpr std::string_view weighted = "weighted rules";

  explicit StatedTerm(bool is_hard) : is_hard_(is_hard) {}

  [[nodiscard]] bool is_hard() const { return is_hard_; }
  [[nodiscard]] std::string_view name() const final { return is_hard_ ? hard : weighted; }

  [[nodiscard]] double breach(const Problem& problem, const Assignment& assignment) const final {
    return is_hard_ ? counted(problem, assignment)->breach(assignment) : 0;
  }
  [[nodiscard]] Ticks value(const Problem& problem, const Assignment& assignment) const final {
    return is_hard_ ? 0 : counted(problem, assignment)->value();
  }

  /// No schedule has a lower value.
  [[nodiscard]] virtual Ticks least_value(const Problem& /*problem*/) const { return 0; }
  /// Gives the value of the jobs that `staying` places, and adds to each one's `relief`. No
  /// schedule has a lower value than that, less the relief of the jobs that it places otherwise.
  virtual Ticks add_relief(const Problem& /*problem*/, const Assignment& /*staying*/,
                           std::vector<Ticks>& /*relief*/) const {
    return 0;
  }

 protected:
  [[nodiscard]] std::unique_ptr<Counter> counted(const Problem& problem,
                                                 const Assignment& assignment) const {
    std::unique_ptr<Counter> made = counter(problem);
    fill(*made, assignment);
    return made;
  }
  /// A job with a negative machine is left out.
  static void fill(Counter& counter, const Assignment& assignment) {
    for (Index job = 0; job < count_of(assignment); ++job) {
      if (assignment[job] >= 0) counter.add(job, assignment[job], 1);
    }
  }

 private:
  bool is_hard_;
};

}  // namespace resched::detail
