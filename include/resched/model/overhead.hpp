// A fixed price for every move, on top of its own.
#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include "resched/model/instance.hpp"

namespace resched {

/// Adds to the price of each of today's jobs, so that many small moves are not nearly free. Those
/// prices then no longer follow the lengths.
template <Scalar Time, Scalar Cost>
void add_overhead(Instance<Time, Cost>& instance, const std::type_identity_t<Cost>& overhead) {
  if (!detail::is_amount(overhead))
    throw InvalidInput("the overhead must be finite and not negative");
  const PriceList<Cost> prices = instance.prices();
  const auto raised = [overhead](const Cost& price) {
    return detail::narrow<Cost>(Number(price) + overhead, "a price with its overhead");
  };
  if (prices.kind() == PriceKind::function) {
    instance.set_prices(PriceList<Cost>::from_function(
        [=](JobId job, MachineId from, MachineId to) { return raised(prices(job, from, to)); }));
    return;
  }
  // On a copy, so that a price that overflows changes nothing.
  Instance<Time, Cost> dearer = instance;
  for (const JobId job : instance.jobs()) {
    ByMachine<Cost> by_machine;
    for (std::size_t column = 0; column < prices.row(job).size(); ++column)
      by_machine.emplace_back(instance.name(static_cast<MachineId>(column)),
                              raised(prices.row(job)[column]));
    for (const auto& [machine, price] : prices.entries(job)) {
      if (index_of(machine) >= prices.row(job).size())
        by_machine.emplace_back(instance.name(machine), raised(price));
    }
    dearer.set_cost(instance.name(job), raised(prices.usual(job)), by_machine);
  }
  instance = std::move(dearer);
}

}  // namespace resched
