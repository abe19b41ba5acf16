#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/search/control.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct StartRung {
  Ticks duration;
  Wide price;
  Index job;  ///< -1 for a hole.
};

/// Each machine's rungs, from the top.
using LadderStart = std::vector<Array<StartRung>>;

/// The optimum if every job could run anywhere at its shortest, as holes with their exact duals.
///
/// When machines differ in little but speed and availability, very many schedules tie in flow time,
/// and prices that are merely close would tie them all into one search. The true prices follow one
/// convex curve V: the place of weight w on a machine costs V(w) - ready.
class RelaxedStart {
 public:
  /// Finds the best number of jobs for each machine, starting from those of `assignment`.
  RelaxedStart(const Problem& problem, const Assignment& assignment, const Control& control)
      : problem_(problem), start_(problem.machines) {
    std::vector<Index> counts(problem.machines);
    for (Index job = 0; job < problem.jobs; ++job) {
      const Ticks work = problem.least_work(job);
      if (work > 0) works_.push_back(work);
      work > 0 ? void(++counts[assignment[job]]) : start_[assignment[job]].push_back({0, 0, -1});
      if (work == 0) flow_time_ += problem.ready[assignment[job]];
    }
    sort_descending(works_);
    for (Index machine = 0; machine < problem.machines; ++machine) {
      for (Index place = 1; place <= counts[machine]; ++place)
        places_.push_back({Wide{place} * problem.pace[machine], machine});
    }
    std::sort(places_.begin(), places_.end());
    for (Index step = 0; step < 4 * problem.machines && !control.stopped() && shift_a_place(counts);
         ++step) {
    }
    LadderStart empty_rungs = std::exchange(start_, LadderStart(problem.machines));
    for (Index rank = 0; rank < count_of(places_); ++rank) {
      const auto [weight, machine] = places_[rank];
      start_[machine].push_back({works_[rank] * problem.pace[machine], 0, -1});
      flow_time_ += weight * works_[rank] + problem.ready[machine];
    }
    for (Index machine = 0; machine < problem.machines; ++machine)
      start_[machine].append(empty_rungs[machine]);
  }

  [[nodiscard]] Wide flow_time() const { return flow_time_; }

  /// Nothing if no such curve exists.
  std::optional<LadderStart> priced(Wide per_value) && {
    Array<Level> levels = collect_levels(per_value);
    // Up from the heaviest weight, the values of V that the rest of the curve allows.
    Ticks lighter_work = 0;
    for (Index rank = count_of(levels) - 1; rank >= 0; --rank) {
      Level& own = levels[rank];
      if (rank + 1 < count_of(levels)) {
        const Level& heavier = levels[rank + 1];
        own.least_drop = per_value * (heavier.weight - own.weight) * lighter_work;
        own.most_drop *= per_value * (heavier.weight - own.weight);
        own.low = std::max(own.low, heavier.low + own.least_drop);
        own.high = std::min(own.high, heavier.high + own.most_drop);
      }
      if (own.low > own.high) return std::nullopt;
      lighter_work = std::max(lighter_work, own.longest);
    }
    const Level* lighter = nullptr;
    for (Level& own : levels) {
      if (lighter != nullptr) {
        own.low = std::max(own.low, lighter->low - lighter->most_drop);
        own.high = std::min(own.high, lighter->low - lighter->least_drop);
      }
      own.low += (own.high - own.low) / 2;
      lighter = &own;
    }
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      for (Index place = 0;
           place < count_of(start_[machine]) && start_[machine][place].duration > 0; ++place) {
        start_[machine][place].price =
            level_of(levels, machine, place).low - per_value * problem_.ready[machine];
      }
    }
    return std::move(start_);
  }

 private:
  using Place = std::pair<Wide, Index>;  // Its weight, and its machine.

  /// The places of one weight. V falls to the next weight at a slope between the work on each side.
  struct Level {
    Wide weight;
    Wide low;
    Wide high;
    Ticks shortest = no_limit;
    Ticks longest = 0;
    Wide least_drop = 0;
    Wide most_drop = 0;
  };

  /// Closes one machine's heaviest place and opens another's next, if that lowers the flow time.
  bool shift_a_place(std::vector<Index>& counts) {
    // saving[r]: what the jobs from rank r on gain if each takes the place before its own.
    Array<Wide> saving(places_.size() + 1);
    for (Index rank = count_of(places_) - 1; rank > 0; --rank)
      saving[rank] =
          saving[rank + 1] + (places_[rank].first - places_[rank - 1].first) * works_[rank];
    const auto rank_of = [&](Index machine, Index place) {
      return static_cast<Index>(
          std::lower_bound(places_.begin(), places_.end(),
                           Place(Wide{place} * problem_.pace[machine], machine)) -
          places_.begin());
    };
    // loss[r]: what the jobs from rank r on lose if each takes the place after its own.
    Array<Wide> loss(places_.size() + 1);
    for (Index rank = count_of(places_) - 2; rank >= 0; --rank)
      loss[rank] = loss[rank + 1] + (places_[rank + 1].first - places_[rank].first) * works_[rank];
    struct Transfer {
      Wide change = 0;
      Index from = 0;
      Index to = 0;
    };
    Transfer best;
    for (Index from = 0; from < problem_.machines; ++from) {
      const Index closed = rank_of(from, counts[from]);
      for (Index to = 0; counts[from] > 0 && to < problem_.machines; ++to) {
        const Wide weight = Wide{counts[to] + 1} * problem_.pace[to];
        const Index opened = rank_of(to, counts[to] + 1);
        const Wide change = opened > closed
                                ? loss[closed] - loss[opened - 1] +
                                      (weight - places_[opened - 1].first) * works_[opened - 1]
                                : saving[closed + 1] - saving[opened + 1] +
                                      (weight - places_[opened].first) * works_[opened];
        const Wide total = change + problem_.ready[to] - problem_.ready[from];
        if (to != from && total < best.change) best = {total, from, to};
      }
    }
    const auto [change, from, to] = best;
    if (change == 0) return false;
    places_.erase(places_.begin() + rank_of(from, counts[from]--));
    ++counts[to];
    places_.insert(places_.begin() + rank_of(to, counts[to]),
                   {Wide{counts[to]} * problem_.pace[to], to});
    return true;
  }

  /// Places count from 0 here.
  [[nodiscard]] Level& level_of(Array<Level>& levels, Index machine, Index place) const {
    const Wide weight = Wide{place + 1} * problem_.pace[machine];
    return *std::partition_point(levels.begin(), levels.end(),
                                 [&](const Level& level) { return level.weight < weight; });
  }

  /// V is at least `ready` at a machine's used places, and at most that at its first unused one.
  [[nodiscard]] Array<Level> collect_levels(Wide per_value) const {
    Array<Place> places = places_;
    std::vector<Index> counts(problem_.machines);
    for (const Place& place : places_) ++counts[place.second];
    for (Index machine = 0; machine < problem_.machines; ++machine)
      places.push_back({Wide{counts[machine] + 1} * problem_.pace[machine], machine});
    std::sort(places.begin(), places.end());
    Array<Level> levels;
    const Wide far = 4 * per_value * problem_.total_time;
    for (const Place& place : places) {
      if (levels.empty() || levels.back().weight != place.first)
        levels.push_back({place.first, -far, far});
    }
    Ticks shortest = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const Wide ready = per_value * problem_.ready[machine];
      for (Index place = 0;; ++place) {
        Level& level = level_of(levels, machine, place);
        const Ticks work = place < count_of(start_[machine])
                               ? start_[machine][place].duration / problem_.pace[machine]
                               : 0;
        if (work == 0) {
          level.high = std::min(level.high, ready);
          break;
        }
        level = {level.weight, std::max(level.low, ready), level.high,
                 std::min(level.shortest, work), std::max(level.longest, work)};
        shortest = std::max(shortest, work);
      }
    }
    for (Level& level : levels) level.most_drop = shortest = std::min(shortest, level.shortest);
    return levels;
  }

  const Problem& problem_;

  std::vector<Ticks> works_;  ///< Longest first, and so in the order of the places.
  Array<Place> places_;
  LadderStart start_;
  Wide flow_time_ = 0;
};

}  // namespace resched::detail
