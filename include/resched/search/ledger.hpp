// What each part of a search has done. Lanes must not write to it.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/statistics.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

struct PartStep {
  Effort effort = 0;
  double seconds = 0;
  double gain = 0;  ///< The part of a gap between the best schedule and its bound that it closed.
  bool better_plan = false;
  bool better_bound = false;
};

struct Ledger {
  std::vector<PartStatistics> parts{};
  /// Switches parts off by name, to measure what they earn or to test one alone.
  std::function<bool(std::string_view)> allows = [](std::string_view /*name*/) { return true; };

  [[nodiscard]] Effort work() const {
    Effort total = 0;
    for (const PartStatistics& part : parts) total += part.work;
    return total;
  }

  [[gnu::noinline]] void add(std::string_view name, const PartStep& step) {
    const auto known = std::find_if(parts.begin(), parts.end(),
                                    [&](const PartStatistics& part) { return part.name == name; });
    PartStatistics& part =
        known != parts.end() ? *known : parts.emplace_back(PartStatistics{std::string(name)});
    ++part.steps;
    part.work += step.effort;
    part.seconds += step.seconds;
    part.better_plans += step.better_plan ? 1 : 0;
    part.better_bounds += step.better_bound ? 1 : 0;
  }
};

}  // namespace resched::detail
