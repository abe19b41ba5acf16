// A resumable search for bounds, which shares the threads of a portfolio.
//
// Two deciders take turns: patterns suit a few large jobs on each machine, and knapsacks suit jobs
// whose sizes or prices differ between machines. Each climbs towards every corner that is open.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "resched/makespan/detail/climb.hpp"
#include "resched/makespan/detail/knapsacks/decider.hpp"
#include "resched/makespan/detail/patterns/decider.hpp"

namespace resched::detail {

class Prover {
 public:
  /// Without `branches`, it only solves relaxations.
  explicit Prover(bool branches) : ropes_{Rope(branches), Rope(branches), Rope(branches)} {}

  /// False if it has nothing to try.
  bool run(Search& search, Effort effort) {
    Effort spent = 0;
    std::array<bool, turn_count> resting{};
    while (spent < effort && !search.control.stopped()) {
      const Index turn = next_turn(resting);
      if (turn < 0) break;
      const Effort step = take(turn, search);
      search.objection.reset();
      spent += step;
      resting.at(turn) = step == 0;
      now_ = std::max(now_, clocks_.at(turn));
      clocks_.at(turn) = now_ + step * dearness(search.problem, turn);
    }
    return spent > 0;
  }

 private:
  /// After the aim's two criteria: a schedule at the target that is as cheap as the rival's bound.
  static constexpr Index seeking = 2;
  static constexpr Index turn_count = 6;

  struct Rope {
    explicit Rope(bool branches) : patterns(branches), knapsacks(branches) {}

    Climb<PatternDecider> patterns;
    Climb<KnapsackDecider> knapsacks;
  };

  /// A turn gets less of the time the higher this is.
  static Effort dearness(const Problem& problem, Index turn) {
    const bool suits = places_differ(problem) == (turn % 2 == 1);
    return (suits ? 1 : 4) * (turn / 2 == second_stage ? 4 : 1);
  }

  /// The one that is furthest behind; -1 if all are resting.
  [[nodiscard]] Index next_turn(const std::array<bool, turn_count>& resting) const {
    Index next = -1;
    for (Index turn = 0; turn < turn_count; ++turn) {
      if (!resting.at(turn) && (next < 0 || clocks_.at(turn) < clocks_.at(next))) next = turn;
    }
    return next;
  }

  Effort take(Index turn, Search& search) {
    const std::optional<Summit> summit = summit_for(search, turn / 2);
    if (!summit) return 0;
    Rope& rope = ropes_.at(turn / 2);
    return turn % 2 == 0 ? rope.patterns.step(search, *summit)
                         : rope.knapsacks.step(search, *summit);
  }

  static std::optional<Summit> summit_for(const Search& search, Index purpose) {
    const Aim& aim = search.aim;
    const int stage = purpose == seeking ? first_stage : purpose;
    std::optional<Score> corner = search.open_corner(stage);
    const bool has_slack =
        search.best && aim.has_lower_rival() && search.problem.jobs <= branching_jobs;
    if (!corner || (purpose == seeking && !has_slack)) return std::nullopt;
    if (!search.best) return Summit{*corner, false, corner->cost};
    if (stage == aim.value_stage())
      return Summit{*corner, true, search.proof.value_bound(corner->cost)};
    const Ticks bound = search.proof.cost_bound(corner->value);
    if (purpose == seeking) corner->value = aim.target.value();
    return Summit{*corner, false, bound};
  }

  std::array<Rope, 3> ropes_;
  std::array<Effort, turn_count> clocks_{};
  Effort now_ = 0;
};

}  // namespace resched::detail
