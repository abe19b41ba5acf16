// First schedules, by repacking for a few horizons.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "resched/placement/bounds/quick.hpp"
#include "resched/placement/engines/ejections.hpp"
#include "resched/placement/engines/repack.hpp"
#include "resched/placement/state/candidate_lists.hpp"
#include "resched/search/list_scheduler.hpp"

namespace resched::detail {

struct ConstructionTuning {
  /// Horizons are tried to one part in this many. Finer ones leave less to the local search.
  Ticks precision = 8192;
  /// After a miss, the next horizon is this many times as far from the last.
  Ticks growth = 4;
};

/// An exponential search over horizons, from the bound upwards. Gives the last schedule built.
inline std::optional<Assignment> construct(Search& search, const Shedding& shedding) {
  constexpr ConstructionTuning tuning;
  const Problem& problem = search.problem;
  std::optional<Assignment> built;
  const auto reaches = [&](Ticks horizon) {
    if (search.control.stopped()) return true;
    built = Repack(problem, shedding, horizon).run(search.control);
    if (built) offer_trimmed(search, *built);
    return search.best && search.best->value <= horizon;
  };
  Ticks low = as_horizon(problem, search.aim.target.value_or(search.value_bound()));
  // With short lists, or work that depends on the machine, repacking misses every horizon by much.
  // The LP and the local search do better.
  if (search.aim.target || has_short_lists(problem) || problem.away_work.by_machine()) {
    reaches(low);
    return built;
  }
  const Ticks grain = 1 + low / tuning.precision;
  const auto best = [&] { return as_horizon(problem, search.best.value().value); };
  const auto is_open = [&] { return search.open_corner(first_stage) && !search.control.stopped(); };
  for (Ticks step = 0; low + step < best() && is_open() && !reaches(low + step);
       step = tuning.growth * step + grain)
    low += step + 1;
  while (best() - low > grain && is_open()) {
    if (const Ticks middle = low + (best() - low) / 2; !reaches(middle)) low = middle + 1;
  }
  if (search.open_corner(second_stage)) reaches(best());
  return built;
}

/// Whether limits on single loads are all that the aim asks. Where the value is a sum, that is
/// so only if any value will do.
inline bool has_only_limits(const Search& search) {
  return !search.problem.sums_value() || search.aim.target.value_or(0) >= search.problem.top_value;
}

/// The quick bounds and a constructed schedule. Without one that the aim admits, it gives
/// a start for the local search.
inline Assignment start_by_repacking(Search& search, const Shedding& shedding, Strategy& strategy) {
  Assignment start = cheapest_assignment<Packing>(search.problem);
  search.offer(start);
  prove_volume(search, strategy);
  prove_shedding(search, shedding, strategy);
  if (!has_only_limits(search)) {
    const bool has_valid = !search.best && search.attempt_breach == 0;
    return has_valid ? search.attempt : Assignment();
  }
  if (search.open_stage() < stage_count && !EjectionFinder::suffices(search.problem)) {
    run_part(search, "repacking", [&] { start = construct(search, shedding).value_or(start); });
    prove_shedding(search, shedding, strategy);
  }
  return search.best ? Assignment() : std::move(start);
}

/// Notes the cheapest of a few quick schedules that end a little above the bound. `cheapest` is
/// one more to try, and may be empty.
inline void find_alternative(Search& search, const Shedding& shedding, const Assignment& cheapest) {
  const Wide bound = search.value_bound();
  const Wide scale = search.aim.scale > 0 ? search.aim.scale : bound;
  const Ticks horizon = as_horizon(search.problem, bound + scale * alternative_percent / 100);
  if (!search.best || horizon <= search.best->value ||
      search.best->cost == search.problem.forced_cost)
    return;
  Search near = search.with({.target = horizon});
  near.observer = nullptr;
  if (!search.problem.sums_value()) construct(near, shedding);
  offer_trimmed(near, search.assignment);
  if (!cheapest.empty()) near.offer(cheapest);
  search.cheaper = std::move(near.assignment);
}

}  // namespace resched::detail
