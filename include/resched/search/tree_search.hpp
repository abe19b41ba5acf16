// Depth-first branch and bound on threads (IT 4.1), for any objective. Depth k places the k-th job.
//
// It takes one corner of the aim at a time, and shrinks it with each schedule found. A fixed
// number of lanes each walk a subtree for a counted effort; between rounds an idle lane takes the
// untried branch nearest the root of another. So the outcome is the same on any number of threads.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <utility>
#include <vector>

#include "resched/search/lanes.hpp"

namespace resched::detail {

/// A partial schedule. branches() lists, best first, the machines for the next job that may lead
/// within the corner, each as push() takes it. It may leave out one that mirrors a listed one.
template <class Model>
concept TreeModel = std::copyable<Model> &&
                    requires(Model model, const Score& corner, std::vector<Index>& machines) {
                      { model.branches(corner, machines) } -> std::same_as<Effort>;
                      model.push(Index{});
                      model.pop();
                      { model.depth() } -> std::same_as<Index>;
                      { model.score() } -> std::convertible_to<Score>;
                      { model.assignment() } -> std::convertible_to<Assignment>;
                    };

/// With more (job, machine) choices than this, the open branches could fill the memory.
inline constexpr std::size_t tree_pair_limit = 20'000'000;

template <TreeModel Model>
class TreeSearch {
 public:
  explicit TreeSearch(Model root) : root_(std::move(root)) {}

  /// Whether it has walked the open stage's whole tree, and could not close it.
  [[nodiscard]] bool is_stuck(const Search& search) const {
    return is_over() && in_doubt_ && search.open_stage() == stage_;
  }

  /// Goes on for about `effort` in all, and gives the effort.
  Effort run_for(Search& search, Effort effort) {
    Effort spent = 0;
    while (2 * spent < effort && search.open_stage() < stage_count && !is_stuck(search) &&
           !search.control.stopped())
      spent += 1 + run(search, effort / lane_count);
    return spent;
  }

  /// Goes on for about `effort` in each busy lane, and gives the effort of all.
  Effort run(Search& search, Effort effort) {
    if (search.open_stage() != stage_) restart(search);
    if (is_over()) return 0;
    share_work();
    const Index busy = count_of(lanes_);
    run_lanes(search, busy, [&](Index lane, Search& own) { walk(lanes_[lane], own, effort); });
    Effort spent = 0;
    for (Lane& lane : lanes_) {
      spent += std::exchange(lane.spent, 0);
      in_doubt_ = in_doubt_ || lane.in_doubt;
    }
    std::erase_if(lanes_, [](const Lane& lane) { return lane.levels.empty(); });
    if (lanes_.empty() && !in_doubt_) search.close(stage_);
    return spent;
  }

  /// Searches until every stage is closed, or the control ends it.
  void finish(Search& search, Effort allowance) {
    for (Effort spent = 0;
         search.open_stage() < stage_count && search.control.permits(spent, allowance);) {
      spent += run(search, std::clamp<Effort>(spent / lane_count, 100'000, 1'000'000));
      if (is_stuck(search)) return;
    }
  }

 private:
  static constexpr Index lane_count = 8;
  /// For each job and machine: what `confirm` takes even where it has no objection.
  static constexpr Effort confirming_effort = 120;

  struct alignas(cache_line) Lane {
    Model model;
    std::vector<Index> untried{};  ///< Of all levels; the best of each is last.
    Array<std::size_t> levels{};   ///< Where each level starts in `untried`.
    std::vector<Index> path{};
    Effort spent = 0;
    bool in_doubt = false;  ///< It passed over a schedule that may be valid.
  };

  [[nodiscard]] bool is_over() const { return lanes_.empty(); }

  void restart(const Search& search) {
    stage_ = search.open_stage();
    in_doubt_ = false;
    lanes_.clear();
    if (stage_ == stage_count) return;
    lanes_.push_back({root_});
    std::vector<Index> machines;
    expand(lanes_.back(), search.aim.corner(stage_, search.best).value(), machines);
    fresh_ = true;
  }

  static void expand(Lane& lane, const Score& corner, std::vector<Index>& machines) {
    machines.clear();
    lane.spent += 10 + lane.model.branches(corner, machines);
    lane.levels.push_back(lane.untried.size());
    lane.untried.insert(lane.untried.end(), machines.rbegin(), machines.rend());
  }

  void share_work() {
    if (std::exchange(fresh_, false)) return;
    for (Index giver = 0, idle_turns = 0;
         count_of(lanes_) < lane_count && idle_turns < count_of(lanes_);
         giver = (giver + 1) % count_of(lanes_)) {
      Lane& lane = lanes_[giver];
      if (lane.untried.size() < 2) {
        ++idle_turns;
        continue;
      }
      idle_turns = 0;
      // Levels are counted from the lane's own top, which lies `skipped` below the root.
      const auto level = static_cast<std::size_t>(
          std::upper_bound(lane.levels.begin(), lane.levels.end(), 0U) - lane.levels.begin() - 1);
      const std::size_t skipped = lane.path.size() + 1 - lane.levels.size();
      Lane taker{root_,
                 {lane.untried.front()},
                 Array<std::size_t>(1),
                 {lane.path.data(), lane.path.data() + skipped + level}};
      for (const Index machine : taker.path) taker.model.push(machine);
      lane.untried.erase(lane.untried.begin());
      for (std::size_t deeper = level + 1; deeper < lane.levels.size(); ++deeper)
        --lane.levels[deeper];
      lanes_.push_back(std::move(taker));
    }
  }

  void walk(Lane& lane, Search& search, Effort effort) const {
    Score corner = search.aim.corner(stage_, search.best).value();
    std::vector<Index> machines;
    for (Effort next_check = 0; !lane.levels.empty() && lane.spent < effort;) {
      if (lane.spent >= next_check) {
        if (search.control.stopped()) return;
        next_check = lane.spent + effort_between_checks;
      }
      if (lane.untried.size() == lane.levels.back()) {
        lane.levels.pop_back();
        if (lane.levels.empty()) return;
      } else {
        lane.path.push_back(lane.untried.back());
        lane.untried.pop_back();
        lane.model.push(lane.path.back());
        if (lane.model.depth() < search.problem.jobs) {
          expand(lane, corner, machines);
          continue;
        }
        if (search.problem.confirm)
          lane.spent += confirming_effort * (search.problem.jobs + search.problem.machines);
        if (search.offer(lane.model.assignment(), lane.model.score())) {
          corner = search.aim.corner(stage_, search.best).value();
          if (!search.open_corner(stage_)) lane.spent = effort;
        }
        if (const std::optional<Objection> objection =
                std::exchange(search.objection, std::nullopt)) {
          lane.spent += 1000 + objection->effort;
          lane.in_doubt = lane.in_doubt || !objection->proven;
        }
      }
      lane.model.pop();
      lane.path.pop_back();
    }
  }

  Model root_;
  std::vector<Lane> lanes_;
  int stage_ = -1;
  bool fresh_ = false;
  bool in_doubt_ = false;
};

}  // namespace resched::detail
