// A value that is the sum of the problem's terms. The horizon limits no single load.
#pragma once

#include <memory>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

class SummedObjective final : public LoadObjective {
 public:
  /// Each is what the function of that name is to give.
  struct Range {
    Ticks top_value;
    Ticks rounding_slack = 0;
    Ticks scale = 0;
  };

  explicit SummedObjective(const Range& range) : LoadObjective(true), range_(range) {}

  [[nodiscard]] bool counts_time() const override { return false; }
  void describe(MachineTraits& /*traits*/) const override {}

  [[nodiscard]] Ticks value(const Problem& problem, const Assignment& assignment) const override {
    Ticks total = 0;
    for (const std::shared_ptr<const Term>& term : problem.terms)
      total += term->value(problem, assignment);
    return total;
  }
  [[nodiscard]] Ticks top_value(const Problem& /*problem*/) const override {
    return range_.top_value;
  }
  [[nodiscard]] Ticks rounding_slack() const override { return range_.rounding_slack; }
  [[nodiscard]] Ticks scale() const override { return range_.scale; }

 private:
  Range range_;
};

}  // namespace resched::detail
