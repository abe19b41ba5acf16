// Branch and bound on the knapsack relaxation, after Posta, Ferland and Michelon.
//
// A node tunes the rewards for a few steps, and drops each choice that alone would lift the bound
// above the limit. Then one job either goes to the machine that wants it most, or never does.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/makespan/detail/knapsacks/relaxation.hpp"

namespace resched::detail {

class KnapsackTree {
 public:
  /// A `hasty` tree also places the jobs that are hardly in doubt, and so proves nothing.
  explicit KnapsackTree(bool hasty) : hasty_(hasty) {}

  void start(Remainder root) {
    open_.clear();
    if (root.settle()) open_.push_back(std::move(root));
  }
  /// The choices of the open nodes, which are most of the memory.
  [[nodiscard]] std::size_t held() const {
    std::size_t total = 0;
    for (const Remainder& node : open_) total += node.choices.capacity() + node.rewards.size();
    return total;
  }
  [[nodiscard]] bool is_over() const { return open_.empty(); }

  /// Works on one node. It may give a schedule, at any cost. The limit must never rise.
  std::optional<Assignment> step(Wide limit, const Control& control) {
    Remainder node = std::move(open_.back());
    open_.pop_back();
    if (node.jobs.empty()) return std::move(node.assignment);
    const Wide bound = relaxation_.ascend(node, limit, hasty_ ? hasty_steps : steps, control);
    std::optional<Assignment> found = relaxation_.take_schedule();
    if (bound > limit) return found;
    const auto slack = static_cast<Ticks>(std::min<Wide>(limit - bound, Ticks{1} << 40U));
    const std::size_t before = node.choices.size();
    const std::vector<Ticks>& penalties = relaxation_.penalties(node, slack);
    std::size_t kept = 0;
    for (std::size_t place = 0; place < before; ++place) {
      if (penalties[place] <= slack) node.choices[kept++] = node.choices[place];
    }
    node.choices.resize(kept);
    if (!node.settle()) return found;
    node.ambition =
        std::max(node.ambition, std::min(slack_part * static_cast<double>(slack), most_ambition));
    if (node.jobs.empty() || 10 * node.choices.size() < tenths_kept * before) {
      open_.push_back(std::move(node));
    } else {
      branch(std::move(node));
    }
    return found;
  }

  Effort take_effort() { return relaxation_.take_effort(); }

 private:
  /// More steps at a node make fewer nodes.
  static constexpr int steps = 20;
  static constexpr int hasty_steps = 8;
  /// A node's first steps aim at this part of its slack.
  static constexpr double slack_part = 0.1;
  static constexpr double most_ambition = PriceScale::dearest_scaled / 50;
  /// A node that keeps fewer of its choices is worth tuning again before it branches.
  static constexpr std::size_t tenths_kept = 7;
  /// Above this share, a choice is hardly in doubt.
  static constexpr double sure_share = 0.95;

  /// In a proof, the job that is most in doubt and has most at stake. In haste, a large job that is
  /// nearly sure.
  [[nodiscard]] double merit(const Remainder& node, const Choice& choice, double share) const {
    if (hasty_) return share > sure_share ? 0 : share * (1 + static_cast<double>(choice.size));
    const double profit = node.rewards[choice.job] - static_cast<double>(choice.price);
    return share * (1.001 - share) * (1 + std::max(profit, 0.0));
  }

  void branch(Remainder node) {
    std::vector<double> totals(node.assignment.size(), 1e-9);
    for (const Choice& choice : node.choices) totals[choice.job] += choice.share;
    Index chosen = 0;
    double highest = -1;
    for (Index place = 0; place < count_of(node.choices); ++place) {
      const Choice& choice = node.choices[place];
      const double found = merit(node, choice, choice.share / totals[choice.job]);
      if (found <= highest) continue;
      highest = found;
      chosen = place;
    }
    const Choice choice = node.choices[chosen];
    for (const Choice& other : node.choices) {
      const bool sure = other.share > sure_share * std::max(1.0, totals[other.job]);
      if (hasty_ && sure && other.job != choice.job && other.size <= node.rooms[other.machine])
        node.place(other);
    }
    Remainder without = node;
    without.choices.erase(without.choices.begin() + chosen);
    if (without.settle()) open_.push_back(std::move(without));
    node.place(choice);
    if (node.settle()) open_.push_back(std::move(node));
  }

  KnapsackRelaxation relaxation_;
  std::vector<Remainder> open_;
  bool hasty_;
};

}  // namespace resched::detail
