// An evaluated plan, and some jobs of it that are to be tried elsewhere. The other files here each
// work out one part of what that would change, from the two machines alone.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "resched/audit/schedule.hpp"
#include "resched/model/detail/result_units.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/explanation.hpp"

namespace resched::detail {

/// It refers to the instance and the schedule, and must not outlive them.
template <Scalar Time, Scalar Cost>
struct PlanState {
  const Instance<Time, Cost>& instance;
  const Schedule& schedule;
  std::vector<JobId> jobs = instance.jobs();
  std::vector<MachineId> machines = instance.machines();
  std::vector<std::string> resources = instance.resources();
  Evaluation found = evaluate_for(instance, schedule, Objective::makespan);
  /// By index_of(machine) and resource: the usage that may stay, whatever the capacity.
  std::vector<std::vector<Number>> excused =
      usage_in(instance, instance.broken_allowed() ? instance.present() : Schedule(), resources);
  Places places;

  /// Throws if the schedule is not valid.
  PlanState(const Instance<Time, Cost>& source, const Schedule& plan)
      : instance(source), schedule(plan) {
    if (!found.valid()) throw InvalidInput("the plan is broken: " + found.violations.front());
    places.resize(numbering_of(instance).issued());
    for (const MachineId machine : machines) {
      for (const JobId job : schedule[machine]) places[index_of(job)] = machine;
    }
  }

  [[nodiscard]] MachineId place(JobId job) const { return places[index_of(job)].value(); }

  /// The job, and those that stay together with it.
  [[nodiscard]] std::vector<JobId> party_of(JobId job) const {
    if (instance.together(job).empty()) return {job};
    std::vector<JobId> party = schedule[place(job)];
    std::erase_if(party,
                  [&](JobId other) { return instance.together(other) != instance.together(job); });
    return party;
  }

  /// Notes the plan's moves that would be in the way. Only those of a job that stays home can need
  /// its room.
  void crowd_out(WhatIf& trial, const std::function<bool(const Move&)>& is_in_the_way) const {
    if (instance.home(trial.move.job) != trial.move.to) return;
    for (const Move& move : found.moves) {
      if (is_in_the_way(move)) trial.crowded_out.push_back(move);
    }
  }
  /// The same for the moves that bring some of a resource to the trial's machine.
  void crowd_out(WhatIf& trial, const std::string& resource) const {
    crowd_out(trial, [&](const Move& move) {
      return move.to == trial.move.to && instance.demand(move.job, move.to, resource) > 0;
    });
  }
};

/// Such as "length on 'a': 90 GB -> 96 GB", among what is worse or what is better. `rise` is what
/// it adds to the value.
inline void add_effect(WhatIf& trial, const Number& rise, const std::string& what,
                       const Number& before, const Number& after, const Unit& unit,
                       const std::string& remark = "") {
  if (rise == 0) return;
  (rise > 0 ? trial.worse : trial.better)
      .push_back(what + ": " + load_text(before, unit) + " -> " + load_text(after, unit) + remark);
}

}  // namespace resched::detail
