// The least flow time at the least cost, for every field of the model (BT Algorithm 1, IT 4.2).
//
// The paper matches jobs to places on a complete n x mn graph. This finds the same matching round
// by round where SPT's rounds hold, and on pooled places where most jobs do the same work wherever
// they go. Otherwise it uses the ladder: O(nm) memory, and at worst n shortest paths of O(nm log n)
// each. Weights are exact integers of up to 128 bits.
//
// Departure: with restarts the paper's weights are only a relaxation; see detail/restarts.hpp.
#pragma once

#include <optional>
#include <utility>

#include "resched/flow_time/detail/ladder.hpp"
#include "resched/flow_time/detail/pool/solve.hpp"
#include "resched/flow_time/detail/priced_rounds.hpp"
#include "resched/flow_time/detail/restarts.hpp"
#include "resched/flow_time/rounds.hpp"

namespace resched::detail {

/// With prices by destination too, which `rounds` itself refuses and so need not compile.
inline void solve_by_any_rounds(Search& search) {
  search.problem.move_price.by_machine()
      ? solve_by_rounds<PricedRounds<Ticks>, PricedRounds<Wide>>(search)
      : solve_by_rounds<HubRounds<Ticks>, HubRounds<Wide>>(search);
}

/// Rounding breaks ties in value. This solves again with each tick of cost worth more than any tie
/// can seem to gain, which finds the cheapest of them and proves it so.
inline void cheapest_of_ties(Search& search) {
  const Problem& problem = search.problem;
  const Score best = search.best.value();
  const Wide slack = search.slack(best.value);
  if (slack == 0 || best.cost == problem.forced_cost || problem.rounding.prices ||
      slack > tick_range / 4 || !search.slack_is_a_tie(best.value))
    return;
  const LadderWeights weights{.per_value = 1, .per_cost = 2 * slack + 1};
  if (weights.per_cost * problem.total_price >= Ladder<Wide>::range) return;
  Assignment assignment = search.assignment;
  if (PoolEdges edges(problem, weights.per_cost); edges.suit()) {
    const Pool pool(problem, edges, search.control);
    if (!pool.solved()) return;
    assignment = pool.any_best();
  } else {
    if (problem.pairs > ladder_pair_limit) return;
    Ladder<Wide> ladder(problem, weights, assignment);
    if (!ladder.solve(search.control)) return;
    ladder.write(assignment);
  }
  const Score found = score_of(problem, Objective::flow_time, assignment);
  search.proof.add(
      {weights.per_value, weights.per_cost, found.value + weights.per_cost * found.cost});
  if (found.value <= best.value + slack && found.cost < best.cost)
    search.take(std::move(assignment));
}

/// Takes the schedule of an exact method, which is the optimum unless the method was stopped.
inline void offer_matching(Search& search, const Assignment& assignment, bool optimal) {
  search.offer(assignment);
  if (!optimal) {
    search.proof.value_at_least(spt_bound(search.problem));
    return;
  }
  search.close_all();
  if (search.outermost) cheapest_of_ties(search);
}

template <WeightType Weight>
void solve_on_ladder(Search& search, const LadderWeights& weights) {
  Ladder<Weight> ladder(search.problem, weights, cheapest_assignment(search.problem));
  const bool optimal = ladder.solve(search.control);
  Assignment assignment = ladder.start();
  if (optimal) ladder.write(assignment);
  offer_matching(search, assignment, optimal);
}

/// Chooses among rounds, pooled places and the ladder. That builds the pool's edges, so it is done
/// once for a problem.
class MatchingSolver {
 public:
  explicit MatchingSolver(const Problem& problem) : problem_(problem) {
    if (has_rounds(problem)) return;
    edges_.emplace(problem);
    needs_ladder_ = !edges_->suit();
    if (needs_ladder_) edges_.reset();
  }

  [[nodiscard]] bool needs_ladder() const { return needs_ladder_; }
  /// Whether it takes only a few times as long as lowering.
  [[nodiscard]] bool is_quick() const {
    constexpr Index jobs_per_direct_job = 16;
    if (!edges_) return !needs_ladder_;
    return !edges_->are_priced() && edges_->direct_jobs() <= problem_.jobs / jobs_per_direct_job;
  }

  /// Needs an aim without limits, and takes durations at face value.
  void solve(Search& search) {
    if (needs_ladder_) {
      solve_by_ladder(search);
    } else if (edges_) {
      const Pool pool(problem_, *edges_, search.control);
      const std::optional<Assignment> cheapest = pool.cheapest_best(search.control);
      offer_matching(search, cheapest ? *cheapest : pool.any_best(), cheapest.has_value());
    } else {
      solve_by_any_rounds(search);
    }
  }

 private:
  void solve_by_ladder(Search& search) const {
    search.require(
        problem_.pairs <= ladder_pair_limit,
        "at most 10^8 choices of a job and a machine, unless most jobs may go anywhere alike",
        Algorithm::local_search);
    const LadderWeights weights = lexicographic_weights(problem_);
    if (fits_narrow(problem_, weights)) {
      solve_on_ladder<Ticks>(search, weights);
    } else {
      solve_on_ladder<Wide>(search, weights);
    }
  }

  const Problem& problem_;
  std::optional<PoolEdges> edges_;
  bool needs_ladder_ = false;
};

inline void solve_by_matching(Search& search) { MatchingSolver(search.problem).solve(search); }

/// As cheapest_of_ties(), where a tie may lie in another choice of the jobs that restart.
inline void cheapest_of_restart_ties(Search& search) {
  constexpr int thrift = 16;
  const Score best = search.best.value();
  const Wide slack = search.slack(best.value);
  if (slack == 0 || best.cost == search.problem.forced_cost || !search.slack_is_a_tie(best.value))
    return;
  Search ties = search.with({.target = best.value + slack});
  ties.observer = nullptr;
  ties.control = search.control.brief(thrift);
  with_restarts(ties, [](Search& branch) {
    Search unlimited = branch.with({});
    unlimited.outermost = true;
    solve_by_matching(unlimited);
    branch.absorb(unlimited);
  });
  if (ties.best.value().cost < best.cost) search.take(std::move(ties.assignment));
}

inline void run_matching(Search& search) {
  with_restarts(search, solve_by_matching);
  if (search.outermost && search.best && !search.aim.epsilon && !search.problem.restartable.empty())
    cheapest_of_restart_ties(search);
}

/// Solves without the aim's limits, for the bounds and the schedule that this gives.
inline Search unlimited_optimum(Search& search, MatchingSolver* chosen = nullptr) {
  Search unlimited = search.with({});
  unlimited.observer = nullptr;
  if (chosen != nullptr && search.problem.restartable.empty()) {
    chosen->solve(unlimited);
  } else {
    with_restarts(unlimited, solve_by_matching);
  }
  search.absorb(unlimited);
  if (search.best == unlimited.best) search.fewest_moves = unlimited.fewest_moves;
  return unlimited;
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result matching(const Instance<Time, Cost>& instance, const Goal& goal = {},
                const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::matching, goal, options,
                                   detail::linked<detail::run_matching>());
}

}  // namespace resched::flow_time
