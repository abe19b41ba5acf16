// Whether a placement survives each loss, by trying every set of refuges. It owes nothing to the
// library.
#pragma once

#include <algorithm>
#include <functional>
#include <set>
#include <vector>

#include "support/stated.hpp"

namespace testing {

/// For stated rules of which one is a failover.
struct Failover {
  const Rules& given;
  const Stated& stated;
  const Rules::Placement& placement;
  std::function<bool(int job)> is_pinned;
  std::function<bool(int job, int machine)> may_shelter;  ///< By its lists and its pool.

  /// With refuges on these machines alone, each a bit.
  [[nodiscard]] bool survives(unsigned machines) const {
    const Stated::Rule& rule =
        *std::ranges::find(stated.rules, Stated::Kind::failover, &Stated::Rule::kind);
    std::set<int> places;
    for (const int machine : placement) places.insert(Stated::place(given, rule, machine));
    return std::ranges::all_of(places, [&](int lost) {
      const auto is_lost = [&](int machine) { return Stated::place(given, rule, machine) == lost; };
      Rules::Placement after = placement;
      std::vector<int> stranded;
      for (int& machine : after) machine = is_lost(machine) ? -1 : machine;
      for (const auto& [service, jobs] : stated.sets(rule)) {
        for (const int job : jobs) {
          if (after[job] < 0 && !is_pinned(job)) stranded.push_back(job);
        }
      }
      unsigned usable = machines;
      for (int machine = 0; machine < std::ssize(given.machines); ++machine)
        usable &= is_lost(machine) ? ~(1U << machine) : ~0U;
      return shelters(stranded, 0, usable, after);
    });
  }

 private:
  bool shelters(const std::vector<int>& stranded, std::size_t depth, unsigned usable,
                Rules::Placement& after) const {
    if (depth == stranded.size()) return keeps_rules(after);
    const int job = stranded[depth];
    for (int machine = 0; machine < std::ssize(given.machines); ++machine) {
      after[job] = machine;
      if ((usable >> machine & 1U) != 0 && may_shelter(job, machine) && fits(job, after) &&
          shelters(stranded, depth + 1, usable, after))
        return true;
    }
    after[job] = -1;
    return false;
  }

  [[nodiscard]] bool fits(int job, const Rules::Placement& after) const {
    const int machine = after[job];
    const Rules::Job& own = given.jobs[job];
    const Rules::Placement excused =
        given.allow_broken ? given.homes() : Rules::Placement(after.size(), -1);
    for (int resource = 0; resource < std::ssize(resource_names); ++resource) {
      const Int capacity = given.machines[machine].capacity.at(resource);
      if (capacity >= 0 && given.demand(job, machine, resource) > 0 &&
          given.usage(after, machine, resource) >
              std::max(capacity, given.usage(excused, machine, resource)))
        return false;
    }
    for (int other = 0; own.together >= 0 && other < std::ssize(after); ++other) {
      if (given.jobs[other].together == own.together && after[other] >= 0 &&
          after[other] != machine)
        return false;
    }
    return own.group < 0 || given.crowd(after, own.group, -1, machine) <=
                                std::max(1, given.crowd(excused, own.group, -1, machine));
  }

  [[nodiscard]] bool keeps_rules(const Rules::Placement& after) const {
    return std::ranges::all_of(stated.rules, [&](const Stated::Rule& rule) {
      using enum Stated::Kind;
      const bool binds = rule.weight < 0 && (rule.kind == on || rule.kind == off ||
                                             (rule.kind == apart && rule.label < 0));
      return !binds ||
             stated.violation(given, rule, after) <= stated.violation(given, rule, placement);
    });
  }
};

}  // namespace testing
