// Random measures and pools, and a reading of the imbalance that owes nothing to the library.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "support/rules.hpp"

namespace testing {

/// An imbalance is counted in these parts of 1.
inline constexpr Int imbalance_parts = 1'000'000'000'000;

/// Pools are the zones of the rules. Everywhere, -1 stands for none.
struct Evenness {
  struct Measure {
    int resource;
    bool per_topic;
    Int twentieths;  ///< The tolerance.
    Int weight;
    int by = -1;
  };
  std::vector<Measure> measures;
  std::vector<Int> speeds;
  std::vector<int> topics;
  std::vector<int> own_pools;  ///< By job; empty without pools.

  [[nodiscard]] bool any() const { return !measures.empty(); }

  /// The speeds must be there.
  void draw(Random& random, const Rules& rules, bool has_lengths) {
    const bool all_per_topic = random.below(3) == 0;
    for (int resource = 0; resource < std::ssize(resource_names); ++resource) {
      const bool exists = resource == 3 ? has_lengths : resource == 2 || rules.limits(resource);
      for (const bool per_topic : {false, true}) {
        if (exists && random.below(per_topic ? 4 : 2) == 0)
          measures.push_back(
              {resource, per_topic || all_per_topic, random.below(2) * random.between(1, 8), 1});
      }
    }
    if (measures.empty()) measures.push_back({2, all_per_topic, 0, 1});
    for (Measure& measure : measures) {
      const int by = random.below(8);
      if (by < std::ssize(resource_names) && (by >= 2 || rules.limits(by))) measure.by = by;
    }
    if (random.below(3) == 0) measures.back().weight = random.between(0, 50);
    const bool has_pools = random.below(3) == 0;
    for (const Rules::Job& job : rules.jobs) {
      topics.push_back(topics.empty() ? 0 : random.below(3) - 1);
      const int machine = random.below(static_cast<int>(speeds.size()));
      const bool is_labelled = job.home < 0 || random.below(6) == 0;
      if (has_pools) own_pools.push_back(is_labelled ? rules.machines[machine].labels[1] : -1);
    }
  }

  [[nodiscard]] bool is_in_pool(const Rules& rules, int job, int machine) const {
    if (own_pools.empty()) return true;
    return pool_of(rules, machine) ==
           (own_pools[job] >= 0 ? own_pools[job] : pool_of(rules, rules.jobs[job].home));
  }
  [[nodiscard]] bool keeps_pools(const Rules& rules, const Rules::Placement& placement) const {
    for (int job = 0; job < std::ssize(own_pools); ++job) {
      if (!is_in_pool(rules, job, placement[job])) return false;
    }
    return true;
  }

  [[nodiscard]] Int imbalance(const Rules& rules, const Rules::Placement& placement) const {
    long double sum = 0;
    for (const Measure& measure : measures) {
      std::map<std::pair<int, int>, std::vector<Int>> loads;  // By pool and topic, then machine.
      Int total = 0;
      for (int job = 0; job < std::ssize(placement); ++job) {
        if (measure.per_topic && topics[job] < 0) continue;
        auto& row = loads[{pool_of(rules, placement[job]), measure.per_topic ? topics[job] : 0}];
        row.resize(speeds.size());
        row[placement[job]] += rules.demand(job, 0, measure.resource);
        total += rules.demand(job, 0, measure.resource);
      }
      for (const auto& [set, row] : loads) {
        if (total > 0) sum += measure.weight * outside(rules, measure, set.first, row) / total;
      }
    }
    return sum > 0 ? std::max<Int>(1, static_cast<Int>(sum * imbalance_parts + 0.501L)) : 0;
  }

 private:
  __extension__ using Wide = __int128;

  [[nodiscard]] int pool_of(const Rules& rules, int machine) const {
    return own_pools.empty() ? 0 : rules.machines[machine].labels[1];
  }

  /// By machine; -1 for those outside the pool.
  [[nodiscard]] std::vector<Int> sizes_in(const Rules& rules, int resource, int pool) const {
    std::vector<Int> capacities(speeds.size(), -1);
    std::vector<Int> paces = capacities;
    bool all_limited = true;
    for (int machine = 0; machine < std::ssize(speeds); ++machine) {
      if (rules.machines[machine].removed || pool_of(rules, machine) != pool) continue;
      capacities[machine] = rules.machines[machine].capacity.at(resource);
      paces[machine] = speeds[machine];
      all_limited = all_limited && capacities[machine] >= 0;
    }
    const bool any_room = *std::max_element(capacities.begin(), capacities.end()) > 0;
    return all_limited && any_room ? capacities : paces;
  }

  [[nodiscard]] long double outside(const Rules& rules, const Measure& measure, int pool,
                                    const std::vector<Int>& loads) const {
    const std::vector<Int> sizes =
        sizes_in(rules, measure.by < 0 ? measure.resource : measure.by, pool);
    Wide total = 0;
    Wide parts = 0;
    for (int machine = 0; machine < std::ssize(sizes); ++machine) {
      total += loads[machine];
      parts += 20 * std::max<Int>(0, sizes[machine]);
    }
    Wide sum = 0;
    for (int machine = 0; machine < std::ssize(sizes); ++machine) {
      if (sizes[machine] < 0) continue;
      Wide low = total * sizes[machine] * (20 - measure.twentieths);
      Wide high = total * sizes[machine] * (20 + measure.twentieths);
      if (measure.resource == 2) {
        low -= low % parts;
        high += (parts - high % parts) % parts;
      }
      sum += std::max<Wide>({0, low - loads[machine] * parts, loads[machine] * parts - high});
    }
    return static_cast<long double>(sum) / static_cast<long double>(parts);
  }
};

}  // namespace testing
