// A last touch to a schedule: no move that gains nothing, or next to nothing.
#pragma once

#include <algorithm>
#include <utility>

#include "resched/placement/slight_gains.hpp"
#include "resched/placement/trim.hpp"
#include "resched/search/empty_jobs.hpp"
#include "resched/search/list_scheduler.hpp"

namespace resched::detail {

/// A plan may give up a slight gain, but not a proof, a promise or its target. This is the highest
/// value that keeps those; negative for an optimal plan, and where the goal itself says what a gain
/// is worth.
inline Wide affordable_value(const Lowered& lowered, const Search& search) {
  if (lowered.cost_weight) return -1;
  const Verdict verdict(lowered, search);
  const Status status = verdict.status();
  if (status == Status::optimal) return -1;
  const Wide ceiling = status == Status::guaranteed ? verdict.promised_value()
                                                    : search.aim.target.value_or(any_value);
  const Wide hidden = search.problem.objective->fractions() != nullptr ? 1 : 0;
  return std::max<Wide>(
      0, ceiling - hidden - search.slack(std::min<Wide>(ceiling, search.problem.top_value)));
}

/// Gives up the slight gains of a plan, as far as its value stays within `ceiling`.
inline void drop_slight_gains(Search& search, Wide ceiling) {
  const Problem& problem = search.problem;
  const Score best = search.best.value();
  if (best.moves == problem.forced_moves && best.cost == problem.forced_cost) return;
  if (problem.all_may_stay()) {
    const Wide present = score_of(problem, search.objective, problem.home).value;
    if (present <= std::min(ceiling, barely_above(problem, best.value, slight_gain_on_present)) &&
        search.take(problem.home))
      return;
  }
  const Wide horizon =
      std::max(best.value, std::min(ceiling, slightly_worse(problem, search.least_value)));
  Assignment trimmed = search.assignment;
  send_home_within(problem, trimmed, static_cast<Ticks>(horizon));
  // A job that has gone home may take the room of a refuge, and so need another machine.
  if (!problem.doubt_of_value || score_of(problem, search.objective, trimmed).value <= horizon)
    search.take(std::move(trimmed));
  if (problem.all_may_stay() || problem.rounding.prices || search.control.stopped()) return;
  Assignment cheapest = cheapest_assignment<Packing>(problem);
  const Score least = score_of(problem, search.objective, cheapest);
  if (least.value <= horizon && least.cost < search.best->cost) search.take(std::move(cheapest));
}

inline void drop_needless_moves(const Lowered& lowered, Search& search) {
  if (!search.problem.goes_by_loads()) return;
  if (const Wide ceiling = affordable_value(lowered, search); ceiling >= 0)
    drop_slight_gains(search, ceiling);
  spread_empty_jobs(lowered, search);
}

}  // namespace resched::detail
