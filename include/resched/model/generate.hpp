// Random problems after the template of IT section 6. A seed gives the same one on every platform.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "resched/model/instance.hpp"
#include "resched/support/random.hpp"

namespace resched {

struct InstanceTemplate {
  int jobs = 300;
  int machines = 15;  ///< Before the change. Each job starts on a random one.
  int added = 0;
  int removed = 0;
  std::int64_t longest = 20;  ///< Lengths are uniform from 1 to this.
  std::int64_t dearest = 5;   ///< Prices are uniform from 1 to this.
  bool price_by_destination = true;
  bool extensions = true;  ///< Uniform from 1 to half the length.
  std::uint64_t seed = 0;
};

/// Machines are named m0, m1, ... and jobs j0, j1, ...; the first machines are the removed ones.
inline Instance<> generate(const InstanceTemplate& shape) {
  if (shape.jobs < 0 || shape.machines < 1 || shape.added < 0 || shape.removed < 0 ||
      shape.removed > shape.machines || shape.longest < 1 || shape.dearest < 1)
    throw InvalidInput("instance template: a count is out of range");
  detail::Random random(shape.seed);
  const auto machine_name = [](int number) {
    return std::string("m").append(std::to_string(number));
  };
  Instance<> instance;
  for (int number = 0; number < shape.machines + shape.added; ++number)
    instance.add_machine({.id = machine_name(number), .removed = number < shape.removed});
  for (int number = 0; number < shape.jobs; ++number) {
    Job<> job{.id = std::string("j").append(std::to_string(number)),
              .length = random.between(1, shape.longest),
              .machine = machine_name(random.below(shape.machines)),
              .cost = random.between(1, shape.dearest)};
    if (shape.extensions)
      job.extension = random.between(1, std::max<std::int64_t>(1, job.length / 2));
    for (int to = 0;
         shape.price_by_destination && shape.dearest > 1 && to < shape.machines + shape.added; ++to)
      job.cost_to.emplace_back(machine_name(to), random.between(1, shape.dearest));
    instance.add_job(std::move(job));
  }
  return instance;
}

}  // namespace resched
