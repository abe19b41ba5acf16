// Leaders that are even in several measures. resched.hpp leaves this header out, so that only its
// users compile it.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/leaders/count_flow.hpp"
#include "resched/leaders/lead_problem.hpp"
#include "resched/solve.hpp"

namespace resched {

/// Chooses a leader for each group that has one, among its jobs where the result puts them. The
/// leaders alone are evened in the instance's leader_even(), as the imbalance evens all jobs, and
/// then the fewest groups change their leading job. It sets the result's `leaders` and
/// `leader_imbalance`.
///
/// That is exact for a count of all leaders with a count by one label, such as the topic. Other
/// measures are searched for, with these options. The result must be that of this instance, and one
/// without a schedule is left as it is.
template <Scalar Time, Scalar Cost>
void choose_leaders(const Instance<Time, Cost>& instance, Result& result, Options options = {}) {
  const detail::Control control(options);
  detail::check_leader_measures(instance);
  if (!result.has_schedule()) return;
  const detail::LeadProblem<Time, Cost> leading(instance, result);
  const detail::Lowered lowered = detail::lower_with_rules(leading.problem, Objective::imbalance);
  Schedule chosen = leading.problem.present();
  if (lowered.problem.jobs > 0) {
    detail::CountFlow flow(lowered.problem);
    chosen = lowered.schedule(Objective::imbalance, lowered.split(flow.run(control)));
    options.start = chosen;
    options.on_progress = nullptr;
    if (flow.is_cut_short()) {
      detail::note_unfinished_leaders(result);
    } else if (!flow.is_exact()) {
      chosen =
          solve(leading.problem, Objective::imbalance, {}, control.handed_on(options)).schedule;
    }
  }
  result.leaders = leading.leaders_in(chosen);

  result.leader_imbalance =
      detail::imbalance_of(detail::BandAudit<Time, Cost>(instance, *result.leaders, result.schedule)
                               .run(instance.leader_even()));
  result.seconds += control.seconds();
}

}  // namespace resched
