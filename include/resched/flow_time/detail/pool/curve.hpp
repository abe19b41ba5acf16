// Prices for the rounds, as if every job were in the pool.
//
// A job takes the round where weight * work + price is least, and a place is used where its round's
// price exceeds the time when its machine is ready. From round to round the price falls at the rate
// of the work at the border. So the first price decides all the others, and a bisection finds the
// one that makes as many places as there are jobs.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/flow_time/detail/pool/layout.hpp"

namespace resched::detail {

/// Any prices that are convex in the weight and fall are correct to start from.
struct PriceCurve {
  Array<Wide> price;   ///< By round.
  Index favoured = 0;  ///< The machines before this one are used when the price equals their time.

  [[nodiscard]] bool uses(const Problem& problem, Index machine, Index round) const {
    return problem.ready[machine] < price[round] + (machine < favoured ? 1 : 0);
  }
};

class CurveFit {
 public:
  /// `works` runs from longest to shortest.
  CurveFit(const Problem& problem, const PlaceLayout& layout, const std::vector<Ticks>& works)
      : problem_(problem),
        layout_(layout),
        works_(works),
        earliest_(*std::min_element(problem.ready.begin(), problem.ready.end())),
        curve_{Array<Wide>(layout.weight.size())} {}

  /// By round, `shifts` adds to the number of jobs that it and the lighter ones hold.
  const PriceCurve& fit(const std::vector<Index>& shifts) {
    Wide low = Wide{earliest_} * problem_.machines;
    Wide high = (Wide{problem_.total_time} * 2 + 1) * problem_.machines;
    while (high - low > 1) {
      const Wide middle = low + (high - low) / 2;
      const Index surplus = follow(middle, shifts) + shifts.back() - count_of(works_);
      if (surplus == 0) return curve_;
      (surplus < 0 ? low : high) = middle;
    }
    follow(low, shifts);
    return curve_;
  }

 private:
  /// Gives the number of places used. `start` holds the first price and `favoured` in one number.
  Index follow(Wide start, const std::vector<Index>& shifts) {
    Wide price = start / problem_.machines;
    curve_.favoured = static_cast<Index>(start % problem_.machines);
    Index places = 0;
    Index border = 1;
    for (Index round = 0; round < layout_.rounds.size(); ++round) {
      curve_.price[round] = price;
      const std::span<const Index> own = layout_.rounds[round];
      const auto is_used = [&](Index place) {
        return curve_.uses(problem_, layout_.machine_of[place], round);
      };
      const auto end =
          is_used(own.back()) ? own.end() : std::partition_point(own.begin(), own.end(), is_used);
      places += static_cast<Index>(end - own.begin());
      if (round + 1 == layout_.rounds.size()) break;
      border = std::max(border, places + shifts[round]);
      price -= Wide{layout_.weight[round + 1] - layout_.weight[round]} * work_at(border);
      // Lower prices would use no fewer places, and only lure jobs to rounds that have none.
      price = std::max<Wide>(price, earliest_ - 1);
    }
    return places;
  }

  /// Between the works of so many jobs and the rest.
  [[nodiscard]] Ticks work_at(Index border) const {
    return border < count_of(works_) ? (works_[border - 1] + works_[border]) / 2 : works_.back();
  }

  const Problem& problem_;
  const PlaceLayout& layout_;
  const std::vector<Ticks>& works_;
  Ticks earliest_;
  PriceCurve curve_;
};

}  // namespace resched::detail
