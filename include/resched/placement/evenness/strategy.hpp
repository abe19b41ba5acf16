// The imbalance. Greedy sweeps spread each label's jobs, and simulated annealing goes on from
// there. One bound sees which bands no plan can reach, and a Lagrangian one puts a price on each
// load.
#pragma once

#include <memory>
#include <string>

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
    if (search.best) run_part(search, "sweeps", [&] { Sweeps(search).run(); });
    for (const Index copy : {0, 1}) scheduler.add(std::make_unique<Annealing>(search, copy));
    scheduler.add(std::make_unique<BandAscent>(search.problem));
  }
  [[nodiscard]] bool suits_shared_bounds() const override { return false; }

  [[nodiscard]] std::string explain(const Lowered& lowered, const Search& search) const override {
    return unmet_bands(lowered, search);
  }

 private:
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
