#pragma once

#include <optional>
#include <string>

#include "resched/lowering/lowered.hpp"
#include "resched/model/goal.hpp"
#include "resched/model/instance.hpp"

namespace bench {

struct CbcAnswer {
  double value = 0;  ///< The makespan, or the utilization.
  double cost = 0;
  bool found = false;
  bool proven = false;
  double bound = 0;  ///< On what was minimised.
  double seconds = 0;

  /// "makespan 12 at cost 3", or "no plan".
  [[nodiscard]] std::string text() const;
};

/// Cbc on the assignment model, on two threads with its default cuts and heuristics. With
/// `both_stages` it goes on to the goal's second criterion.
CbcAnswer solve_on_cbc(const resched::Instance<>& instance, const resched::Goal& goal, double limit,
                       bool both_stages = false);

/// The same with rows for the placement rules. A drain minimises the cost.
CbcAnswer solve_on_cbc(const resched::detail::Lowered& lowered, const resched::Goal& goal,
                       double limit, bool both_stages = false);

/// The promise of the schemes: a makespan within 1 + epsilon of the best, and without a budget at
/// no more cost than the cheapest best schedule. It is the faster of two ways to prove that.
CbcAnswer guarantee_on_cbc(const resched::Instance<>& instance, const resched::Goal& goal,
                           double limit);

}  // namespace bench
