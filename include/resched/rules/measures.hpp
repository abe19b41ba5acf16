// Measures: amounts that each machine should hold its share of. Each tick outside a band has a
// fixed price, and the term's value, the imbalance, is the sum of those.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/rules/measures/lowering.hpp"

namespace resched::detail {

class MeasureTerm final : public Term {
 public:
  static constexpr std::string_view kind = "measures";

  explicit MeasureTerm(Tallies tallies) : tallies_(std::move(tallies)) {}

  [[nodiscard]] const Tallies& tallies() const { return tallies_; }
  [[nodiscard]] std::string_view name() const override { return kind; }
  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& parts) const override {
    return std::make_unique<const MeasureTerm>(tallies_.merged(parts));
  }
  [[nodiscard]] double size_of(Index job) const override { return tallies_.size_of(job); }
  [[nodiscard]] bool has_say_on_the_way() const override { return false; }

  [[nodiscard]] Ticks value(const Problem& problem, const Assignment& assignment) const override {
    Lists machine_of(assignment.size(), assignment.size());
    for (const Index machine : assignment) {
      machine_of.add(machine);
      machine_of.end_list();
    }
    const Lists jobs_on = machine_of.inverse(problem.machines);
    std::vector<Wide> distances(tallies_.measures().size());
    for (Index tally = 0; tally < tallies_.count(); ++tally)
      distances[tallies_[tally].measure] += tallies_[tally].idle;
    std::vector<Ticks> loads(tallies_.count());
    std::vector<Index> held;
    for (Index machine = 0; machine < problem.machines; ++machine, held.clear()) {
      for (const Index job : jobs_on[machine]) {
        for (const auto& [amount, tally] : tallies_.of(job)) {
          if (loads[tally] == 0) held.push_back(tally);
          loads[tally] += amount;
        }
      }
      for (const Index tally : held) {
        const FineBand band = tallies_.band(tally, machine);
        const Ticks load = std::exchange(loads[tally], 0);
        distances[tallies_[tally].measure] += band.below(load) + band.above(load) - band.low;
      }
    }
    return imbalance_value(tallies_, distances);
  }

  [[nodiscard]] bool confuses(Index job, Index other) const override {
    return std::ranges::equal(tallies_.of(job), tallies_.of(other));
  }

  [[nodiscard]] std::optional<long double> value_on(Index machine,
                                                    std::span<const Index> jobs) const override {
    std::vector<Wide> distances(tallies_.measures().size());
    for (Index tally = 0; tally < tallies_.count(); ++tally) {
      if (tallies_[tally].pool != tallies_.pool_of(machine)) continue;
      Ticks load = 0;
      for (const Index job : jobs) load += tallies_.amount(job, tally);
      const FineBand band = tallies_.band(tally, machine);
      distances[tallies_[tally].measure] += band.below(load) + band.above(load);
    }
    return unrounded_imbalance(tallies_, distances);
  }

 private:
  Tallies tallies_;
};

/// The problem must have the term.
inline const Tallies& tallies_of(const Problem& problem) {
  return problem.term<MeasureTerm>()->tallies();
}

template <Scalar Time, Scalar Cost>
SummedObjective::Range lower_measures(const Instance<Time, Cost>& instance, Lowered& lowered,
                                      const std::vector<Even>& measures) {
  auto [tallies, range] = TallyLowering<Time, Cost>(instance, lowered).run(measures);
  lowered.problem.terms.push_back(std::make_shared<const MeasureTerm>(std::move(tallies)));
  return range;
}

}  // namespace resched::detail
