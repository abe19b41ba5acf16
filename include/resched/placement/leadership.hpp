// The groups that have a leader, with the jobs that could lead each.
#pragma once

#include <optional>
#include <vector>

#include "resched/model/detail/rule_checks.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

struct Leadership {
  Lists candidates;            ///< By group: ranks in the order of the jobs' names.
  std::vector<Index> leaders;  ///< By group: the rank of the job that leads now.
};

/// `jobs` is in the order of their names, and has passed check_rules().
template <Scalar Time, Scalar Cost>
Leadership leadership_in(const Instance<Time, Cost>& instance, const std::vector<JobId>& jobs) {
  Leadership found;
  NameIndex groups;
  for (Index rank = 0; rank < count_of(jobs); ++rank) {
    if (!instance.leads(jobs[rank])) continue;
    groups.add(instance.group(jobs[rank]));
    found.leaders.push_back(rank);
  }
  Lists of_job(jobs.size(), jobs.size());
  for (const JobId job : jobs) {
    if (const std::optional<Index> group = groups.find(instance.group(job))) of_job.add(*group);
    of_job.end_list();
  }
  found.candidates = of_job.inverse(groups.size());
  return found;
}

}  // namespace resched::detail
