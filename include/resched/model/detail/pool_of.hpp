// Which pool a job belongs to. Instance itself needs this, so it asks only for its declaration.
#pragma once

#include <optional>
#include <string>

#include "resched/model/detail/named_values.hpp"
#include "resched/model/price_list.hpp"

namespace resched::detail {

/// The job's value of the label `within`: its own, or else its present machine's. Null for none.
template <Scalar Time, Scalar Cost>
const std::string* pool_of(const Instance<Time, Cost>& instance, JobId job) {
  const std::string* own = value_named(instance.labels(job), instance.within());
  const std::optional<MachineId> home = instance.home(job);
  return own != nullptr || !home ? own
                                 : value_named(instance.machine(*home).labels, instance.within());
}

}  // namespace resched::detail
