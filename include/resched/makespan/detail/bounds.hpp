// Quick lower bounds on makespan and on its cost.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "resched/makespan/detail/cover.hpp"
#include "resched/search/search.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// The least value in [low, high] that `passes`, or high if none below it does.
template <std::predicate<Ticks> Passes>
Ticks least_passing(Ticks low, Ticks high, const Passes& passes) {
  while (low < high) {
    const Ticks middle = low + (high - low) / 2;
    if (passes(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return high;
}

inline Ticks as_horizon(const Problem& problem, Wide value) {
  return static_cast<Ticks>(std::min<Wide>(value, problem.total_time));
}

/// Whether the job could be on the machine in a schedule that ends by `horizon`.
inline bool fits_by(const Problem& problem, Index job, Index machine, Ticks horizon) {
  return problem.ready[machine] + problem.duration(job, machine) <= horizon;
}

/// The work that a machine can do by `horizon`; negative if it cannot even start.
inline Ticks capacity_by(const Problem& problem, Index machine, Ticks horizon) {
  return horizon < problem.ready[machine]
             ? -1
             : (horizon - problem.ready[machine]) / problem.pace[machine];
}

/// From the work alone: every job must fit somewhere, the q longest on the q roomiest machines,
/// and all on all; and of the km + 1 longest, some machine has k + 1.
inline Ticks volume_bound(const Problem& problem) {
  std::vector<Ticks> sums(problem.jobs + 1);
  Ticks low = 0;
  Wide grain = 0;
  for (Index job = 0; job < problem.jobs; ++job) {
    sums[job + 1] = problem.least_work(job);
    if (grain != 1) grain = problem.extended ? 1 : wide_gcd(sums[job + 1], grain);
    if (problem.anywhere_alike(job)) continue;
    Ticks earliest = no_limit;
    problem.for_each_choice(job, [&](Index machine) {
      earliest = std::min(earliest, problem.ready[machine] + problem.duration(job, machine));
    });
    low = std::max(low, earliest);
  }
  if (!std::is_sorted(sums.begin() + 1, sums.end(), std::greater<>()))
    std::sort(sums.begin() + 1, sums.end(), std::greater<>());
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  Ticks heaviest = 0;
  for (Index count = 1; (count - 1) * Wide{problem.machines} < problem.jobs; ++count) {
    const Index last = (count - 1) * problem.machines + 1;
    heaviest = std::max(heaviest, sums[last] - sums[last - count]);
  }
  const auto step = static_cast<Ticks>(std::max<Wide>(grain, 1));
  std::vector<Ticks> rooms(problem.machines);
  return least_passing(low, problem.total_time, [&](Ticks horizon) {
    for (Index machine = 0; machine < problem.machines; ++machine)
      rooms[machine] = capacity_by(problem, machine, horizon);
    if (!std::is_sorted(rooms.rbegin(), rooms.rend())) std::sort(rooms.rbegin(), rooms.rend());
    Wide room = 0;
    for (Index rank = 0; rank < problem.machines; ++rank) {
      room += std::max<Ticks>(0, rooms[rank]) / step * step;
      if (room < sums[std::min(rank + 1, problem.jobs)]) return false;
    }
    return room >= sums.back() && rooms.front() >= heaviest;
  });
}

/// To end by a horizon, each machine must shed its excess: one knapsack each, whose prices add up.
class Shedding {
 public:
  explicit Shedding(const Problem& problem) : problem_(problem), machines_(problem.machines) {
    std::vector<std::vector<CoverItem>> items(problem.machines);
    for (Index job = 0; job < problem.jobs; ++job) {
      if (!problem.may_stay(job) && problem.choice_count(job) > 1) {
        arriving_.push_back(problem.least_work(job));
        continue;
      }
      const Index machine = problem.may_stay(job) ? problem.home[job] : problem.choice(job, 0);
      const Ticks price = problem.may_stay(job) ? problem.leaving_price(job) : no_limit;
      Own& own = machines_[machine];
      own.load += problem.duration(job, machine);
      own.emptying =
          price == no_limit || own.emptying == no_limit ? no_limit : own.emptying + price;
      if (price == no_limit || problem.home_work[job] == 0) continue;
      items[machine].push_back({problem.duration(job, machine), price, job});
      if (!cheapest_ ||
          Wide{price} * cheapest_->size < Wide{cheapest_->price} * problem.home_work[job])
        cheapest_ = {problem.home_work[job], price, job};
    }
    sort_descending(arriving_);
    arriving_.resize(std::min(arriving_.size(), problem.open.size()));
    for (Index machine = 0; machine < problem.machines; ++machine)
      machines_[machine].items = CoverItems(std::move(items[machine]));
    node_limit_ = std::clamp<Effort>(200'000 / problem.machines, 0, 2'000);
  }

  /// Empty if the machine has no excess, or cannot start in time.
  [[nodiscard]] Cover shed(Index machine, Ticks horizon) const {
    const Own& own = machines_[machine];
    if (problem_.ready[machine] > horizon) return {.price = own.emptying, .bound = own.emptying};
    const Ticks excess = problem_.ready[machine] + own.load - horizon;
    return excess > 0 ? own.items.cheapest(excess, node_limit_) : Cover{.price = 0, .bound = 0};
  }

  /// Proves a least cost for the horizon, and gives it.
  Ticks prove(Ticks horizon, Proof& proof) const {
    Wide cost = problem_.forced_cost;
    for (Index machine = 0; machine < problem_.machines; ++machine)
      cost += shed(machine, horizon).bound;
    cost = std::max(cost, cost_with_arrivals(horizon));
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
    if (search.best) prove(as_horizon(problem_, search.best->value), search.proof);
    if (!affordable(known))
      least_passing(known + 1, as_horizon(problem_, search.best ? search.best->value : any_value),
                    affordable);
  }

  [[nodiscard]] const CoverItems& items(Index machine) const { return machines_[machine].items; }

 private:
  struct Own {
    CoverItems items;
    Ticks load = 0;
    Ticks emptying = 0;
  };

  /// The k longest jobs that need a machine land on at most k. What exceeds the k largest rooms
  /// pushes other work out, at no less than the cheapest rate. That comes on top of what is shed
  /// anyway, if jobs are taken in part.
  [[nodiscard]] Wide cost_with_arrivals(Ticks horizon) const {
    if (arriving_.empty() || !cheapest_) return 0;
    std::vector<Ticks> rooms;
    rooms.reserve(problem_.open.size());
    for (const Index machine : problem_.open)
      rooms.push_back(
          std::max<Ticks>(0, capacity_by(problem_, machine, horizon - machines_[machine].load)));
    sort_descending(rooms);
    Wide beyond = 0;
    Wide pushed_out = 0;
    for (std::size_t rank = 0; rank < arriving_.size(); ++rank) {
      beyond += arriving_[rank] - rooms[rank];
      pushed_out = std::max(pushed_out, beyond);
    }
    if (pushed_out == 0) return 0;
    Wide cost = problem_.forced_cost + ceil_div(pushed_out * cheapest_->price, cheapest_->size);
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const Own& own = machines_[machine];
      const Ticks excess = problem_.ready[machine] + own.load - horizon;
      // fractional() rounds up.
      if (excess > 0 && problem_.ready[machine] <= horizon)
        cost += std::max<Ticks>(0, own.items.fractional(0, excess) - 1);
    }
    return cost;
  }

  const Problem& problem_;
  std::vector<Own> machines_;
  std::vector<Ticks> arriving_;        ///< The work of the longest jobs that need a machine.
  std::optional<CoverItem> cheapest_;  ///< To shed for its work, which is its size here.
  Effort node_limit_ = 0;
};

/// Adds the quick bounds to a search that already has its schedule.
inline void prove_quick_bounds(Search& search) {
  search.proof.value_at_least(volume_bound(search.problem));
  if (!search.control.stopped()) Shedding(search.problem).prove(search);
}

}  // namespace resched::detail
