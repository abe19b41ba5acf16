// Holds the answer of a search on rounded numbers to the instance's own. Rounding can hide a breach
// of the budget or the target, and it can turn a tie into a gain that seems worth paying for.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/search/verdict.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// Undoes the moves that cost the least beyond what is forced, until the budget holds.
inline void keep_budget(const Lowered& lowered, const Number& budget, Assignment& assignment) {
  struct Saving {
    Number amount;
    Index job;
    Index machine;
  };
  Array<Saving> savings;
  Number cost;
  for (Index job = 0; job < lowered.problem.jobs; ++job) {
    const Number paid = lowered.own_price(job, assignment[job]);
    if (paid == 0) continue;
    cost += paid;
    const Index cheapest = lowered.cheapest_machine(job);
    const Number saving = paid - lowered.own_price(job, cheapest);
    if (saving > 0) savings.push_back({saving, job, cheapest});
  }
  const auto smaller = [&](Index left, Index right) {
    return savings[left].amount < savings[right].amount;
  };
  for (const Index next : order_by(count_of(savings), smaller)) {
    if (cost <= budget) return;
    assignment[savings[next].job] = savings[next].machine;
    cost = cost - savings[next].amount;
  }
}

/// Runs the algorithm again for this target. It has no schedule if the algorithm takes no target.
inline Search search_again(Search& search, Wide target, const Control& control,
                           const Method& method) {
  Search again = search.with({.target = target});
  again.control = control;
  again.observer = nullptr;
  try {
    method(again);
  } catch (const Unsupported&) {
    again.best.reset();
  }
  search.proof.add(again.proof);
  return again;
}

/// If the schedule misses the target, looks for one that rounding cannot have helped to meet it.
inline void keep_target(const Lowered& lowered, const Number& target, Search& search,
                        const Method& method) {
  const Wide slack = std::max<Wide>(1, search.slack(search.aim.target.value()));
  const Wide safe = search.aim.target.value() - slack;
  if (search.best.value().value <= safe ||
      own_score(lowered, search.objective, search.assignment).value <= target)
    return;
  search.best.reset();
  if (safe < 0) return;
  Search again = search_again(search, safe, search.control, method);
  if (again.best) search.take(std::move(again.assignment));
}

/// Whether the search's schedule is better than `other`, of this value, by more than a tie.
inline bool has_real_gain(const Lowered& lowered, const Search& search, const Assignment& other,
                          Wide other_value) {
  const Wide value = search.best.value().value;
  if (other_value > value + search.slack(value)) return true;
  return !search.slack_is_a_tie(value) &&
         own_score(lowered, search.objective, search.assignment).value <
             own_score(lowered, search.objective, other).value;
}

/// Takes the cheapest schedule whose value may, but for rounding, be the same.
inline void restore_ties(const Lowered& lowered, Search& search, const Method& method) {
  const Problem& problem = search.problem;
  const Score best = search.best.value();
  const Wide slack = search.slack(best.value);
  if (search.present_is_valid() &&
      !has_real_gain(lowered, search, problem.home,
                     score_of(problem, search.objective, problem.home).value)) {
    search.take(problem.home);
    return;
  }
  if (!search.slack_is_a_tie(best.value) || search.aim.epsilon || !search.proven() ||
      search.proof.cost_bound(best.value + slack) >= best.cost)
    return;
  // Twice the slack, so that the bound on the cost also covers the ties of the schedule found.
  constexpr int thrift = 4;
  Search again = search_again(search, best.value + 2 * slack, search.control.brief(thrift), method);
  if (again.best && again.best->cost < best.cost) search.take(std::move(again.assignment));
}

/// `goal` has its budget as a number. The search may be left without a schedule.
inline void hold_to_own_numbers(const Lowered& lowered, const Goal& goal, Search& search,
                                const Method& method) {
  const Problem& problem = search.problem;
  if (goal.target && (problem.rounding.times() || problem.objective->fractions() != nullptr)) {
    keep_target(lowered, *goal.target, search, method);
  } else if (problem.rounding.times() && !goal.cost_weight) {
    const bool optimum_is_wanted =
        search.true_optimum && !goal.epsilon &&
        search.aim.admits(score_of(problem, search.objective, *search.true_optimum));
    if (optimum_is_wanted) {
      search.take(*search.true_optimum);
    } else {
      restore_ties(lowered, search, method);
    }
  }
  if (problem.rounding.prices && goal.budget) {
    Assignment kept = search.assignment;
    keep_budget(lowered, *goal.budget, kept);
    if (!search.take(std::move(kept))) search.best.reset();
  }
}

}  // namespace resched::detail
