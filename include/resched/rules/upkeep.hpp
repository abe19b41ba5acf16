// Upkeep: each machine that holds a job adds its own amount to the value.
#pragma once

#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/grid.hpp"
#include "resched/lowering/lowered.hpp"
#include "resched/lowering/summed_objective.hpp"
#include "resched/model/instance.hpp"

namespace resched::detail {

class UpkeepTerm final : public Term {
 public:
  static constexpr std::string_view kind = "upkeep";

  explicit UpkeepTerm(std::vector<Ticks> upkeep) : upkeep_(std::move(upkeep)) {}

  [[nodiscard]] std::string_view name() const override { return kind; }
  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& /*parts*/) const override {
    return std::make_unique<const UpkeepTerm>(*this);
  }

  [[nodiscard]] Ticks value(const Problem& /*problem*/,
                            const Assignment& assignment) const override {
    std::vector<Ticks> unpaid = upkeep_;
    Ticks total = 0;
    for (const Index machine : assignment) total += std::exchange(unpaid[machine], 0);
    return total;
  }

  void describe(const Problem& problem, MachineTraits& traits) const override {
    for (Index machine = 0; machine < problem.machines; ++machine)
      traits[machine].push_back(upkeep_[machine]);
  }
  [[nodiscard]] bool marks(Index /*job*/) const override { return false; }
  [[nodiscard]] std::span<const Ticks> fixed_charges() const override { return upkeep_; }
  [[nodiscard]] std::optional<long double> value_on(Index machine,
                                                    std::span<const Index> jobs) const override {
    return jobs.empty() ? 0 : static_cast<long double>(upkeep_[machine]);
  }

 private:
  std::vector<Ticks> upkeep_;  ///< By machine.
};

/// By machine. The problem must have the term.
inline std::span<const Ticks> upkeep_of(const Problem& problem) {
  return problem.term<UpkeepTerm>()->fixed_charges();
}

class UpkeepCounter final : public Counter {
 public:
  using Counted = UpkeepTerm;

  explicit UpkeepCounter(const Problem& problem)
      : upkeep_(upkeep_of(problem)), held_(problem.machines) {}

  [[nodiscard]] std::unique_ptr<Counter> copy() const override {
    return std::make_unique<UpkeepCounter>(*this);
  }
  [[nodiscard]] bool can_clash() const override { return false; }

  void add(Index /*job*/, Index machine, Index sign) override {
    total_ += least_rise(machine);
    held_[machine] += sign;
    total_ -= least_rise(machine);
  }
  [[nodiscard]] Ticks value() const override { return total_; }
  [[nodiscard]] Ticks least_rise(Index machine) const override {
    return held_[machine] > 0 ? 0 : upkeep_[machine];
  }

 private:
  std::span<const Ticks> upkeep_;
  std::vector<Index> held_;  ///< By machine: how many jobs.
  Ticks total_ = 0;
};

/// Gives the range of its value, and sets the unit of that.
template <Scalar Time, Scalar Cost>
SummedObjective::Range lower_upkeep(const Instance<Time, Cost>& instance, Lowered& lowered) {
  Grid grid;
  double total = 0;
  for (const MachineId id : lowered.machine_ids) {
    grid.see(instance.machine(id).upkeep);
    total += instance.machine(id).upkeep.to_double();
  }
  const bool exact = grid.fit(total, 0.999 * tick_range);
  std::vector<Ticks> upkeep;
  upkeep.reserve(lowered.machine_ids.size());
  for (const MachineId id : lowered.machine_ids)
    upkeep.push_back(grid.ticks(instance.machine(id).upkeep));
  lowered.problem.terms.push_back(std::make_shared<const UpkeepTerm>(upkeep));
  lowered.time_unit = grid.unit();
  return {std::accumulate(upkeep.begin(), upkeep.end(), Ticks{0}), exact ? 0 : count_of(upkeep)};
}

}  // namespace resched::detail
