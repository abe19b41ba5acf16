// Quick lower bounds on the value, and on its cost.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/bounds/excess.hpp"
#include "resched/placement/bounds/own_jobs.hpp"
#include "resched/placement/bounds/volume.hpp"
#include "resched/placement/consolidation/relaxation.hpp"
#include "resched/placement/evenness/unreachable.hpp"
#include "resched/placement/trim.hpp"
#include "resched/rules/groups/separation.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

/// To stay within a horizon, each machine must shed its excess: a knapsack for each dimension, and
/// one for all at once. The dearest of those counts, and the machines add up. Where the value is
/// the machines in use, some must shed everything.
class Shedding {
 public:
  /// See Excess for `prices`.
  explicit Shedding(const Problem& problem, std::span<const Ticks> prices = {})
      : problem_(problem), separation_(problem) {
    for (Index dimension = problem.first_dimension(); dimension < problem.dimensions(); ++dimension)
      excesses_.emplace_back(problem, dimension, prices);
    if (excesses_.size() > 1 && cover_nodes() >= VectorCover::most_items) {
      const Lists own = sheddable_jobs(problem);
      for (Index machine = 0; machine < problem.machines; ++machine)
        covers_.push_back(cover_of(problem, own[machine]));
    }
    if (!problem.upkeep.empty()) survey_fleet();
  }

  [[nodiscard]] const Excess& in(Index dimension) const {
    return excesses_[dimension - problem_.first_dimension()];
  }

  /// No schedule within the horizon costs less; above no_limit if there is none.
  [[nodiscard]] Ticks cost_bound(Ticks horizon) const {
    Wide shed = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine)
      shed += std::max<Wide>(least_shed(machine, horizon), with_separation(machine, horizon));
    Wide cost = problem_.forced_cost + std::max(shed, separation_.cost());
    for (const Excess& excess : excesses_)
      cost = std::max(cost, excess.cost_with_arrivals(horizon));
    if (fleet_ && horizon < problem_.top_value)
      cost = std::max(cost, consolidation_cost(problem_, *fleet_, horizon));
    return cost > problem_.total_price ? no_limit + 1 : static_cast<Ticks>(cost);
  }

  /// Only if the value is the machines in use.
  [[nodiscard]] const Fleet& fleet() const { return fleet_.value(); }

 private:
  static constexpr SheddingTuning tuning{};

  [[nodiscard]] Effort cover_nodes() const {
    return std::min(tuning.most_nodes, tuning.all_nodes / problem_.machines);
  }

  [[nodiscard]] Ticks least_shed(Index machine, Ticks horizon) const {
    Ticks dearest = 0;
    Index overfull = 0;
    for (const Excess& excess : excesses_) {
      dearest = std::max(dearest, excess.shed(machine, horizon).bound);
      overfull += excess.of(machine, horizon) > 0 ? 1 : 0;
    }
    if (overfull < 2 || covers_.empty() || !covers_[machine] || problem_.ready[machine] > horizon)
      return dearest;
    std::vector<Ticks> needs;
    needs.reserve(excesses_.size());
    for (const Excess& excess : excesses_) needs.push_back(excess.of(machine, horizon));
    VectorCover::Request request{needs, 0, no_limit, cover_nodes()};
    return std::max(dearest, covers_[machine]->least_price(request));
  }

  /// The jobs that leave their groups, and then others for the excess that those cannot take away.
  [[nodiscard]] Wide with_separation(Index machine, Ticks horizon) const {
    if (separation_.cost_on(machine) == 0 || problem_.ready[machine] > horizon) return 0;
    Ticks dearest = 0;
    for (Index dimension = problem_.first_dimension(); dimension < problem_.dimensions();
         ++dimension) {
      const Ticks gone = separation_.most_freed(machine, dimension);
      dearest = std::max(dearest, in(dimension).shed(machine, horizon, gone).bound);
    }
    return separation_.cost_on(machine) + dearest;
  }

  void survey_fleet() {
    Fleet& made = fleet_.emplace(Fleet{Needs(problem_), {}, {}, problem_.forced_cost});
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const Ticks kept = least_shed(machine, problem_.top_value);
      const Ticks emptied = excesses_.front().emptying(machine);
      const bool required = emptied == no_limit || problem_.upkeep[machine] == 0;
      made.required.push_back(required ? 1 : 0);
      made.worths.push_back(required ? 0 : emptied - kept);
      made.emptied_cost += required ? kept : emptied;
    }
  }

  const Problem& problem_;
  Separation separation_;
  std::vector<Excess> excesses_;
  std::vector<std::optional<VectorCover>> covers_;  ///< By machine; empty if they are too many.
  std::optional<Fleet> fleet_;
};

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

inline void prove_shedding(Search& search, const Shedding& shedding) {
  run_part(search, "shedding", [&] {
    prove_by_costs(search, [&](Ticks horizon) { return shedding.cost_bound(horizon); });
  });
}

inline void prove_volume(Search& search) {
  run_part(search, "volume", [&] {
    const Problem& problem = search.problem;
    search.proof.value_at_least(volume_bound(problem));
    if (problem.tallies.any()) search.proof.value_at_least(UnreachableBands(problem).value);
  });
}

/// Adds the quick bounds to a search that already has its schedule.
inline void prove_quick_bounds(Search& search) {
  prove_volume(search);
  if (!search.control.stopped()) prove_shedding(search, Shedding(search.problem));
}

}  // namespace resched::detail
