// The tree search as a part. It sees every rule at once, and so proves what the other bounds miss,
// but only where few jobs move.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>

#include "resched/placement/engines/conflict_tree.hpp"
#include "resched/placement/engines/tree_model.hpp"
#include "resched/search/part.hpp"
#include "resched/search/tree_search.hpp"

namespace resched::detail {

/// A tree's size is taken as its jobs times those that the best plan moves or places.
struct TreeEngineTuning {
  /// At this size its share is 1. That falls with the square of the size.
  double even_size = 500;
  /// For a conflict tree, so many jobs count for each move that the bound does not account for.
  double depth_per_spare_move = 2;
  /// A little is left for the others, whose plans cut the tree.
  double most_share = 8;
  /// Below this it would finish nothing, and only take memory.
  double least_share = 1.0 / 32;
  /// Its inner loop is quick, so this many of its steps count as one.
  Effort haste = 2;
  Effort conflict_haste = 4;
  /// Where rules follow single jobs, a step takes so many times as long.
  Effort rule_drag = 2;
};

template <TreeModel Model>
class TreeEngine final : public SearchPart {
 public:
  /// The root is made only if the tree gets work.
  TreeEngine(const Problem& problem, std::function<Model()> make_root)
      : make_root_(std::move(make_root)),
        new_jobs_(
            static_cast<Index>(std::count(problem.home.begin(), problem.home.end(), no_home))),
        haste_((follows_conflicts ? tuning.conflict_haste : tuning.haste) /
               (std::ranges::count(marked_jobs(problem), 1) > 0 ? tuning.rule_drag : 1)) {}

  [[nodiscard]] std::string_view name() const override {
    return follows_conflicts ? "conflict tree" : "tree";
  }
  [[nodiscard]] bool applies(const Search& search) const override {
    return search.problem.pairs <= tree_pair_limit && share(search) >= tuning.least_share &&
           !(tree_ && tree_->is_stuck(search));
  }
  [[nodiscard]] double share(const Search& search) const override {
    const Index jobs = search.problem.jobs;
    const Index placed = search.best ? search.best->moves + new_jobs_ : jobs / 2;
    const double depth = follows_conflicts ? std::min<double>(jobs, conflict_depth(search)) : jobs;
    const double smallness = tuning.even_size / depth / (1 + placed);
    return std::min(tuning.most_share, smallness * smallness);
  }
  [[nodiscard]] bool proves() const override { return true; }
  [[nodiscard]] bool has_own_lanes() const override { return true; }

  Effort step(Search& search, Effort effort) override {
    // Conflicts change with the corner, and branching on the old ones would waste the tree.
    if (!tree_ || (follows_conflicts && search.best != seen_)) tree_.emplace(make_root_());
    seen_ = search.best;
    return tree_->run_for(search, haste_ * effort) / haste_;
  }

 private:
  static constexpr TreeEngineTuning tuning{};
  static constexpr bool follows_conflicts = std::same_as<Model, ConflictTree>;

  static double conflict_depth(const Search& search) {
    const Problem& problem = search.problem;
    const std::optional<Score> corner = search.aim.corner(search.open_stage(), search.best);
    if (!corner || corner->cost >= problem.total_price) return HUGE_VAL;
    const Ticks spare = std::max<Ticks>(0, corner->cost - search.proof.cost_bound(corner->value));
    const double moves =
        static_cast<double>(spare) / static_cast<double>(problem.total_price) * problem.jobs;
    return tuning.depth_per_spare_move * (1 + moves);
  }

  std::function<Model()> make_root_;
  Index new_jobs_;
  Effort haste_;
  std::optional<TreeSearch<Model>> tree_;
  std::optional<Score> seen_;
};

}  // namespace resched::detail
