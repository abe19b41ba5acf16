// The trade between cost and value.
#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <vector>

#include "resched/flow_time/solve.hpp"
#include "resched/makespan/solve.hpp"
#include "resched/model/frontier.hpp"

namespace resched::detail {

/// Solves one problem for many budgets. What one solve proves carries over to the others.
class FrontierSearch {
 public:
  static constexpr Index complete_jobs = 10;

  FrontierSearch(Search base, int points) : base_(std::move(base)), points_(points) {}

  /// Gives a finished search for each efficient point, by rising cost.
  std::vector<Search> run() {
    const Problem& problem = base_.problem;
    const bool small = problem.jobs <= complete_jobs;
    found_.push_back({cheapest_assignment(problem), {}});
    found_.back().score = score_of(problem, base_.objective, found_.back().assignment);
    if (problem.jobs == 0) return efficient();
    if (base_.objective == Objective::flow_time && problem.restartable.empty() &&
        problem.total_price > 0 && PooledLadder::applies(problem)) {
      sweep_pooled(small);
      return efficient();
    }
    const Ticks span = solve(no_limit, small ? 1 : points_ / 4 + 1) - problem.forced_cost;
    Ticks ceiling = problem.forced_cost + span;
    for (int left = points_ - 1;
         ceiling > problem.forced_cost && (small || left > 0) && !base_.control.stopped(); --left) {
      // The steps shrink towards the least budget, where the curve is steepest.
      const Ticks room = ceiling - problem.forced_cost;
      ceiling = solve(
          ceiling - (small || room <= left ? 1 : std::min(room - left + 1, 2 * room / (left + 1))),
          small ? 1 : (base_.control.timed() ? left : points_ / 2));
    }
    return efficient();
  }

  /// Whether the points are proven to be all the efficient ones.
  static bool is_complete(const std::vector<Search>& points) {
    for (std::size_t index = 0; index < points.size(); ++index) {
      const Score score = points[index].best.value();
      const Ticks below_next =
          index + 1 < points.size() ? points[index + 1].best.value().cost - 1 : no_limit;
      if (!points[index].proven() || points[index].proof.value_bound(below_next) < score.value)
        return false;
    }
    return true;
  }

 private:
  struct Point {
    Assignment assignment;
    Score score;
  };

  /// Gives the cost of the best schedule found within the budget.
  Ticks solve(Ticks budget, int parts) {
    Search search = base_.with({.budget = budget});
    search.control = base_.control.share(std::max(1, parts));
    if (budget < no_limit) {
      for (const Point& point : found_) search.offer(point.assignment, point.score);
    }
    (base_.objective == Objective::flow_time ? run_flow_auto : run_makespan_auto)(search);
    search.offer(found_.front().assignment, found_.front().score);
    base_.proof.add(search.proof);
    base_.proof.value_at_least(search.value_bound(), budget);
    base_.proof.cost_at_least(search.proof.cost_bound(search.best.value().value),
                              search.best.value().value);
    base_.algorithm = search.algorithm;
    found_.push_back({search.assignment, search.best.value()});
    return search.best.value().cost;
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

  std::vector<Search> efficient() {
    std::sort(found_.begin(), found_.end(), [](const Point& left, const Point& right) {
      return Aim{.target = any_value}.prefers(left.score, right.score);
    });
    std::vector<Search> points;
    for (const Point& point : found_) {
      if (!points.empty() && points.back().best.value().value <= point.score.value) continue;
      points.push_back(base_.with({.budget = point.score.cost}));
      points.back().offer(point.assignment, point.score);
    }
    return points;
  }

  Search base_;
  int points_;
  std::vector<Point> found_;
};

}  // namespace resched::detail

namespace resched {

/// Up to `points` efficient plans, from the cheapest to the best; all of them for up to 10 jobs.
/// A time limit holds for the whole.
template <Scalar Time, Scalar Cost>
Frontier frontier(const Instance<Time, Cost>& instance, Objective objective, int points = 20,
                  const Options& options = {}) {
  if (points < 2) throw InvalidInput("a frontier needs at least 2 points");
  const detail::Control control(options);
  const detail::Lowered lowered = detail::lower(instance);
  Frontier result{.objective = objective, .reason = lowered.impossible};
  if (lowered.impossible.empty()) {
    std::vector<detail::Search> searches =
        detail::FrontierSearch(detail::start_search(lowered, objective, {}, control, options),
                               points)
            .run();
    result.complete = detail::FrontierSearch::is_complete(searches);
    for (detail::Search& search : searches)
      result.points.push_back(detail::conclude(instance, lowered, search));
  }
  result.seconds = control.seconds();
  return result;
}

}  // namespace resched
