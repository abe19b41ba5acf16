// Mixes two matchings of jobs to places. Their difference falls into alternating paths and cycles
// that can be switched one by one, which fills the gap between two points of the frontier.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/search/aim.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct Matching {
  Assignment machine;
  std::vector<Index> place;
  Score score;
};

/// Switches parts of `cheap` over to `dear`: within the budget, or until the target is met.
inline Assignment blend(const Problem& problem, const Aim& aim, const Matching& cheap,
                        const Matching& dear) {
  std::vector<Index> leader = indices(problem.jobs);
  const auto find = [&](Index job) {
    while (leader[job] != job) job = leader[job] = leader[leader[job]];
    return job;
  };
  std::vector<Index> changed;
  Queues occupants(problem.machines);  // By machine and place: the first job seen there.
  for (Index job = 0; job < problem.jobs; ++job) {
    if (cheap.machine[job] == dear.machine[job] && cheap.place[job] == dear.place[job]) continue;
    changed.push_back(job);
    for (const Matching* side : {&cheap, &dear}) {
      std::vector<Index>& occupant = occupants[side->machine[job]];
      const Index place = side->place[job];
      if (place >= count_of(occupant)) occupant.resize(place + 1, -1);
      if (occupant[place] < 0) occupant[place] = job;
      leader[find(occupant[place])] = find(job);
    }
  }
  Array<Score> parts(problem.jobs);  // By leader.
  std::vector<Index> order;
  for (const Index job : changed) {
    const auto flow = [&](const Matching& side) {
      return Wide{side.place[job]} * problem.duration(job, side.machine[job]) +
             problem.ready[side.machine[job]];
    };
    if (find(job) == job) order.push_back(job);
    Score& part = parts[find(job)];
    part.value += flow(dear) - flow(cheap);
    part.cost += problem.price(job, dear.machine[job]) - problem.price(job, cheap.machine[job]);
  }
  sort_by(order, [&](Index left, Index right) { return parts[left].cost > parts[right].cost; });
  std::vector<char> switched(problem.jobs, aim.target ? 1 : 0);
  Score score = aim.target ? dear.score : cheap.score;
  const int sign = aim.target ? -1 : 1;
  for (const Index part : order) {
    const Score& change = parts[part];
    const Score next{score.value + sign * change.value, score.cost + sign * change.cost, 0};
    if (!aim.admits(next) || !aim.prefers(next, score)) continue;
    score = next;
    switched[part] = aim.target ? 0 : 1;
  }
  Assignment mixed = cheap.machine;
  for (const Index job : changed) {
    if (switched[find(job)] != 0) mixed[job] = dear.machine[job];
  }
  return mixed;
}

}  // namespace resched::detail
