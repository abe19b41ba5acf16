// Waves that are limited in size as well as in moves. resched.hpp leaves this header out, so that
// only its users compile it.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "resched/model/result.hpp"
#include "resched/placement/lower.hpp"
#include "resched/waves/sized_planner.hpp"

namespace resched {

namespace detail {

/// By job of singles(): its place in the result's moves, or -1.
inline std::vector<Index> moves_by_job(const Lowered& lowered, const Result& result) {
  std::vector<Index> by_id(lowered.numbering.issued(), -1);
  for (Index move = 0; move < count_of(result.moves); ++move)
    by_id.at(index_of(result.moves[move].job)) = move;
  std::vector<Index> moves;
  moves.reserve(lowered.job_ids.size());
  for (const JobId job : lowered.job_ids) moves.push_back(by_id[index_of(job)]);
  return moves;
}

/// Throws unless the result's moves start where the instance's jobs are, and end on its machines.
inline Assignment assignment_after(const Lowered& lowered, const Result& result,
                                   const std::vector<Index>& moves) {
  constexpr const char* stale = "the plan is not one of this instance, as it is now";
  if (!lowered.impossible.empty() ||
      std::ranges::count(moves, -1) + std::ssize(result.moves) != std::ssize(moves))
    throw InvalidInput(stale);
  const Assignment each = lowered.machines_in(result.schedule, "the plan");
  for (Index job = 0; job < count_of(each); ++job) {
    if (each[job] < 0 || lowered.singles().moves(job, each[job]) != (moves[job] >= 0))
      throw InvalidInput(stale);
  }
  return lowered.merge(each);
}

}  // namespace detail

/// Deals a result's moves into new waves, which keep all that its present ones do. In each, at most
/// `size` of length enters a machine, and at most that leaves it, but for a single larger move.
/// Their lengths are matched, so that they take little time in all.
///
/// The result must be that of this instance, for a goal with `waves`. One without a schedule is
/// left as it is.
template <Scalar Time, Scalar Cost>
void limit_wave_size(const Instance<Time, Cost>& instance, Result& result, const Number& size) {
  using detail::Index;
  if (size <= 0) throw InvalidInput("the size of a wave must be above 0");
  if (!result.has_schedule()) return;
  if (!result.wave_limit || result.waves.size() != result.moves.size())
    throw InvalidInput("the plan has no waves; make it with --waves");
  detail::numbering_of(instance).check(result.schedule);
  const detail::Lowered lowered =
      detail::lower_with_rules(instance, result.objective, {.waves = result.wave_limit});
  const std::vector<Index> moves = detail::moves_by_job(lowered, result);
  detail::Traffic traffic(lowered, detail::assignment_after(lowered, result, moves));
  traffic.add_berths(true);
  const auto wave_of = [&](Index transfer) {
    return result.waves[moves[traffic.movers[transfer].front()]];
  };
  const auto length_of = [&](Index job, Index machine) {
    return Number(instance.length(lowered.job_ids[job], lowered.machine_ids[machine]));
  };
  const std::vector<Index> order = detail::order_by(
      traffic.count(), [&](Index left, Index right) { return wave_of(left) < wave_of(right); });
  const std::vector<int> waves =
      detail::SizedPlanner(traffic, order, length_of, {*result.wave_limit, size}).run();
  for (Index transfer = 0; transfer < traffic.count(); ++transfer) {
    for (const Index job : traffic.movers[transfer]) result.waves[moves[job]] = waves[transfer];
  }
  result.wave_size = size;
}

}  // namespace resched
