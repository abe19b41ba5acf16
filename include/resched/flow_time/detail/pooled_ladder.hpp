// BT 3.2 for every budget in one run. Each old machine is a ladder of its own jobs; the new ones
// pool into one ladder whose N-th job weighs ceil(N / machines). One shortest path from an old
// machine's foot to the pool's foot moves one more job, and may trade moved jobs for others.
//
// Paths cross between ladders only a few times, so they are found by sweeping up and down the
// ladders until no label falls. A sweep is O(n), and so is the memory.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class PooledLadder {
 public:
  /// Whether jobs move only from closed machines to open ones, which are alike and start empty.
  static bool applies(const Problem& problem) {
    if (!problem.equal_prices || problem.away_work.by_machine() || problem.open.empty())
      return false;
    const Index model = problem.open.front();
    for (const Index machine : problem.open) {
      if (problem.pace[machine] != problem.pace[model] ||
          problem.ready[machine] != problem.ready[model])
        return false;
    }
    for (Index job = 0; job < problem.jobs; ++job) {
      const Index home = problem.home[job];
      if (home >= 0 && problem.closed[home] == 0) return false;
      const Index outside = problem.choice_count(job) - (problem.may_stay(job) ? 1 : 0);
      if (outside != 0 && outside != count_of(problem.open)) return false;
    }
    return true;
  }

  /// Starts with only the jobs that cannot stay in the pool.
  explicit PooledLadder(const Problem& problem)
      : problem_(problem), first_(problem.machines + 1), dirty_(problem.machines) {
    std::vector<Index> stayers;
    std::vector<Index> leavers;
    for (Index job = 0; job < problem.jobs; ++job) {
      if (problem.may_stay(job)) stayers.push_back(job);
      if (problem.allows(job, problem.open.front())) leavers.push_back(job);
    }
    sort_by(stayers, [&](Index left, Index right) {
      if (problem.home[left] != problem.home[right])
        return problem.home[left] < problem.home[right];
      return problem.home_work[left] > problem.home_work[right];
    });
    sort_by(leavers, [&](Index left, Index right) {
      return problem.away_work.usual[left] > problem.away_work.usual[right];
    });
    std::vector<Index> node_of(problem.jobs, -1);
    for (const Index job : stayers) {
      node_of[job] = count_of(nodes_);
      ++first_[problem.home[job] + 1];
      add_node(job, problem.home[job], true);
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (const Index job : leavers) {
      add_node(job, problem.open.front(), node_of[job] < 0);
      if (node_of[job] < 0) continue;
      nodes_.back().twin = node_of[job];
      nodes_[node_of[job]].twin = count_of(nodes_) - 1;
    }
    for (Index machine = 0; machine < problem.machines; ++machine)
      weigh(first_[machine], first_[machine + 1], 1);
    weigh(pool(), count_of(nodes_), count_of(problem.open));
    score_ = score_of(problem, Objective::flow_time, assignment());
  }

  [[nodiscard]] const Score& score() const { return score_; }

  /// Moves one more job, if that lowers the flow time.
  bool grow() {
    if (pool() == count_of(nodes_)) return false;
    for (Node& node : nodes_) node.label = no_limit;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const Index foot = first_[machine + 1] - 1;
      if (foot < first_[machine] || nodes_[foot].up == no_limit) continue;
      lower(foot, nodes_[foot].up - problem_.ready[machine], -1);
      sweep(first_[machine], foot + 1);
    }
    for (bool changed = true; changed;) {
      sweep(pool(), count_of(nodes_));
      changed = false;
      for (Index machine = 0; machine < problem_.machines; ++machine) {
        if (std::exchange(dirty_[machine], 0) != 0)
          changed = sweep(first_[machine], first_[machine + 1]) || changed;
      }
    }
    const Node& foot = nodes_.back();
    if (foot.label == no_limit) return false;
    const Ticks change = foot.label + foot.down + problem_.ready[problem_.open.front()];
    if (change >= 0) return false;
    score_.value += change;
    apply_path();
    return true;
  }

  [[nodiscard]] Assignment assignment() const {
    Assignment assignment = problem_.home;
    Index pooled = 0;
    for (Index node = pool(); node < count_of(nodes_); ++node) {
      if (nodes_[node].seated)
        assignment[jobs_[node]] = problem_.open[pooled++ % count_of(problem_.open)];
    }
    return assignment;
  }

 private:
  struct Node {
    Ticks label = no_limit;
    Ticks down = 0;  ///< The weight of one more job on the step below this node.
    Ticks up = 0;    ///< That of one job fewer; no_limit if there is none.
    Index parent = -1;
    Index twin = -1;  ///< The same job on the other ladder.
    bool seated = false;
  };

  [[nodiscard]] Index pool() const { return first_.back(); }
  void add_node(Index job, Index machine, bool seated) {
    nodes_.push_back({.seated = seated});
    jobs_.push_back(job);
    durations_.push_back(problem_.duration(job, machine));
  }

  void weigh(Index begin, Index end, Index machines) {
    Ticks last_weight = 0;
    Index room_in_round = 0;
    for (Index node = begin; node < end; ++node) {
      if (nodes_[node].seated && room_in_round-- == 0) {
        ++last_weight;
        room_in_round = machines - 1;
      }
      const Ticks step = durations_[node] - (node + 1 < end ? durations_[node + 1] : 0);
      nodes_[node].down = step * (room_in_round == 0 ? last_weight + 1 : last_weight);
      nodes_[node].up = last_weight > 0 ? -step * last_weight : no_limit;
    }
  }

  bool lower(Index node, Ticks label, Index parent) {
    if (label >= nodes_[node].label) return false;
    nodes_[node].label = label;
    nodes_[node].parent = parent;
    return true;
  }

  /// Spreads labels along one ladder, and across to the others. True if one of those fell.
  bool sweep(Index begin, Index end) {
    for (Index node = end - 1; node > begin; --node) {
      if (nodes_[node].label != no_limit && nodes_[node - 1].up != no_limit)
        lower(node - 1, nodes_[node].label + nodes_[node - 1].up, node);
    }
    bool crossed = false;
    for (Index node = begin; node < end; ++node) {
      const Node& here = nodes_[node];
      if (here.label == no_limit) continue;
      if (node + 1 < end) lower(node + 1, here.label + here.down, node);
      if (!here.seated || here.twin < 0 || !lower(here.twin, here.label, node)) continue;
      crossed = true;
      if (here.twin < pool()) dirty_[problem_.home[jobs_[node]]] = 1;
    }
    return crossed;
  }

  void apply_path() {
    for (Index node = count_of(nodes_) - 1; nodes_[node].parent >= 0; node = nodes_[node].parent) {
      const Index parent = nodes_[node].parent;
      if ((parent < pool()) == (node < pool())) continue;
      nodes_[node].seated = true;
      nodes_[parent].seated = false;
      const Index job = jobs_[node];
      const Index sign = node < pool() ? -1 : 1;
      score_.cost += sign * problem_.move_price.usual[job];
      score_.moves += sign;
      dirty_[problem_.home[job]] = 1;
    }
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (std::exchange(dirty_[machine], 0) != 0) weigh(first_[machine], first_[machine + 1], 1);
    }
    weigh(pool(), count_of(nodes_), count_of(problem_.open));
  }

  const Problem& problem_;
  Array<Node> nodes_;  ///< Each old ladder from the top, then the pool.
  std::vector<Index> jobs_;
  std::vector<Ticks> durations_;
  std::vector<Index> first_;
  std::vector<char> dirty_;
  Score score_;
};

}  // namespace resched::detail
