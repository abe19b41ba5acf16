// SPT's rounds. The k-th place from last on a machine weighs k times its pace, and a schedule has
// the least flow time exactly when longer jobs take lighter places. Places of equal weight form a
// round, and job number r belongs to the round of place number r, up to ties in length.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <map>
#include <queue>
#include <utility>
#include <vector>

#include "resched/model/detail/score.hpp"

namespace resched::detail {

/// Calls visit(weight, machines) for each round, lightest first, until there are `places` places.
template <std::totally_ordered Weight,
          std::invocable<const Weight&, const std::vector<Index>&> Visit>
void for_each_round(const std::vector<Weight>& paces, Index places, const Visit& visit) {
  std::map<Weight, std::vector<Index>> by_pace;
  for (Index machine = 0; machine < count_of(paces); ++machine)
    by_pace[paces[machine]].push_back(machine);
  std::priority_queue<std::pair<Weight, Weight>, std::vector<std::pair<Weight, Weight>>,
                      std::greater<>>
      next;
  for (const auto& [pace, machines] : by_pace) next.emplace(pace, pace);
  std::vector<Index> round;
  for (Index made = 0; made < places; made += count_of(round)) {
    const Weight weight = next.top().first;
    round.clear();
    while (next.top().first == weight) {
      const Weight pace = next.top().second;
      next.pop();
      next.emplace(weight + pace, pace);
      const std::vector<Index>& machines = by_pace[pace];
      round.insert(round.end(), machines.begin(), machines.end());
    }
    visit(weight, round);
  }
}

inline std::vector<Wide> wide_paces(const Problem& problem) {
  return {problem.pace.begin(), problem.pace.end()};
}

/// The flow time if every job could run anywhere, at its shortest and without waiting.
inline Wide spt_bound(const Problem& problem) {
  std::vector<Ticks> works(problem.jobs);
  for (Index job = 0; job < problem.jobs; ++job) works[job] = problem.least_work(job);
  if (!std::is_sorted(works.rbegin(), works.rend())) std::sort(works.rbegin(), works.rend());
  Wide flow = Wide{problem.jobs} * *std::min_element(problem.ready.begin(), problem.ready.end());
  Index job = 0;
  for_each_round(
      wide_paces(problem), problem.jobs, [&](Wide weight, const std::vector<Index>& round) {
        for (const Index end = std::min(problem.jobs, job + count_of(round)); job < end; ++job)
          flow += weight * works[job];
      });
  return flow;
}

/// Whether the optimal schedules are exactly those that keep the rounds.
inline bool has_rounds(const Problem& problem) {
  return !problem.restricted() && problem.same_ready() && order_is_common(problem);
}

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
    const auto add_round = [&](const auto& /*weight*/, const std::vector<Index>& round) {
      const Index begin = count_of(places);
      places.insert(places.end(), round.begin(), round.end());
      if (begin > 0 && count_of(places) <= jobs &&
          length[blocks.back()] == length[places.size() - 1])
        return;
      if (begin == 0 || length[begin - 1] != length[begin]) chains.push_back(count_of(blocks));
      blocks.push_back(begin);
    };
    if (problem.rounding.paces && problem.rounding.keeps_rounds) {
      // Rounded paces would split a round, and jobs would move for a gain that does not exist.
      std::vector<Number> paces;
      for (const Number& speed : problem.rounding.speeds)
        paces.push_back((Number(1) / speed).reduced());
      for_each_round(paces, jobs, add_round);
    } else {
      for_each_round(wide_paces(problem), jobs, add_round);
    }
    chains.push_back(count_of(blocks));
    blocks.push_back(count_of(places));
  }

  [[nodiscard]] Index jobs_end(Index block) const { return std::min(jobs, blocks[block + 1]); }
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
