// The three algorithms that keep placement rules, for any objective but flow time.
#pragma once

#include <memory>

#include "resched/placement/approximation.hpp"
#include "resched/placement/objectives.hpp"

namespace resched::detail {

inline void run_portfolio(Search& search) {
  Portfolio(search.problem, *strategy_for(search), false).run(search);
}
inline void run_exact_portfolio(Search& search) {
  Portfolio(search.problem, *strategy_for(search), true).run(search);
}

inline void run_placement_auto(Search& search) {
  search.aim.epsilon ? Approximation{run_exact_portfolio, {}}.run(search)
                     : run_exact_portfolio(search);
}

inline void run_placement_local_search(Search& search) {
  search.aim.epsilon ? Approximation{run_portfolio, {}}.run(search) : run_portfolio(search);
}

inline void require_tree_fits(const Search& search) {
  search.require(search.problem.pairs <= tree_pair_limit,
                 "at most 20 million choices of a job and a machine", Algorithm::local_search);
}

inline void run_placement_branch_and_bound(Search& search) {
  constexpr Effort allowance = 40'000'000'000;  // Some minutes, where no time limit is given.
  require_tree_fits(search);
  const Shedding shedding(search.problem);
  start_by_repacking(search, shedding, *strategy_for(search));
  if (search.control.stopped()) return;
  run_part(search, "tree",
           [&] { TreeSearch(PlacementTree(search.problem, shedding)).finish(search, allowance); });
}

}  // namespace resched::detail
