// Machines: the value is the upkeep of those that hold a job. The horizon limits no single load.
#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

class MachinesObjective final : public LoadObjective {
 public:
  MachinesObjective(std::vector<Ticks> upkeep, bool rounded)
      : upkeep_(std::move(upkeep)), rounded_(rounded) {}

  [[nodiscard]] bool counts_time() const override { return false; }
  [[nodiscard]] bool treats_alike(Index machine, Index other) const override {
    return upkeep_[machine] == upkeep_[other];
  }

  [[nodiscard]] Ticks value(const Problem& /*problem*/,
                            const Assignment& assignment) const override {
    std::vector<Ticks> unpaid = upkeep_;
    Ticks total = 0;
    for (const Index machine : assignment) total += std::exchange(unpaid[machine], 0);
    return total;
  }
  [[nodiscard]] Ticks top_value(const Problem& /*problem*/) const override {
    return std::accumulate(upkeep_.begin(), upkeep_.end(), Ticks{0});
  }
  [[nodiscard]] Ticks rounding_slack() const override { return rounded_ ? count_of(upkeep_) : 0; }

 private:
  std::vector<Ticks> upkeep_;
  bool rounded_;
};

}  // namespace resched::detail
