// Looks for a cheaper schedule than the best, at a value that is allowed to be a little higher.
#pragma once

#include <utility>

#include "resched/search/search.hpp"

namespace resched::detail {

/// Runs the method for the aim's target, and takes its schedule if that is cheaper.
inline void cheapen_by(const Method& method, Search& search, const Aim& aim,
                       const Control& control) {
  Search cheap = search.with(aim);
  cheap.observer = nullptr;
  cheap.control = control;
  method(cheap);
  search.absorb(cheap);
  if (cheap.best && cheap.best->cost < search.best.value().cost)
    search.take(std::move(cheap.assignment));
}

}  // namespace resched::detail
