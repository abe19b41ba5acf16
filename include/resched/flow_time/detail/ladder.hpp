// The least weighted sum of flow time, cost and moves, for any problem: BT's matching of jobs to
// places, where the k-th place from last costs k times the job's duration.
//
// Each machine is a ladder of its jobs, longest on top, with a dual price on every rung. Those
// prices are convex, so a job from elsewhere need only be tried on the two rungs around its own
// duration; every other rung is reached by the jobs there shifting one step. A shortest path thus
// scans O(nm) arcs rather than O(n^2 m).
//
// Invariant: each seated job minimises place * step + fixed + rung price, and unused rungs cost
// `floor_`. After a change of weights or of the allowed arcs, only the jobs that break it leave;
// their rungs stay as holes until shortest paths fill them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/flow_time/detail/ladder_start.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

/// More (job, machine) choices than this take over 4 GB.
inline constexpr std::size_t ladder_pair_limit = 100'000'000;

template <WeightType Weight>
class Ladder {
 public:
  /// The weighted total_time and total_price must each stay below this.
  static constexpr Weight range = unreachable<Weight> / 32;

  /// `start` is any valid assignment.
  Ladder(const Problem& problem, const LadderWeights& weights, Assignment start)
      : problem_(problem),
        weights_(weights),
        start_(std::move(start)),
        rungs_(problem.machines),
        seats_(problem.jobs) {}

  /// Seats every job optimally. False if it was stopped.
  bool solve(const Control& control) {
    if (first_.empty() && !set_up(control)) return false;
    if (changed_ && !unseat_misplaced(control)) return false;
    std::vector<Index> waiting;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (seats_[job].arc < 0) waiting.push_back(job);
    }
    // In a scattered order the holes thin out evenly, and most searches find one close by.
    Random(1).shuffle(waiting);
    // NOLINTNEXTLINE(readability-use-anyofallof): the loop does the work, and tests nothing.
    for (const Index job : waiting) {
      if (effort_ > next_check_) {
        if (control.stopped()) return false;
        next_check_ = effort_ + 100'000;
      }
      augment(job);
    }
    return true;
  }

  /// The schedule that the first solve started from.
  [[nodiscard]] const Assignment& start() const { return start_; }

  /// These two may be called after a finished solve.
  void set_cost_weight(Wide per_cost) {
    if (std::exchange(weights_.per_cost, per_cost) == per_cost) return;
    for (Index job = 0; job < problem_.jobs; ++job) {
      for (Index arc = first_[job]; arc < first_[job + 1]; ++arc) {
        if (enabled(arc)) arcs_[arc].fixed = fixed_weight(job, arcs_[arc].machine);
      }
    }
    changed_ = true;
  }
  void enable(Index job, Index arc, bool on) {
    arcs_[arc].fixed = on ? fixed_weight(job, arcs_[arc].machine) : disabled;
    changed_ = changed_ || on || seats_[job].arc == arc;
  }

  [[nodiscard]] Index first_arc(Index job) const { return first_[job]; }
  [[nodiscard]] Index machine_of_arc(Index arc) const { return arcs_[arc].machine; }
  [[nodiscard]] bool enabled(Index arc) const { return arcs_[arc].fixed != disabled; }
  /// The least that the optimum rises by if the job has to take this arc.
  Weight regret(Index job, Index arc) {
    return arc == seats_[job].arc ? 0 : entry_weight(arcs_[arc]) - paid(job);
  }
  /// From last, counting from 1.
  [[nodiscard]] Index place(Index job) const { return seats_[job].place; }
  [[nodiscard]] Effort effort() const { return effort_; }

  /// Overwrites the machines of the jobs that are seated.
  void write(Assignment& assignment) const {
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (seats_[job].arc >= 0) assignment[job] = arcs_[seats_[job].arc].machine;
    }
  }

 private:
  static constexpr Weight disabled = unreachable<Weight> / 2;
  static constexpr Index from_spare = -1;

  struct Arc {
    Weight least;  ///< A lower bound on entry_weight(), which only rises during a solve.
    Weight step;
    Weight fixed;
    Index machine;
    Index above;  ///< How many rungs held longer jobs when last looked at.
  };
  struct Rung {
    Weight step;
    Weight price;
    Weight label = unreachable<Weight>;
    Index job = -1;  ///< -1 for a hole.
    Index entrant = 0;
    Index entry_arc = 0;
  };
  struct Seat {
    Index arc = -1;
    Index place = 0;
  };
  /// A rung, or with machine -1 the spare: the one node that stands for every unused rung.
  struct Spot {
    Index machine = -1;
    Index place = 0;
  };
  struct Label {
    Weight distance;
    Spot spot;
    /// Standard libraries differ in how their heaps break ties.
    bool operator<(const Label& other) const {
      return std::tie(distance, spot.machine, spot.place) >
             std::tie(other.distance, other.spot.machine, other.spot.place);
    }
  };

  [[nodiscard]] Weight fixed_weight(Index job, Index machine) const {
    return static_cast<Weight>(weights_.per_value) * problem_.ready[machine] +
           static_cast<Weight>(weights_.per_cost) * problem_.price(job, machine) +
           (problem_.moves(job, machine) ? static_cast<Weight>(weights_.per_move) : 0);
  }
  bool set_up(const Control& control) {
    const auto per_value = static_cast<Weight>(weights_.per_value);
    if (control.stopped()) return false;
    const LadderStart start = ladder_start(problem_, weights_, control, start_);
    if (start.empty()) return false;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      for (const StartRung& rung : start[machine]) {
        rungs_[machine].push_back({.step = per_value * rung.duration,
                                   .price = static_cast<Weight>(rung.price),
                                   .job = rung.job});
        if (rung.job >= 0) seats_[rung.job].place = count_of(rungs_[machine]);
      }
    }
    std::vector<Index> first{0};
    reserve_large(arcs_, problem_.pairs);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (job % 64 == 63 && control.stopped()) return false;
      problem_.for_each_choice(job, [&](Index machine) {
        const Weight step = per_value * problem_.duration(job, machine);
        const Array<Rung>& rungs = rungs_[machine];
        if (machine == start_[job] && seats_[job].place > 0) seats_[job].arc = count_of(arcs_);
        const auto above = static_cast<Index>(
            std::partition_point(rungs.begin(), rungs.end(),
                                 [&](const Rung& rung) { return rung.step > step; }) -
            rungs.begin());
        arcs_.push_back({0, step, fixed_weight(job, machine), machine, above});
      });
      first.push_back(count_of(arcs_));
    }
    first_ = std::move(first);
    return changed_ = true;
  }
  Rung& rung(Spot spot) { return spot.machine < 0 ? spare_ : rungs_[spot.machine][spot.place - 1]; }
  [[nodiscard]] Weight weight_at(const Arc& arc, Index place) const {
    const Array<Rung>& rungs = rungs_[arc.machine];
    return place * arc.step + arc.fixed +
           (place <= count_of(rungs) ? rungs[place - 1].price : floor_);
  }
  [[nodiscard]] Weight paid(Index job) const {
    return weight_at(arcs_[seats_[job].arc], seats_[job].place);
  }

  Index locate(Arc& arc) const {
    const Array<Rung>& rungs = rungs_[arc.machine];
    Index above = std::min(arc.above, count_of(rungs));
    while (above > 0 && rungs[above - 1].step <= arc.step) --above;
    while (above < count_of(rungs) && rungs[above].step > arc.step) ++above;
    return arc.above = above;
  }
  Weight entry_weight(Arc& arc) const {
    const Index above = locate(arc);
    return arc.least = std::min(weight_at(arc, above + 1),
                                above > 0 ? weight_at(arc, above) : unreachable<Weight>);
  }

  bool unseat_misplaced(const Control& control) {
    for (Array<Rung>& rungs : rungs_) {
      for (Rung& each : rungs) each.price -= floor_;
    }
    floor_ = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (job % 512 == 511 && control.stopped()) return false;
      Weight least = disabled;
      for (Index arc = first_[job]; arc < first_[job + 1]; ++arc) {
        arcs_[arc].least = disabled;
        if (enabled(arc)) least = std::min(least, entry_weight(arcs_[arc]));
      }
      if (seats_[job].arc < 0 || least >= paid(job)) continue;
      rung({arcs_[seats_[job].arc].machine, seats_[job].place}).job = -1;
      seats_[job].arc = -1;
    }
    effort_ += 2 * count_of(arcs_);
    changed_ = false;
    return true;
  }

  void relax(Spot spot, Weight distance, Index entrant, Index arc) {
    if (distance >= limit_) return;
    if (spot.place > count_of(rungs_[spot.machine])) spot = {};
    Rung& target = rung(spot);
    if (distance >= target.label) return;
    if (target.label == unreachable<Weight>) touched_.push_back(spot);
    target.label = distance;
    target.entrant = entrant;
    target.entry_arc = arc;
    if (spot.machine >= 0 && target.job < 0) {
      limit_ = distance;
      end_ = spot;
    } else {
      heap_.push_back({distance, spot});
      std::push_heap(heap_.begin(), heap_.end());
    }
  }

  void scan(Index job, Weight offset) {
    const Seat seat = seats_[job];
    for (Index index = first_[job]; index < first_[job + 1]; ++index) {
      Arc& arc = arcs_[index];
      if (offset + arc.least >= limit_ || arc.fixed == disabled) continue;
      const Index above = index == seat.arc ? seat.place - 1 : locate(arc);
      const Index below = index == seat.arc ? seat.place + 1 : above + 1;
      const Weight lower = weight_at(arc, below);
      const Weight upper = above > 0 ? weight_at(arc, above) : disabled;
      if (index != seat.arc) arc.least = std::min(lower, upper);
      relax({arc.machine, below}, offset + lower, job, index);
      if (above > 0) relax({arc.machine, above}, offset + upper, job, index);
    }
    effort_ += 20 + 2 * (first_[job + 1] - first_[job]);
  }

  void augment(Index source) {
    limit_ = unreachable<Weight>;
    scan(source, 0);
    while (!heap_.empty() && heap_.front().distance < limit_) {
      std::pop_heap(heap_.begin(), heap_.end());
      const Label next = heap_.back();
      heap_.pop_back();
      const Rung& reached = rung(next.spot);
      if (next.distance != reached.label) continue;
      if (next.spot.machine >= 0) {
        scan(reached.job, next.distance - paid(reached.job));
        continue;
      }
      // A machine may grow only if another gives up its lowest rung.
      for (Index machine = 0; machine < problem_.machines; ++machine) {
        if (!rungs_[machine].empty())
          relax({machine, count_of(rungs_[machine])},
                next.distance + rungs_[machine].back().price - floor_, from_spare, 0);
      }
    }
    heap_.clear();
    for (const Spot spot : touched_) {
      Rung& reached = rung(spot);
      (spot.machine < 0 ? floor_ : reached.price) += std::max<Weight>(0, limit_ - reached.label);
      reached.label = unreachable<Weight>;
    }
    touched_.clear();
    shift_along_path();
  }

  void shift_along_path() {
    for (Spot spot = end_;;) {
      const Index job = rung(spot).entrant;
      const Index arc = rung(spot).entry_arc;
      if (job == from_spare) {
        rungs_[spot.machine].pop_back();
        spot = {};
        continue;
      }
      if (spot.machine < 0) {
        Array<Rung>& rungs = rungs_[arcs_[arc].machine];
        rungs.push_back({.step = 0, .price = floor_});
        spot = {arcs_[arc].machine, count_of(rungs)};
      }
      rung(spot).job = job;
      rung(spot).step = arcs_[arc].step;
      const Seat left = std::exchange(seats_[job], {arc, spot.place});
      if (left.arc < 0) return;
      spot = {arcs_[left.arc].machine, left.place};
    }
  }

  const Problem& problem_;
  LadderWeights weights_;
  Assignment start_;
  std::vector<Index> first_;
  Array<Arc> arcs_;
  std::vector<Array<Rung>> rungs_;
  Array<Seat> seats_;
  Rung spare_{.step = 0, .price = 0};
  Weight floor_ = 0;

  Weight limit_ = 0;
  Array<Label> heap_;
  Array<Spot> touched_;
  Spot end_;
  Effort effort_ = 0;
  Effort next_check_ = 100'000;
  bool changed_ = false;
};

/// Weights under which the ladder orders by flow time, then cost, then moves. When all three do
/// not fit 128 bits, the moves are left out.
inline LadderWeights lexicographic_weights(const Problem& problem) {
  const Wide moves = problem.equal_prices && problem.total_price > 0 ? 0 : problem.jobs;
  const Wide per_value = Wide{problem.total_price + 1} * (moves + 1);
  if (per_value >= Ladder<Wide>::range / (problem.total_time + 1))
    return {problem.total_price + 1, 1, 0};
  return {per_value, moves + 1, moves > 0 ? 1 : 0};
}

inline bool fits_narrow(const Problem& problem, const LadderWeights& weights) {
  return weights.per_value < Ladder<Ticks>::range / (problem.total_time + 1);
}

}  // namespace resched::detail
