// Makespan where jobs have releases.
//
// A machine ends soonest if it runs its jobs in the order of their releases, so only the assignment
// is searched. List scheduling gives a first plan. Bisection on the makespan then tries greedy
// plans that leave jobs at home, and a tree search proves small problems. The bound is that the
// work released from any moment on must be done after that moment.
#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/lowering/makespan_objective.hpp"
#include "resched/search/tree_search.hpp"

namespace resched::detail {

/// The jobs by release, and what those from each place in that order on need at least.
struct ReleaseLayout {
  std::vector<Index> order;
  std::vector<Score> rest;  ///< The value is their work.

  explicit ReleaseLayout(const Problem& problem)
      : order(release_order(problem)), rest(problem.jobs + 1) {
    for (Index place = problem.jobs - 1; place >= 0; --place) {
      const Index job = order[place];
      const bool must_move = problem.home[job] != no_home && !problem.may_stay(job);
      rest[place] = {rest[place + 1].value + problem.least_work(job),
                     rest[place + 1].cost + problem.least_price(job),
                     rest[place + 1].moves + (must_move ? 1 : 0)};
    }
  }
};

/// The partial schedules of the tree search. Each job goes to the end of a queue.
class ReleaseTree {
 public:
  ReleaseTree(const Problem& problem, const ReleaseLayout& layout)
      : problem_(&problem), layout_(&layout), clocks_(problem.ready), assignment_(problem.jobs) {}

  [[nodiscard]] Index depth() const { return count_of(steps_); }
  [[nodiscard]] Score score() const { return steps_.empty() ? Score() : steps_.back().score; }
  [[nodiscard]] const Assignment& assignment() const { return assignment_; }

  void push(Index machine) {
    const Ticks finish = finish_on(machine);
    assignment_[next_job()] = machine;
    steps_.push_back({after(machine), clocks_[machine]});
    clocks_[machine] = finish;
  }

  void pop() {
    clocks_[assignment_[layout_->order[depth() - 1]]] = steps_.back().clock_before;
    steps_.pop_back();
  }

  Effort branches(const Score& corner, std::vector<Index>& found) const {
    constexpr Effort effort_per_machine = 20;
    const Effort effort = effort_per_machine * problem_->machines;
    if (!has_time(corner.value)) return effort;
    const Score& rest = layout_->rest[depth() + 1];
    problem_->for_each_choice(next_job(), [&](Index machine) {
      const Score next = after(machine);
      if (Score{next.value, next.cost + rest.cost, next.moves + rest.moves}.within(corner))
        found.push_back(machine);
    });
    const auto rank = [&](Index machine) {
      return std::pair(problem_->price(next_job(), machine), finish_on(machine));
    };
    sort_by(found, [&](Index left, Index right) { return rank(left) < rank(right); });
    return effort;
  }

  /// When the next job would end there.
  [[nodiscard]] Ticks finish_on(Index machine) const {
    return start_on(machine) + problem_->duration(next_job(), machine);
  }

 private:
  struct Step {
    Score score;
    Ticks clock_before;
  };

  [[nodiscard]] Index next_job() const { return layout_->order[depth()]; }
  [[nodiscard]] Ticks start_on(Index machine) const {
    return std::max(clocks_[machine], problem_->release[next_job()]);
  }
  [[nodiscard]] Score after(Index machine) const {
    const Score now = score();
    return {std::max<Wide>(now.value, finish_on(machine)),
            now.cost + problem_->price(next_job(), machine),
            now.moves + problem_->move_count(next_job(), machine)};
  }
  [[nodiscard]] bool has_time(Wide horizon) const {
    const auto end = static_cast<Ticks>(std::min<Wide>(horizon, problem_->total_time));
    Wide room = 0;
    for (Index machine = 0; machine < problem_->machines; ++machine)
      room += std::max<Ticks>(0, end - start_on(machine)) / problem_->pace[machine];
    return room >= layout_->rest[depth()].value;
  }

  const Problem* problem_;
  const ReleaseLayout* layout_;
  std::vector<Ticks> clocks_;
  Assignment assignment_;
  std::vector<Step> steps_;
};

class ReleaseSearch {
 public:
  explicit ReleaseSearch(Search& search)
      : search_(search), problem_(search.problem), layout_(search.problem) {}

  /// With `exact`, the tree search joins in.
  void run(bool exact) {
    // The best plan keeps the promise of any epsilon, and nothing else here could prove it.
    const std::optional<Wide> epsilon = std::exchange(search_.aim.epsilon, std::nullopt);
    search_.proof.value_at_least(bound());
    if (problem_.all_may_stay()) search_.offer(problem_.home);
    if (const std::optional<Assignment> listed = by_list()) search_.offer(*listed);
    bisect();
    if (exact && problem_.pairs <= tree_pair_limit)
      TreeSearch(ReleaseTree(problem_, layout_)).finish(search_, tree_allowance);
    search_.aim.epsilon = epsilon;
  }

 private:
  /// The work without a time limit. More proves larger problems, and makes the others wait.
  static constexpr Effort tree_allowance = 200'000'000;
  static constexpr Effort bisection_allowance = 400'000'000;
  static constexpr Index jobs_between_checks = 256;

  [[nodiscard]] Wide bound() const {
    constexpr Wide parts = Wide{1} << 20;  // Speeds are rounded up to these parts of the slowest.
    const auto [fastest, slowest] = std::ranges::minmax(problem_.pace);
    Wide speed = 0;
    for (const Ticks pace : problem_.pace) speed += ceil_div(parts * slowest, pace);
    Wide least = 0;
    for (Index place = 0; place < problem_.jobs; ++place) {
      const Index job = layout_.order[place];
      const Wide together = ceil_div(layout_.rest[place].value * slowest * parts, speed);
      const Wide alone = Wide{problem_.least_work(job)} * fastest;
      least = std::max(least, problem_.release[job] + std::max(together, alone));
    }
    return least;
  }

  [[nodiscard]] bool must_stop(Index place) const {
    return place % jobs_between_checks == 0 && search_.control.stopped();
  }

  /// Each job in turn goes where it ends first. Nothing if the search is stopped.
  [[nodiscard]] std::optional<Assignment> by_list() const {
    ReleaseTree schedule(problem_, layout_);
    for (const Index job : layout_.order) {
      if (must_stop(schedule.depth())) return std::nullopt;
      std::tuple<Ticks, bool, Index> best{no_limit, true, 0};
      problem_.for_each_choice(job, [&](Index machine) {
        best = std::min(best, {schedule.finish_on(machine), problem_.moves(job, machine), machine});
      });
      schedule.push(std::get<2>(best));
    }
    return schedule.assignment();
  }

  /// From the last release back, each job goes to the front of the cheapest queue that then still
  /// ends within the horizon; among those, where least work is or is yet to stay.
  [[nodiscard]] std::optional<Assignment> within(Ticks horizon) const {
    std::vector<Ticks> queued(problem_.machines);
    std::vector<Ticks> expected = problem_.ready;
    const auto expect = [&](Index job, Ticks sign) {
      if (problem_.may_stay(job))
        expected[problem_.home[job]] += sign * problem_.duration(job, problem_.home[job]);
    };
    for (Index job = 0; job < problem_.jobs; ++job) expect(job, 1);
    Assignment assignment(problem_.jobs);
    for (Index place = problem_.jobs - 1; place >= 0; --place) {
      const Index job = layout_.order[place];
      expect(job, -1);
      std::optional<std::tuple<Ticks, bool, Ticks, Index>> best;
      problem_.for_each_choice(job, [&](Index machine) {
        const Ticks load = queued[machine] + problem_.duration(job, machine);
        if (std::max(problem_.ready[machine], problem_.release[job]) + load > horizon) return;
        const std::tuple rank(problem_.price(job, machine), problem_.moves(job, machine),
                              load + expected[machine], machine);
        if (!best || rank < *best) best = rank;
      });
      if (!best || must_stop(place)) return std::nullopt;
      assignment[job] = std::get<3>(*best);
      queued[assignment[job]] += problem_.duration(job, assignment[job]);
    }
    return assignment;
  }

  void bisect() {
    auto low = static_cast<Ticks>(search_.value_bound());
    auto high = static_cast<Ticks>(
        std::min<Wide>(search_.aim.target.value_or(any_value), problem_.total_time));
    Ticks horizon = high;
    for (Effort spent = 0; low <= high && search_.control.permits(spent, bisection_allowance);
         spent += static_cast<Effort>(problem_.pairs)) {
      const std::optional<Assignment> plan = within(horizon);
      const Score score = plan ? score_of(problem_, search_.objective, *plan) : Score();
      if (plan) search_.offer(*plan, score);
      if (plan && score.cost <= search_.aim.budget) {
        high = static_cast<Ticks>(score.value) - 1;
      } else {
        low = horizon + 1;
      }
      horizon = low + (high - low) / 2;
    }
  }

  Search& search_;
  const Problem& problem_;
  ReleaseLayout layout_;
};

}  // namespace resched::detail
