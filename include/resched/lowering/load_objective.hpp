// What the placement search knows of an objective. The search tries one value at a time, the
// horizon, and sees only the band that this sets for each load, and what passing a band costs.
#pragma once

#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/model/number.hpp"

namespace resched::detail {

class Fractions;
struct Problem;

/// The machine of each job. Where the order is searched too, more may follow; see sequencing.hpp.
using Assignment = std::vector<Index>;

/// By machine: numbers that are equal for two machines only if nothing tells those apart.
using MachineTraits = std::vector<std::vector<Ticks>>;

/// A machine has a load in each dimension: time first, and then each resource.
inline constexpr Index time_dimension = 0;

struct Band {
  Ticks floor = 0;
  Ticks ceiling = no_limit;
};

class LoadObjective {
 public:
  explicit LoadObjective(bool is_sum = false) : is_sum_(is_sum) {}
  virtual ~LoadObjective() = default;

  /// Whether the value adds up over the machines, so that no limit on single loads can hold it.
  [[nodiscard]] bool is_sum() const { return is_sum_; }

  /// If not, time has no limit, and a job's work is only a guide to its size.
  [[nodiscard]] virtual bool counts_time() const = 0;
  /// The load lies in this band in every schedule whose value is within the horizon.
  /// A value that is a sum sets none, and no price either.
  [[nodiscard]] virtual Band band(Index /*machine*/, Index /*dimension*/, Ticks /*horizon*/) const {
    return {};
  }
  /// The price of a load: the least value of a schedule in which the machine holds this or more.
  [[nodiscard]] virtual Ticks value_at(Index /*machine*/, Index /*dimension*/,
                                       Ticks /*load*/) const {
    return 0;
  }
  /// Adds to each machine's traits whatever the value reads of it, beside the problem's terms.
  virtual void describe(MachineTraits& traits) const = 0;

  [[nodiscard]] virtual Ticks value(const Problem& problem, const Assignment& assignment) const = 0;
  /// No valid schedule has a higher value.
  [[nodiscard]] virtual Ticks top_value(const Problem& problem) const = 0;

  /// If time does not count: the most ticks that rounded amounts can hide.
  [[nodiscard]] virtual Ticks rounding_slack() const { return 0; }
  /// Where the best value is often 0: the ticks of a value of 1, which epsilon and slight gains
  /// are then parts of. Otherwise 0, and they are parts of the value itself.
  [[nodiscard]] virtual Ticks scale() const { return 0; }
  /// Null unless the values are fractions, which their ticks round down.
  [[nodiscard]] virtual const Fractions* fractions() const { return nullptr; }

 private:
  bool is_sum_;
};

/// The way between an objective's ticks and its exact values.
class Fractions {
 public:
  virtual ~Fractions() = default;

  [[nodiscard]] virtual Number exact_value(const Problem& problem,
                                           const Assignment& assignment) const = 0;
  /// No exact value that reaches so many ticks is lower.
  [[nodiscard]] virtual Number least_reaching(const Problem& problem, Wide ticks) const = 0;
  /// No exact value within the target has more ticks.
  [[nodiscard]] virtual Wide ticks_within(const Problem& problem, const Number& target) const = 0;
};

}  // namespace resched::detail
