// The imbalance. Greedy sweeps spread each label's jobs, and simulated annealing goes on from
// there. One bound sees which bands no plan can reach, and a Lagrangian one puts a price on each
// load.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "resched/placement/evenness/annealing.hpp"
#include "resched/placement/evenness/ascent.hpp"
#include "resched/placement/evenness/band_reason.hpp"
#include "resched/placement/evenness/sweeps.hpp"
#include "resched/placement/portfolio.hpp"

namespace resched::detail {

class EvennessStrategy final : public Strategy {
 public:
  [[nodiscard]] Ticks value_bound(const Problem& problem) const override {
    return UnreachableBands(problem).value;
  }

  void lead(Portfolio& portfolio, Search& search, const Opening& opening) override {
    const Assignment repaired = search.assignment;
    if (!search.best && !opening.start.empty() && search.aim.target && !has_only_limits(search))
      reach_target(portfolio, search, opening.start);
    portfolio.improve(search, opening.start);
    if (weighs_cost(search)) find_alternative(search, portfolio.shedding(), repaired);
  }

  void add_parts(Scheduler& scheduler, Search& search, const Shedding& /*shedding*/,
                 const Assignment& /*start*/) override {
    auto ascent = std::make_unique<BandAscent>(search.problem);
    Assignment unpoured = search.best ? sweep_and_bound(search, *ascent) : Assignment();
    scheduler.add(std::make_unique<Annealing>(search, 0, std::move(unpoured)));
    scheduler.add(std::make_unique<Annealing>(search, 1, Assignment()));
    scheduler.add(std::move(ascent));
  }
  [[nodiscard]] bool suits_shared_bounds() const override { return false; }

  [[nodiscard]] std::string explain(const Lowered& lowered, const Search& search) const override {
    return unmet_bands(lowered, search);
  }

 private:
  /// The sweeps take one lane, so the bound can open in the other. Gives what the sweeps give.
  static Assignment sweep_and_bound(Search& search, BandAscent& ascent) {
    constexpr std::string_view sweeps_name = "sweeps";
    if (!search.ledger->allows(sweeps_name)) return {};
    const bool bounds = ascent.applies(search) && search.ledger->allows(ascent.name());
    Assignment unpoured;
    std::array<PartStep, 2> steps;
    run_lanes(search, bounds ? 2 : 1, [&](Index lane, Search& own) {
      steps.at(lane) = measure_step(own, [&] {
        if (lane > 0) return ascent.open(own);
        unpoured = Sweeps(own).run();
        return Effort{0};
      });
    });
    search.ledger->add(sweeps_name, steps.front());
    if (bounds) search.ledger->add(ascent.name(), steps.back());
    return unpoured;
  }

  /// Annealing needs a plan to measure itself by, so until one meets the target it just evens out.
  static void reach_target(Portfolio& portfolio, Search& search, const Assignment& start) {
    const Wide target = search.aim.target.value();
    Search evening = search.with({});
    evening.observer = nullptr;
    if (!evening.offer(start)) return;
    portfolio.improve(evening, start, [&] {
      return evening.best.value().value <= target || evening.value_bound() > target;
    });
    search.absorb(evening);
  }
};

}  // namespace resched::detail
