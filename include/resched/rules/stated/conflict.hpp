// Narrows hard rules that cannot all be kept down to a few that cannot, by leaving some out and
// trying again: first halves, then ever smaller parts, as delta debugging does.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/lowered.hpp"
#include "resched/model/detail/rule_form.hpp"

namespace resched::detail {

/// `try_with` probes the problem that has only some of the rules. Gives an empty text if that fails
/// even without any.
inline std::string name_conflict(
    std::vector<Rule> rules, Outlook known, const Probe& probe,
    const std::function<Outlook(const std::vector<Rule>&, const Probe&)>& try_with) {
  // Each trial is a search, so a very long list is not narrowed down to the end.
  constexpr int most_trials = 64;
  std::erase_if(rules, [](const Rule& rule) { return rule.weight.has_value(); });
  if (try_with({}, probe) != Outlook::found) return "";
  int trials = 0;
  for (std::size_t part = rules.size(); part > 1 && trials < most_trials;) {
    part = (std::min(part, rules.size()) + 1) / 2;
    for (std::size_t first = 0; first < rules.size() && part < rules.size() && trials < most_trials;
         ++trials) {
      std::vector<Rule> fewer = rules;
      fewer.erase(
          fewer.begin() + static_cast<std::ptrdiff_t>(first),
          fewer.begin() + static_cast<std::ptrdiff_t>(std::min(first + part, rules.size())));
      const Outlook outlook = try_with(fewer, probe);
      // A proof is not given up for a shorter list.
      if (outlook == Outlook::none || (outlook == Outlook::unknown && known == Outlook::unknown)) {
        rules = std::move(fewer);
        known = outlook;
      } else {
        first += part;
      }
    }
  }
  std::vector<std::string> names;
  names.reserve(rules.size());
  for (const Rule& rule : rules) names.push_back(rule_name(rule));
  const bool is_one = rules.size() == 1;
  const std::string subject = (is_one ? "rule " : "the rules ") + listed(names);
  std::string advice =
      is_one ? "; give it a weight, or loosen it" : "; give one of them a weight, or loosen it";
  if (std::ranges::count(rules, RuleKind::failover, &Rule::kind) > 0)
    advice = "; add a machine, or loosen a rule";
  if (known == Outlook::none) return subject + (is_one ? " cannot be kept" : " conflict") + advice;
  return "there is one without the stated rules, and none was found even with only " + subject +
         advice;
}

}  // namespace resched::detail
