// Quick lower bounds on makespan or utilization, and on their cost.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "resched/makespan/detail/excess.hpp"
#include "resched/makespan/detail/volume.hpp"
#include "resched/search/trim.hpp"

namespace resched::detail {

/// The least price of the jobs that must leave a place where their group is too many.
inline Wide separation_cost(const Problem& problem) {
  const Groups& groups = problem.groups;
  Wide total = 0;
  Array<std::pair<Index, Ticks>> staying;  // Place and price.
  for (Index group = 0; group < groups.count(); ++group) {
    Wide dearest_level = 0;
    for (Index level = 0; level < groups.levels; ++level) {
      staying.clear();
      for (std::size_t entry = 0; entry < groups.members[group].size(); ++entry) {
        const Index job = groups.members[group][entry];
        if (problem.may_stay(job))
          staying.push_back({groups.place(problem.home[job], level),
                             groups.owns(group, entry) ? problem.leaving_price(job) : 0});
      }
      std::sort(staying.begin(), staying.end());
      Wide cost = 0;
      for (std::size_t entry = 0; entry < staying.size(); ++entry) {
        const auto [place, price] = staying[entry];
        const std::size_t beyond = entry + groups.most(group, level, place);
        if (beyond < staying.size() && staying[beyond].first == place) cost += price;
      }
      dearest_level = std::max(dearest_level, cost);
    }
    total += dearest_level;
  }
  return total;
}

/// To stay within a horizon, each machine must shed its excess: a knapsack for each dimension. The
/// dearest of a machine's knapsacks counts, and the machines add up.
class Shedding {
 public:
  explicit Shedding(const Problem& problem)
      : problem_(problem), separation_(separation_cost(problem)) {
    for (Index dimension = problem.first_dimension(); dimension < problem.dimensions(); ++dimension)
      excesses_.emplace_back(problem, dimension);
  }

  [[nodiscard]] const Excess& in(Index dimension) const {
    return excesses_[dimension - problem_.first_dimension()];
  }

  /// Proves a least cost for the horizon, and gives it.
  Ticks prove(Ticks horizon, Proof& proof) const {
    Wide shed = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      Ticks dearest = 0;
      for (const Excess& excess : excesses_)
        dearest = std::max(dearest, excess.shed(machine, horizon).bound);
      shed += dearest;
    }
    Wide cost = problem_.forced_cost + std::max(shed, separation_);
    for (const Excess& excess : excesses_)
      cost = std::max(cost, excess.cost_with_arrivals(horizon));
    const Ticks least = cost > problem_.total_price ? no_limit + 1 : static_cast<Ticks>(cost);
    proof.cost_at_least(least, horizon);
    return least;
  }

  /// Raises the bounds that the search's goal needs.
  void prove(Search& search) const {
    const Ticks known = as_horizon(problem_, search.value_bound());
    const Ticks budget = search.aim.target && search.best ? search.best->cost : search.aim.budget;
    const auto affordable = [&](Ticks horizon) {
      return search.control.stopped() || prove(horizon, search.proof) <= budget;
    };
    if (search.aim.target)
      prove(as_horizon(problem_, search.aim.rival.value_or(*search.aim.target)), search.proof);
    if (search.best) {
      const Wide value = search.best->value;
      prove(as_horizon(problem_, value), search.proof);
      // The plan may yet give up a slight gain, and its bound must hold there.
      if (const Wide above = barely_above(value, slight_gain); above > value)
        prove(as_horizon(problem_, above), search.proof);
    }
    if (!affordable(known))
      least_passing(known + 1, as_horizon(problem_, search.best ? search.best->value : any_value),
                    affordable);
  }

 private:
  const Problem& problem_;
  Wide separation_;
  std::vector<Excess> excesses_;
};

/// Adds the quick bounds to a search that already has its schedule.
inline void prove_quick_bounds(Search& search) {
  search.proof.value_at_least(volume_bound(search.problem));
  if (!search.control.stopped()) Shedding(search.problem).prove(search);
}

}  // namespace resched::detail
