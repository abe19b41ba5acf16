// Exact flow time for any goal and every field, by IT's tree search (4.1): jobs longest first,
// with the jobs not yet placed bounded by SPT without extensions. O(m^n) at worst, so for about
// twenty jobs; `lagrangian` reaches much further.
//
// Beyond the paper: it starts from a greedy schedule, counts the cost that is still forced, and
// tries only one of several idle machines that are alike.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "resched/flow_time/local_search.hpp"
#include "resched/search/tree_layout.hpp"
#include "resched/search/tree_search.hpp"
#include "resched/sequence/search.hpp"
#include "resched/support/heap.hpp"

namespace resched::detail {

class FlowTree {
 public:
  explicit FlowTree(const Problem& problem)
      : problem_(&problem),
        layout_(std::make_shared<TreeLayout>(problem)),
        machines_(problem.machines),
        assignment_(problem.jobs),
        scores_(1) {}

  [[nodiscard]] Index depth() const { return count_of(scores_) - 1; }
  [[nodiscard]] const Score& score() const { return scores_.back(); }
  [[nodiscard]] const Assignment& assignment() const { return assignment_; }

  void push(Index machine) {
    const Index job = layout_->order[depth()];
    scores_.push_back(after(job, machine));
    machines_[machine].add(problem_->duration(job, machine));
    assignment_[job] = machine;
  }
  void pop() {
    scores_.pop_back();
    const Index job = layout_->order[depth()];
    machines_[assignment_[job]].remove(problem_->duration(job, assignment_[job]));
  }

  Effort branches(const Score& corner, std::vector<Index>& found) {
    const Effort effort = 20 * problem_->machines + 10 * Effort{problem_->jobs - depth()};
    if (score().value + rest_bound() > corner.value) return effort;
    const Index job = layout_->order[depth()];
    options_.clear();
    problem_->for_each_choice(job, [&](Index machine) {
      Score least = after(job, machine);
      least.cost += layout_->cost_below[depth() + 1];
      least.moves += layout_->moves_below[depth() + 1];
      const auto mirrors = [&](const std::pair<Wide, Index>& other) {
        return machines_[other.second].size() == 0 &&
               layout_->twins(depth(), machine, other.second);
      };
      if (least.within(corner) && (machines_[machine].size() > 0 ||
                                   std::none_of(options_.begin(), options_.end(), mirrors)))
        options_.push_back({least.value, machine});
    });
    std::sort(options_.begin(), options_.end());
    for (const auto& [value, machine] : options_) found.push_back(machine);
    return effort;
  }

 private:
  [[nodiscard]] Score after(Index job, Index machine) const {
    const Ticks duration = problem_->duration(job, machine);
    return {
        score().value + machines_[machine].overlap(duration) + duration + problem_->ready[machine],
        score().cost + problem_->price(job, machine),
        score().moves + (problem_->moves(job, machine) ? 1 : 0)};
  }

  /// Each job left is no longer than those placed, and takes the lightest place in front of them.
  Wide rest_bound() {
    places_.clear();
    for (Index machine = 0; machine < problem_->machines; ++machine)
      places_.push({Wide{machines_[machine].size() + 1} * problem_->pace[machine], machine});
    Wide flow = Wide{problem_->jobs - depth()} *
                *std::min_element(problem_->ready.begin(), problem_->ready.end());
    for (Index level = depth(); level < problem_->jobs; ++level) {
      const auto [weight, machine] = places_.top();
      flow += weight * layout_->least_work[layout_->order[level]];
      places_.replace_top({weight + problem_->pace[machine], machine});
    }
    return flow;
  }

  const Problem* problem_;
  std::shared_ptr<const TreeLayout> layout_;
  std::vector<FlowMachine> machines_;
  Assignment assignment_;
  Array<Score> scores_;
  Array<std::pair<Wide, Index>> options_;
  Heap<Wide> places_;
};

inline void run_flow_branch_and_bound(Search& search) {
  if (search.problem.sequence) {
    run_sequence_branch_and_bound(search);
    return;
  }
  search.require(search.problem.pairs <= tree_pair_limit,
                 "at most 20 million choices of a job and a machine", Algorithm::local_search);
  with_restarts(search, [](Search& relaxed) {
    start_greedily(relaxed);
    TreeSearch(FlowTree(relaxed.problem)).finish(relaxed, 40'000'000'000);
  });
}

}  // namespace resched::detail

namespace resched::flow_time {

template <Scalar Time, Scalar Cost>
Result branch_and_bound(const Instance<Time, Cost>& instance, const Goal& goal = {},
                        const Options& options = {}) {
  return detail::run_for_flow_time(instance, Algorithm::branch_and_bound, goal, options,
                                   detail::linked<detail::run_flow_branch_and_bound>());
}

}  // namespace resched::flow_time
