// How near to their bands a tally's loads can come, given that each is a multiple of its grain: the
// greatest common divisor of the jobs' amounts. It is exact for equal jobs that may go anywhere.
//
// A load's distance from its band is convex. So it is best to hand the grains out one by one, each
// to the machine where it adds least.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <span>
#include <vector>

#include "resched/rules/measures.hpp"

namespace resched::detail {

/// So many grains, of which each adds this much to the distance.
struct GrainRun {
  Wide added;
  Wide grains;
};

inline Ticks grain_of(const Tallies& tallies, Index tally, std::span<const Index> jobs) {
  Ticks grain = 0;
  for (const Index job : jobs) {
    grain = std::gcd(grain, tallies.amount(job, tally));
    if (grain == 1) break;
  }
  return grain;
}

/// For machines with one band, from empty to just above it.
inline void add_grain_runs(const FineBand& band, Index machines, Ticks grain,
                           std::vector<GrainRun>& runs) {
  const auto distance = [&](Ticks grains) {
    return band.below(grains * grain) + band.above(grains * grain);
  };
  const Ticks up_to_low = static_cast<Ticks>(band.low >> FineBand::bits) / grain;
  const Ticks up_to_high = band.ceiling() / grain;
  // The distance is linear between these.
  std::array<Ticks, 4> corners{up_to_low, up_to_low + 1, up_to_high, up_to_high + 1};
  std::sort(corners.begin(), corners.end());
  Ticks held = 0;
  for (const Ticks corner : corners) {
    if (corner > held)
      runs.push_back({distance(held + 1) - distance(held), Wide{corner - held} * machines});
    held = corner;
  }
}

/// In the parts of a FineBand. `jobs` are the tally's.
inline Wide least_distance_of_whole_loads(const Tallies& tallies, Index tally,
                                          std::span<const Index> jobs) {
  const Ticks grain = grain_of(tallies, tally, jobs);
  if (grain == 0) return 0;
  Wide grains_left = tallies[tally].total / grain;
  std::vector<GrainRun> runs{{Wide{grain} << FineBand::bits, grains_left}};  // Above every band.
  const std::vector<Shares::Class>& classes = tallies.shares_of(tally).classes;
  for (Index kind = 0; kind < count_of(classes); ++kind)
    add_grain_runs(tallies.band_of_class(tally, kind), classes[kind].machines, grain, runs);
  std::sort(runs.begin(), runs.end(),
            [](const GrainRun& left, const GrainRun& right) { return left.added < right.added; });
  Wide distance = tallies[tally].idle;
  for (const GrainRun& run : runs) {
    const Wide taken = std::min(grains_left, run.grains);
    distance += taken * run.added;
    grains_left -= taken;
  }
  return distance;
}

}  // namespace resched::detail
