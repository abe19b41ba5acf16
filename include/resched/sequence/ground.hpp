// What all the parts of one search read. It changes only between the rounds.
#pragma once

#include <memory>

#include "resched/search/search.hpp"
#include "resched/sequence/engines/successors.hpp"
#include "resched/sequence/forecast.hpp"
#include "resched/sequence/means.hpp"

namespace resched::detail {

struct Ground {
  const Problem& problem;
  Means means{problem};
  Successors successors{problem};
  Assignment start{};  ///< For as long as no plan meets the goal.

  std::shared_ptr<const Forecast> forecast{};  ///< Null until a bound has prices for the jobs.

  /// The one to go on from.
  [[nodiscard]] const Assignment& plan_of(const Search& search) const {
    return search.best ? search.assignment : start;
  }
};

}  // namespace resched::detail
