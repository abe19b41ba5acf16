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
  /// In choosing a machine to add: higher looks only at the scarcest resource, lower at all alike.
  double focus = 8;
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
    while (true) {
      const std::vector<Supply> supplies = supplies_of(is_serving);
      if (least_cover(supplies) >= 1 && extra-- == 0) break;
      const Index machine = most_helpful(is_serving, supplies);
      if (machine < 0) break;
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
    const auto* const own = problem_.term<ObjectiveTerm>();
    return own != nullptr ? own->price().of(book_.upkeep[machine]) : book_.upkeep[machine];
  }

  /// By place and resource, in average jobs. A machine without a limit counts as large enough for
  /// all.
  [[nodiscard]] double room_of(Index machine, Index resource) const {
    const auto limit =
        static_cast<double>(guests_.resources.limits[guests_.resources.cell(machine, resource)]);
    return std::min<double>(problem_.jobs, guests_.scale(resource) * limit);
  }

  /// How the serving machines provide for one resource.
  struct Supply {
    std::vector<double> rooms;  ///< By place.
    double largest = 0;
    double demand = 0;
    double cover = 0;  ///< What the worst loss leaves, over the demand.
  };

  std::vector<Supply> supplies_of(const std::vector<char>& is_serving) {
    std::vector<Supply> supplies(guests_.resources.count);
    for (Index resource = 0; resource < guests_.resources.count; ++resource) {
      Supply& supply = supplies[resource];
      supply.rooms.resize(guests_.places->count());
      for (Index machine = 0; machine < problem_.machines; ++machine) {
        if (is_serving[machine] != 0)
          supply.rooms[guests_.place_of(machine)] += room_of(machine, resource);
      }
      supply.largest = std::ranges::max(supply.rooms);
      supply.demand =
          std::max(1e-9, guests_.scale(resource) * static_cast<double>(reserve_.demands[resource]));
      const double total = std::accumulate(supply.rooms.begin(), supply.rooms.end(), 0.0);
      supply.cover = (total - supply.largest) / supply.demand;
    }
    effort_ += 4 * Effort{problem_.machines} * problem_.dimensions();
    return supplies;
  }

  static double least_cover(const std::vector<Supply>& supplies) {
    double least = HUGE_VAL;
    for (const Supply& supply : supplies) least = std::min(least, supply.cover);
    return least;
  }

  /// The machine that adds most to what the worst loss leaves, for its upkeep, and then the one
  /// that has most jobs now. -1 if all serve.
  [[nodiscard]] Index most_helpful(const std::vector<char>& is_serving,
                                   const std::vector<Supply>& supplies) const {
    constexpr double tiny = 1e-9;
    const double least = least_cover(supplies);
    std::vector<double> weights;
    weights.reserve(supplies.size());
    for (const Supply& supply : supplies)
      weights.push_back(std::pow((least + tiny) / (supply.cover + tiny), tuning.focus) /
                        supply.demand);
    std::tuple<double, double, Index, Index> best{-1, 0, 0, -1};
    for (const Index machine : problem_.open) {
      if (is_serving[machine] != 0) continue;
      double gain = 0;
      double beside = 0;
      for (Index resource = 0; resource < guests_.resources.count; ++resource) {
        const Supply& supply = supplies[resource];
        const double in_place = supply.rooms[guests_.place_of(machine)];
        gain += weights[resource] * std::min(room_of(machine, resource), supply.largest - in_place);
        beside += weights[resource] * in_place;
      }
      gain /= static_cast<double>(std::max<Ticks>(1, book_.upkeep[machine]));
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
};

}  // namespace resched::detail
