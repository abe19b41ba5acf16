// The names behind a problem's numbers, for a term that says why it cannot be kept.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "resched/lowering/lowered.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/rule_checks.hpp"

namespace resched::detail {

struct Wording {
  const Lowered& lowered;
  bool broken_allowed = false;

  [[nodiscard]] std::string machine(Index number) const {
    return lowered.label_of(lowered.machine_id(number), "");
  }
  /// Such as "rack 'r1'". Without a label, it is the machine itself.
  [[nodiscard]] std::string place(Index number, const std::string& label) const {
    return (label.empty() ? "machine" : label) + " '" +
           lowered.label_of(lowered.machine_id(number), label) + "'";
  }
  /// With the word "job".
  [[nodiscard]] std::string job(Index number) const {
    const JobId id = lowered.job_ids[lowered.parts_of(number).front()];
    if (lowered.parts_of(number).size() == 1) return "job '" + lowered.job_name(id) + "'";
    return "the set '" + lowered.set_name(id) + "', which stays together,";
  }

  [[nodiscard]] std::string without_removed() const {
    constexpr std::size_t most_named = 3;
    const std::vector<MachineId>& removed = lowered.removed_ids;
    if (removed.empty()) return "";
    if (removed.size() > most_named)
      return " without " + counted(removed.size(), "removed machine");
    std::vector<std::string> names;
    names.reserve(removed.size());
    for (const MachineId id : removed) names.push_back(lowered.label_of(id, ""));
    return " without " + joined(names);
  }
  [[nodiscard]] std::string or_allow_broken() const {
    return broken_allowed ? "" : ", or allow what is already broken";
  }
};

}  // namespace resched::detail
