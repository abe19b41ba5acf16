// The partial schedules of the tree search on makespan.
//
// A node is cut when the jobs left exceed the usable room, in work or in number, or when what its
// machines still have to shed breaks the cost. Of machines that are alike and equally loaded only
// the first is tried, and equal jobs take machines in rising order. The least assignment among
// equivalent ones obeys both rules, so no score is lost.
#pragma once

#include <algorithm>
#include <memory>
#include <tuple>
#include <vector>

#include "resched/makespan/detail/bounds.hpp"
#include "resched/search/tree_layout.hpp"

namespace resched::detail {

class MakespanTree {
 public:
  MakespanTree(const Problem& problem, const Shedding& shedding)
      : problem_(&problem),
        shedding_(&shedding),
        layout_(std::make_shared<Layout>(problem)),
        loads_(problem.ready),
        own_left_(problem.machines),
        assignment_(problem.jobs),
        scores_(1) {
    for (Index job = 0; job < problem.jobs; ++job) count_own(job, 1);
  }

  [[nodiscard]] Index depth() const { return count_of(scores_) - 1; }
  [[nodiscard]] const Score& score() const { return scores_.back(); }
  [[nodiscard]] const Assignment& assignment() const { return assignment_; }

  void push(Index machine) {
    const Index job = layout_->order[depth()];
    scores_.push_back(after(job, machine));
    loads_[assignment_[job] = machine] += problem_->duration(job, machine);
    count_own(job, -1);
  }
  void pop() {
    scores_.pop_back();
    const Index job = layout_->order[depth()];
    loads_[assignment_[job]] -= problem_->duration(job, assignment_[job]);
    count_own(job, 1);
  }

  Effort branches(const Score& corner, std::vector<Index>& found) {
    const Effort effort =
        12 * problem_->machines + (problem_->total_price > 0 ? problem_->jobs : 0);
    const Ticks horizon = as_horizon(*problem_, corner.value);
    if (!has_room(horizon) || !can_shed(corner, horizon)) return effort;
    const Index job = layout_->order[depth()];
    const Index lowest =
        layout_->repeats[depth()] != 0 ? assignment_[layout_->order[depth() - 1]] : 0;
    options_.clear();
    problem_->for_each_choice(job, [&](Index machine) {
      Score least = after(job, machine);
      least.cost += layout_->cost_below[depth() + 1];
      least.moves += layout_->moves_below[depth() + 1];
      if (machine < lowest || !least.within(corner) || has_earlier_twin(machine)) return;
      options_.emplace_back(least.cost, least.moves,
                            loads_[machine] + own_left_[machine] + problem_->duration(job, machine),
                            machine);
    });
    std::sort(options_.begin(), options_.end());
    for (const auto& option : options_) found.push_back(std::get<3>(option));
    return effort;
  }

 private:
  struct Layout : TreeLayout {
    std::vector<Ticks> work_below;
    std::vector<Index> depth_of;
    std::vector<char> repeats;  ///< By depth: the job is just like the one before.

    explicit Layout(const Problem& problem)
        : TreeLayout(problem),
          work_below(problem.jobs + 1),
          depth_of(problem.jobs),
          repeats(problem.jobs) {
      const auto traits = [&](Index job) {
        return std::tuple(std::max(problem.home[job], no_home - 1), problem.home_work[job],
                          problem.away_work.usual[job], problem.move_price.usual[job]);
      };
      for (Index depth = problem.jobs - 1; depth >= 0; --depth) {
        const Index job = order[depth];
        work_below[depth] = work_below[depth + 1] + least_work[job];
        depth_of[job] = depth;
        repeats[depth] = depth > 0 && problem.anywhere_alike(job) &&
                                 problem.anywhere_alike(order[depth - 1]) &&
                                 traits(job) == traits(order[depth - 1])
                             ? 1
                             : 0;
      }
    }
  };

  void count_own(Index job, int sign) {
    if (problem_->may_stay(job))
      own_left_[problem_->home[job]] += sign * problem_->duration(job, problem_->home[job]);
  }
  [[nodiscard]] Score after(Index job, Index machine) const {
    return {std::max<Wide>(score().value, loads_[machine] + problem_->duration(job, machine)),
            score().cost + problem_->price(job, machine),
            score().moves + (problem_->moves(job, machine) ? 1 : 0)};
  }
  [[nodiscard]] bool has_earlier_twin(Index machine) const {
    for (Index other = 0; layout_->last_own[machine] < depth() && other < machine; ++other) {
      if (loads_[other] == loads_[machine] && layout_->twins(depth(), machine, other)) return true;
    }
    return false;
  }

  /// Room counts only as far as the jobs left could fill it: at most as many as the shortest ones
  /// that fit, each no longer than the longest.
  [[nodiscard]] bool has_room(Ticks horizon) const {
    const std::vector<Ticks>& below = layout_->work_below;
    Wide usable = 0;
    Wide places = 0;
    for (Index machine = 0; machine < problem_->machines; ++machine) {
      if (loads_[machine] > horizon) continue;
      const Ticks room = problem_->pace[machine] == 1
                             ? horizon - loads_[machine]
                             : (horizon - loads_[machine]) / problem_->pace[machine];
      const auto count =
          static_cast<Index>(below.end() - 1 -
                             std::partition_point(below.begin() + depth(), below.end(),
                                                  [&](Ticks work) { return work > room; }));
      places += count;
      usable += std::min(room, below[depth()] - below[depth() + count]);
    }
    return usable >= below[depth()] && places >= problem_->jobs - depth();
  }

  [[nodiscard]] bool can_shed(const Score& corner, Ticks horizon) const {
    Score least{score().value, score().cost + layout_->cost_below[depth()],
                score().moves + layout_->moves_below[depth()]};
    for (Index machine = 0; machine < problem_->machines && least.within(corner); ++machine) {
      Ticks need = std::min(own_left_[machine], loads_[machine] + own_left_[machine] - horizon);
      if (need <= 0) continue;
      Ticks price = 0;
      Ticks cheapest = no_limit;
      Ticks longest = 0;
      const Ticks excess = need;
      for (const CoverItem& item : shedding_->items(machine).items()) {
        if (layout_->depth_of[item.job] < depth()) continue;
        cheapest = std::min(cheapest, item.price);
        longest = std::max(longest, item.size);
        if (need > 0)
          price +=
              item.price - (item.size > need ? CoverItems::part_of(item, item.size - need) : 0);
        need -= item.size;
      }
      if (need > 0) return false;
      const Ticks count = (excess + longest - 1) / longest;
      least.cost += std::max(price, count * cheapest);
      least.moves += static_cast<Index>(count);
    }
    return least.within(corner);
  }

  const Problem* problem_;
  const Shedding* shedding_;
  std::shared_ptr<const Layout> layout_;
  std::vector<Ticks> loads_;
  std::vector<Ticks> own_left_;  ///< By machine: its own jobs that are not placed yet.
  Assignment assignment_;
  std::vector<Score> scores_;
  std::vector<std::tuple<Ticks, Index, Ticks, Index>> options_;
};

}  // namespace resched::detail
