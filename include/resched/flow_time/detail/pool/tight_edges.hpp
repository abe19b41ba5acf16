// Finds the places that a job can have in some schedule of the least flow time.
//
// Given the dual prices of one such schedule, complementary slackness describes them all: each job
// takes a place where its weighted work plus the price is least, a pool fills only the places that
// cost no more than its round, and only places that are priced at their floor stay unused. An edge
// from a job to a place where it pays its least is *tight*.
//
// Prices are convex along a machine, so a job's tight places there are next to each other. Such a
// run is a *span*, and this gives each by its first place. edges.hpp explains places, rounds and
// pools.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/flow_time/detail/pool/prices.hpp"

namespace resched::detail {

class TightEdges {
 public:
  TightEdges(const Problem& problem, const PoolEdges& edges, const PlacePrices& prices)
      : problem_(problem),
        edges_(edges),
        prices_(prices),
        last_spot_(prices.layout().first_place),
        per_price_(MoveWeight(problem, problem.jobs).per_price) {}

  /// Each at the first spot of its span. A job that may join the pool has that edge last, and has
  /// its own edge home too. Valid until the next call.
  const Array<PoolEdge>& of(Index job) {
    best_.clear();
    least_ = unreachable<Wide>;
    const std::span<const PoolEdge> edges = edges_.of(job);
    for (const PoolEdge& edge : edges) {
      if (edge.machine != the_pool) consider(prices_.at_best(edge));
    }
    if (edges.front().machine != the_pool) return best_;
    if (edges.size() == 1 && problem_.may_stay(job)) consider_machine(job, problem_.home[job]);
    consider(prices_.at_best(edges.front()));
    return best_;
  }

  /// The same, with an edge to each machine in the place of the pool.
  const Array<PoolEdge>& by_machine(Index job) {
    if (of(job).back().machine != the_pool) return best_;
    best_.pop_back();
    for (const Index machine : problem_.open) {
      if (machine != problem_.home[job]) consider_machine(job, machine);
    }
    return best_;
  }

  /// Orders schedules by cost and then by moves.
  [[nodiscard]] Wide weight(Index job, Index machine) const {
    const Index home = problem_.home[job];
    if (home == no_home || machine == home) return 0;
    const bool pooled = machine == the_pool;
    return per_price_ * (pooled ? problem_.leaving_price(job) : problem_.price(job, machine)) + 1;
  }

 private:
  void consider(const PoolEdge& edge) {
    const Wide paid = prices_.paid(edge);
    if (paid < least_) best_.clear();
    if (paid <= least_) best_.push_back(edge);
    least_ = std::min(least_, paid);
  }
  void consider_machine(Index job, Index machine) {
    const PoolEdge edge =
        prices_.at_best({problem_.work(job, machine), machine, last_spot_[machine]});
    last_spot_[machine] = edge.spot;
    consider(edge);
  }

  const Problem& problem_;
  const PoolEdges& edges_;
  const PlacePrices& prices_;
  std::vector<Index> last_spot_;  ///< By machine.
  Wide per_price_;
  Array<PoolEdge> best_;
  Wide least_ = 0;
};

}  // namespace resched::detail
