// What can be said of a stated rule by itself: its name, and whether its fields suit its kind.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "resched/model/detail/named_values.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/rule.hpp"

namespace resched::detail {

/// More rules would each slow every step of a search, or its start.
inline constexpr std::size_t rule_limit = 100'000;

/// Such as "io=high", or "a,b,...".
inline std::string selector_words(const Selector& selector) {
  constexpr std::size_t most_named = 2;
  std::string text;
  for (const auto& [label, value] : selector.labels)
    text.append(text.empty() ? "" : ",").append(label).append(":").append(value);
  for (std::size_t next = 0; next < std::min(selector.ids.size(), most_named + 1); ++next)
    text.append(text.empty() ? "" : ",").append(next < most_named ? selector.ids[next] : "...");
  return text;
}

/// Its own, or such as "apart per=service in=rack".
inline std::string rule_name(const Rule& rule) {
  if (!rule.name.empty()) return rule.name;
  std::string text(name_of(rule.kind));
  const auto add = [&](const char* key, const std::string& value) {
    if (!value.empty()) text.append(" ").append(key).append("=").append(value);
  };
  add("of", rule.of);
  add("per", rule.per);
  add("in", rule.in);
  add("jobs", selector_words(rule.jobs));
  add("machines", selector_words(rule.machines));
  add("max", rule.max ? rule.max->to_string() : "");
  add("fill", rule.fill ? rule.fill->to_string() : "");
  add("share", rule.share ? rule.share->to_string() : "");
  return text;
}

inline std::string the_rule(const Rule& rule) { return "rule " + cited(rule_name(rule)); }

[[noreturn]] inline void refuse_rule(const Rule& rule, const std::string& cause) {
  throw InvalidInput(the_rule(rule) + ": " + cause);
}

/// The resource that a rule adds up.
inline std::string_view resource_of(const Rule& rule) {
  return rule.of.empty() ? job_count_resource : rule.of;
}

/// Whether it says where a job can run at all, and so holds for a refuge too.
inline bool binds_refuges(const Rule& rule) {
  return !rule.weight && (rule.kind == RuleKind::on || rule.kind == RuleKind::off ||
                          (rule.kind == RuleKind::apart && rule.in.empty()));
}

/// The fields of a kind, as is_among() takes them. Each may have a name.
struct RuleFields {
  std::string_view allowed;
  std::string_view needed = " ";
};

inline RuleFields fields_of(RuleKind kind) {
  switch (kind) {
    case RuleKind::limit:
      return {" jobs per in of max fill share weight "};
    case RuleKind::apart:
    case RuleKind::near:
      return {" jobs per in weight "};
    case RuleKind::links:
      return {" pairs in weight "};
    case RuleKind::on:
    case RuleKind::off:
      return {" jobs per machines weight ", " machines "};
    case RuleKind::moves:
      return {" jobs per max weight ", " max "};
    case RuleKind::pace:
      return {" jobs per max ", " max "};
    case RuleKind::failover:
      return {" jobs in "};
    case RuleKind::own:
      return {" own weight ", " own "};
  }
  throw InvalidInput("no such kind of rule");
}

inline void check_fields(const Rule& rule) {
  const RuleFields fields = fields_of(rule.kind);
  const auto check = [&](std::string_view field, bool is_given) {
    if (is_given ? is_among(field, fields.allowed) : !is_among(field, fields.needed)) return;
    refuse_rule(rule, "a rule of the kind " + cited(name_of(rule.kind)) +
                          (is_given ? " takes no " : " needs ") + cited(field));
  };
  check("jobs", !rule.jobs.empty());
  check("machines", !rule.machines.empty());
  check("of", !rule.of.empty());
  check("per", !rule.per.empty());
  check("in", !rule.in.empty());
  check("max", rule.max.has_value());
  check("fill", rule.fill.has_value());
  check("share", rule.share.has_value());
  check("pairs", !rule.pairs.empty());
  check("weight", rule.weight.has_value());
  check("own", rule.own != nullptr);
}

inline void check_form(const Rule& rule) {
  constexpr std::int64_t heaviest = 1'000'000'000'000;
  check_fields(rule);
  int ceilings = 0;
  for (const auto& [field, amount] : {std::pair("max", &rule.max), std::pair("fill", &rule.fill),
                                      std::pair("share", &rule.share)}) {
    if (amount->value_or(0) < 0) refuse_rule(rule, cited(field) + " must not be negative");
    ceilings += amount->has_value() ? 1 : 0;
  }
  if (rule.kind == RuleKind::limit && ceilings != 1)
    refuse_rule(rule, "a limit needs just one of 'max', 'fill' and 'share'");
  if (rule.share.value_or(0) > 1) refuse_rule(rule, "a share is at most 1; write 40% as 0.4");
  if (rule.kind == RuleKind::pace && !rule.max->is_whole())
    refuse_rule(rule, "'max' must be a whole number");
  if (rule.weight.value_or(0) < 0) refuse_rule(rule, "the weight must not be negative");
  if (rule.weight.value_or(0) > heaviest) refuse_rule(rule, "the weight must not exceed 10^12");
  for (const Selector* selector : {&rule.jobs, &rule.machines}) {
    if (!selector->ids.empty() && !selector->labels.empty())
      refuse_rule(rule, "select by ids or by labels, not by both");
  }
  for (const Link& link : rule.pairs) {
    if (link.amount < 0)
      refuse_rule(rule, "the amount of " + cited(link.first) + " and " + cited(link.second) +
                            " must not be negative");
  }
}

}  // namespace resched::detail
