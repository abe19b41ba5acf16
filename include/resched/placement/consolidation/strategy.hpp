// The fewest machines. Draining shuts a set of machines and packs the rest, and a dive in the
// configuration LP finds tight packings. The bound on the cost treats the jobs as a fluid.
#pragma once

#include <memory>
#include <optional>

#include "resched/placement/consolidation/draining.hpp"
#include "resched/placement/consolidation/gather.hpp"
#include "resched/placement/consolidation/pattern_dive.hpp"
#include "resched/placement/portfolio.hpp"

namespace resched::detail {

class ConsolidationStrategy final : public Strategy {
 public:
  Wide cost_bound(const Problem& problem, const Shedding& shedding, Ticks horizon) override {
    if (horizon >= problem.top_value) return 0;
    return consolidation_cost(problem, fleet(problem, shedding), horizon);
  }

  void lead(Portfolio& portfolio, Search& search, const Opening& opening) override {
    portfolio.improve(search, opening.start.empty() ? cheapest_assignment<Packing>(search.problem)
                                                    : opening.start);
  }

  void add_parts(Scheduler& scheduler, Search& search, const Shedding& shedding,
                 const Assignment& start) override {
    for (const Index copy : {0, 1})
      scheduler.add(
          std::make_unique<Draining>(search, copy, fleet(search.problem, shedding), start));
    scheduler.add(std::make_unique<PatternDive>(search));
  }

  void touch_up(const Lowered& lowered, Search& search, const Goal& /*goal*/) const override {
    gather_on_first_machines(lowered, search);
  }

 private:
  const Fleet& fleet(const Problem& problem, const Shedding& shedding) {
    if (!fleet_) fleet_.emplace(problem, shedding);
    return *fleet_;
  }

  std::optional<Fleet> fleet_;
};

}  // namespace resched::detail
