// Shmoys and Tardos's rounding (Mo Theorem 2.1). Each machine pours its fractions, longest job
// first, into slots that hold one job in all. The fractions then match jobs to slots, so a whole
// matching exists that costs no more, and it adds at most one split job to any machine's load.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "resched/graph/sparse_matching.hpp"
#include "resched/makespan/unrelated/detail/assignment_lp.hpp"

namespace resched::detail {

/// Keeps the total price from rising, or with `by_time` the total load.
inline std::optional<Assignment> round_in_slots(const Problem& problem,
                                                const std::vector<Fraction>& fractions,
                                                bool by_time = false) {
  std::vector<Index> parts(problem.jobs);
  for (const Fraction& fraction : fractions) ++parts[fraction.job];
  Assignment assignment(problem.jobs, -1);
  std::vector<Fraction> split;
  std::vector<Index> split_jobs;
  std::vector<Index> number(problem.jobs, -1);
  for (const Fraction& fraction : fractions) {
    assignment[fraction.job] = fraction.machine;
    if (parts[fraction.job] == 1) continue;
    split.push_back(fraction);
    if (number[fraction.job] >= 0) continue;
    number[fraction.job] = count_of(split_jobs);
    split_jobs.push_back(fraction.job);
  }
  const auto key = [&](const Fraction& fraction) {
    return std::tuple(fraction.machine, -problem.work(fraction.job, fraction.machine),
                      fraction.job);
  };
  std::sort(split.begin(), split.end(),
            [&](const Fraction& left, const Fraction& right) { return key(left) < key(right); });
  constexpr double dust = 1e-9;
  std::vector<Index> owner;
  std::vector<MatchingEdge> edges;
  double room = 0;
  for (const Fraction& fraction : split) {
    const Index job = fraction.job;
    const Wide cost = by_time ? problem.duration(job, fraction.machine)
                              : Wide{problem.price(job, fraction.machine)} * (problem.jobs + 1) +
                                    (problem.moves(job, fraction.machine) ? 1 : 0);
    double left = fraction.amount;
    while (left >= dust) {
      if (room < dust || owner.back() != fraction.machine) {
        owner.push_back(fraction.machine);
        room = 1;
      }
      edges.push_back({number[job], count_of(owner) - 1, cost});
      left -= std::exchange(room, std::max(0.0, room - left));
    }
  }
  const std::optional<std::vector<MatchingEdge>> matching =
      match_all(count_of(split_jobs), count_of(owner), edges);
  if (!matching || std::find(parts.begin(), parts.end(), 0) != parts.end()) return std::nullopt;
  for (const MatchingEdge& edge : *matching) assignment[split_jobs[edge.left]] = owner[edge.right];
  return assignment;
}

}  // namespace resched::detail
