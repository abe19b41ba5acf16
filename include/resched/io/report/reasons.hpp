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

/// With a header: the dearest moves, and what would come of leaving out each by itself.
template <Scalar Time, Scalar Cost>
TextRows reason_rows(const Instance<Time, Cost>& instance, const Result& result, std::size_t most) {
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
  TextRows rows{
      {"move", "from", "to", "if it alone stayed", objective_words(result.objective), "cost"}};
  for (const Move& move : moves) {
    const Explanation whole = explainer.of(move.job);
    const WhatIf& trial = whole.trials.front();
    std::string text;
    for (const std::string& line : reasons_against(whole, trial))
      text.append(text.empty() ? "" : ". ").append(line);
    if (!trial.crowded_out.empty())
      text.append(". Its room goes to ").append(counted(trial.crowded_out.size(), "other move"));
    rows.push_back({instance.name(move.job), instance.name(move.from), instance.name(move.to), text,
                    trial.broken.empty() ? change_text(whole.value, trial.value, units.length) : "",
                    change_text(whole.cost, trial.cost, units.cost)});
  }
  return rows;
}

}  // namespace resched::detail
