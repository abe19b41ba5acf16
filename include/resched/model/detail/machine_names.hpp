// Names for new machines.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched::detail {

inline constexpr Index machine_limit = 10'000'000;

/// For new machines. They go on from the last one: after "runner-4" comes "runner-5".
template <Scalar Time, Scalar Cost>
std::vector<std::string> next_names(const Instance<Time, Cost>& instance, int count) {
  const std::vector<MachineId> all = instance.machines();
  if (count > machine_limit - count_of(all))
    throw InvalidInput("more than the limit of 10 million machines");
  std::string stem = "m";
  std::string digits;
  if (!all.empty()) {
    const std::string& last = instance.name(all.back());
    const std::size_t split = last.find_last_not_of("0123456789") + 1;
    if (split < last.size() && last.size() - split < 10) {
      stem = last.substr(0, split);
      digits = last.substr(split);
    }
  }
  std::vector<std::string> names;
  for (std::int64_t number = digits.empty() ? 0 : std::stoll(digits); count_of(names) < count;
       ++number) {
    const std::string suffix = std::to_string(number);
    std::string id =
        stem +
        std::string(digits.size() - std::min(digits.size(), suffix.size()), '0').append(suffix);
    if (!instance.find_machine(id)) names.push_back(std::move(id));
  }
  return names;
}

}  // namespace resched::detail
