// The choice of leaders as a problem of placement.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/detail/even_checks.hpp"
#include "resched/model/result.hpp"
#include "resched/placement/leadership.hpp"

namespace resched::detail {

/// It has one job for each group with a leader, which stands for the leadership. That may go to any
/// machine where the result has a job of the group, at a cost of 1. It has the amounts and labels
/// of the job that leads now.
template <Scalar Time, Scalar Cost>
class LeadProblem {
 public:
  Instance<Time, Cost> problem;

  LeadProblem(const Instance<Time, Cost>& instance, const Result& result)
      : instance_(instance), result_(result), jobs_(instance.jobs()) {
    numbering_of(instance).check(result.schedule);
    check_rules(instance, jobs_);
    leadership_ = leadership_in(instance, jobs_);
    // In the order of their ids, so that both have the same.
    for (Index id = 0; id < count_of(instance.machines()); ++id) {
      Machine<Time> machine = instance.machine(MachineId{id});
      machine.closed = false;
      problem.add_machine(std::move(machine));
    }
    for (Index group = 0; group < count_of(leadership_.leaders); ++group) add_group(group);
    problem.set_within(instance.within());
    problem.set_even(instance.leader_even());
    // Capacities are here to set the shares.
    problem.allow_broken();
  }

  /// For a schedule of the problem. In the order of their names.
  [[nodiscard]] std::vector<JobId> leaders_in(const Schedule& schedule) const {
    std::vector<Index> ranks = leadership_.leaders;
    for (const MachineId machine : problem.machines()) {
      for (const JobId group : schedule[machine]) {
        Index& leader = ranks[index_of(group)];
        for (const Index rank : leadership_.candidates[static_cast<Index>(group)]) {
          if (place_of(leader) != machine) leader = rank;
        }
      }
    }
    std::ranges::sort(ranks);
    std::vector<JobId> leaders;
    leaders.reserve(ranks.size());
    for (const Index rank : ranks) leaders.push_back(jobs_[rank]);
    return leaders;
  }

 private:
  [[nodiscard]] MachineId place_of(Index rank) const {
    const std::optional<MachineId> machine = result_.machine_of(jobs_[rank]);
    if (!machine) throw InvalidInput("the plan is not one of this instance, as it is now");
    return *machine;
  }

  void add_group(Index group) {
    const JobId leader = jobs_[leadership_.leaders[group]];
    const MachineId home = place_of(leadership_.leaders[group]);
    std::vector<std::string> allowed;
    for (const Index rank : leadership_.candidates[group]) {
      const std::string& name = instance_.name(place_of(rank));
      if (std::ranges::count(allowed, name) == 0) allowed.push_back(name);
    }
    ByResource demand = instance_.demand(leader);
    std::erase_if(demand, [&](const ByResource::value_type& entry) {
      return std::ranges::count(instance_.leader_even(), entry.first, &Even::of) == 0;
    });
    problem.add_job({.id = instance_.group(leader),
                     .length = instance_.length(leader, home),
                     .machine = instance_.name(home),
                     .allowed = std::move(allowed),
                     .demand = std::move(demand),
                     .labels = instance_.labels(leader)});
  }

  const Instance<Time, Cost>& instance_;
  const Result& result_;
  std::vector<JobId> jobs_;
  Leadership leadership_;
};

}  // namespace resched::detail
