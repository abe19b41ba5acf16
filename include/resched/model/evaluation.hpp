#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "resched/model/goal.hpp"
#include "resched/model/job.hpp"
#include "resched/model/schedule.hpp"
#include "resched/model/units.hpp"

namespace resched {

/// How far a schedule is from keeping one stated rule.
struct RuleFinding {
  struct Offender {
    std::string text{};  ///< Such as "service 'web' has 14 jobs on 10 machines".
    Number amount{};     ///< Its part of the violation.
  };

  std::string name{};
  std::optional<Number> weight{};  ///< Nothing for a hard rule.
  /// Nothing for a user's own rule, while some job is not placed, and for a failover without
  /// refuges.
  std::optional<Number> violation{};
  Unit unit{};                    ///< Of the violation.
  std::vector<Offender> worst{};  ///< At most three, and the worst first.
};

/// When a job runs.
struct JobTime {
  JobId job{};
  MachineId machine{};
  Number free{};  ///< When the machine is done with the job before, and the changeover begins.
  Number changeover{};
  Number start{};
  Number end{};
  std::optional<Number> lateness{};  ///< Its end less its due date, so negative if it is early.
};

/// What evaluate() finds. The values and the cost are as in a Result.
struct Evaluation {
  Number flow_time{};
  Number makespan{};
  Number cost{};
  std::vector<Move> moves{};
  std::vector<Number> finish{};           ///< By index_of(machine); 0 for an idle one.
  std::vector<std::string> violations{};  ///< One sentence for each broken rule.
  Number utilization{};
  /// By index_of(machine): what it holds of each of the instance's resources(), in their order.
  std::vector<std::vector<Number>> usage{};
  Number imbalance{};
  std::string imbalance_fault{};     ///< Why the instance has no imbalance, if it has none.
  Number upkeep{};                   ///< Of the machines that hold a job, or are a refuge.
  std::vector<RuleFinding> rules{};  ///< In the order of rules_of().
  Number penalty{};  ///< The sum of the weighted rules' violations, each times its weight.
  Number imbalance_with_penalty{};  ///< These two are what value() gives.
  Number upkeep_with_penalty{};
  Number tardiness{};
  Number weighted_flow_time{};

  [[nodiscard]] bool valid() const { return violations.empty(); }
  /// With the penalty, if the objective takes one. Throws InvalidInput for an imbalance that the
  /// instance does not have.
  [[nodiscard]] const Number& value(Objective objective) const {
    if (objective == Objective::imbalance && !imbalance_fault.empty())
      throw InvalidInput(imbalance_fault);
    if (objective == Objective::imbalance) return penalty > 0 ? imbalance_with_penalty : imbalance;
    if (objective == Objective::utilization) return utilization;
    if (objective == Objective::machines) return penalty > 0 ? upkeep_with_penalty : upkeep;
    if (objective == Objective::penalty) return penalty;
    if (objective == Objective::tardiness) return tardiness;
    if (objective == Objective::weighted_flow_time) return weighted_flow_time;
    return objective == Objective::flow_time ? flow_time : makespan;
  }
};

namespace detail {

/// How the violation ends that says that a schedule has no proof of its failover.
inline constexpr const char* lacks_refuges = " needs refuges, and the schedule names none";

inline bool has_weighted_rule(const Evaluation& found) {
  return std::ranges::any_of(found.rules,
                             [](const RuleFinding& rule) { return rule.weight.has_value(); });
}

}  // namespace detail
}  // namespace resched
