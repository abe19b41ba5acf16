// A finite set of places: on each machine, somewhat more than the optimum is likely to use.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/flow_time/detail/pool/ways.hpp"
#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

/// The least work of each job that needs a place, longest first.
inline std::vector<Ticks> least_works(const Problem& problem, const Ways& ways) {
  std::vector<Ticks> works;
  reserve_large(works, problem.jobs);
  for (Index job = 0; job < problem.jobs; ++job) {
    Ticks least = no_limit;
    for (const Way& way : ways.of(job)) least = std::min(least, way.work);
    if (least != no_limit) works.push_back(least);
  }
  sort_descending(works);
  return works;
}

/// How many places to set out on each machine: one for every direct way to it, and its share of
/// all the jobs if those were a fluid that the open machines work off shortest first.
inline std::vector<Index> likely_depths(const Problem& problem, const Ways& ways,
                                        const std::vector<Ticks>& works) {
  // Room for what the fluid misjudges. Too little means solving again, and too much only memory.
  constexpr double margin = 1.1;
  constexpr Index extra_places = 3;
  std::vector<Index> late = problem.open;
  sort_by(late,
          [&](Index left, Index right) { return problem.ready[left] > problem.ready[right]; });
  std::vector<double> joined(problem.machines, HUGE_VAL);
  double clock = late.empty() ? 0 : static_cast<double>(problem.ready[late.back()]);
  double speed = 0;
  double share = 0;  // Of a machine of pace 1 that is there from the start.
  for (Index rank = count_of(works) - 1; rank >= 0 && !problem.open.empty(); --rank) {
    for (; !late.empty() && static_cast<double>(problem.ready[late.back()]) <= clock;
         late.pop_back()) {
      joined[late.back()] = share;
      speed += 1 / static_cast<double>(problem.pace[late.back()]);
    }
    clock += static_cast<double>(works[rank]) / speed;
    share += 1 / speed;
  }
  std::vector<Index> depths(problem.machines, extra_places);
  for (const Index machine : problem.open) {
    const double jobs = (share - joined[machine]) / static_cast<double>(problem.pace[machine]);
    depths[machine] += static_cast<Index>(margin * std::max(jobs, 0.0));
  }
  for (Index job = 0; job < problem.jobs; ++job) {
    for (const Way& way : ways.of(job)) {
      if (way.machine != the_pool) ++depths[way.machine];
    }
  }
  for (Index& depth : depths) depth = std::min(depth, count_of(works) + 1);
  return depths;
}

struct Seat {
  Index job;
  Index place;
};

/// Places are numbered machine by machine, from each one's last; rounds from the lightest.
struct PlaceLayout {
  std::vector<Index> first_place{0};  ///< By machine, and the end.
  std::vector<Index> machine_of;      ///< By place.
  std::vector<Index> round_of;        ///< By place.
  std::vector<Ticks> weight;          ///< By round.
  Lists rounds;                       ///< Their places, by the time when the machine is ready.

  PlaceLayout(const Problem& problem, const std::vector<Index>& depths) {
    for (const Index depth : depths) first_place.push_back(first_place.back() + depth);
    machine_of = large_vector<Index>(places());
    round_of = large_vector<Index>(places());
    rounds = Lists(0, places());
    const std::vector<Index> by_ready = order_by(problem.machines, [&](Index left, Index right) {
      return problem.ready[left] < problem.ready[right];
    });
    // Machines of one pace share their rounds. They are known by their ranks in `by_ready`.
    Queues groups = groups_by(problem.machines, [&](Index left, Index right) {
      return problem.pace[by_ready[left]] < problem.pace[by_ready[right]];
    });
    const auto pace_of = [&](Index group) { return problem.pace[by_ready[groups[group].front()]]; };
    Heap<Ticks> next;
    for (Index group = 0; group < count_of(groups); ++group) next.push({pace_of(group), group});
    std::vector<Index> ranks;
    while (!next.empty()) {
      weight.push_back(next.top().key);
      ranks.clear();
      while (!next.empty() && next.top().key == weight.back()) {
        const Index group = next.top().index;
        const Ticks pace = pace_of(group);
        const Ticks depth = weight.back() / pace;
        ranks.insert(ranks.end(), groups[group].begin(), groups[group].end());
        std::erase_if(groups[group], [&](Index rank) { return depths[by_ready[rank]] == depth; });
        groups[group].empty() ? next.pop() : next.replace_top({weight.back() + pace, group});
      }
      if (!std::is_sorted(ranks.begin(), ranks.end())) sort_by(ranks, std::less<>());
      for (const Index rank : ranks) add_place(by_ready[rank], problem.pace[by_ready[rank]]);
      rounds.end_list();
    }
  }

  [[nodiscard]] Index places() const { return first_place.back(); }
  [[nodiscard]] Ticks weight_of(Index place) const { return weight[round_of[place]]; }

 private:
  void add_place(Index machine, Ticks pace) {
    const Index place = first_place[machine] + static_cast<Index>(weight.back() / pace) - 1;
    machine_of[place] = machine;
    round_of[place] = rounds.size();
    rounds.add(place);
  }
};

}  // namespace resched::detail
