// The rule `pace`: at most `max` jobs of a set move in one wave. More waves always meet that, so it
// rules out no plan unless `max` is 0.
#pragma once

#include <algorithm>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/rules/stated/moves.hpp"

namespace resched::detail {

/// One term holds all such rules.
class PaceTerm final : public Term {
 public:
  PaceTerm(Lists of_job, std::vector<Index> most)
      : of_job_(std::move(of_job)), most_(std::move(most)) {}

  [[nodiscard]] std::string_view name() const override { return "pace"; }
  /// Waves are planned for the jobs as they were before merging.
  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& /*parts*/) const override {
    return std::make_unique<const PaceTerm>(Lists(), most_);
  }
  void describe(const Problem& /*problem*/, MachineTraits& /*traits*/) const override {}
  [[nodiscard]] bool marks(Index /*job*/) const override { return false; }
  [[nodiscard]] Turns turns() const override { return {&of_job_, most_}; }

 private:
  Lists of_job_;
  std::vector<Index> most_;  ///< By set.
};

inline void draft_paces(const std::vector<Rule>& rules, Drafts& drafts) {
  Problem& problem = drafts.lowered.problem;
  Lists members;
  std::vector<Index> most;
  for (const Rule& rule : rules) {
    if (rule.kind != RuleKind::pace) continue;
    const std::vector<JobSet> sets = drafts.scopes.sets(rule);
    if (!drafts.lowered.waves) continue;
    if (rule.max == 0) {
      draft_moves(rule, drafts);
      continue;
    }
    for (const JobSet& set : sets) {
      for (const JobId job : set.jobs) members.add(drafts.number(job));
      members.end_list();
      most.push_back(static_cast<Index>(std::min<Wide>(rule.max->floor(), problem.jobs)));
    }
  }
  if (!most.empty())
    problem.terms.push_back(
        std::make_shared<const PaceTerm>(members.inverse(problem.jobs), std::move(most)));
}

}  // namespace resched::detail
