// The lowering of an instance with its placement rules, for the algorithms that keep them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/lower.hpp"
#include "resched/lowering/merge.hpp"
#include "resched/placement/consolidation/lower.hpp"
#include "resched/rules/capacities/lowering.hpp"
#include "resched/rules/capacities/obstacles.hpp"
#include "resched/rules/groups/lowering.hpp"
#include "resched/rules/measures/lowering.hpp"
#include "resched/waves/move_order.hpp"

namespace resched::detail {

/// Gives a job whose parts have no machine in common, or -1. `of_job` numbers the `count` sets that
/// stay together.
inline Index merge_jobs(Lowered& lowered, const Lists& of_job, Index count) {
  Lists sets = of_job.inverse(count);
  for (Index job = 0; job < lowered.problem.jobs; ++job) {
    if (!of_job[job].empty()) continue;
    sets.add(job);
    sets.end_list();
  }
  lowered.unmerged = std::make_shared<const Problem>(std::move(lowered.problem));
  Merger merger(*lowered.unmerged, sets);
  lowered.problem = std::move(merger.merged);
  lowered.parts = std::move(merger.parts);
  lowered.prices_by_machine = lowered.prices_by_machine || count > 0;
  lowered.forced_cost = std::max(lowered.forced_cost, lowered.as_cost(lowered.problem.forced_cost));
  return merger.stranded;
}

template <Scalar Time, Scalar Cost>
Wording wording_of(const Instance<Time, Cost>& instance, const Lowered& lowered,
                   std::vector<Number> tick_sizes) {
  Wording words{.resources = instance.resources(),
                .tick_sizes = std::move(tick_sizes),
                .units = instance.units(),
                .spread = instance.spread(),
                .broken_allowed = instance.broken_allowed()};
  words.machine = [&](Index machine) { return instance.name(lowered.machine_id(machine)); };
  words.label = [&](Index machine, const std::string& label) {
    return *value_named(instance.machine(lowered.machine_id(machine)).labels, label);
  };
  words.group = [&](Index group) {
    return instance.group(lowered.job_ids[lowered.singles().groups.members[group].front()]);
  };
  words.job = [&](Index job) {
    const bool several = lowered.unmerged && lowered.parts[job].size() > 1;
    const JobId id = lowered.job_ids[lowered.unmerged ? lowered.parts[job].front() : job];
    return several ? "the set '" + instance.together(id) + "', which stays together,"
                   : "job '" + instance.name(id) + "'";
  };
  for (const MachineId id : lowered.removed_ids) words.removed.push_back(instance.name(id));
  return words;
}

/// What a Packing cannot tell: whether demands that were rounded down really fit, and whether the
/// moves are safe on the way.
inline std::optional<Objection> objection_to(const Lowered& lowered, const Assignment& plan) {
  const bool rounded = lowered.problem.rounding.demands;
  if (rounded && !lowered.judge(Objective::makespan, plan).valid())
    return Objection{.effort = 1000 * std::int64_t{count_of(plan)}};
  if (!lowered.waves && !lowered.problem.groups.keeps_spread()) return std::nullopt;
  const Traffic traffic(lowered, plan);
  if (!lowered.waves) return traffic.objection_at_once();
  std::optional<Objection> found = MoveOrder(traffic).objection();
  if (found && rounded) found->proven = false;
  return found;
}

template <Scalar Time, Scalar Cost>
void lower_upkeep(const Instance<Time, Cost>& instance, Lowered& lowered) {
  Grid grid;
  double total = 0;
  for (const MachineId id : lowered.machine_ids) {
    grid.see(instance.machine(id).upkeep);
    total += instance.machine(id).upkeep.to_double();
  }
  const bool exact = grid.fit(total, 0.999 * tick_range);
  Problem& problem = lowered.problem;
  for (const MachineId id : lowered.machine_ids)
    problem.upkeep.push_back(grid.ticks(instance.machine(id).upkeep));
  problem.objective = std::make_shared<const MachinesObjective>(problem.upkeep, !exact);
  lowered.time_unit = grid.unit();
}

template <Scalar Time, Scalar Cost>
Lowered lower_with_rules(const Instance<Time, Cost>& instance, Objective objective,
                         const Goal& goal = {}) {
  Lowered lowered = lower(instance, goal);
  if (objective == Objective::flow_time) return lowered;
  check_rules(instance, lowered.named_jobs);
  const bool measured = objective == Objective::utilization;
  if (measured && instance.resources().empty())
    throw InvalidInput("utilization is usage over capacity, and no machine has a capacity");
  lowered.units = result_units(instance, objective);
  lowered.localities = Localities(instance);
  const bool evens = objective == Objective::imbalance;
  const std::vector<Even> measures =
      evens ? checked_measures(instance, lowered.named_jobs) : std::vector<Even>();
  const bool counts_time = objective == Objective::makespan;
  if ((lowered.rule.empty() && counts_time) || !lowered.impossible.empty()) return lowered;
  lowered.evaluate = [&instance, objective](const Schedule& schedule) {
    return evaluate_for(instance, schedule, objective);
  };
  std::vector<Number> tick_sizes = ResourceLowering<Time, Cost>(instance, lowered, measured).run();
  GroupLowering<Time, Cost>(instance, lowered).run();
  if (evens) TallyLowering<Time, Cost>(instance, lowered).run(measures);
  if (objective == Objective::machines) lower_upkeep(instance, lowered);
  const auto [of_job, sets] =
      number_sets(lowered, [&](JobId job) -> const std::string& { return instance.together(job); });
  const Index stranded = sets > 0 || !counts_time ? merge_jobs(lowered, of_job, sets) : -1;
  const Wording words = wording_of(instance, lowered, std::move(tick_sizes));
  lowered.impossible = stranded >= 0
                           ? words.job(stranded) + " has no machine that all its jobs may use"
                           : Obstacles(lowered.problem, words).first();
  const Problem& problem = lowered.problem;
  const bool can_deadlock =
      goal.waves && (problem.resources.count > 0 || problem.groups.count() > 0);
  if (problem.rounding.demands || can_deadlock || problem.groups.keeps_spread())
    lowered.problem.confirm = [own = std::make_shared<const Lowered>(lowered)](
                                  const Assignment& plan) { return objection_to(*own, plan); };
  return lowered;
}

#ifdef RESCHED_COMPILED
extern template Lowered lower_with_rules(const Instance<>&, Objective, const Goal&);
extern template Lowered lower_with_rules(const Instance<Number, Number>&, Objective, const Goal&);
#endif

}  // namespace resched::detail
