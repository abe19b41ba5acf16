// What each machine holds beyond a horizon in one dimension, and the least price of shedding that.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/horizon.hpp"
#include "resched/placement/knapsack/cover.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct SheddingTuning {
  /// For all the machines' knapsacks, and for one. More tightens the bound, and slows each horizon.
  Effort all_nodes = 200'000;
  Effort most_nodes = 2'000;
};

class Excess {
 public:
  /// `prices`, if any, stand for what the jobs pay to leave. Its bounds then mean nothing.
  Excess(const Problem& problem, Index dimension, std::span<const Ticks> prices = {})
      : problem_(&problem), dimension_(dimension), machines_(problem.machines) {
    std::vector<std::vector<CoverItem>> items(problem.machines);
    const bool has_limit = dimension != time_dimension || problem.objective->counts_time();
    for (Index job = 0; job < problem.jobs; ++job) {
      const bool stays = problem.may_stay(job);
      if (!stays && problem.choice_count(job) > 1) {
        arriving_.push_back(problem.least_size(job, dimension));
        continue;
      }
      const Index machine = stays ? problem.home[job] : problem.choice(job, 0);
      Ticks price = no_limit;
      if (stays) price = prices.empty() ? problem.leaving_price(job) : prices[job];
      const Ticks size = problem.size(job, machine, dimension);
      Own& own = machines_[machine];
      own.load += size;
      own.emptying =
          price == no_limit || own.emptying == no_limit ? no_limit : own.emptying + price;
      if (price == no_limit || size == 0 || !has_limit) continue;
      items[machine].push_back({size, price, job});
      const Ticks freed = dimension == time_dimension ? problem.home_work[job] : size;
      if (!cheapest_ || Wide{price} * cheapest_->size < Wide{cheapest_->price} * freed)
        cheapest_ = {freed, price, job};
    }
    sort_descending(arriving_);
    arriving_.resize(std::min(arriving_.size(), problem.open.size()));
    for (Index machine = 0; machine < problem.machines; ++machine)
      machines_[machine].items = CoverItems(std::move(items[machine]));
    node_limit_ = std::clamp<Effort>(tuning.all_nodes / problem.machines / problem.dimensions(), 0,
                                     tuning.most_nodes);
  }

  /// With every job that may stay. Negative if the machine has room.
  [[nodiscard]] Ticks of(Index machine, Ticks horizon) const {
    return problem_->idle_load(machine, dimension_) + machines_[machine].load -
           problem_->limit(machine, dimension_, horizon);
  }

  /// Empty if the machine has no excess, or cannot start in time. So much may be `gone` already.
  [[nodiscard]] Cover shed(Index machine, Ticks horizon, Ticks gone = 0) const {
    const Own& own = machines_[machine];
    if (starts_late(machine, horizon)) return {.price = own.emptying, .bound = own.emptying};
    const Ticks excess = of(machine, horizon) - gone;
    return excess > 0 ? own.items.cheapest(excess, node_limit_) : Cover{.price = 0, .bound = 0};
  }

  /// The least price of all its jobs that may stay; no_limit if one of them cannot go.
  [[nodiscard]] Ticks emptying(Index machine) const { return machines_[machine].emptying; }
  [[nodiscard]] const CoverItems& items(Index machine) const { return machines_[machine].items; }

  /// The k largest jobs that need a machine land on at most k. What exceeds the k largest rooms
  /// pushes other jobs out, at no less than the cheapest rate. That comes on top of what is shed
  /// anyway, if jobs are taken in part.
  [[nodiscard]] Wide cost_with_arrivals(Ticks horizon) const {
    if (arriving_.empty() || !cheapest_) return 0;
    std::vector<Ticks> rooms;
    rooms.reserve(problem_->open.size());
    for (const Index machine : problem_->open)
      rooms.push_back(room_by(*problem_, machine, dimension_, horizon, machines_[machine].load));
    sort_descending(rooms);
    Wide beyond = 0;
    Wide pushed_out = 0;
    for (std::size_t rank = 0; rank < arriving_.size(); ++rank) {
      beyond += arriving_[rank] - rooms[rank];
      pushed_out = std::max(pushed_out, beyond);
    }
    if (pushed_out == 0) return 0;
    Wide cost = problem_->forced_cost + ceil_div(pushed_out * cheapest_->price, cheapest_->size);
    for (Index machine = 0; machine < problem_->machines; ++machine) {
      const Ticks excess = of(machine, horizon);
      // fractional() rounds up.
      if (excess > 0 && !starts_late(machine, horizon))
        cost += std::max<Ticks>(0, items(machine).fractional(0, excess) - 1);
    }
    return cost;
  }

 private:
  static constexpr SheddingTuning tuning{};

  struct Own {
    CoverItems items;
    Ticks load = 0;
    Ticks emptying = 0;
  };

  [[nodiscard]] bool starts_late(Index machine, Ticks horizon) const {
    return dimension_ == time_dimension && problem_->ready[machine] > horizon;
  }

  const Problem* problem_;
  Index dimension_;
  std::vector<Own> machines_;
  std::vector<Ticks> arriving_;        ///< The sizes of the largest jobs that need a machine.
  std::optional<CoverItem> cheapest_;  ///< To shed for its size; in time, for its work.
  Effort node_limit_ = 0;
};

}  // namespace resched::detail
