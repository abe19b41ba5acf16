// Threads without races: each lane works on its own copy of the search for a counted effort, and
// the copies merge in a fixed order. The outcome does not depend on the number of threads.
#pragma once

#include <concepts>
#include <cstddef>
#include <vector>

#include "resched/search/search.hpp"
#include "resched/support/parallel.hpp"

namespace resched::detail {

template <std::invocable<Index, Search&> Lane>
void run_lanes(Search& search, Index lanes, const Lane& lane) {
  std::vector<Search> copies;
  copies.reserve(lanes);
  for (Index number = 0; number < lanes; ++number) {
    copies.push_back(search);
    copies.back().observer = nullptr;
    copies.back().objection.reset();
  }
  in_parallel(lanes, search.control.threads(), [&](Index number) { lane(number, copies[number]); });
  for (Search& copy : copies) {
    // One lane's old duals must not replace another's new ones.
    if (copy.duals == search.duals) copy.duals.reset();
  }
  for (const Search& copy : copies) search.absorb(copy);
  for (const Search& copy : copies)
    search.fewest_moves = search.fewest_moves || (copy.fewest_moves && copy.best == search.best);
  search.report();
}

}  // namespace resched::detail
