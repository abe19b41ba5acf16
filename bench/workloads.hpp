// Seeded problems. Unless `balanced`, each job starts on a random old machine.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <numbers>
#include <vector>

#include "harness.hpp"
#include "resched/model/generate.hpp"
#include "resched/solve.hpp"

namespace bench {

using enum resched::Objective;
using resched::Instance;
using resched::detail::Random;

struct Workload {
  int jobs;
  int before;  ///< Machines.
  int after;   ///< If fewer, the first ones are removed.
  std::function<Int(Random&, int job)> length;
  bool price_is_length = false;
  int fastest = 1;        ///< Speeds run from 1 to this.
  bool balanced = false;  ///< Each job starts on the machine that is then the lightest.
  std::uint64_t seed = 1;

  [[nodiscard]] Instance<> make() const {
    Random random(seed);
    Instance<> instance;
    for (int machine = 0; machine < std::max(before, after); ++machine)
      instance.add_machine({.id = name("m", machine),
                            .speed = 1 + machine % fastest,
                            .removed = machine < before - after});
    std::vector<Int> loads(before);
    for (int job = 0; job < jobs; ++job) {
      const Int size = length(random, job);
      const Int home = balanced ? std::min_element(loads.begin(), loads.end()) - loads.begin()
                                : random.below(before);
      loads[home] += size;
      instance.add_job({.id = name("j", job),
                        .length = size,
                        .machine = name("m", home),
                        .cost = price_is_length ? size : 1});
    }
    return instance;
  }
};

inline std::function<Int(Random&, int)> uniform(Int least, Int most) {
  return [=](Random& random, int /*job*/) { return random.between(least, most); };
}

/// Fifth powers modulo a prime, which are all different and well mixed.
inline Int distinct(Random& /*random*/, int job) {
  constexpr Int prime = 2'147'483'647;
  const Int base = job + 2;
  return base * base % prime * base % prime * base % prime * base % prime;
}

/// With a median of a million, and a sigma of 1.
inline Int log_normal(Random& random, int /*job*/) {
  const double radius = std::sqrt(-2 * std::log(random.fraction()));
  return 1 +
         std::llround(1e6 * std::exp(radius * std::cos(2 * std::numbers::pi * random.fraction())));
}

/// Speeds 1, 2, 3 and 4, with releases uniform over a span that loads the machines to 95%.
inline Instance<> near_full_load(int jobs, std::uint64_t seed) {
  Random random(seed);
  Instance<> instance = Workload{0, 4, 4, {}, false, 4}.make();
  for (int job = 0; job < jobs; ++job)
    instance.add_job(
        {.id = name("j", job), .length = 95, .release = random.between(0, Int{10} * jobs)});
  return instance;
}

inline Int total_length(const Instance<>& instance) {
  Int total = 0;
  for (const resched::JobId job : instance.jobs()) total += instance.length(job, {});
  return total;
}

/// The peer of the near-linear algorithms: std::sort of the (length, index) pairs.
inline double sort_seconds(const Instance<>& instance) {
  std::vector<std::pair<Int, int>> pairs;
  for (const resched::JobId job : instance.jobs())
    pairs.emplace_back(instance.length(job, {}), static_cast<int>(job));
  std::vector<std::pair<Int, int>> copy = pairs;
  const double copying = seconds([&] { copy = pairs; });
  return seconds([&] {
           copy = pairs;
           std::sort(copy.begin(), copy.end());
         }) -
         copying;
}

inline resched::Options within(double limit) {
  return {.time_limit = std::chrono::duration<double>(limit)};
}

}  // namespace bench
