// Branch and bound for small problems. It fills one machine after the other, each from its start.
//
// A node's bound gives every job that is left its best place alone. Two nodes that have placed the
// same jobs, and have reached the same machine and set-up, differ only in their clock and score, so
// one that is no better in those is dropped. That leaves about 2^n nodes, and not n!.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string_view>
#include <vector>

#include "resched/search/part.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct SequenceTreeTuning {
  /// Up to so many jobs it nearly always finishes, and up to that many it is worth a try.
  Index sure_jobs = 12;
  Index hopeful_jobs = 24;
  /// It remembers at most so many nodes, of about 80 bytes each.
  Index most_remembered = 2'000'000;
};

class SequenceTree final : public SearchPart {
 public:
  static constexpr SequenceTreeTuning tuning{};
  static constexpr Index job_limit = 64;

  explicit SequenceTree(const Problem& problem)
      : problem_(problem),
        sequence_(*problem.sequence),
        later_((problem.machines + 1) * std::size_t(problem.jobs), nowhere),
        buckets_(16, -1) {
    for (Index job = 0; job < problem.jobs; ++job) leaving_.push_back(problem.leaving_price(job));
    for (Index machine = problem.machines - 1; machine >= 0; --machine) {
      for (Index job = 0; job < problem.jobs; ++job) {
        Score here = nowhere;
        if (problem.allows(job, machine)) here = alone(job, machine, problem.ready[machine]);
        later_[cell(machine, job)] = least_of(here, later_[cell(machine + 1, job)]);
      }
    }
    const std::uint64_t all = ~std::uint64_t{0} >> (job_limit - problem.jobs);
    open_.push_back({{{}, {}, sequence_.start(problem, 0), all, 0}});
  }

  [[nodiscard]] std::string_view name() const override { return "sequence tree"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    return !open_.empty() && search.open_stage() < stage_count;
  }
  [[nodiscard]] bool proves() const override { return true; }
  [[nodiscard]] double share(const Search& /*search*/) const override {
    return problem_.jobs <= tuning.sure_jobs ? 8 : 1;
  }

  Effort step(Search& search, Effort effort) override {
    effort_ = 0;
    for (Effort checked = 0; !open_.empty() && effort_ < effort;) {
      const Node node = open_.back();
      open_.pop_back();
      if (search.aim.improves(node.state.bound, search.best) && !is_dominated(node.state))
        expand(search, node);
      if (++effort_ < checked + effort_between_checks) continue;
      checked = effort_;
      if (search.control.stopped()) break;
    }
    if (open_.empty()) search.close_all();
    return effort_;
  }

 private:
  static constexpr Score nowhere{any_value, no_limit, 0};

  struct State {
    Score score;
    Score bound;
    Cursor at;
    std::uint64_t left;  ///< A bit for each job that is not placed.
    Index machine;
  };
  struct Node {
    State state;
    Index depth = 0;  ///< The jobs that are placed, of which this is the last.
    Index job = -1;
  };
  struct Remembered {
    Wide value;
    Ticks cost;
    std::uint64_t left;
    Cursor at;
    Index moves;
    Index machine;
    Index next;
  };

  static Score least_of(const Score& left, const Score& right) {
    if (left.cost == no_limit || right.cost == no_limit)
      return left.cost == no_limit ? right : left;
    return {std::min(left.value, right.value), std::min(left.cost, right.cost),
            std::min(left.moves, right.moves)};
  }
  [[nodiscard]] std::size_t cell(Index machine, Index job) const {
    return std::size_t(machine) * problem_.jobs + job;
  }

  [[nodiscard]] Score part_of(Index job, Index machine, Ticks end) const {
    return {sequence_.is_peak ? end : sequence_.penalty(job, end), problem_.price(job, machine),
            problem_.move_count(job, machine)};
  }
  /// Without a changeover, since a way through other families may be shorter.
  [[nodiscard]] Score alone(Index job, Index machine, Ticks clock) const {
    const Sequencing::Line& line = sequence_.lines[machine];
    const Ticks duration = job == line.running ? line.remaining : problem_.duration(job, machine);
    return part_of(job, machine, std::max(clock, sequence_.orders[job].release) + duration);
  }
  void add(Score& sum, const Score& part) const {
    sum = {sequence_.is_peak ? std::max(sum.value, part.value) : sum.value + part.value,
           sum.cost + part.cost, sum.moves + part.moves};
  }

  /// False if some job has no place left. `budget` is the most that a better plan can cost.
  bool set_bound(State& state, Ticks budget) {
    state.bound = state.score;
    for (std::uint64_t left = state.left; left != 0; left &= left - 1) {
      const Index job = std::countr_zero(left);
      const Index home = problem_.home[job];
      const Index position = sequence_.keeps_order ? sequence_.position_on(job, state.machine) : -1;
      const bool must_stay = leaving_[job] > budget - state.score.cost;
      Score least = must_stay ? nowhere : later_[cell(state.machine + 1, job)];
      if (must_stay && home > state.machine && problem_.may_stay(job))
        least = alone(job, home, problem_.ready[home]);
      if ((!must_stay || home == state.machine) && problem_.allows(job, state.machine) &&
          (position < 0 || position >= state.at.position))
        least = least_of(least, alone(job, state.machine, state.at.clock));
      if (least.cost == no_limit) return false;
      add(state.bound, least);
      effort_ += 4;
    }
    return true;
  }

  [[nodiscard]] Index& bucket_of(std::uint64_t left, Index machine) {
    return buckets_[Random(left + (std::uint64_t(machine) << 40U)).next() & (buckets_.size() - 1)];
  }

  /// Remembers the state if it is not.
  bool is_dominated(const State& state) {
    for (Index next = bucket_of(state.left, state.machine); next >= 0; next = seen_[next].next) {
      const Remembered& other = seen_[next];
      effort_ += 4;
      if (other.left == state.left && other.machine == state.machine &&
          other.at.family == state.at.family && other.at.position == state.at.position &&
          other.at.clock <= state.at.clock &&
          Score{other.value, other.cost, other.moves}.within(state.score))
        return true;
    }
    if (count_of(seen_) == tuning.most_remembered) return false;
    seen_.push_back({state.score.value, state.score.cost, state.left, state.at, state.score.moves,
                     state.machine, -1});
    const bool grows = seen_.size() > buckets_.size();
    if (grows) buckets_.assign(4 * buckets_.size(), -1);
    for (Index number = grows ? 0 : count_of(seen_) - 1; number < count_of(seen_); ++number)
      seen_[number].next =
          std::exchange(bucket_of(seen_[number].left, seen_[number].machine), number);
    return false;
  }

  void expand(Search& search, const Node& node) {
    const State& state = node.state;
    path_.resize(node.depth);
    if (node.job >= 0) path_.back() = {node.job, state.machine};
    if (state.left == 0) {
      Queues queues(problem_.machines);
      for (const auto& [job, machine] : path_) queues[machine].push_back(job);
      search.offer(plan_of(problem_, queues), state.score);
      return;
    }
    const Ticks budget = search.aim.target && search.best ? search.best->cost
                                                          : std::min(search.aim.budget, tick_range);
    const std::size_t first = open_.size();
    // The most promising child goes last, and so is taken first.
    const auto add_child = [&](Node child) {
      if (!set_bound(child.state, budget) || !search.aim.improves(child.state.bound, search.best))
        return;
      const Node* place = open_.end();
      while (place > open_.begin() + first &&
             search.aim.prefers((place - 1)->state.bound, child.state.bound))
        --place;
      open_.insert(place, child);
    };
    if (state.machine + 1 < problem_.machines)
      add_child({{state.score,
                  {},
                  sequence_.start(problem_, state.machine + 1),
                  state.left,
                  state.machine + 1},
                 node.depth});
    for (std::uint64_t left = state.left; left != 0; left &= left - 1) {
      const Index job = std::countr_zero(left);
      Node child{state, node.depth + 1, job};
      if (!problem_.allows(job, state.machine) ||
          !sequence_.run(problem_, state.machine, job, child.state.at))
        continue;
      child.state.left &= ~(std::uint64_t{1} << job);
      add(child.state.score, part_of(job, state.machine, child.state.at.clock));
      add_child(child);
    }
    effort_ += 30;
  }

  const Problem& problem_;
  const Sequencing& sequence_;
  Array<Score>
      later_;  ///< By machine and job: the least that it adds there, or on a later machine.
  std::vector<Ticks> leaving_;
  Array<Node> open_;
  Array<std::pair<Index, Index>> path_;  ///< Jobs and their machines.
  Array<Remembered> seen_;
  std::vector<Index> buckets_;
  Effort effort_ = 0;
};

}  // namespace resched::detail
