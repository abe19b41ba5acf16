// Groups that are to end up with fewer jobs than they have. Any of their jobs may be dropped, at no
// cost. The jobs of such a group must be alike but for their machines, and none may be pinned.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched::detail {

/// By group: the number of jobs that it keeps.
using GroupSizes = std::map<std::string, int>;
using GroupJobs = std::map<std::string, std::vector<JobId>>;

template <Scalar Time, Scalar Cost>
GroupJobs jobs_in_groups(const Instance<Time, Cost>& instance, const GroupSizes& sizes) {
  GroupJobs members;
  for (const JobId job : instance.jobs()) {
    if (sizes.contains(instance.group(job))) members[instance.group(job)].push_back(job);
  }
  return members;
}

/// Throws unless any of each group's jobs could stand for any other.
template <Scalar Time, Scalar Cost>
void check_surplus(const Instance<Time, Cost>& instance, const GroupSizes& sizes,
                   const GroupJobs& members) {
  const auto traits = [&](JobId job) {
    return std::tie(instance.lengths().usual(job), instance.prices().usual(job),
                    instance.demand(job), instance.labels(job), instance.allowed(job));
  };
  for (const auto& [group, size] : sizes) {
    const auto found = members.find(group);
    if (found == members.end() || size < 1 || size > count_of(found->second))
      throw InvalidInput("group '" + group + "' cannot keep " + std::to_string(size) +
                         " of its jobs; it must keep at least one, and at most all");
    for (const JobId job : found->second) {
      const bool is_free = instance.home(job) && !instance.pinned(job) &&
                           !instance.remaining(job) && instance.together(job).empty();
      const bool is_plain =
          instance.lengths().entries(job).empty() && instance.extensions().usual(job) == Time{};
      if (!is_free || !is_plain || traits(job) != traits(found->second.front()))
        throw InvalidInput("job '" + instance.name(job) +
                           "': the jobs of a group that drops some must be placed, free to move, "
                           "and alike but for their machines");
    }
  }
  if (!sizes.empty() && std::max(instance.prices().kind(), instance.extensions().kind()) >=
                            PriceKind::per_destination)
    throw InvalidInput(
        "jobs cannot be dropped where prices or extensions depend on the destination");
}

/// Removes those of `jobs` that are not `kept`. If a leader goes, the first that is kept leads.
template <Scalar Time, Scalar Cost>
void keep_jobs(Instance<Time, Cost>& instance, const GroupJobs& jobs, const GroupJobs& kept) {
  std::vector<JobId> leaders;
  for (const auto& [group, members] : jobs) {
    const std::vector<JobId>& staying = kept.at(group);
    for (const JobId job : members) {
      if (std::count(staying.begin(), staying.end(), job) > 0) continue;
      if (instance.leads(job) && !staying.empty())
        leaders.push_back(*std::min_element(staying.begin(), staying.end()));
      instance.remove_job(std::string(instance.name(job)));
    }
  }
  instance.set_leaders(leaders);
}

}  // namespace resched::detail
