// Under placement rules, even a first valid schedule has to be searched for, and so has the least
// cost of one. This is that search. It comes before the one for the goal.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "resched/model/detail/words.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/list_scheduler.hpp"
#include "resched/search/run.hpp"

namespace resched::detail {

class Repair {
 public:
  /// Searches for a while, and for as long as it may if it has nothing within `whole`'s budget.
  Repair(const Lowered& lowered, const Search& whole, const Method& method,
         const WarmStart* start = nullptr)
      : lowered_(lowered), search_(whole.with(any_valid(whole.problem))) {
    search_.observer = nullptr;
    search_.offer(cheapest_assignment<Packing>(whole.problem));
    if (start != nullptr) start->offer(search_);
    search_.control = whole.control.share(first_part).brief(2);
    if (!search_.proven()) method(search_);
    const Ticks budget = whole.aim.budget;
    const bool hopeless = search_.best && least_ticks() > budget;
    const bool may_conflict = lowered.conflict && !search_.best;
    search_.control = may_conflict ? whole.control.leaving(conflict_part) : whole.control;
    search_.aim.enough = budget;
    if (!search_.proven() && !hopeless) method(search_);
    search_.aim.enough = -1;
    search_.proof.cost_at_least(least_ticks());
    if (may_conflict && !search_.best) name_conflict(whole.control, method);
  }

  [[nodiscard]] const Search& search() const { return search_; }
  /// Whether no valid schedule is cheaper than the one found.
  [[nodiscard]] bool is_cheapest() const { return search_.best && cost() <= least_cost(); }
  [[nodiscard]] Number cost() const {
    return own_score(lowered_, search_.objective, search_.assignment).cost;
  }

  /// The answer, if there is no valid schedule within the budget to go on from.
  [[nodiscard]] std::optional<Result> failure(const std::optional<Number>& budget) const {
    if (search_.best && (!budget || cost() <= *budget)) return std::nullopt;
    Result result = without_schedule(budget);
    const std::string fault = lowered_.present_fault ? lowered_.present_fault(lowered_) : "";
    if (!fault.empty()) result.reason = fault + "; " + result.reason;
    return result;
  }

 private:
  [[nodiscard]] Result without_schedule(const std::optional<Number>& budget) const {
    Result result{.status = Status::infeasible,
                  .objective = search_.objective,
                  .statistics = search_.ledger->parts};
    if (least_ticks() > no_limit) {
      result.reason = "no placement keeps all the rules" + lowered_.on_the_way +
                      closest("; add a machine, or loosen a rule");
      return result;
    }
    result.cost_bound = result.forced_cost = least_cost();
    const std::string known =
        search_.best ? ", and " + lowered_.cost_text(cost(), Round::up) + " would do" : "";
    if (is_cheapest()) {
      result.reason = budget_too_small(lowered_, least_cost());
    } else if (budget && *budget < least_cost()) {
      result.reason = "the budget is too small: it takes at least " +
                      lowered_.cost_text(least_cost(), Round::down) + known;
    } else {
      result.status = Status::unknown;
      result.reason =
          search_.best
              ? "the search found no plan within the budget that keeps the rules" + known
              : "the search found no placement that keeps the rules" + lowered_.on_the_way +
                    ", and no proof that there is none" + closest("");
    }
    return result;
  }

  /// The part of the time that goes into a cheaper repair once there is one.
  /// The goal gets the rest.
  static constexpr int first_part = 4;
  /// While there is no valid schedule, this part of the time is kept for naming the stated rules
  /// that conflict. Each trial for that gets a part of what is left, and of the usual work.
  static constexpr int conflict_part = 4;
  static constexpr int trial_part = 4;
  static constexpr int trial_thrift = 4;

  static Aim any_valid(const Problem& problem) {
    return {.target = problem.top_value, .reference = problem.top_value};
  }

  [[gnu::cold]] void name_conflict(const Control& control, const Method& method) {
    const auto probe = [&](const Lowered& fewer) {
      if (!fewer.impossible.empty()) return Outlook::none;
      if (!fewer.problem.has_rules()) return Outlook::found;
      Search trial = search_.on(fewer.problem);
      trial.aim = any_valid(fewer.problem);
      trial.aim.enough = no_limit;
      trial.control = control.share(trial_part).brief(trial_thrift);
      method(trial);
      if (trial.best) return Outlook::found;
      return trial.proof.cost_bound(fewer.problem.top_value) > no_limit ? Outlook::none
                                                                        : Outlook::unknown;
    };
    conflict_ =
        lowered_.conflict(least_ticks() > no_limit ? Outlook::none : Outlook::unknown, probe);
  }

  [[nodiscard]] Ticks least_ticks() const {
    return search_.proof.cost_bound(search_.problem.top_value);
  }
  [[nodiscard]] Number least_cost() const { return own_cost_bound(lowered_, search_, any_value); }

  /// What is wrong with the best attempt. The advice follows, unless that calls for another.
  [[nodiscard]] std::string closest(const std::string& advice) const {
    if (!conflict_.empty()) return ": " + conflict_;
    if (search_.attempt.empty()) return advice;
    const std::string lead = ": in the best attempt, ";
    const std::vector<std::string> broken =
        lowered_.judge(search_.objective, search_.attempt).violations;
    if (!broken.empty())
      return lead + broken.front() +
             (broken.size() > 1 ? " (and " + counted(broken.size() - 1, "more broken limit") + ")"
                                : "") +
             advice;
    const std::string waiting = waiting_jobs();
    if (waiting.empty()) return advice;
    return lead + waiting +
           " wait for each other's room. A job moves only once, so none can step aside; move one "
           "to a spare machine first, in a plan of its own, or loosen a rule";
  }

  /// Those of the best attempt whose moves wait for each other in a circle; empty if none do.
  [[nodiscard]] std::string waiting_jobs() const {
    const Problem& problem = search_.problem;
    const std::optional<Objection> objection =
        problem.confirm ? problem.confirm(search_.attempt) : std::nullopt;
    if (!objection || objection->circle.size() < 2) return "";
    std::vector<std::string> names;
    for (const Index job : objection->circle)
      names.push_back(lowered_.job_name(lowered_.job_ids[lowered_.parts_of(job).front()]));
    return listed(names);
  }

  const Lowered& lowered_;
  Search search_;
  std::string conflict_;
};

}  // namespace resched::detail
