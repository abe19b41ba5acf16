// The room that a plan keeps for its refuges, and that a job on another machine would take.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "resched/audit/failover.hpp"
#include "resched/audit/what_if/plan_state.hpp"

namespace resched::detail {

/// It goes by the plan's own refuges, and looks for no others.
template <Scalar Time, Scalar Cost>
class RefugeTrials {
 public:
  RefugeTrials(const PlanState<Time, Cost>& plan, RuleScopes& scopes, const Rule& rule)
      : plan_(plan), rule_(rule), named_(scopes.places(rule)), guests_(plan.machines.size()) {
    std::vector<JobId> needing = scopes.needing_refuge(rule);
    std::ranges::sort(needing);
    for (const auto& [job, machine] : plan.schedule.refuges.value_or(std::vector<Placement>())) {
      if (std::ranges::binary_search(needing, job))
        guests_[index_of(machine)][loss_of(plan.place(job))].push_back(job);
    }
  }

  [[nodiscard]] bool is_refuge(MachineId machine) const {
    return !guests_[index_of(machine)].empty();
  }

  void judge(const std::vector<JobId>& party, WhatIf& trial) const {
    for (const auto& [loss, guests] : guests_[index_of(trial.move.to)]) {
      if (still_fit(guests, party, trial.move.to)) continue;
      trial.broken.push_back("the machine needs that room as a refuge, " +
                             if_lost(rule_, named_.names[loss]));
      return;
    }
  }

 private:
  [[nodiscard]] Index loss_of(MachineId machine) const {
    return named_.place_of[index_of(machine)];
  }

  [[nodiscard]] bool still_fit(const std::vector<JobId>& guests, const std::vector<JobId>& party,
                               MachineId to) const {
    const Instance<Time, Cost>& instance = plan_.instance;
    for (std::size_t index = 0; index < plan_.resources.size(); ++index) {
      const std::string& resource = plan_.resources[index];
      const Number* capacity = value_named(instance.machine(to).capacity, resource);
      Number sheltered;
      for (const JobId guest : guests) {
        if (std::ranges::count(party, guest) == 0)
          sheltered += instance.demand(guest, to, resource);
      }
      Number held = plan_.found.usage[index_of(to)][index] + sheltered;
      for (const JobId job : party) held += instance.demand(job, to, resource);
      if (capacity != nullptr && sheltered > 0 &&
          held > std::max(*capacity, plan_.excused[index_of(to)][index]))
        return false;
    }
    return true;
  }

  const PlanState<Time, Cost>& plan_;
  const Rule& rule_;
  const NamedPlaces& named_;
  std::vector<std::map<Index, std::vector<JobId>>> guests_;  ///< By index_of(machine), and by loss.
};

}  // namespace resched::detail
