// Simulated annealing on a placement and its refuges together.
//
// Refuges may overrun, at a weight for each loss. Giving a guest another refuge is free, and so is
// tried most. Moving a job has its price, and pays only once the weights have risen, which they do
// while a loss is not covered. They fall while it is, so jobs then go home where they can.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/failover/cells.hpp"
#include "resched/placement/state/trouble.hpp"

namespace resched::detail {

struct ShelterTuning {
  /// Of so many draws, one moves a job for a loss's sake, and one tries to send a job home.
  Index draws_per_move = 12;
  /// More heat packs the refuges of a tight loss sooner, and leaves them overrun for longer. In
  /// average jobs.
  double refuge_heat = 0.01;
  double move_heat = 0.05;  ///< In mean prices.
  /// In mean prices, for an overrun by an average job. Quicker rises cover the losses sooner, and
  /// by more moves.
  double first_weight = 0.5;
  double rise = 1.05;
  double fall = 0.99;
  double least_weight = 0.05;
  double greatest_weight = 1e6;
  /// The weights change after so many draws, and so many more for each cell that overruns.
  Index period = 400;
  Index period_per_cell = 20;
  /// A guest with no refuge at all counts as this overrun.
  double homeless = 4;
  /// So many machines are tried for a new refuge.
  Index refuge_tries = 6;
};

class ShelterWalk {
 public:
  /// `start` must keep every other rule. Only the `serving` machines get jobs or guests, and no
  /// step takes the cost above the budget.
  ShelterWalk(const Problem& problem, const Guests& guests, const Assignment& start,
              const std::vector<Index>& serving, Ticks horizon, Ticks budget, std::uint64_t seed)
      : problem_(problem),
        guests_(guests),
        random_(seed),
        trouble_(problem, start, horizon, no_limit, effort_),
        cells_(guests, start),
        budget_(budget),
        weights_(guests.places->count(), tuning.first_weight),
        is_serving_(problem.machines) {
    for (const Index machine : serving) serve(machine);
    for (Index job = 0; job < problem.jobs; ++job) {
      if (guests.is_guest(job)) give_refuge(job, best_refuge(job, {}, 4 * tuning.refuge_tries));
    }
  }

  void serve(Index machine) {
    if (std::exchange(is_serving_[machine], 1) == 0) serving_.push_back(machine);
  }

  [[nodiscard]] Effort effort() const { return effort_; }
  [[nodiscard]] Ticks cost() const { return trouble_.state.cost; }
  [[nodiscard]] const Assignment& assignment() const { return trouble_.state.packing.assignment(); }
  /// By job.
  [[nodiscard]] std::vector<Index> refuges() const {
    std::vector<Index> machines(problem_.jobs);
    for (Index job = 0; job < problem_.jobs; ++job) machines[job] = cells_.refuge(job);
    return machines;
  }

  /// Goes on until every loss is covered at a cost below `dearest`. False if `until` comes first.
  bool run(Effort until, Ticks dearest, const Control& control) {
    for (Effort next_check = 0; effort_ < until; ++draws_) {
      if (effort_ >= next_check) {
        if (control.stopped()) return false;
        next_check = effort_ + effort_between_checks;
      }
      if (draws_ >= next_adaptation_) adapt_weights();
      const Index guest = draw_troubled();
      if (guest < 0 && cost() < dearest) return true;
      const Index turn = random_.below(tuning.draws_per_move);
      if (guest < 0 || turn == 0) {
        send_home();
      } else if (turn == 1) {
        make_room(guest);
      } else {
        change_refuge(turn % 2 == 0 ? guest : any_guest_beside(guest));
      }
    }
    return false;
  }

 private:
  static constexpr ShelterTuning tuning{};
  static constexpr Effort draw_effort = 12;

  /// What a trial has done to one job, so that it can be undone.
  struct Done {
    Shift shift;
    Index refuge;
  };

  [[nodiscard]] Index machine_of(Index job) const { return trouble_.machine_of(job); }
  [[nodiscard]] Index loss_of(Index job) const { return guests_.place_of(machine_of(job)); }
  /// Has the mean of the usual -log(chance), and nearly its shape.
  double threshold(double heat) { return heat * (1 / std::sqrt(random_.fraction()) - 1); }

  /// A guest whose refuge overruns, or that has none; -1 if every loss is covered.
  Index draw_troubled() {
    effort_ += draw_effort;
    while (!homeless_.empty() && cells_.refuge(homeless_.back()) >= 0) homeless_.pop_back();
    const Index cell = cells_.draw_overrun(random_);
    if (!homeless_.empty() && (cell < 0 || random_.below(2) == 0)) return random_.pick(homeless_);
    return cell >= 0 ? random_.pick(cells_[cell].guests) : -1;
  }

  Index any_guest_beside(Index guest) {
    const std::span<const Index> machines = guests_.places->machines[loss_of(guest)];
    const std::vector<Index>& held =
        trouble_.state.members[machines[random_.below(count_of(machines))]];
    const Index other = held.empty() ? guest : random_.pick(held);
    return guests_.is_guest(other) ? other : guest;
  }

  /// Whether the guest may take refuge there, room aside. `leaving` may be a guest that makes way.
  bool admits_guest(Index job, Index machine, Index leaving = -1) {
    const Index loss = loss_of(job);
    if (guests_.place_of(machine) == loss || !guests_.may_use(job, machine)) return false;
    const std::span<const Index> own = guests_.guest_restrictions_of[job];
    return std::ranges::all_of(own, [&](Index restriction) {
      if (const auto& is_wrong = guests_.restrictions[restriction].is_wrong)
        return (*is_wrong)[machine] == 0;
      effort_ += count_of(guests_.restricted[restriction]);
      return std::ranges::count(own, restriction) == 1 &&
             std::ranges::none_of(guests_.restricted[restriction], [&](Index other) {
               return machine_of(other) == machine ||
                      (other != job && other != leaving && cells_.refuge(other) == machine &&
                       loss_of(other) == loss);
             });
    });
  }
  /// Whether the job itself would share the machine with a guest that must keep apart from it.
  [[nodiscard]] bool bars_guest(Index job, Index machine) const {
    return std::ranges::any_of(guests_.restrictions_of[job], [&](Index restriction) {
      return !guests_.restrictions[restriction].is_wrong &&
             std::ranges::any_of(guests_.restricted[restriction], [&](Index other) {
               return other != job && cells_.refuge(other) == machine;
             });
    });
  }

  /// For a guest that has none: the machine where it adds least, of these and a few others. May be
  /// -1.
  Index best_refuge(Index job, std::span<const Index> likely, Index tries) {
    std::pair<double, Index> best{HUGE_VAL, -1};
    for (Index draw = 0; draw < count_of(likely) + tries && best.first > 0; ++draw) {
      const Index machine = draw < count_of(likely) ? likely[draw] : random_.pick(serving_);
      if (machine < 0 || is_serving_[machine] == 0) continue;
      effort_ += draw_effort;
      const Index cell = cells_.find(machine, loss_of(job));
      const double added = cells_.overrun(machine, cell, job) - cells_.overrun(machine, cell);
      if (added < best.first && admits_guest(job, machine)) best = {added, machine};
    }
    return best.second;
  }

  /// With -1, it is left without one.
  void give_refuge(Index job, Index machine) {
    cells_.unshelter(job);
    if (machine < 0) {
      if (std::ranges::count(homeless_, job) == 0) homeless_.push_back(job);
      return;
    }
    cells_.shelter(job, machine, loss_of(job));
    cells_.check(cells_.cell_of(job));
  }

  /// It goes to another machine, and in turn changes places with a guest there.
  void change_refuge(Index job) {
    const Index from = cells_.refuge(job);
    const Index to = random_.pick(serving_);
    if (to == from || guests_.place_of(to) == loss_of(job)) return;
    if (from < 0) {
      if (admits_guest(job, to)) give_refuge(job, to);
      return;
    }
    const Index left = cells_.cell_of(job);
    const Index entered = cells_.find(to, loss_of(job));
    const Index other =
        entered >= 0 && random_.below(2) == 0 ? random_.pick(cells_[entered].guests) : -1;
    const double change = cells_.overrun(from, left, other, job) - cells_.overrun(from, left) +
                          cells_.overrun(to, entered, job, other) - cells_.overrun(to, entered);
    effort_ += draw_effort;
    if (change > threshold(tuning.refuge_heat) || !admits_guest(job, to, other)) return;
    if (other >= 0 && !admits_guest(other, from, job)) return;
    give_refuge(job, to);
    if (other >= 0) give_refuge(other, from);
  }

  /// A job leaves the guest's refuge, or the guest leaves its place. In turn another comes back.
  void make_room(Index guest) {
    const Index refuge = cells_.refuge(guest);
    const bool clears =
        refuge >= 0 && !trouble_.state.members[refuge].empty() && random_.below(3) > 0;
    const Index job = clears ? job_on(refuge) : guest;
    const Index home = problem_.home[job];
    const bool goes_home = home >= 0 && home != machine_of(job) && random_.below(4) == 0;
    try_move(job, goes_home ? home : random_.pick(serving_));
  }

  void send_home() {
    const std::vector<Index>& arrivals = trouble_.state.arrivals[random_.pick(serving_)];
    if (arrivals.empty()) return;
    const Index job = random_.pick(arrivals);
    if (problem_.home[job] >= 0) try_move(job, problem_.home[job]);
  }

  /// As likely one that has moved already, since it is free to move again.
  Index job_on(Index machine) {
    const std::vector<Index>& arrivals = trouble_.state.arrivals[machine];
    return random_.pick(
        !arrivals.empty() && random_.below(2) == 0 ? arrivals : trouble_.state.members[machine]);
  }

  void try_move(Index job, Index to) {
    const Index from = machine_of(job);
    if (to == from || is_serving_[to] == 0) return;
    const bool swaps = !trouble_.state.members[to].empty() &&
                       (!trouble_.state.packing.has_room(job, to) || random_.below(4) == 0);
    const Index other = swaps ? job_on(to) : -1;
    if (swaps && !leaves_room(job, other)) return;
    const Ticks dearest = std::max(budget_, cost());
    done_.clear();
    double change = shift({job, from, to});
    if (swaps && change != Trouble::refused) change += shift({other, to, from});
    const std::vector<char>& overfull = trouble_.state.overfull;
    if (change < threshold(tuning.move_heat) && cost() <= dearest &&
        overfull[from] + overfull[to] == 0) {
      for (const Index machine : {from, to}) {
        for (const Index cell : cells_.cells_on(machine)) cells_.check(cell);
      }
      return;
    }
    for (; !done_.empty(); done_.pop_back()) undo(done_.back());
  }

  /// Whether the two fit in each other's places.
  [[nodiscard]] bool leaves_room(Index job, Index other) const {
    const Packing& packing = trouble_.state.packing;
    for (Index dimension = problem_.first_dimension(); dimension < problem_.dimensions();
         ++dimension) {
      for (const auto& [coming, going] : {std::pair(job, other), std::pair(other, job)}) {
        const Index machine = machine_of(going);
        if (problem_.size(coming, machine, dimension) - problem_.size(going, machine, dimension) >
            packing.room(machine, dimension))
          return false;
      }
    }
    return true;
  }

  /// Makes it, and gives what that adds.
  double shift(const Shift& made) {
    const auto [job, from, to] = made;
    const double real = bars_guest(job, to) ? Trouble::refused : trouble_.change(made);
    if (real == Trouble::refused) return real;
    const Index refuge = cells_.refuge(job);
    done_.push_back({made, refuge});
    double change = real + trouble_.state.price(job, from, to) - guest_penalty(job);
    cells_.unshelter(job);
    change -= pressure(from) + pressure(to);
    relocate(made);
    change += pressure(from) + pressure(to);
    if (!guests_.is_guest(job)) return change;
    give_refuge(job, best_refuge(job, std::array{refuge, from}, tuning.refuge_tries));
    return change + guest_penalty(job);
  }

  void undo(const Done& done) {
    const auto [job, from, to] = done.shift;
    cells_.unshelter(job);
    relocate({job, to, from});
    if (guests_.is_guest(job)) give_refuge(job, done.refuge);
  }

  void relocate(const Shift& made) {
    trouble_.make(made);
    cells_.occupy(made.job, made.from, -1);
    cells_.occupy(made.job, made.to, 1);
    effort_ += 8 * draw_effort;
  }

  /// What the job adds as a guest.
  [[nodiscard]] double guest_penalty(Index job) const {
    if (!guests_.is_guest(job)) return 0;
    const Index cell = cells_.cell_of(job);
    return weights_[loss_of(job)] *
           (cell < 0 ? tuning.homeless
                     : cells_.overrun(cell) - cells_.overrun(cells_.refuge(job), cell, -1, job));
  }
  /// What all the guests of a machine add.
  double pressure(Index machine) {
    double sum = 0;
    for (const Index cell : cells_.cells_on(machine))
      sum += weights_[cells_[cell].loss] * cells_.overrun(cell);
    effort_ += Effort{problem_.dimensions()} * count_of(cells_.cells_on(machine));
    return sum;
  }

  void adapt_weights() {
    std::vector<char> is_open(weights_.size());
    for (const Index cell : cells_.listed()) {
      if (cells_.overrun(cell) > 0) is_open[cells_[cell].loss] = 1;
    }
    for (const Index job : homeless_) {
      if (cells_.refuge(job) < 0) is_open[loss_of(job)] = 1;
    }
    for (std::size_t loss = 0; loss < weights_.size(); ++loss)
      weights_[loss] = std::clamp(weights_[loss] * (is_open[loss] != 0 ? tuning.rise : tuning.fall),
                                  tuning.least_weight, tuning.greatest_weight);
    next_adaptation_ =
        draws_ + tuning.period + tuning.period_per_cell * std::ssize(cells_.listed());
    effort_ += std::ssize(weights_);
  }

  const Problem& problem_;
  const Guests& guests_;
  Random random_;
  Effort effort_ = 0;
  Trouble trouble_;  ///< The placement itself.
  RefugeCells cells_;
  Ticks budget_;
  std::vector<double> weights_;  ///< By loss.
  std::vector<char> is_serving_;
  std::vector<Index> serving_;
  std::vector<Index> homeless_;  ///< All the guests without a refuge, and maybe others.
  Array<Done> done_;
  Effort draws_ = 0;
  Effort next_adaptation_ = 0;
};

}  // namespace resched::detail
