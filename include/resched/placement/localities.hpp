// The racks and zones of the machines, for telling the moves that leave theirs.
#pragma once

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <string>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched::detail {

/// Whether one of the words of "topology.kubernetes.io/zone" or "Rack_ID" is a rack or a zone.
inline bool names_locality(const std::string& label) {
  std::string words = " ";
  for (const unsigned char letter : label)
    words += std::isalpha(letter) != 0 ? static_cast<char>(std::tolower(letter)) : ' ';
  words += ' ';
  return words.find(" rack ") != std::string::npos || words.find(" zone ") != std::string::npos;
}

class Localities {
 public:
  /// They are the values of the labels that groups are spread over, or that are named as such.
  template <Scalar Time, Scalar Cost>
  explicit Localities(const Instance<Time, Cost>& instance) {
    const std::vector<MachineId> machines = instance.machines();
    NameIndex labels;
    for (const Spread& rule : instance.spread()) labels.number_of(rule.label);
    for (const MachineId machine : machines) {
      for (const auto& [label, value] : instance.machine(machine).labels) {
        if (names_locality(label)) labels.number_of(label);
      }
    }
    labels_ = static_cast<std::size_t>(labels.size());
    values_.resize(machines.size() * labels_, unknown);
    NameIndex values;
    for (const MachineId machine : machines) {
      for (const auto& [label, value] : instance.machine(machine).labels) {
        if (const std::optional<Index> number = labels.find(label))
          values_[index_of(machine) * labels_ + *number] = values.number_of(value);
      }
    }
  }

  [[nodiscard]] bool any() const { return labels_ > 0; }

  /// The labels in which the two machines are known to differ.
  [[nodiscard]] Index borders(MachineId from, MachineId to) const {
    Index count = 0;
    for (std::size_t label = 0; label < labels_; ++label) {
      const Index left = values_[index_of(from) * labels_ + label];
      const Index entered = values_[index_of(to) * labels_ + label];
      if (left != entered && std::min(left, entered) != unknown) ++count;
    }
    return count;
  }

 private:
  static constexpr Index unknown = -1;

  std::size_t labels_ = 0;
  std::vector<Index> values_;  ///< By index_of(machine) and label.
};

}  // namespace resched::detail
