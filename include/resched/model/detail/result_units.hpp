// What the values and costs of a result stand for.
#pragma once

#include "resched/model/goal.hpp"
#include "resched/model/instance.hpp"

namespace resched::detail {

/// The unit of a schedule's value. A size over a speed may be a size or a time, so it has none.
template <Scalar Time, Scalar Cost>
Unit value_unit(const Instance<Time, Cost>& instance) {
  const Unit& unit = instance.units().length;
  if (unit.dimension != Dimension::size) return unit;
  for (const MachineId id : instance.machines()) {
    if (instance.machine(id).speed != 1) return {};
  }
  return unit;
}

/// Of values and costs.
template <Scalar Time, Scalar Cost>
Units result_units(const Instance<Time, Cost>& instance, Objective objective) {
  const Unit ratio{Dimension::ratio, 1};
  if (takes_weights(objective)) return {Unit(), instance.units().cost};
  return {objective == Objective::utilization ? ratio : value_unit(instance),
          instance.units().cost};
}

}  // namespace resched::detail
