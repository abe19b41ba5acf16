// A preemptive problem as the algorithms see it: jobs in the order of release, the machines that
// can be of use from fastest to slowest, and time in units that make a job's work and the top
// speed both 1, counted from the first release.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/detail/rule_checks.hpp"
#include "resched/model/timetable.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

struct Arrivals {
  std::vector<JobId> jobs;
  std::vector<MachineId> machines;
  std::vector<double> release;
  std::vector<double> speed;
  double origin = 0;
  double unit = 0;  ///< How long the fastest machine takes for a job.

  template <Scalar Time, Scalar Cost>
  explicit Arrivals(const Instance<Time, Cost>& instance) : jobs(instance.jobs()) {
    if (const std::string_view rule = rule_in(instance, jobs); !rule.empty())
      throw Unsupported("preemptive needs a problem without placement rules, and this one has '" +
                        std::string(rule) + "'");
    if (instance.order_kept() || longest_changeover(instance) > 0)
      throw Unsupported(
          "preemptive needs a problem without 'changeover' or 'keep-order'; use solve");
    for (const MachineId id : instance.machines()) {
      const Machine<Time>& machine = instance.machine(id);
      if (machine.removed) continue;
      if (machine.closed || machine.available > 0)
        throw Unsupported("preemptive needs machines that are open and free from time 0, and '" +
                          machine.id + "' is not; use solve");
      machines.push_back(id);
    }
    if (jobs.empty() || machines.empty()) return;
    const Time length = instance.length(jobs.front(), machines.front());
    for (const JobId job : jobs) check(instance, job, length);
    std::stable_sort(jobs.begin(), jobs.end(), [&](JobId left, JobId right) {
      return instance.release(left) < instance.release(right);
    });
    std::stable_sort(machines.begin(), machines.end(), [&](MachineId left, MachineId right) {
      return instance.machine(left).speed > instance.machine(right).speed;
    });
    machines.resize(std::min(machines.size(), jobs.size()));
    const Number top = instance.machine(machines.front()).speed;
    const Time first = instance.release(jobs.front());
    origin = real_of(first);
    unit = real_of(length) / top.to_double();
    for (const MachineId machine : machines)
      speed.push_back((instance.machine(machine).speed / top).to_double());
    for (const JobId job : jobs)
      release.push_back(real_of<Time>(instance.release(job) - first) / (unit > 0 ? unit : 1));
  }

 private:
  template <Scalar Time, Scalar Cost>
  void check(const Instance<Time, Cost>& instance, JobId job, const Time& length) const {
    const std::string name = "job '" + instance.name(job) + "'";
    if (instance.pinned(job) || instance.remaining(job) || instance.allowed(job))
      throw Unsupported("preemptive needs jobs that may run anywhere and have not started, and " +
                        name + " is restricted or running; use solve");
    if (instance.length(job, machines.front()) != length) {
      throw Unsupported("preemptive needs equal lengths, and " + name + " differs from '" +
                        instance.name(jobs.front()) +
                        "'; with releases and unequal lengths the problem is NP-hard");
    }
    const std::optional<MachineId> home = instance.home(job);
    if (home && std::any_of(machines.begin(), machines.end(), [&](MachineId to) {
          return to != *home && instance.extensions()(job, *home, to) > 0;
        }))
      throw Unsupported("preemptive needs jobs without extensions, and " + name +
                        " has one; use solve");
  }
};

/// One job on one machine, both by their numbers in Arrivals.
struct Stretch {
  Index job;
  Index machine;  ///< -1 for none.
  double start;
  double end;
};

}  // namespace resched::detail
