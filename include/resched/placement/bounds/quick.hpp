// Adds the quick lower bounds to a search: on the value, and on its cost.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "resched/placement/bounds/shedding.hpp"
#include "resched/placement/bounds/volume.hpp"
#include "resched/placement/slight_gains.hpp"
#include "resched/placement/strategy.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

/// Asks `cost_bound` about the horizons that the goal needs, and bisects for the least that its
/// budget can afford.
inline void prove_by_costs(Search& search, const std::function<Ticks(Ticks)>& cost_bound) {
  const Problem& problem = search.problem;
  const Aim& aim = search.aim;
  const auto prove = [&](Wide value) {
    const Ticks horizon = as_horizon(problem, value);
    const Ticks least = cost_bound(horizon);
    search.proof.cost_at_least(least, horizon);
    return least;
  };
  if (aim.target) prove(*aim.target);
  if (aim.reference && aim.reference != aim.target) prove(*aim.reference);
  const Wide value = search.best ? search.best->value : any_value;
  if (search.best) prove(value);
  // The plan may yet give up a slight gain, and its bound must hold there.
  if (search.best && slightly_worse(problem, value) > value) prove(slightly_worse(problem, value));
  if (search.best && aim.reference) return;
  const Ticks budget = aim.target && search.best ? search.best->cost : aim.budget;
  const auto affordable = [&](Ticks horizon) {
    return search.control.stopped() || prove(horizon) <= budget;
  };
  const Ticks known = as_horizon(problem, search.proof.value_bound(budget));
  if (!affordable(known)) least_passing(known + 1, as_horizon(problem, value), affordable);
}

inline void prove_shedding(Search& search, const Shedding& shedding, Strategy& strategy) {
  const auto cost_bound = [&](Ticks horizon) {
    const Wide cost = std::max<Wide>(shedding.cost_bound(horizon),
                                     strategy.cost_bound(search.problem, shedding, horizon));
    return cost > search.problem.total_price ? no_limit + 1 : static_cast<Ticks>(cost);
  };
  // Bisecting over very many machines must not take the engines' time.
  const Control whole = std::exchange(search.control, search.control.leaving(2));
  run_part(search, "shedding", [&] { prove_by_costs(search, cost_bound); });
  search.control = whole;
}

inline void prove_volume(Search& search, const Strategy& strategy) {
  run_part(search, "volume", [&] {
    search.proof.value_at_least(volume_bound(search.problem));
    search.proof.value_at_least(strategy.value_bound(search.problem));
  });
}

/// For a search of the makespan that already has its schedule.
inline void prove_quick_bounds(Search& search) {
  Strategy plain;
  prove_volume(search, plain);
  if (!search.control.stopped()) prove_shedding(search, Shedding(search.problem), plain);
}

}  // namespace resched::detail
