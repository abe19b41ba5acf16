// Says which band a plan cannot meet, and why where that is proven.
#pragma once

#include <cstddef>
#include <string>

#include "resched/model/detail/amount_text.hpp"
#include "resched/placement/evenness/unreachable.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/verdict.hpp"

namespace resched::detail {

inline std::string obstacle_text(const Lowered& lowered, const BandObstacle& obstacle) {
  using enum BandObstacle::Kind;
  const auto total = static_cast<double>(tallies_of(lowered.problem)[obstacle.tally].total);
  const auto percent = [&](double amount) { return decimal_text(100 * amount / total, 3) + "%"; };
  const std::string held = percent(static_cast<double>(obstacle.amount));
  const std::string limit = percent(FineBand::rough(obstacle.limit));
  if (obstacle.kind == large_job)
    return "one job is " + held + " of it, and no band reaches beyond " + limit;
  if (obstacle.kind == no_whole_loads) return "the bands are too narrow for whole jobs";
  const std::string place = Wording{lowered}.place(obstacle.machine, obstacle.label);
  const bool is_over = obstacle.kind == must_hold;
  const std::string band = obstacle.label.empty()
                               ? "its band"
                               : "the band of its " + counted(obstacle.machines, "machine");
  return place + (is_over ? " must hold " : " can hold only ") + held + " of it, and " + band +
         (is_over ? " ends at " : " begins at ") + limit;
}

/// Empty if the plan meets every band.
inline std::string unmet_bands(const Lowered& lowered, const Search& search) {
  const Problem& problem = lowered.problem;
  const Tallies& tallies = tallies_of(problem);
  if (search.best.value().value == 0) return "";
  const BandObstacle obstacle = UnreachableBands(problem).worst;
  if (obstacle.kind != BandObstacle::Kind::none)
    return "no plan evens out " + tallies.name(obstacle.tally) + ": " +
           obstacle_text(lowered, obstacle);
  const Packing packing(problem, search.assignment);
  const auto& loads = packing.counters().get<TallyLoads>();
  Index first = 0;
  std::size_t others = 0;
  while (loads.is_even(first)) ++first;
  for (Index tally = first + 1; tally < tallies.count(); ++tally)
    others += loads.is_even(tally) ? 0 : 1;
  const std::string uneven = "outside the bands: " + tallies.name(first) +
                             (others > 0 ? " and " + std::to_string(others) + " more" : "");
  if (search.proof.value_bound(no_limit) > 0) return uneven + "; no plan meets them all";
  return search.value_bound() > 0 ? uneven + "; no plan within the budget meets them all" : uneven;
}

}  // namespace resched::detail
