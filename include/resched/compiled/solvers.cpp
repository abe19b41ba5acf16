// resched::compiled: every algorithm, and the front door. One file compiles what they share once.
#define RESCHED_PROVIDING

#include "resched/amend.hpp"
#include "resched/amend/amendment.hpp"
#include "resched/detail/frontier_search.hpp"
#include "resched/detail/methods.hpp"
#include "resched/frontier.hpp"
#include "resched/preemptive/solve.hpp"
#include "resched/solve.hpp"

namespace resched::detail {

RESCHED_PROVIDE(run_plain<false, spread_empty_jobs>);
RESCHED_PROVIDE(run_plain<true, spread_empty_jobs>);
RESCHED_PROVIDE(run_plain<false, drop_needless_moves>);
RESCHED_PROVIDE(run_plain<true, drop_needless_moves>);
RESCHED_PROVIDE(run_placement);
RESCHED_PROVIDE(run_cyclic_reversion);
RESCHED_PROVIDE(run_enumerate);
RESCHED_PROVIDE(run_flow_auto);
RESCHED_PROVIDE(run_flow_branch_and_bound);
RESCHED_PROVIDE(run_flow_genetic);
RESCHED_PROVIDE(run_flow_local_search);
RESCHED_PROVIDE(run_greedy_reversion);
RESCHED_PROVIDE(run_lagrangian);
RESCHED_PROVIDE(run_matching);
RESCHED_PROVIDE(run_new_machines);
RESCHED_PROVIDE(run_rounds);
RESCHED_PROVIDE(run_spt);
RESCHED_PROVIDE(run_spt_like);

RESCHED_PROVIDE(run_simplex);
RESCHED_PROVIDE(solve_in_parts);
RESCHED_PROVIDE(conclude_timetable);
RESCHED_PROVIDE(run_graph_balancing);
RESCHED_PROVIDE(run_identical_scheme);
RESCHED_PROVIDE(run_list);
RESCHED_PROVIDE(run_load_moves);
RESCHED_PROVIDE(run_lpt);
RESCHED_PROVIDE(run_lpt_moves);
RESCHED_PROVIDE(run_makespan_auto);
RESCHED_PROVIDE(run_makespan_branch_and_bound);
RESCHED_PROVIDE(run_makespan_genetic);
RESCHED_PROVIDE(run_makespan_local_search);
RESCHED_PROVIDE(run_placement_auto);
RESCHED_PROVIDE(run_removal_scheme);
RESCHED_PROVIDE(run_restricted);
RESCHED_PROVIDE(run_uniform_scheme);
RESCHED_PROVIDE(solve_by_lp_rounding);
RESCHED_PROVIDE(solve_fully_feasible);
RESCHED_PROVIDE(solve_graph_balancing);
RESCHED_PROVIDE(solve_parameterized);

Result solve_in_library(const Lowered& lowered, Objective objective, const Goal& goal,
                        const Options& options, Algorithm algorithm, const Control& control) {
  return run_by_name(lowered, objective, goal, options, algorithm, control);
}

Result amend_in_library(const Lowered& lowered, const EarlierPlan& earlier, Objective objective,
                        const Goal& goal, const Options& options, const Control& control) {
  return run_amendment(lowered, earlier, objective, goal, options, control);
}

Frontier frontier_in_library(const Lowered& lowered, Objective objective, int points,
                             const Options& options, const Control& control) {
  return search_frontier(lowered, objective, points, options, control);
}

}  // namespace resched::detail
