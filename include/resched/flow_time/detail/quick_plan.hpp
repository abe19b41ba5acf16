// A good flow-time plan in about the time of a sort, for a search that may be cut short.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/search/list_scheduler.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

/// The best value, where rounds hold. In each block, jobs stay while their machine has a place.
inline Assignment fill_rounds(const Problem& problem) {
  const RoundPlan plan(problem);
  Assignment assignment = problem.home;
  std::vector<Index> vacant(problem.machines);
  std::vector<Index> waiting;
  for (Index block = 0; block + 1 < count_of(plan.blocks); ++block) {
    const Index begin = plan.blocks[block];
    for (Index place = begin; place < plan.blocks[block + 1]; ++place) ++vacant[plan.places[place]];
    for (Index job = begin; job < plan.jobs_end(block); ++job) {
      const Index home = problem.home[job];
      if (home >= 0 && vacant[home] > 0) {
        --vacant[home];
      } else {
        waiting.push_back(job);
      }
    }
    for (Index place = begin; !waiting.empty(); ++place) {
      const Index machine = plan.places[place];
      if (vacant[machine] == 0) continue;
      --vacant[machine];
      assignment[waiting.back()] = machine;
      waiting.pop_back();
    }
  }
  for (Index job = plan.jobs; job < problem.jobs; ++job)
    assignment[job] = std::max(problem.home[job], 0);
  return assignment;
}

/// The moves towards `best` that even out the machines' numbers of jobs, as far as the budget goes.
/// They are taken at even steps, so that each length has its share of them.
inline Assignment part_way(const Problem& problem, const Assignment& best, Ticks budget) {
  Assignment assignment = cheapest_assignment(problem);
  std::vector<Index> surplus(problem.machines);
  for (Index job = 0; job < problem.jobs; ++job) {
    ++surplus[assignment[job]];
    --surplus[best[job]];
  }
  const auto evens_out = [&](Index job) {
    return surplus[assignment[job]] > 0 && surplus[best[job]] < 0;
  };
  const auto extra = [&](Index job) {
    return problem.price(job, best[job]) - problem.price(job, assignment[job]);
  };
  Ticks wanted = 1;
  for (Index job = 0; job < problem.jobs; ++job) wanted += evens_out(job) ? extra(job) : 0;
  const Ticks spare = budget - problem.forced_cost;
  Ticks seen = 0;
  Ticks spent = 0;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (!evens_out(job)) continue;
    seen += extra(job);
    if (spent + extra(job) > spare || Wide{spent} * wanted > Wide{spare} * seen) continue;
    spent += extra(job);
    --surplus[assignment[job]];
    ++surplus[best[job]];
    assignment[job] = best[job];
  }
  return assignment;
}

inline void offer_quick_plan(Search& search) {
  const Problem& problem = search.problem;
  const Assignment best =
      has_rounds(problem) ? fill_rounds(problem) : place_shortest_first(problem);
  const Score score = score_of(problem, Objective::flow_time, best);
  search.offer(best, score);
  search.proof.value_at_least(spt_bound(problem));
  if (score.cost > search.aim.budget) search.offer(part_way(problem, best, search.aim.budget));
}

}  // namespace resched::detail
