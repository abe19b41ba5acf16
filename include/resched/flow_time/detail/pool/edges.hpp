// The edges of the matching between jobs and places.
//
// The k-th place from last on a machine weighs k times its pace, and places of one weight form a
// round. A job that does the same work wherever it goes need not tell a round's places apart: it
// joins the round's *pool*, which fills whichever places are left. Only the other jobs, and a job
// that does better at home, have direct edges to a machine's places.
#pragma once

#include <algorithm>
#include <span>
#include <tuple>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// In the place of a machine's number.
inline constexpr Index the_pool = -1;

struct PoolEdge {
  Ticks work;
  Index machine;
  Index spot = 0;  ///< A place, or a round for the pool: the best, when that was last looked for.
};

/// Whether the job's amount in the table is the same on every machine that it may move to.
inline bool is_level(const Problem& problem, const Table& table, Index job) {
  if (!table.by_machine(job)) return true;
  Ticks seen = -1;
  for (Index number = 0; number < problem.choice_count(job); ++number) {
    const Index machine = problem.choice(job, number);
    if (machine == problem.home[job]) continue;
    if (seen >= 0 && seen != table(job, machine)) return false;
    seen = table(job, machine);
  }
  return true;
}

class PoolEdges {
 public:
  /// For the least flow time + per_cost * cost.
  explicit PoolEdges(const Problem& problem, Wide per_cost = 0)
      : problem_(problem),
        per_cost_(per_cost),
        earliest_(problem.open),
        settled_(large_vector<Index>(problem.jobs, -1)) {
    sort_by(earliest_,
            [&](Index left, Index right) { return problem.ready[left] < problem.ready[right]; });
    earliest_.resize(std::min(2, count_of(earliest_)));
    reserve_large(edges_, 2 * static_cast<std::size_t>(problem.jobs));
    reserve_large(first_, problem.jobs + 1);
    for (Index job = 0; job < problem.jobs && usable_; ++job) {
      first_.push_back(count_of(edges_));
      add_job(job);
      const bool has_edges = count_of(edges_) > first_.back();
      direct_jobs_ += has_edges && edges_.back().machine != the_pool ? 1 : 0;
    }
    first_.push_back(count_of(edges_));
  }

  /// Whether pooled places can solve the problem. If not, nothing else here may be used.
  [[nodiscard]] bool usable() const { return usable_; }
  /// Whether they are also likely to beat the ladder.
  [[nodiscard]] bool suit() const { return usable_ && spare_much(); }
  /// Whether the prices of many jobs in the pool depend on the destination.
  [[nodiscard]] bool are_priced() const {
    constexpr std::size_t many = 16;  // One in so many. Fewer are better off as arcs of a network.
    return many * priced_pairs_ > problem_.pairs;
  }
  /// How many jobs have a direct edge.
  [[nodiscard]] Index direct_jobs() const { return direct_jobs_; }
  /// The pool comes first. None for a job that is settled.
  [[nodiscard]] std::span<PoolEdge> of(Index job) {
    return {edges_.data() + first_[job], edges_.data() + first_[job + 1]};
  }
  [[nodiscard]] std::span<const PoolEdge> of(Index job) const {
    return {edges_.data() + first_[job], edges_.data() + first_[job + 1]};
  }
  /// The job must have a direct edge to the machine.
  [[nodiscard]] const PoolEdge& to(Index job, Index machine) const {
    const PoolEdge* edge = edges_.data() + first_[job];
    while (edge->machine != machine) ++edge;
    return *edge;
  }
  /// The machines of the jobs that take no time where they are best, and -1 for the others.
  [[nodiscard]] const Assignment& settled() const { return settled_; }
  /// What the edge adds to the sum besides flow time.
  [[nodiscard]] Wide toll(Index job, const PoolEdge& edge) const {
    if (per_cost_ == 0) return 0;
    return per_cost_ * (edge.machine == the_pool ? problem_.leaving_price(job)
                                                 : problem_.price(job, edge.machine));
  }

 private:
  /// With lists of more machines on average, the pool is too slow even to guide a search.
  static constexpr std::size_t short_list = 12;
  /// Each listed pair adds a place and an arc. More would take over 4 GB.
  static constexpr std::size_t most_pairs = 30'000'000;

  /// The ladder has the better start, which counts unless it has several times the arcs.
  [[nodiscard]] bool spare_much() const { return 4 * listed_pairs_ <= problem_.pairs; }

  void add_job(Index job) {
    if (problem_.least_work(job) == 0) {
      settle(job);
      return;
    }
    const Index home = problem_.home[job];
    const bool stays = problem_.may_stay(job);
    const Ticks away = problem_.leaving_work(job);
    const bool home_in_pool = stays && problem_.closed[home] == 0;
    const bool pooled = !problem_.has_list(job) && is_level(problem_, problem_.away_work, job) &&
                        away != no_limit && (!home_in_pool || problem_.home_work[job] <= away) &&
                        (per_cost_ == 0 || is_level(problem_, problem_.move_price, job));
    const Index choices = problem_.choice_count(job);
    if (pooled) {
      edges_.push_back({away, the_pool});
      const bool better =
          !home_in_pool || problem_.home_work[job] < away || toll(job, edges_.back()) > 0;
      if (stays && better) edges_.push_back({problem_.home_work[job], home});
      if (!is_level(problem_, problem_.move_price, job)) priced_pairs_ += choices;
    } else {
      problem_.for_each_choice(job, [&](Index machine) {
        edges_.push_back({problem_.work(job, machine), machine});
      });
      listed_pairs_ += choices > 1 ? choices : 0;
    }
    usable_ = listed_pairs_ <= most_pairs &&
              (spare_much() || listed_pairs_ <= short_list * problem_.jobs);
  }

  /// A job of no length delays nobody, and has no place. It must not be better off with one.
  void settle(Index job) {
    const auto rank = [&](Index machine) {
      const Ticks price = problem_.price(job, machine);
      return std::tuple(problem_.ready[machine] + per_cost_ * price,
                        problem_.work(job, machine) > 0, price, problem_.moves(job, machine));
    };
    Index& best = settled_[job];
    const auto consider = [&](Index machine) {
      if (best < 0 || rank(machine) < rank(best)) best = machine;
    };
    if (problem_.anywhere_alike(job)) {
      if (problem_.may_stay(job)) consider(problem_.home[job]);
      for (const Index machine : earliest_) consider(machine);
    } else {
      problem_.for_each_choice(job, consider);
    }
    usable_ = problem_.work(job, best) == 0;
  }

  const Problem& problem_;
  Wide per_cost_;
  std::vector<Index> earliest_;  ///< Two open machines, since one may be the job's home.
  Assignment settled_;
  Array<PoolEdge> edges_;
  std::vector<Index> first_;
  Index direct_jobs_ = 0;
  std::size_t listed_pairs_ = 0;  ///< The choices of the jobs outside the pool that have any.
  std::size_t priced_pairs_ = 0;  ///< Those of the jobs in it whose prices depend on the machine.
  bool usable_ = true;
};

}  // namespace resched::detail
