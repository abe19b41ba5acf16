// Writes what verify() has found in a plan.
#pragma once

#include <algorithm>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/plan.hpp"
#include "resched/io/text/escape.hpp"
#include "resched/io/text/json_text.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/evaluate.hpp"

namespace resched::io {

/// An evaluation, as `resched verify` prints it.
struct Findings {
  const FileInstance& instance;
  const Evaluation& found;
  const std::vector<int>& waves;  ///< The plan's.
  bool has_imbalance = false;     ///< The plan was made for that.
  bool has_upkeep = false;        ///< Likewise.

  void write_text(std::ostream& out) const {
    for (const std::string& violation : found.violations)
      out << "broken: " << detail::printable(violation) << '\n';
    if (!found.valid()) return;
    const Units units = units_of(instance, Objective::makespan);
    const Unit percent = units_of(instance, Objective::utilization).length;
    out << "valid: ";
    if (has_penalty()) out << "penalty " << detail::amount_text(found.penalty, {}) << ", ";
    if (has_imbalance) out << "imbalance " << detail::amount_text(found.imbalance, {}) << ", ";
    if (has_upkeep) out << "machines " << detail::amount_text(found.upkeep, {}) << ", ";
    if (has_dues())
      out << "tardiness " << detail::amount_text(found.tardiness, units.length) << ", ";
    if (has_weights())
      out << "weighted flow time " << detail::amount_text(found.weighted_flow_time, units.length)
          << ", ";
    if (!has_imbalance && (found.makespan > 0 || (!has_resources() && found.rules.empty())))
      out << "flow time " << detail::amount_text(found.flow_time, units.length) << ", makespan "
          << detail::amount_text(found.makespan, units.length) << ", ";
    if (has_resources())
      out << "utilization " << detail::amount_text(found.utilization, percent) << ", ";
    out << "cost " << detail::amount_text(found.cost, units.cost) << ", moves "
        << found.moves.size();
    if (!waves.empty()) out << ", safe waves " << *std::max_element(waves.begin(), waves.end());
    out << '\n';
    for (const RuleFinding& rule : found.rules) {
      if (rule.violation.value_or(0) == 0) continue;
      out << "rule " << detail::printable(detail::cited(rule.name)) << ": violation "
          << detail::amount_text(*rule.violation, rule.unit) << '\n';
    }
  }

  void write_json(std::ostream& out) const {
    out << "{\"valid\": " << (found.valid() ? "true" : "false")
        << ", \"flow_time\": " << found.flow_time << ", \"makespan\": " << found.makespan;
    if (has_resources()) out << ", \"utilization\": " << found.utilization;
    if (has_imbalance) out << ", \"imbalance\": " << found.imbalance;
    if (has_upkeep) out << ", \"machines\": " << found.upkeep;
    if (has_dues()) out << ", \"tardiness\": " << found.tardiness;
    if (has_weights()) out << ", \"weighted_flow_time\": " << found.weighted_flow_time;
    if (has_penalty()) out << ", \"penalty\": " << found.penalty;
    std::vector<std::string> rules;
    for (const RuleFinding& rule : found.rules) {
      detail::JsonObject object = detail::json_rule_head(rule);
      object.add("violation", detail::json_violation(rule));
      rules.push_back(object.text());
    }
    if (!rules.empty()) out << ", \"rules\": " << detail::json_array(rules);
    out << ", \"cost\": " << found.cost << ", \"violations\": [";
    const char* gap = "";
    for (const std::string& violation : found.violations)
      out << std::exchange(gap, ", ") << detail::json_string(violation);
    out << "]}\n";
  }

 private:
  [[nodiscard]] bool has_dues() const {
    return detail::has_job(instance, [&](JobId job) { return instance.due(job).has_value(); });
  }
  [[nodiscard]] bool has_weights() const {
    return detail::has_job(instance, [&](JobId job) { return instance.weight(job) != 1; });
  }
  [[nodiscard]] bool has_penalty() const { return detail::has_weighted_rule(found); }
  [[nodiscard]] bool has_resources() const { return !instance.resources().empty(); }
};

}  // namespace resched::io
