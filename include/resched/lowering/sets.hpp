// Numbers the sets of jobs that share a name, such as that of their group.
#pragma once

#include <concepts>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/lowered.hpp"
#include "resched/model/detail/name_index.hpp"

namespace resched::detail {

/// Numbers names as they come. They mostly come in order, and then need no index.
class SetNames {
 public:
  /// The name must outlive this.
  Index number_of(const std::string& name) {
    if (index_.size() > 0) return index_.number_of(name);
    if (rising_.empty() || name_before(*rising_.back(), name)) rising_.push_back(&name);
    if (*rising_.back() == name) return count_of(rising_) - 1;
    for (const std::string* earlier : rising_) index_.add(*earlier);
    return index_.number_of(name);
  }

 private:
  Array<const std::string*> rising_;
  NameIndex index_;
};

/// For each job, the number of its set; no number if name_of_set(id) is empty or no other job's.
template <std::invocable<JobId> SetName>
std::pair<Lists, Index> number_sets(const Lowered& lowered, const SetName& name_of_set) {
  // The names are read in the order of the jobs' own,
  // because the instance is slow to visit at random.
  SetNames names;
  std::vector<Index> named;  // By index_of(job).
  std::vector<Index> sizes;
  for (const JobId job : lowered.named_jobs) {
    const std::string& name = name_of_set(job);
    if (name.empty()) continue;
    if (named.empty()) named = large_vector<Index>(lowered.named_jobs.size(), -1);
    if (index_of(job) >= named.size()) named.resize(2 * index_of(job), -1);
    const Index set = named[index_of(job)] = names.number_of(name);
    if (set == count_of(sizes)) sizes.push_back(0);
    ++sizes[set];
  }
  std::vector<Index> numbers(sizes.size(), -1);
  Index count = 0;
  Lists sets(lowered.job_ids.size(), named.empty() ? 0 : lowered.job_ids.size());
  for (const JobId job : lowered.job_ids) {
    const Index set = index_of(job) < named.size() ? named[index_of(job)] : -1;
    if (set >= 0 && sizes[set] > 1) {
      if (numbers[set] < 0) numbers[set] = count++;
      sets.add(numbers[set]);
    }
    sets.end_list();
  }
  return {std::move(sets), count};
}

}  // namespace resched::detail
