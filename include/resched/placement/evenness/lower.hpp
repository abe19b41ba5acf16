// Imbalance: the bands belong to the tallies and do not move with the horizon. Each tick outside a
// band has a fixed price, and the value is the sum of those.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/model/detail/even_checks.hpp"

namespace resched::detail {

/// `distances` is by measure, in the parts of a FineBand.
inline Ticks imbalance_value(const Tallies& tallies, std::span<const Wide> distances) {
  long double sum = 0;
  for (Index measure = 0; measure < count_of(distances); ++measure) {
    if (distances[measure] > 0)
      sum +=
          tallies.measures()[measure].ticks_per_unit * static_cast<long double>(distances[measure]);
  }
  return sum > 0 ? static_cast<Ticks>(rounded_imbalance(sum * 0x1p-60L)) : 0;
}

class ImbalanceObjective final : public LoadObjective {
 public:
  ImbalanceObjective(Ticks scale, Ticks top, Ticks slack)
      : scale_(scale), top_(top), slack_(slack) {}

  [[nodiscard]] bool counts_time() const override { return false; }
  [[nodiscard]] bool treats_alike(Index /*machine*/, Index /*other*/) const override {
    return false;
  }

  [[nodiscard]] Ticks value(const Problem& problem, const Assignment& assignment) const override {
    const Tallies& tallies = problem.tallies;
    Lists machine_of(assignment.size(), assignment.size());
    for (const Index machine : assignment) {
      machine_of.add(machine);
      machine_of.end_list();
    }
    const Lists jobs_on = machine_of.inverse(problem.machines);
    std::vector<Wide> distances(tallies.measures().size());
    for (Index tally = 0; tally < tallies.count(); ++tally)
      distances[tallies[tally].measure] += tallies[tally].idle;
    std::vector<Ticks> loads(tallies.count());
    std::vector<Index> held;
    for (Index machine = 0; machine < problem.machines; ++machine, held.clear()) {
      for (const Index job : jobs_on[machine]) {
        for (const auto& [amount, tally] : tallies.of(job)) {
          if (loads[tally] == 0) held.push_back(tally);
          loads[tally] += amount;
        }
      }
      for (const Index tally : held) {
        const FineBand band = tallies.band(tally, machine);
        const Ticks load = std::exchange(loads[tally], 0);
        distances[tallies[tally].measure] += band.below(load) + band.above(load) - band.low;
      }
    }
    return imbalance_value(tallies, distances);
  }
  [[nodiscard]] Ticks top_value(const Problem& /*problem*/) const override { return top_; }
  [[nodiscard]] Ticks rounding_slack() const override { return slack_; }
  [[nodiscard]] Ticks scale() const override { return scale_; }

 private:
  Ticks scale_;
  Ticks top_;
  Ticks slack_;
};

}  // namespace resched::detail
