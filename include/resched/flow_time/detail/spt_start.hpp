// BT 2.4 in linear time. From an SPT schedule, with at least as many machines added as there were,
// each new round holds a whole old one; with a multiple of the survivors removed, each new round
// lies within an old one. Either way no tie needs a search.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

/// The jobs by their round from last in the present schedule; nothing unless that is SPT.
inline std::optional<std::vector<Index>> present_rounds(const Problem& problem, Index removed) {
  std::vector<Index> counts(problem.machines + removed + 1);
  std::vector<Index> round(problem.jobs);
  std::vector<Index> start(problem.jobs + 1);
  for (Index job = 0; job < problem.jobs; ++job) {
    round[job] = counts[problem.home[job] + removed + 1]++;
    ++start[round[job] + 1];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Index> order(problem.jobs);
  for (Index job = 0; job < problem.jobs; ++job) order[start[round[job]]++] = job;
  const bool is_spt = std::is_sorted(order.begin(), order.end(), [&](Index left, Index right) {
    return problem.home_work[left] > problem.home_work[right];
  });
  return is_spt ? std::optional(order) : std::nullopt;
}

/// An optimal schedule if one of the special cases applies and its count of moves is proven least.
inline std::optional<Assignment> from_spt_start(const Problem& problem) {
  if (!problem.equal_prices || !problem.same_pace() || problem.rounding.paces ||
      problem.home_work.back() == 0)
    return std::nullopt;
  std::vector<char> used(problem.machines);
  Index removed = 0;
  for (const Index home : problem.home) {
    if (home == no_home) return std::nullopt;
    if (home >= 0) used[home] = 1;
    removed = std::max(removed, no_home - home);
  }
  const auto old = static_cast<Index>(std::count(used.begin(), used.end(), 1));
  if (removed > 0 ? removed % problem.machines != 0 : 2 * old > problem.machines)
    return std::nullopt;
  const std::optional<std::vector<Index>> order = present_rounds(problem, removed);
  if (!order) return std::nullopt;

  Assignment assignment(problem.jobs, -1);
  Index stayers = 0;
  Index most_stayers = 0;
  for (Index begin = 0; begin < problem.jobs; begin += problem.machines) {
    const Index end = std::min(problem.jobs, begin + problem.machines);
    std::fill(used.begin(), used.end(), 0);
    for (Index rank = begin; rank < end; ++rank) {
      const Index home = problem.home[(*order)[rank]];
      if (home < 0 || std::exchange(used[home], 1) != 0) continue;
      assignment[(*order)[rank]] = home;
      ++stayers;
    }
    for (Index rank = begin, machine = 0; rank < end; ++rank) {
      if (assignment[(*order)[rank]] >= 0) continue;
      while (used[machine] != 0) ++machine;
      assignment[(*order)[rank]] = machine++;
    }
    most_stayers += std::min(old, end - begin);
  }
  return stayers == std::min(most_stayers, problem.jobs - problem.forced_moves)
             ? std::optional(assignment)
             : std::nullopt;
}

}  // namespace resched::detail
