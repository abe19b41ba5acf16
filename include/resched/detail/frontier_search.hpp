// Finds the points of a frontier.
#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/flow_time/solve.hpp"
#include "resched/makespan/solve.hpp"
#include "resched/model/frontier.hpp"

namespace resched::detail {

inline void run_auto(Search& search) {
  if (sums_times(search.objective)) {
    run_flow_auto(search);
  } else {
    search.objective == Objective::makespan ? run_makespan_auto(search)
                                            : run_placement_auto(search);
  }
}

inline Result conclude_point(const Lowered& lowered, Search& search) {
  spread_empty_jobs(lowered, search);
  if (sums_times(search.objective)) return conclude(lowered, search, {});
  strategy_for(search)->touch_up(lowered, search, {});
  if (!search.control.stopped()) keep_moves_local(lowered, search);
  return conclude_placement(lowered, search, {}, search.control);
}

/// Solves one problem for many budgets. What one solve proves carries over to the others.
class FrontierSearch {
 public:
  static constexpr Index complete_jobs = 10;
  /// A frontier of so few jobs is to be complete, so a point may take so many times the usual work.
  static constexpr int complete_patience = 20;

  /// `writing_seconds` of a time limit are kept for each point's answer.
  FrontierSearch(const Lowered& lowered, Search base, int points, double writing_seconds)
      : lowered_(lowered),
        base_(std::move(base)),
        whole_(base_.control),
        points_(points),
        writing_seconds_(writing_seconds) {}

  /// Gives a finished search for each efficient point, by rising cost from that of `cheapest`.
  std::vector<Search> run(Assignment cheapest) {
    const Problem& problem = base_.problem;
    const bool small = problem.jobs <= complete_jobs;
    const Score least = score_of(problem, base_.objective, cheapest);
    found_.push_back({std::move(cheapest), least});
    if (problem.jobs == 0) return efficient();
    if (base_.objective == Objective::flow_time && !problem.sequence &&
        problem.restartable.empty() && problem.total_price > 0 && PooledLadder::applies(problem)) {
      sweep_pooled(small);
      return efficient();
    }
    keep_time_to_write();
    Ticks ceiling = solve(no_limit, small ? 1 : points_ / 4 + 1);
    for (int left = points_ - 1;
         ceiling > least.cost && (small || left > 0) && !base_.control.stopped(); --left) {
      // The steps shrink towards the least budget, where the curve is steepest.
      const Ticks room = ceiling - least.cost;
      const bool takes_each =
          small || room <= left || least.value - found_.back().score.value <= left;
      ceiling = solve(ceiling - (takes_each ? 1 : std::min(room - left + 1, 2 * room / (left + 1))),
                      small ? 1 : (base_.control.timed() ? left : points_ / 2));
    }
    return efficient();
  }

 private:
  struct Point {
    Assignment assignment;
    Score score;
    Number cost{};  ///< In ticks, by the instance's own prices.
  };

  /// For the points so far, and for the next one.
  void keep_time_to_write() {
    base_.control = whole_.reserving(writing_seconds_ * (count_of(found_) + 1));
  }

  /// Gives the cost of the best schedule found within the budget.
  Ticks solve(Ticks budget, int parts) {
    Search search = base_.with({.budget = budget});
    search.control = base_.control.share(std::max(1, parts));
    if (base_.problem.jobs <= complete_jobs)
      search.control = search.control.patient(complete_patience);
    if (budget < no_limit || base_.problem.has_rules()) {
      for (const Point& point : found_) search.offer(point.assignment, point.score);
    }
    run_auto(search);
    search.offer(found_.front().assignment, found_.front().score);
    base_.proof.add(search.proof);
    base_.proof.value_at_least(search.value_bound(), budget);
    base_.proof.cost_at_least(search.proof.cost_bound(search.best.value().value),
                              search.best.value().value);
    base_.algorithm = search.algorithm;
    base_.efficient = search.efficient;
    if (search.true_optimum) add_true_optimum(search);
    found_.push_back({search.assignment, search.best.value()});
    keep_time_to_write();
    return search.best.value().cost;
  }

  void add_true_optimum(const Search& search) {
    if (std::exchange(base_.true_optimum, search.true_optimum)) return;
    found_.push_back(
        {*search.true_optimum, score_of(base_.problem, base_.objective, *search.true_optimum)});
  }

  /// One run gives every point. If they are too many, it keeps ever fewer, evenly spaced.
  void sweep_pooled(bool small) {
    base_.algorithm = Algorithm::new_machines;
    base_.proof.value_at_least(spt_bound(base_.problem));
    PooledLadder ladder(base_.problem);
    found_.clear();
    Index stride = 1;
    Wide before = any_value;
    for (Index step = 0;; ++step) {
      const Score score = ladder.score();
      Assignment assignment = ladder.assignment();
      keep_time_to_write();
      const bool stopped = base_.control.stopped();
      const bool last = stopped || !ladder.grow();
      if (!small && !last && step % stride == 0 && count_of(found_) + 1 >= points_) {
        for (std::size_t index = 1; index < found_.size(); ++index)
          found_.erase(found_.begin() + static_cast<std::ptrdiff_t>(index));
        stride *= 2;
      }
      if (last || (step % stride == 0 && (small || count_of(found_) + 1 < points_))) {
        found_.push_back({std::move(assignment), score});
        base_.proof.value_at_least(
            score.value, stopped ? score.cost : (last ? no_limit : ladder.score().cost - 1));
        base_.proof.value_at_least(before, score.cost - 1);
      }
      before = score.value;
      if (last) return;
    }
  }

  /// Whether the dearer point gains enough on the cheaper one to be worth listing.
  [[nodiscard]] bool gains(const Search& cheaper, const Search& dearer) const {
    const Score before = cheaper.best.value();
    const Wide value = dearer.best.value().value;
    if (!has_real_gain(lowered_, dearer, cheaper.assignment, before.value)) return false;
    if (sums_times(base_.objective) || base_.problem.sequence || dearer.proven()) return true;
    const bool present = before.moves == 0 && base_.problem.all_may_stay();
    return before.value >
           barely_above(base_.problem, value, present ? slight_gain_on_present : slight_gain);
  }

  std::vector<Search> efficient() {
    for (Point& point : found_) {
      point.cost =
          base_.problem.rounding.prices
              ? own_score(lowered_, base_.objective, point.assignment).cost / lowered_.cost_unit
              : point.score.cost;
    }
    const std::vector<Index> order = order_by(count_of(found_), [&](Index first, Index second) {
      const Point& left = found_[first];
      const Point& right = found_[second];
      return std::tie(left.cost, left.score.value, left.score.moves) <
             std::tie(right.cost, right.score.value, right.score.moves);
    });
    std::vector<Search> points;
    for (const Index index : order) {
      const Point& point = found_[index];
      Search next = base_.with({.budget = static_cast<Ticks>(point.cost.floor())});
      next.true_optimum = base_.true_optimum;
      next.offer(point.assignment, point.score);
      if (points.empty() || gains(points.back(), next)) points.push_back(std::move(next));
    }
    return points;
  }

  const Lowered& lowered_;
  Search base_;
  Control whole_;
  int points_;
  double writing_seconds_;
  std::vector<Point> found_;
};

inline void fill_frontier(const Lowered& lowered, Search base, int points, Frontier& result) {
  const Problem& problem = lowered.problem;
  // Writing an answer takes about as long as lowering did.
  const double writing_seconds = base.control.seconds();
  // Between two costs that round to the same ticks, there may be a point that was never seen.
  bool complete = !problem.rounding.prices;
  Assignment cheapest;
  if (problem.has_rules() && problem.jobs > 0) {
    const Repair repair(lowered, base, run_auto);
    if (const std::optional<Result> failure = repair.failure(std::nullopt)) {
      result.reason = failure->reason;
      result.undecided = failure->status == Status::unknown;
      return;
    }
    cheapest = repair.search().assignment;
    base.proof.add(repair.search().proof);
    complete = complete && repair.is_cheapest();
  } else {
    cheapest = cheapest_assignment(problem);
    if (problem.rounding.prices) keep_budget(lowered, lowered.forced_cost, cheapest);
  }
  std::vector<Search> searches =
      FrontierSearch(lowered, std::move(base), points, writing_seconds).run(std::move(cheapest));
  for (std::size_t index = 0; index < searches.size(); ++index) {
    const Result& point = result.points.emplace_back(conclude_point(lowered, searches[index]));
    const Ticks below_next =
        index + 1 < searches.size() ? searches[index + 1].aim.budget - 1 : no_limit;
    complete = complete && point.status == Status::optimal &&
               own_value_bound(lowered, searches[index], below_next) >= point.value;
  }
  result.complete = complete;
}

inline Frontier search_frontier(const Lowered& lowered, Objective objective, int points,
                                const Options& options, const Control& control) {
  require_lowered(Algorithm::automatic, objective, lowered);
  Frontier result{.objective = objective, .reason = lowered.impossible, .units = lowered.units};
  if (lowered.impossible.empty()) {
    const Search base = start_search(lowered, objective, {}, control, options);
    fill_frontier(lowered, base, points, result);
    result.statistics = base.ledger->parts;
  }
  result.seconds = control.seconds();
  return result;
}

}  // namespace resched::detail
