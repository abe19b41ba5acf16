// Puts the audit, the terms and the search of stated rules together.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "resched/detail/stated.hpp"
#include "resched/placement/failover/strategy.hpp"
#include "resched/placement/penalty/strategy.hpp"
#include "resched/rules/stated/conflict.hpp"
#include "resched/rules/stated/lower.hpp"

namespace resched::detail {

inline std::unique_ptr<Strategy> with_penalty(const Problem& problem,
                                              std::unique_ptr<Strategy> own) {
  return with_failover(problem, std::make_unique<PenaltyStrategy>(std::move(own)));
}

inline constexpr StatedSearch hard_rule_search{add_rule_annealing, with_failover};
inline constexpr StatedSearch penalty_search{add_rule_annealing, with_penalty};

inline void lower_stated_rules(const Roster& roster, const std::vector<Rule>& rules,
                               Lowered& lowered, const Relowering& anew) {
  add_stated_terms(roster, rules, lowered);
  lowered.problem.stated = lowered.has_penalty ? &penalty_search : &hard_rule_search;
  if (std::ranges::all_of(rules, [](const Rule& rule) { return rule.weight.has_value(); })) return;
  const auto try_with = [anew](const std::vector<Rule>& some, const Probe& probe) {
    Outlook outlook = Outlook::unknown;
    anew(some, [&](const Lowered& fewer) { outlook = probe(fewer); });
    return outlook;
  };
  lowered.conflict = [&rules, try_with](Outlook known, const Probe& probe) {
    return name_conflict(rules, known, probe, try_with);
  };
}

inline constexpr StatedCode stated_code_here{audit_stated_rules, first_too_fast, movers_to_blame,
                                             lower_stated_rules};

}  // namespace resched::detail
