// What the table and the report both say about the stated rules, before and after.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "resched/io/report/summary.hpp"

namespace resched::detail {

/// The numbers of at most `most` rules. Of more, it keeps those that are still violated, and then
/// those that were.
inline std::vector<std::size_t> rules_shown(const Evaluation& before, const Evaluation& after,
                                            std::size_t most) {
  std::vector<std::size_t> order(after.rules.size());
  std::iota(order.begin(), order.end(), 0);
  if (order.size() <= most) return order;
  const auto interest = [&](std::size_t rule) {
    return std::pair(after.rules[rule].violation > 0, before.rules[rule].violation > 0);
  };
  std::ranges::stable_sort(order, std::greater<>(), interest);
  order.resize(most);
  return order;
}

/// A header, then a row for each rule.
inline TextRows rule_rows(const Evaluation& before, const Evaluation& after, std::size_t most) {
  const auto violation = [](const RuleFinding& found) {
    return found.violation ? amount_text(*found.violation, found.unit) : "-";
  };
  TextRows rows{{"rule", "weight", "violation before", "after", "adds"}};
  for (const std::size_t rule : rules_shown(before, after, most)) {
    const RuleFinding& found = after.rules[rule];
    rows.push_back({found.name, found.weight ? brief(*found.weight) : "hard",
                    violation(before.rules[rule]), violation(found),
                    found.weight ? brief(*found.weight * found.violation.value_or(0)) : ""});
  }
  return rows;
}

/// A header, then the worst few offenders of each rule that is still violated.
inline TextRows offender_rows(const Evaluation& before, const Evaluation& after, std::size_t most) {
  TextRows rows{{"rule", "worst offenders after", "violation"}};
  for (const std::size_t rule : rules_shown(before, after, most)) {
    const RuleFinding& found = after.rules[rule];
    if (rows.size() + found.worst.size() > most + 1) break;
    for (const RuleFinding::Offender& offender : found.worst)
      rows.push_back({&offender == &found.worst.front() ? found.name : "", offender.text,
                      amount_text(offender.amount, found.unit)});
  }
  return rows;
}

}  // namespace resched::detail
