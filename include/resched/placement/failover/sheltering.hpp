// Makes a plan survive, from one that keeps every other rule.
//
// It tries ever looser levels until a ShelterWalk covers every loss, and then lets that walk lower
// the cost. For the fewest machines a level is some more machines in use, and otherwise a higher
// value. Each round starts from the tightest level again, with twice the patience.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/placement/failover/walk.hpp"
#include "resched/placement/trim.hpp"
#include "resched/rules/stated/failover.hpp"

namespace resched::detail {

struct ShelteringTuning {
  /// For each job, in the first round. More gets through a tight level, and delays the looser ones.
  Effort patience_per_job = 4'000;
  Effort least_patience = 20'000;
  /// The work without a time limit, in all and for each choice of a job and a machine.
  Effort allowance = 300'000'000;
  Effort allowance_per_choice = 20'000;
  /// From one level to the next, the distance from the start's value grows so many times.
  double growth = 3;
  Index levels = 6;
};

class Sheltering {
 public:
  Sheltering(Search& search, const Assignment& start)
      : search_(search),
        problem_(search.problem),
        start_(start),
        book_(problem_.term<FailoverTerm>()->book()),
        guests_(book_.guests),
        random_(search.control.seed()),
        start_value_(as_horizon(problem_, value_without_standby())) {}

  void run(const Control& control) {
    const Effort allowance = std::min(
        tuning.allowance, tuning.allowance_per_choice * static_cast<Effort>(problem_.pairs));
    const auto may_go_on = [&] { return !search_.proven() && control.permits(effort_, allowance); };
    for (patience_ = std::max(tuning.least_patience, tuning.patience_per_job * problem_.jobs);
         may_go_on(); patience_ *= 2) {
      const Effort began = effort_;
      for (Index level = 0; level <= tuning.levels && may_go_on() && !try_level(level, control);
           ++level) {
      }
      // A long wait is of use only where the other engines have no chance.
      if (effort_ == began || (control.timed() && effort_ > allowance && patience_ > allowance))
        return;
    }
  }

 private:
  static constexpr ShelteringTuning tuning{};

  [[nodiscard]] Wide value_without_standby() const {
    return problem_.objective->value(problem_, start_) -
           problem_.term<FailoverTerm>()->value(problem_, start_);
  }
  [[nodiscard]] bool counts_machines() const { return !book_.upkeep.empty(); }
  [[nodiscard]] bool takes_any_value() const {
    return search_.aim.target.value_or(0) >= problem_.top_value;
  }

  /// True if no looser level is worth a try.
  bool try_level(Index level, const Control& control) {
    const bool is_last = level == tuning.levels || search_.aim.target;
    const std::optional<std::vector<Index>> serving = machines_at(level);
    const Ticks horizon = horizon_at(level);
    if (!serving || (!problem_.sums_value() && search_.best && !search_.aim.target &&
                     horizon > search_.best->value))
      return true;
    ShelterWalk walk(problem_, guests_, start_, *serving, horizon, search_.aim.budget,
                     random_.next());
    std::optional<std::pair<Assignment, std::vector<Index>>> best;
    Ticks dearest = no_limit;
    for (Effort until = walk.effort() + patience_;
         dearest > problem_.forced_cost && walk.run(until, dearest, control);) {
      if (!best) until = walk.effort() + patience_;
      best = {walk.assignment(), walk.refuges()};
      dearest = walk.cost();
      until -= problem_.jobs;
    }
    effort_ += walk.effort();
    if (!best) return is_last || (problem_.sums_value() && !counts_machines());
    book_.hand_in(best->first, std::move(best->second));
    search_.offer(best->first);
    return !std::exchange(search_.objection, std::nullopt) || is_last;
  }

  /// Where the value is a sum, the walk only tries to keep within it.
  [[nodiscard]] Ticks horizon_at(Index level) const {
    if (search_.aim.target) return as_horizon(problem_, *search_.aim.target);
    if (problem_.sums_value())
      return problem_.term<UpkeepTerm>() != nullptr ? problem_.top_value : start_value_;
    const Ticks highest = as_horizon(problem_, search_.best ? search_.best->value : any_value);
    const double part = level == 0 ? 0 : std::pow(tuning.growth, level - tuning.levels);
    return std::max(
        start_value_,
        std::min(highest, start_value_ + static_cast<Ticks>(std::ceil(
                                             part * static_cast<double>(highest - start_value_)))));
  }

  /// Nothing if that would be more upkeep than is of use.
  [[nodiscard]] std::optional<std::vector<Index>> machines_at(Index level) {
    if (!counts_machines() || takes_any_value()) return indices(problem_.machines);
    std::vector<char> is_serving(problem_.machines);
    for (const Index machine : start_) is_serving[machine] = 1;
    Wide value = start_value_;
    const Wide most = search_.aim.target.value_or(search_.best ? search_.best->value : any_value);
    // A target is used up, since more machines take fewer moves.
    Index extra = search_.aim.target ? problem_.machines : (1 << level) / 2;
    for (Index machine = 0;
         (extra > 0 || least_cover(is_serving) < 1) && (machine = most_helpful(is_serving)) >= 0;
         --extra) {
      if (least_cover(is_serving) < 1) ++extra;
      value += price_of(machine);
      if (value > most && !search_.aim.target) return std::nullopt;
      if (value > most) break;
      is_serving[machine] = 1;
    }
    std::vector<Index> serving = indices(problem_.machines);
    std::erase_if(serving, [&](Index machine) { return is_serving[machine] == 0; });
    return serving;
  }

  [[nodiscard]] Ticks price_of(Index machine) const {
    const ObjectiveTerm* const own = problem_.term<ObjectiveTerm>();
    return own != nullptr ? own->price().of(book_.upkeep[machine]) : book_.upkeep[machine];
  }

  /// By place and resource, in average jobs. A machine without a limit counts as large enough for
  /// all.
  [[nodiscard]] double room_of(Index machine, Index resource) const {
    const double limit =
        static_cast<double>(guests_.resources.limits[guests_.resources.cell(machine, resource)]);
    return std::min<double>(problem_.jobs, guests_.scale(resource) * limit);
  }

  /// What is left of the scarcest resource after the worst loss, over what the jobs need. It also
  /// sets `scarcest_` and `rooms_`.
  double least_cover(const std::vector<char>& is_serving) {
    double least = HUGE_VAL;
    rooms_.assign(guests_.places->count(), 0);
    for (Index resource = 0; resource < guests_.resources.count; ++resource) {
      std::vector<double> rooms(guests_.places->count());
      for (Index machine = 0; machine < problem_.machines; ++machine)
        rooms[guests_.place_of(machine)] +=
            is_serving[machine] != 0 ? room_of(machine, resource) : 0;
      const double left =
          std::accumulate(rooms.begin(), rooms.end(), 0.0) - std::ranges::max(rooms);
      const double cover =
          left /
          std::max(1e-9, guests_.scale(resource) * static_cast<double>(reserve_.demands[resource]));
      if (cover < least)
        std::tie(least, scarcest_, rooms_) = std::tuple(cover, resource, std::move(rooms));
    }
    effort_ += 4 * Effort{problem_.machines} * problem_.dimensions();
    return least;
  }

  /// The machine that adds most to what the worst loss leaves, for its upkeep, and then the one
  /// that has most jobs now. -1 if all serve.
  Index most_helpful(const std::vector<char>& is_serving) {
    least_cover(is_serving);
    const double largest = std::ranges::max(rooms_);
    std::tuple<double, double, Index, Index> best{-1, 0, 0, -1};
    for (const Index machine : problem_.open) {
      if (is_serving[machine] != 0) continue;
      const double room = scarcest_ >= 0 ? room_of(machine, scarcest_) : 1;
      const double beside = rooms_[guests_.place_of(machine)];
      const double gain = std::min(room, largest - beside) /
                          static_cast<double>(std::max<Ticks>(1, book_.upkeep[machine]));
      best = std::max(best, {gain, -beside, natives_[machine], machine});
    }
    return std::get<3>(best);
  }

  static std::vector<Index> count_natives(const Problem& problem) {
    std::vector<Index> counts(problem.machines);
    for (const Index home : problem.home) {
      if (home >= 0) ++counts[home];
    }
    return counts;
  }

  Search& search_;
  const Problem& problem_;
  const Assignment& start_;
  RefugeBook& book_;
  const Guests& guests_;
  Random random_;
  Ticks start_value_;
  Reserve reserve_ = problem_.term<FailoverTerm>()->reserve().value();
  std::vector<Index> natives_ = count_natives(problem_);  ///< By machine.
  Effort effort_ = 0;
  Effort patience_ = 0;
  Index scarcest_ = -1;
  std::vector<double> rooms_;  ///< By place, in the scarcest resource.
};

}  // namespace resched::detail
