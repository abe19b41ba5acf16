// A lower bound on the imbalance, whatever moving costs, with the reason for its largest part.
//
// Each tally is taken by itself. A machine or a rack has to hold at least so much of it, and can
// hold at most so much: jobs are whole, some cannot move, and rules keep some apart. What is left
// flows freely. The strongest of those views counts, and the tallies add up.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/placement/evenness/whole_loads.hpp"
#include "resched/rules/measures.hpp"

namespace resched::detail {

/// Why a tally cannot be even.
struct BandObstacle {
  enum class Kind { none, large_job, no_whole_loads, must_hold, cannot_hold };

  Kind kind = Kind::none;
  Wide distance = 0;  ///< At least so much lies outside its bands.
  Index tally = -1;
  std::string label{};  ///< Of the place that must or cannot hold an amount; empty for a machine.
  Index machine = 0;    ///< One of that place's.
  Index machines = 0;
  Ticks amount = 0;  ///< What it must or can hold, or the large job's.
  Wide limit = 0;    ///< The end of the band that this misses.
};

class UnreachableBands {
 public:
  explicit UnreachableBands(const Problem& problem)
      : problem_(problem),
        tallies_(tallies_of(problem)),
        least_(problem.machines),
        own_(problem.machines) {
    const Lists& members = tallies_.members();
    std::vector<Wide> distances(tallies_.measures().size());
    const Divisions divisions = divisions_of(problem);
    long double heaviest = 0;
    for (Index tally = 0; tally < tallies_.count(); ++tally) {
      found_ = {};
      check_large_jobs(tally, members[tally]);
      check_machines(tally, members[tally]);
      for (const std::unique_ptr<const Division>& division : divisions) {
        if (!division->label.empty()) check_places(tally, members[tally], *division);
      }
      distances[tallies_[tally].measure] += found_.distance;
      const long double weight =
          tallies_.measure_of(tally).ticks_per_unit * static_cast<long double>(found_.distance);
      if (weight <= heaviest) continue;
      heaviest = weight;
      worst = found_;
      worst.tally = tally;
    }
    value = imbalance_value(tallies_, distances);
  }

  Ticks value = 0;
  BandObstacle worst;

 private:
  static Wide fine(Ticks amount) { return Wide{amount} << FineBand::bits; }

  void consider(const BandObstacle& obstacle) {
    if (obstacle.distance > found_.distance) found_ = obstacle;
  }

  /// Those above the highest band overshoot, and leave too little for the other machines.
  void check_large_jobs(Index tally, std::span<const Index> jobs) {
    const FineBand widest = tallies_.band_of_class(tally, 0);
    BandObstacle obstacle{.kind = BandObstacle::Kind::large_job, .limit = widest.high};
    Wide wanted = tallies_[tally].idle - fine(tallies_[tally].total);
    for (const Index job : jobs) {
      const Ticks amount = tallies_.amount(job, tally);
      if (widest.above(amount) == 0) continue;
      obstacle.distance += widest.above(amount);
      obstacle.amount = std::max(obstacle.amount, amount);
      wanted += fine(amount) - widest.low;
    }
    obstacle.distance += std::max<Wide>(0, wanted);
    consider(obstacle);
  }

  /// What one machine, or all those of a place, should hold and can hold.
  struct Holder {
    Wide low = 0;
    Wide high = 0;
    Ticks least = 0;
    Ticks most = 0;
    Index machine = -1;
    Index machines = 0;
  };

  /// Each holder takes the amount that is nearest to its band. Whatever those then miss of the
  /// total lies outside a band too.
  void check_holders(Index tally, const std::string& label, const std::vector<Holder>& holders) {
    using enum BandObstacle::Kind;
    BandObstacle obstacle{.kind = no_whole_loads, .label = label};
    Wide lowest = 0;
    Wide highest = 0;
    Wide furthest = 0;
    Wide apart = 0;
    for (const Holder& holder : holders) {
      const Wide over = std::max<Wide>(0, fine(holder.least) - holder.high);
      const Wide under = std::max<Wide>(0, holder.low - fine(holder.most));
      apart += over + under;
      lowest += std::clamp(holder.low, fine(holder.least), fine(holder.most));
      highest = std::min(fine(tallies_[tally].total),
                         highest + std::clamp(holder.high, fine(holder.least), fine(holder.most)));
      if (over + under <= furthest) continue;
      furthest = over + under;
      obstacle = {over > 0 ? must_hold : cannot_hold,
                  0,
                  tally,
                  label,
                  holder.machine,
                  holder.machines,
                  over > 0 ? holder.least : holder.most,
                  over > 0 ? holder.high : holder.low};
    }
    const Wide total = fine(tallies_[tally].total);
    // Without a holder that is outside, the excess is only that of ends that were rounded inwards.
    if (apart == 0) return;
    obstacle.distance = apart + std::max<Wide>({0, lowest - total, total - highest});
    consider(obstacle);
  }

  void check_machines(Index tally, std::span<const Index> jobs) {
    const Shares& shares = tallies_.shares_of(tally);
    const auto is_fixed = [&](Index job) { return problem_.choice_count(job) == 1; };
    if (tallies_[tally].first_band >= 0)
      consider({.kind = BandObstacle::Kind::no_whole_loads,
                .distance = least_distance_of_whole_loads(tallies_, tally, jobs)});
    if (count_of(problem_.open) == problem_.machines &&
        std::none_of(jobs.begin(), jobs.end(), is_fixed))
      return;
    Ticks free = 0;
    for (const Index job : jobs) {
      const Ticks amount = tallies_.amount(job, tally);
      (is_fixed(job) ? least_[problem_.choice(job, 0)] : free) += amount;
      if (!is_fixed(job) && problem_.may_stay(job)) own_[problem_.home[job]] += amount;
    }
    std::vector<Holder> holders;
    for (const Index machine : shares.machines) {
      const FineBand band = tallies_.band(tally, machine);
      const Ticks least = std::exchange(least_[machine], 0);
      const Ticks own = std::exchange(own_[machine], 0);
      holders.push_back({band.low, band.high, least,
                         least + (problem_.closed[machine] != 0 ? own : free), machine, 1});
    }
    check_holders(tally, "", holders);
  }

  void check_places(Index tally, std::span<const Index> jobs, const Division& division) {
    if (tallies_[tally].idle == 0 && count_of(jobs) < problem_.machines) return;
    std::vector<Holder> holders(division.places);
    for (const Index machine : tallies_.shares_of(tally).machines) {
      Holder& holder = holders[division.place_of[machine]];
      const FineBand band = tallies_.band(tally, machine);
      holder.low += band.low;
      holder.high = std::min(holder.high + band.high, fine(tallies_[tally].total));
      holder.machine = machine;
      ++holder.machines;
    }
    std::erase_if(holders, [](const Holder& holder) { return holder.machines == 0; });
    std::vector<std::pair<Index, Ticks>> amounts;
    amounts.reserve(jobs.size());
    for (const Index job : jobs) amounts.emplace_back(job, tallies_.amount(job, tally));
    const Division::Holding held = division.holding(amounts, count_of(holders));
    for (Holder& holder : holders) {
      holder.least = held.least;
      holder.most = held.most;
    }
    check_holders(tally, division.label, holders);
  }

  const Problem& problem_;
  const Tallies& tallies_;
  BandObstacle found_;        ///< For the tally at hand.
  std::vector<Ticks> least_;  ///< These two are by machine, and all 0 between tallies.
  std::vector<Ticks> own_;
};

}  // namespace resched::detail
