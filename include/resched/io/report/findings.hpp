// Writes what verify() has found in a plan.
#pragma once

#include <algorithm>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/plan.hpp"
#include "resched/io/text/escape.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "resched/model/evaluate.hpp"

namespace resched::detail {

struct Findings {
  const io::FileInstance& instance;
  const Evaluation& found;
  const std::vector<int>& waves;
  bool has_imbalance = false;  ///< The plan was made for that.
  bool has_upkeep = false;     ///< Likewise.

  void write_text(std::ostream& out) const {
    for (const std::string& violation : found.violations)
      out << "broken: " << printable(violation) << '\n';
    if (!found.valid()) return;
    const Units units = result_units(instance, Objective::makespan);
    const Unit percent = result_units(instance, Objective::utilization).length;
    out << "valid: ";
    if (has_imbalance) out << "imbalance " << amount_text(found.imbalance, {}) << ", ";
    if (has_upkeep) out << "machines " << amount_text(found.upkeep, {}) << ", ";
    if (!has_imbalance && (found.makespan > 0 || !has_resources()))
      out << "flow time " << amount_text(found.flow_time, units.length) << ", makespan "
          << amount_text(found.makespan, units.length) << ", ";
    if (has_resources()) out << "utilization " << amount_text(found.utilization, percent) << ", ";
    out << "cost " << amount_text(found.cost, units.cost) << ", moves " << found.moves.size();
    if (!waves.empty()) out << ", safe waves " << *std::max_element(waves.begin(), waves.end());
    out << '\n';
  }

  void write_json(std::ostream& out) const {
    out << "{\"valid\": " << (found.valid() ? "true" : "false")
        << ", \"flow_time\": " << found.flow_time << ", \"makespan\": " << found.makespan;
    if (has_resources()) out << ", \"utilization\": " << found.utilization;
    if (has_imbalance) out << ", \"imbalance\": " << found.imbalance;
    if (has_upkeep) out << ", \"machines\": " << found.upkeep;
    out << ", \"cost\": " << found.cost << ", \"violations\": [";
    const char* gap = "";
    for (const std::string& violation : found.violations)
      out << std::exchange(gap, ", ") << json_string(violation);
    out << "]}\n";
  }

 private:
  [[nodiscard]] bool has_resources() const { return !instance.resources().empty(); }
};

}  // namespace resched::detail
