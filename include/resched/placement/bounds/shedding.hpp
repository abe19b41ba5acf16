// A lower bound on the cost. To stay within a horizon, each machine must shed its excess: a
// knapsack for each dimension, and one for all at once. The dearest of those counts, and the
// machines add up.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/bounds/excess.hpp"
#include "resched/placement/bounds/own_jobs.hpp"

namespace resched::detail {

class Shedding {
 public:
  /// See Excess for `prices`.
  explicit Shedding(const Problem& problem, std::span<const Ticks> prices = {})
      : problem_(problem) {
    for (const std::shared_ptr<const Term>& term : problem.terms) {
      if (std::optional<Departures> found = term->departures(problem))
        departures_.push_back(std::move(*found));
    }
    for (Index dimension = problem.first_dimension(); dimension < problem.dimensions(); ++dimension)
      excesses_.emplace_back(problem, dimension, prices);
    if (excesses_.size() > 1 && cover_nodes() >= VectorCover::most_items) {
      const Lists own = sheddable_jobs(problem);
      for (Index machine = 0; machine < problem.machines; ++machine)
        covers_.push_back(cover_of(problem, own[machine]));
    }
  }

  [[nodiscard]] const Excess& in(Index dimension) const {
    return excesses_[dimension - problem_.first_dimension()];
  }

  /// No schedule within the horizon costs less; above no_limit if there is none.
  [[nodiscard]] Ticks cost_bound(Ticks horizon) const {
    Wide shed = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      Wide dearest = least_shed(machine, horizon);
      for (const Departures& leaving : departures_)
        dearest = std::max(dearest, shed_after(leaving, machine, horizon));
      shed += dearest;
    }
    for (const Departures& leaving : departures_) shed = std::max(shed, leaving.cost);
    Wide cost = problem_.forced_cost + shed;
    for (const Excess& excess : excesses_)
      cost = std::max(cost, excess.cost_with_arrivals(horizon));
    return cost > problem_.total_price ? no_limit + 1 : static_cast<Ticks>(cost);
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

 private:
  static constexpr SheddingTuning tuning{};

  [[nodiscard]] Effort cover_nodes() const {
    return std::min(tuning.most_nodes, tuning.all_nodes / problem_.machines);
  }

  /// The jobs that a rule sends away, and then others for the excess that those cannot take away.
  [[nodiscard]] Wide shed_after(const Departures& leaving, Index machine, Ticks horizon) const {
    if (leaving.cost_on[machine] == 0 || problem_.ready[machine] > horizon) return 0;
    const std::size_t first_cell = static_cast<std::size_t>(machine) * problem_.dimensions();
    Ticks dearest = 0;
    for (Index dimension = problem_.first_dimension(); dimension < problem_.dimensions();
         ++dimension) {
      const Ticks gone = leaving.most_freed[first_cell + dimension];
      dearest = std::max(dearest, in(dimension).shed(machine, horizon, gone).bound);
    }
    return leaving.cost_on[machine] + dearest;
  }

  const Problem& problem_;
  std::vector<Departures> departures_;
  std::vector<Excess> excesses_;
  std::vector<std::optional<VectorCover>> covers_;  ///< By machine; empty if they are too many.
};

}  // namespace resched::detail
