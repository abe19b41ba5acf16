// Pools: a job stays among the machines that have its value of the label `within`. That only
// shortens its list of machines, so the search needs no term for it.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "resched/lowering/lower.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class PoolNarrowing {
 public:
  PoolNarrowing(const Instance<Time, Cost>& instance, Lowered& lowered)
      : instance_(instance), lowered_(lowered), problem_(lowered.problem) {
    check_pools(instance, lowered.named_jobs);
    for (const MachineId id : lowered.machine_ids)
      pool_by_machine_.push_back(
          pools_.number_of(*value_named(instance.machine(id).labels, instance.within())));
    Queues open(pools_.size() + 1);  // The last is for a pool without machines.
    for (const Index machine : problem_.open) open[pool_by_machine_[machine]].push_back(machine);
    for (const std::vector<Index>& machines : open) lists_.push_back(problem_.add_list(machines));
  }

  void operator()(Index job) {
    const JobId id = lowered_.job_ids[job];
    const std::string& name = *pool_of(instance_, id);
    const Index pool = pools_.find(name).value_or(pools_.size());
    const Index home = problem_.home[job];
    if (problem_.has_list(job) || (home >= 0 && problem_.closed[home] != 0)) {
      std::vector<Index> choices;
      problem_.for_each_choice(job, [&](Index machine) {
        if (pool_by_machine_[machine] == pool) choices.push_back(machine);
      });
      sort_by(choices, std::less<>());
      problem_.confine(job, choices);
    } else if (lists_[pool].count < count_of(problem_.open)) {
      problem_.confine(job, lists_[pool]);
    }
    if (problem_.choice_count(job) == 0)
      lowered_.impossible = "job '" + instance_.name(id) + "' has no machine that it may use in " +
                            instance_.within() + " '" + name + "'";
  }

 private:
  const Instance<Time, Cost>& instance_;
  Lowered& lowered_;
  Problem& problem_;
  NameIndex pools_;
  std::vector<Index> pool_by_machine_;
  Array<Problem::List> lists_;  ///< By pool: its open machines, which its jobs share as one list.
};

template <Scalar Time, Scalar Cost>
Narrower narrower_by_pools(const Instance<Time, Cost>& instance) {
  if (instance.within().empty()) return {};
  return [&instance](Lowered& lowered) { return PoolNarrowing<Time, Cost>(instance, lowered); };
}

}  // namespace resched::detail
