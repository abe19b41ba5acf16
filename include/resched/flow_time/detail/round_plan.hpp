// SPT's rounds. The k-th place from last on a machine weighs k times its pace, and a schedule has
// the least flow time exactly when longer jobs take lighter places. Places of equal weight form a
// round, and job number r belongs to the round of place number r, up to ties in length.
#pragma once

#include <algorithm>
#include <concepts>
#include <utility>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/support/heap.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// Goes through the rounds, lightest first.
template <std::totally_ordered Weight>
class RoundWalk {
 public:
  /// With `depths`, each machine has only so many places, and at least one.
  explicit RoundWalk(Array<Weight> paces, std::vector<Index> depths = {})
      : paces_(std::move(paces)),
        places_left_(std::move(depths)),
        groups_(groups_by(count_of(paces_),
                          [&](Index left, Index right) { return paces_[left] < paces_[right]; })) {
    for (Index group = 0; group < count_of(groups_); ++group) next_.push({pace_of(group), group});
  }

  [[nodiscard]] bool is_over() const { return next_.empty(); }

  /// Adds the machines of the next round to `places`, and gives its weight.
  Weight add_round(std::vector<Index>& places) {
    const Weight weight = next_.top().key;
    while (!is_over() && next_.top().key == weight) {
      const Index group = next_.top().index;
      std::vector<Index>& machines = groups_[group];
      places.insert(places.end(), machines.begin(), machines.end());
      if (!places_left_.empty())
        std::erase_if(machines, [&](Index machine) { return --places_left_[machine] == 0; });
      machines.empty() ? next_.pop() : next_.replace_top({weight + pace_of(group), group});
    }
    return weight;
  }

 private:
  [[nodiscard]] const Weight& pace_of(Index group) const { return paces_[groups_[group].front()]; }

  Array<Weight> paces_;
  std::vector<Index> places_left_;
  Queues groups_;  ///< The machines of each pace.
  Heap<Weight> next_;
};

inline RoundWalk<Wide> walk_by_paces(const Problem& problem) {
  Array<Wide> paces;
  for (const Ticks pace : problem.pace) paces.push_back(pace);
  return RoundWalk<Wide>(std::move(paces));
}

/// Rounded paces would split a round, and jobs would move for a gain that does not exist.
inline RoundWalk<Number> walk_by_speeds(const Problem& problem) {
  Array<Number> paces;
  for (const Number& speed : problem.rounding.speeds)
    paces.push_back((Number(1) / speed).reduced());
  return RoundWalk<Number>(std::move(paces));
}

/// The flow time if every job could run anywhere, at its shortest and without waiting.
inline Wide spt_bound(const Problem& problem) {
  std::vector<Ticks> works(problem.jobs);
  for (Index job = 0; job < problem.jobs; ++job) works[job] = problem.least_work(job);
  sort_descending(works);
  Wide flow = Wide{problem.jobs} * *std::min_element(problem.ready.begin(), problem.ready.end());
  RoundWalk<Wide> walk = walk_by_paces(problem);
  std::vector<Index> round;
  for (Index job = 0; job < problem.jobs; round.clear()) {
    const Wide weight = walk.add_round(round);
    for (const Index end = std::min(problem.jobs, job + count_of(round)); job < end; ++job)
      flow += weight * works[job];
  }
  return flow;
}

/// Whether the optimal schedules are exactly those that keep the rounds.
inline bool has_rounds(const Problem& problem) {
  return !problem.restricted() && problem.same_ready() && order_is_common(problem);
}

struct Range {
  Index begin;
  Index end;
};

struct RoundPlan {
  Index jobs = 0;             ///< Those of positive length; the others never need to move.
  std::vector<Index> places;  ///< The machine of each. The last round may have spare ones.
  /// Where each block starts, and the end. A block is a round, or a run of rounds of one length.
  std::vector<Index> blocks;
  /// The first block of each chain, and the end. Equal lengths join a chain's blocks.
  std::vector<Index> chains;

  explicit RoundPlan(const Problem& problem) {
    const std::vector<Ticks>& length = problem.home_work;
    jobs = static_cast<Index>(
        std::partition_point(length.begin(), length.end(), [](Ticks work) { return work > 0; }) -
        length.begin());
    reserve_large(places, jobs + problem.machines);
    if (problem.rounding.paces && problem.rounding.keeps_rounds) {
      add_rounds(walk_by_speeds(problem), length);
    } else {
      add_rounds(walk_by_paces(problem), length);
    }
    chains.push_back(count_of(blocks));
    blocks.push_back(count_of(places));
  }

  [[nodiscard]] Index jobs_end(Index block) const { return std::min(jobs, blocks[block + 1]); }
  /// The jobs that are as long as this one.
  [[nodiscard]] static Range same_length(const Problem& problem, Index job) {
    const std::vector<Ticks>& length = problem.home_work;
    Range range{job, job + 1};
    while (range.begin > 0 && length[range.begin - 1] == length[job]) --range.begin;
    while (range.end < problem.jobs && length[range.end] == length[job]) ++range.end;
    return range;
  }

 private:
  template <std::totally_ordered Weight>
  void add_rounds(RoundWalk<Weight> walk, const std::vector<Ticks>& length) {
    for (Index begin = 0; begin < jobs; begin = count_of(places)) {
      walk.add_round(places);
      const bool same_length = begin > 0 && count_of(places) <= jobs &&
                               length[blocks.back()] == length[places.size() - 1];
      if (same_length) continue;
      if (begin == 0 || length[begin - 1] != length[begin]) chains.push_back(count_of(blocks));
      blocks.push_back(begin);
    }
  }
};

/// Orders moves by price and then by number, as one weight.
struct MoveWeight {
  Wide per_price;

  explicit MoveWeight(const Problem& problem, Index jobs)
      : per_price(problem.equal_prices ? 0 : jobs + 1) {}

  /// Whether sums of weights, with room for potentials, fit 64 bits.
  [[nodiscard]] bool is_narrow(const Problem& problem) const {
    return per_price * problem.total_price < unreachable<Ticks> / 64;
  }
};

}  // namespace resched::detail
