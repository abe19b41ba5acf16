// The jobs that may either stay on their machine or leave it, as that machine's VectorCover.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/placement/knapsack/vector_cover.hpp"

namespace resched::detail {

/// By machine.
inline Lists sheddable_jobs(const Problem& problem) {
  Lists homes;
  for (Index job = 0; job < problem.jobs; ++job) {
    if (problem.may_stay(job) && problem.choice_count(job) > 1) homes.add(problem.home[job]);
    homes.end_list();
  }
  return homes.inverse(problem.machines);
}

/// In the dimensions from the problem's first. Nothing if the jobs are too many.
inline std::optional<VectorCover> cover_of(const Problem& problem, std::span<const Index> jobs) {
  if (count_of(jobs) > VectorCover::most_items) return std::nullopt;
  const Index first = problem.first_dimension();
  std::vector<Ticks> prices;
  std::vector<Ticks> sizes;
  for (const Index job : jobs) {
    prices.push_back(problem.leaving_price(job));
    for (Index dimension = first; dimension < problem.dimensions(); ++dimension)
      sizes.push_back(problem.size(job, problem.home[job], dimension));
  }
  return VectorCover(problem.dimensions() - first, std::move(prices), std::move(sizes));
}

}  // namespace resched::detail
