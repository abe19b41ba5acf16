// A schedule whose flow time can be asked about and changed one job at a time.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/lowering/score.hpp"

namespace resched::detail {

/// One machine's durations. Its flow time is their sum, plus the lesser of every pair.
class FlowMachine {
 public:
  explicit FlowMachine(std::vector<Ticks> durations = {}) : durations_(std::move(durations)) {
    std::sort(durations_.begin(), durations_.end());
    resum(0);
  }

  /// The sum over the jobs here of the lesser of their duration and this one.
  [[nodiscard]] Ticks overlap(Ticks duration) const {
    const Index shorter = rank(duration);
    return sums_[shorter] + (count_of(durations_) - shorter) * duration;
  }
  [[nodiscard]] Index size() const { return count_of(durations_); }

  void add(Ticks duration) {
    const Index place = rank(duration);
    durations_.insert(durations_.begin() + place, duration);
    resum(place);
  }
  void remove(Ticks duration) {
    const Index place = rank(duration);
    durations_.erase(durations_.begin() + place);
    resum(place);
  }

 private:
  /// How many are shorter. The halving has no branch to mispredict.
  [[nodiscard]] Index rank(Ticks duration) const {
    Index low = 0;
    Index count = count_of(durations_);
    for (; count > 1; count -= count / 2)
      low += durations_[low + count / 2 - 1] < duration ? count / 2 : 0;
    return low + (count > 0 && durations_[low] < duration ? 1 : 0);
  }
  void resum(Index from) {
    sums_.resize(durations_.size() + 1);
    for (Index place = from; place < size(); ++place)
      sums_[place + 1] = sums_[place] + durations_[place];
  }

  std::vector<Ticks> durations_;
  std::vector<Ticks> sums_;
};

class FlowState {
 public:
  /// Takes the durations at face value, also where a job may restart.
  FlowState(const Problem& problem, Assignment assignment)
      : problem_(&problem), assignment_(std::move(assignment)), slot_(problem.jobs, -1) {
    std::vector<std::vector<Ticks>> durations(problem.machines);
    for (Index job = problem.jobs - 1; job >= 0; --job) {
      durations[assignment_[job]].push_back(problem.duration(job, assignment_[job]));
      note_move(job);
    }
    for (std::vector<Ticks>& own : durations) machines_.emplace_back(std::move(own));
    score_ = score_of(problem, Objective::flow_time, assignment_);
  }

  [[nodiscard]] const Assignment& assignment() const { return assignment_; }
  [[nodiscard]] Index machine_of(Index job) const { return assignment_[job]; }
  [[nodiscard]] const Score& score() const { return score_; }
  /// The jobs that are away from a home that would take them back.
  [[nodiscard]] const std::vector<Index>& strays() const { return strays_; }

  /// What the job adds to the flow time where it is.
  [[nodiscard]] Ticks share(Index job) const {
    return machines_[assignment_[job]].overlap(problem_->duration(job, assignment_[job])) +
           problem_->ready[assignment_[job]];
  }
  /// What it would add on another machine.
  [[nodiscard]] Ticks share(Index job, Index machine) const {
    return added_by(problem_->work(job, machine), machine);
  }
  [[nodiscard]] Ticks added_by(Ticks work, Index machine) const {
    const Ticks duration = work * problem_->pace[machine];
    return machines_[machine].overlap(duration) + duration + problem_->ready[machine];
  }

  /// The score if the job went to another machine.
  [[nodiscard]] Score after(Index job, Index to) const {
    Score score = score_;
    add_change(score, job, to);
    return score;
  }
  /// The score if two different jobs went to other machines.
  [[nodiscard]] Score after(Index job, Index to, Index other, Index other_to) const {
    Score score = after(job, to);
    add_change(score, other, other_to);
    const auto meeting = [&](Index first, Index second) {
      return first == second
                 ? std::min(problem_->duration(job, first), problem_->duration(other, first))
                 : 0;
    };
    score.value += meeting(to, other_to) + meeting(assignment_[job], assignment_[other]) -
                   meeting(to, assignment_[other]) - meeting(assignment_[job], other_to);
    return score;
  }

  void move(Index job, Index to) {
    if (to == assignment_[job]) return;
    score_ = after(job, to);
    machines_[assignment_[job]].remove(problem_->duration(job, assignment_[job]));
    machines_[to].add(problem_->duration(job, to));
    assignment_[job] = to;
    note_move(job);
  }

 private:
  void add_change(Score& score, Index job, Index to) const {
    const Index from = assignment_[job];
    score.value += share(job, to) - share(job);
    score.cost += problem_->price(job, to) - problem_->price(job, from);
    score.moves += (problem_->moves(job, to) ? 1 : 0) - (problem_->moves(job, from) ? 1 : 0);
  }
  void note_move(Index job) {
    const bool stray = assignment_[job] != problem_->home[job] && problem_->may_stay(job);
    if (stray && slot_[job] < 0) {
      slot_[job] = count_of(strays_);
      strays_.push_back(job);
    } else if (!stray && slot_[job] >= 0) {
      strays_[slot_[job]] = strays_.back();
      slot_[strays_.back()] = slot_[job];
      strays_.pop_back();
      slot_[job] = -1;
    }
  }

  const Problem* problem_;
  Assignment assignment_;
  std::vector<FlowMachine> machines_;
  std::vector<Index> strays_;
  std::vector<Index> slot_;
  Score score_;
};

}  // namespace resched::detail
