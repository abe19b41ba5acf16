// What the table and the page say of a plan's reasons.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "resched/audit/explainer.hpp"
#include "resched/io/report/summary.hpp"
#include "resched/rules.hpp"

namespace resched::detail {

/// Such as "+4 GB".
inline std::string change_text(const Number& before, const Number& after, const Unit& unit) {
  if (after == before) return "same";
  return after > before ? "+" + load_text(after - before, unit)
                        : "-" + load_text(before - after, unit);
}

/// What speaks against a trial, or that nothing does. There is at least one line.
inline std::vector<std::string> reasons_against(const Explanation& whole, const WhatIf& trial) {
  if (!trial.broken.empty()) return trial.broken;
  if (trial.value >= whole.value && !trial.worse.empty()) return trial.worse;
  if (trial.cost > whole.cost)
    return {trial.value < whole.value ? "only its cost" : "it gains nothing"};
  return {trial.value == whole.value && trial.cost == whole.cost ? "it would do as well"
                                                                 : "nothing, by itself"};
}

struct MoveReason {
  std::string job;
  std::string lead;  ///< Goes on from the job's name.
  std::vector<std::string> lines;
};

/// The dearest moves, and what would come of leaving out each by itself.
template <Scalar Time, Scalar Cost>
std::vector<MoveReason> largest_moves(const Instance<Time, Cost>& instance, const Result& result,
                                      std::size_t most) {
  Explainer<Time, Cost> explainer(instance, rules_of(instance), result.schedule, result.objective);
  const auto rank = [&](const Move& move) {
    return std::pair(instance.prices()(move.job, move.from, move.to), explainer.size_of(move.job));
  };
  std::vector<Move> moves(std::min(most, result.moves.size()));
  std::partial_sort_copy(result.moves.begin(), result.moves.end(), moves.begin(), moves.end(),
                         [&](const Move& left, const Move& right) {
                           return std::pair(rank(right), left.job) <
                                  std::pair(rank(left), right.job);
                         });
  const Units units = result_units(instance, result.objective);
  std::vector<MoveReason> reasons;
  for (const auto& [job, from, to] : moves) {
    const Explanation whole = explainer.of(job);
    const WhatIf& trial = whole.trials.front();
    const std::string outcome = trial.broken.empty()
                                    ? "the " + objective_words(result.objective) + " would be " +
                                          load_text(trial.value, units.length)
                                    : "a rule would be broken";
    MoveReason& reason = reasons.emplace_back(MoveReason{
        instance.name(job),
        "from " + instance.name(from) + " to " + instance.name(to) + ", at a cost of " +
            amount_text(whole.cost - trial.cost, units.cost) + ". If it alone stayed, " + outcome,
        {}});
    if (!trial.broken.empty() || trial.value > whole.value)
      reason.lines = reasons_against(whole, trial);
    if (reason.lines.empty())
      reason.lines.emplace_back("it gains only together with other moves, if at all");
    if (!trial.crowded_out.empty())
      reason.lines.push_back("its room goes to " + counted(trial.crowded_out.size(), "other move") +
                             ", such as that of " +
                             cited(instance.name(trial.crowded_out.front().job)));
  }
  return reasons;
}

}  // namespace resched::detail
