// Gives a problem the terms of its stated rules. This is the one list of their kinds.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/rules/stated/apart.hpp"
#include "resched/rules/stated/failover.hpp"
#include "resched/rules/stated/limit.hpp"
#include "resched/rules/stated/links.hpp"
#include "resched/rules/stated/moves.hpp"
#include "resched/rules/stated/near.hpp"
#include "resched/rules/stated/on.hpp"
#include "resched/rules/stated/own.hpp"
#include "resched/rules/stated/pace.hpp"

namespace resched::detail {

inline void draft_rule(const Rule& rule, Drafts& drafts) {
  switch (rule.kind) {
    case RuleKind::limit:
      return draft_limit(rule, drafts);
    case RuleKind::apart:
      return draft_apart(rule, drafts);
    case RuleKind::near:
      return draft_near(rule, drafts);
    case RuleKind::links:
      return draft_links(rule, drafts);
    case RuleKind::on:
    case RuleKind::off:
      return draft_on_or_off(rule, drafts);
    case RuleKind::moves:
      return draft_moves(rule, drafts);
    case RuleKind::own:
      return draft_own(rule, drafts);
    case RuleKind::pace:      // They share one term.
    case RuleKind::failover:  // It reads the other rules.
      return;
  }
}

/// The problem must have its objective, and its jobs must not be merged yet.
inline void add_stated_terms(const Roster& roster, const std::vector<Rule>& rules,
                             Lowered& lowered) {
  if (!lowered.impossible.empty()) {
    // A slip in a rule is still an error.
    RuleScopes scopes(roster);
    const Places present = roster.present();
    for (const Rule& rule : rules) violation_of(scopes, rule, present);
    return;
  }
  Drafts drafts(roster, lowered);
  for (const Rule& rule : rules) draft_rule(rule, drafts);
  draft_paces(rules, drafts);
  draft_failover(rules, drafts);
  std::move(drafts).finish();
  if (!lowered.impossible.empty()) return;
  lowered.problem.summarise();
  lowered.forced_cost = std::max(lowered.forced_cost, lowered.as_cost(lowered.problem.forced_cost));
}

}  // namespace resched::detail
