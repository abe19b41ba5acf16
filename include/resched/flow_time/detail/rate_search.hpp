// Branch and bound on the Lagrangian relaxation of flow time under a budget or a target.
//
// Minimising flow time + rate * cost is one warm ladder solve, and proves that no schedule of the
// node lies below that line. A node looks for the rate whose line passes furthest above the corner
// being searched. If none passes above, it drops the arcs whose regret exceeds the gap, and
// branches on the price of a job that the two nearest solutions disagree about.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "resched/flow_time/detail/blend.hpp"
#include "resched/flow_time/detail/ladder.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

template <WeightType Weight>
class RateSearch {
 public:
  /// The scale on flow time that makes the finest rate 1. It leaves room for the highest rate.
  static Wide value_weight(const Problem& problem) {
    const Wide room = std::min<Wide>(Ladder<Weight>::range, (Wide{1} << 122) / (problem.jobs + 1));
    return std::clamp<Wide>(room / (problem.total_time + 1) / (problem.total_price + 1), 1,
                            no_limit);
  }

  RateSearch(const Problem& problem, double rate, const Assignment& start)
      : problem_(problem),
        per_value_(value_weight(problem)),
        highest_(std::min<Wide>(per_value_ * (problem.total_time + 1),
                                Ladder<Weight>::range / (problem.total_price + 1))),
        per_cost_(clamped(rate * static_cast<double>(per_value_))),
        ladder_(problem, {per_value_, per_cost_, 0}, start) {}

  [[nodiscard]] double rate() const {
    return static_cast<double>(root_per_cost_) / static_cast<double>(per_value_);
  }

  /// Goes on for about `effort`, and at least one node. Closes each stage that it exhausts.
  void run(Search& search, Effort effort) {
    const Effort end = ladder_.effort() + overhead_ + effort;
    do {
      if (search.open_stage() != stage_) {
        stage_ = search.open_stage();
        branches_.clear();
        restore(0);
        at_root_ = true;
      }
      if (stage_ >= moves_stage || !search.best) return;
      const std::optional<Branch> branch = visit(search);
      if (interrupted_) return;
      if (at_root_) root_per_cost_ = per_cost_;
      at_root_ = false;
      if (branch) {
        branches_.push_back(*branch);
        enter(branches_.back());
      } else if (!backtrack()) {
        search.close(stage_);
      }
    } while (ladder_.effort() + overhead_ < end && !search.control.stopped());
  }

 private:
  struct Branch {
    Index job;
    Ticks threshold;
    bool dear;  ///< Whether the job's price must exceed the threshold, or must not.
    bool last = false;
    std::size_t trail = 0;
    Wide per_cost = 0;
  };

  [[nodiscard]] Wide clamped(double per_cost) const {
    return per_cost >= static_cast<double>(highest_)
               ? highest_
               : std::max<Wide>(1, static_cast<Wide>(per_cost));
  }
  [[nodiscard]] Wide weigh(const Score& score) const {
    return per_value_ * score.value + per_cost_ * std::min(score.cost, problem_.total_price);
  }
  [[nodiscard]] Ticks price(Index job, Index arc) const {
    return problem_.price(job, ladder_.machine_of_arc(arc));
  }

  /// The least and the highest price that the job can still pay.
  [[nodiscard]] std::pair<Ticks, Ticks> price_range(Index job) const {
    std::pair<Ticks, Ticks> range{no_limit, 0};
    for (Index arc = ladder_.first_arc(job); arc < ladder_.first_arc(job + 1); ++arc) {
      if (ladder_.enabled(arc))
        range = {std::min(range.first, price(job, arc)), std::max(range.second, price(job, arc))};
    }
    return range;
  }

  void drop(Index job, Index arc) {
    ladder_.enable(job, arc, false);
    trail_.push_back({job, arc});
  }
  void restore(std::size_t size) {
    for (; trail_.size() > size; trail_.pop_back())
      ladder_.enable(trail_.back().first, trail_.back().second, true);
  }
  void enter(const Branch& branch) {
    per_cost_ = branch.per_cost;
    for (Index arc = ladder_.first_arc(branch.job); arc < ladder_.first_arc(branch.job + 1);
         ++arc) {
      if (ladder_.enabled(arc) && (price(branch.job, arc) > branch.threshold) != branch.dear)
        drop(branch.job, arc);
    }
  }
  bool backtrack() {
    while (!branches_.empty() && branches_.back().last) branches_.pop_back();
    if (branches_.empty()) return false;
    Branch& branch = branches_.back();
    restore(branch.trail);
    branch.last = true;
    branch.dear = !branch.dear;
    enter(branch);
    return true;
  }

  std::optional<Matching> solve(Search& search) {
    if (solved_once_) ladder_.set_cost_weight(per_cost_);
    interrupted_ = !ladder_.solve(search.control);
    if (interrupted_) return std::nullopt;
    solved_once_ = true;
    Matching found{Assignment(problem_.jobs), std::vector<Index>(problem_.jobs), {}};
    ladder_.write(found.machine);
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Index machine = found.machine[job];
      found.place[job] = ladder_.place(job);
      found.score.value +=
          Wide{found.place[job]} * problem_.duration(job, machine) + problem_.ready[machine];
      found.score.cost += problem_.price(job, machine);
      found.score.moves += problem_.moves(job, machine) ? 1 : 0;
    }
    overhead_ += 200 + 20 * Effort{problem_.jobs};
    search.offer(found.machine, found.score);
    if (at_root_ && trail_.empty())
      search.proof.add(Proof::Line{per_value_, per_cost_, weigh(found.score)});
    return found;
  }

  /// Nothing if the node holds no schedule within the corner.
  std::optional<Branch> visit(Search& search) {
    std::optional<Matching> cheap;
    std::optional<Matching> dear;
    double stride = at_root_ ? 1.2 : 1.02;
    while (true) {
      std::optional<Matching> found = solve(search);
      if (!found) return std::nullopt;
      const Score score = found->score;
      const Score corner = search.aim.corner(stage_, search.best).value();
      if (corner.cost < 0 || weigh(score) > weigh(corner)) return std::nullopt;
      if (cheap && cheap->score.cost > corner.cost) dear = std::exchange(cheap, std::nullopt);
      std::optional<Matching>& side = score.cost > corner.cost ? dear : cheap;
      const bool repeated = cheap && dear && side && weigh(side->score) <= weigh(score);
      side = std::move(found);
      Wide next = 0;
      if (cheap && dear) {
        next = std::clamp<Wide>(per_value_ * (cheap->score.value - dear->score.value) /
                                    (dear->score.cost - cheap->score.cost),
                                1, highest_);
      } else {
        next = dear ? clamped(static_cast<double>(per_cost_) * stride + 1)
                    : clamped(static_cast<double>(per_cost_) / stride - 1);
        stride = std::min(stride * stride * stride, 1e6);
      }
      if (repeated || next == per_cost_) return split(search, score, cheap, dear);
      per_cost_ = next;
    }
  }

  std::optional<Branch> split(Search& search, const Score& relaxed,
                              const std::optional<Matching>& cheap,
                              const std::optional<Matching>& dear) {
    if (cheap && dear) search.offer(blend(problem_, search.aim, *cheap, *dear));
    const Score corner = search.aim.corner(stage_, search.best).value();
    const Wide gap = weigh(corner) - weigh(relaxed);
    if (gap < 0) return std::nullopt;
    std::optional<Branch> branch;
    std::pair<bool, Ticks> strongest{false, 0};
    Ticks least_cost = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      for (Index arc = ladder_.first_arc(job); arc < ladder_.first_arc(job + 1); ++arc) {
        if (ladder_.enabled(arc) && ladder_.regret(job, arc) > gap) drop(job, arc);
      }
      const auto [least, most] = price_range(job);
      least_cost += least;
      const Ticks low = cheap ? problem_.price(job, cheap->machine[job]) : least;
      const Ticks high = dear ? problem_.price(job, dear->machine[job]) : most;
      const std::pair<bool, Ticks> strength{low != high,
                                            low != high ? std::abs(high - low) : most - least};
      if (least == most || strength <= strongest) continue;
      strongest = strength;
      const Ticks threshold = std::clamp(std::min(low, high), least, most - 1);
      branch = Branch{job, threshold, problem_.price(job, search.assignment[job]) > threshold};
    }
    overhead_ += 4 * static_cast<Effort>(problem_.pairs);
    // With no price left to decide, the ladder's schedule was the node's best.
    if (!branch || least_cost > corner.cost) return std::nullopt;
    branch->trail = trail_.size();
    branch->per_cost = per_cost_;
    return branch;
  }

  const Problem& problem_;
  Wide per_value_;
  Wide highest_;
  Wide per_cost_;
  Wide root_per_cost_ = 0;
  Ladder<Weight> ladder_;
  Array<Branch> branches_;
  Array<std::pair<Index, Index>> trail_;
  int stage_ = -1;
  bool at_root_ = true;
  bool solved_once_ = false;
  bool interrupted_ = false;
  Effort overhead_ = 0;
};

}  // namespace resched::detail
