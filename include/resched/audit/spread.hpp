// The evaluator's reading of a spread that is kept on the way. Like the rest of it, it shares no
// code with the solvers.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "resched/audit/rules.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
std::string unsafe_text(const Instance<Time, Cost>& instance, const Move& move,
                        const std::string& cause) {
  return "moving '" + instance.name(move.job) + "' from '" + instance.name(move.from) + "' to '" +
         instance.name(move.to) + "' is not safe: " + cause;
}

/// Counts each group's jobs under each value of a label while moves run.
template <Scalar Time, Scalar Cost>
class SpreadAudit {
 public:
  explicit SpreadAudit(const Instance<Time, Cost>& instance) : instance_(instance) {
    for (const Spread& rule : instance.spread()) {
      for (const MachineId machine : instance.machines()) {
        if (!instance.machine(machine).removed) values_[rule.label].insert(value_at(machine, rule));
      }
    }
    for (const JobId job : instance.jobs()) {
      if (instance.group(job).empty() || instance.spread().empty()) continue;
      ++sizes_[instance.group(job)];
      if (!instance.home(job)) continue;
      for (const Spread& rule : instance.spread())
        ++present_[counter(job, instance.home(job).value(), rule)];
    }
    held_ = present_;
  }

  /// Says why the move may not begin now. From now on it counts at both of its ends.
  std::optional<std::string> begin(const Move& move) {
    for (const Spread& rule : instance_.spread()) {
      if (!crosses(move, rule)) continue;
      const Counter entered = counter(move.job, move.to, rule);
      const int most = limit(entered, rule);
      if (++held_[entered] > most)
        return "group '" + instance_.group(move.job) + "' would have " +
               counted(held_[entered], "job") + " in " + rule.label + " '" +
               value_at(move.to, rule) + "' on the way, and may have " + std::to_string(most);
    }
    return std::nullopt;
  }

  void end(const Move& move) {
    for (const Spread& rule : instance_.spread()) {
      if (crosses(move, rule)) --held_[counter(move.job, move.from, rule)];
    }
  }

  /// Names the first move that is not safe if all of them run at once.
  std::optional<std::string> first_unsafe(const std::vector<Move>& moves) && {
    for (const Move& move : moves) {
      if (const std::optional<std::string> cause = begin(move))
        return unsafe_text(instance_, move, *cause);
    }
    return std::nullopt;
  }

 private:
  using Counter = std::tuple<std::string, std::string, std::string>;  ///< Group, label, value.

  /// Empty for a removed machine that lacks the label.
  [[nodiscard]] std::string value_at(MachineId machine, const Spread& rule) const {
    const std::string* value = value_named(instance_.machine(machine).labels, rule.label);
    return value == nullptr ? "" : *value;
  }
  [[nodiscard]] Counter counter(JobId job, MachineId machine, const Spread& rule) const {
    return {instance_.group(job), rule.label, value_at(machine, rule)};
  }
  [[nodiscard]] bool crosses(const Move& move, const Spread& rule) const {
    return !instance_.group(move.job).empty() &&
           value_at(move.from, rule) != value_at(move.to, rule);
  }
  int limit(const Counter& entered, const Spread& rule) {
    const auto values = static_cast<Wide>(std::max<std::size_t>(1, values_[rule.label].size()));
    const auto even = static_cast<int>(ceil_div(sizes_[std::get<0>(entered)], values));
    return std::max(rule.max.value_or(even), instance_.broken_allowed() ? present_[entered] : 0);
  }

  const Instance<Time, Cost>& instance_;
  std::map<std::string, std::set<std::string>> values_;  ///< By label, of the machines that stay.
  std::map<std::string, int> sizes_;                     ///< By group.
  std::map<Counter, int> present_;
  std::map<Counter, int> held_;
};

}  // namespace resched::detail
