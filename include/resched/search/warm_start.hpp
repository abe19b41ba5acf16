// A schedule that the caller gives to begin from.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/search/verdict.hpp"

namespace resched::detail {

class WarmStart {
 public:
  using Completion = Assignment (*)(const Problem&, const Assignment&);

  /// Jobs that have gone are left out, and those that it lacks are added where they fit. Throws if
  /// it has a job twice. One that breaks a rule is passed over.
  WarmStart(const Lowered& lowered, Objective objective, const std::optional<Schedule>& schedule,
            Completion complete)
      : lowered_(lowered), objective_(objective) {
    if (!schedule) return;
    Assignment each = lowered.machines_in(*schedule, "start");
    lowered.start_from(*schedule);
    fault_ = misplaced_in(each);
    if (!fault_.empty()) return;
    Assignment merged = completed(each, complete);
    const Assignment whole = lowered.split(merged);
    for (Index job = 0; job < count_of(each); ++job) {
      if (each[job] == unplaced) each[job] = whole[job];
    }
    fault_ = fault_in(each, merged);
    if (fault_.empty()) assignment_ = lowered.in_order_of(*schedule, std::move(merged));
  }

  /// It counts only if the search's aim admits it.
  void offer(Search& search) const {
    if (assignment_) search.offer(*assignment_);
  }

  /// Makes it the answer if that is worse, by the instance's own numbers.
  void hold(Search& search, const Goal& goal) {
    if (!assignment_) return;
    const OwnScore start = own_score(lowered_, objective_, *assignment_);
    if (goal.budget && start.cost > *goal.budget) {
      fault_ =
          "it costs " + lowered_.cost_text(start.cost, Round::up) + ", which is over the budget";
    } else if (goal.target && start.value > *goal.target) {
      fault_ = "its value of " + lowered_.value_text(start.value, Round::up) + " misses the target";
    } else if (!search.best || beats(start, Verdict(lowered_, search), goal)) {
      search.take(*assignment_);
    }
  }

  /// Adds why it was passed over, if it was.
  void explain(Result& result) const {
    if (fault_.empty()) return;
    result.start_passed_over = true;
    result.reason = "the start was passed over: " + fault_ + (result.reason.empty() ? "" : "; ") +
                    result.reason;
  }

 private:
  static constexpr Index unplaced = no_home;

  static bool beats(const OwnScore& start, const Verdict& answer, const Goal& goal) {
    const OwnScore& found = answer.score();
    if (goal.target || goal.least_budget)
      return std::tie(start.cost, start.value) < std::tie(found.cost, found.value);
    if (goal.cost_weight)
      return start.weighed(*goal.cost_weight) < found.weighed(*goal.cost_weight);
    // Epsilon alone asks to give up some value for a lower cost.
    if (goal.epsilon && !goal.budget && answer.status() != Status::feasible &&
        start.cost > found.cost)
      return false;
    return std::tie(start.value, start.cost) < std::tie(found.value, found.cost);
  }

  [[nodiscard, gnu::noinline]] std::string misplaced_in(const Assignment& each) const {
    for (Index job = 0; job < count_of(each); ++job) {
      if (each[job] != unplaced && (each[job] < 0 || !lowered_.singles().allows(job, each[job])))
        return "job '" + lowered_.job_name(lowered_.job_ids[job]) + "' may not run where it has it";
    }
    return "";
  }

  /// By job of the problem. One that `each` lacks joins those that it stays together with, if any
  /// is placed.
  [[nodiscard]] Assignment completed(const Assignment& each, Completion complete) const {
    Assignment merged = lowered_.merge(each);
    if (std::find(merged.begin(), merged.end(), unplaced) == merged.end()) return merged;
    return complete(lowered_.problem, merged);
  }

  [[nodiscard]] std::string fault_in(const Assignment& each, const Assignment& merged) const {
    if (std::string fault = misplaced_in(each); !fault.empty()) return fault;
    const Problem& problem = lowered_.problem;
    if (!problem.has_rules()) return "";
    const bool is_broken = lowered_.split(merged) != each || breach_of(problem, merged) > 0;
    if (is_broken) {
      // The evaluator knows nothing of a pace that allows no move.
      const Evaluation found = lowered_.evaluate(lowered_.schedule(objective_, each));
      if (!found.valid()) return found.violations.front();
    }
    return is_broken || (problem.confirm && problem.confirm(merged))
               ? "its moves are not proven safe"
               : "";
  }

  const Lowered& lowered_;
  Objective objective_;
  std::optional<Assignment> assignment_;
  std::string fault_;
};

}  // namespace resched::detail
