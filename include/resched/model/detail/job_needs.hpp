// What the placement rules ask of each job. Jobs with the same labels share them.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/detail/job_column.hpp"
#include "resched/model/ids.hpp"
#include "resched/model/job.hpp"

namespace resched::detail {

class JobNeeds {
 public:
  [[nodiscard]] const ByResource& demand(JobId job) const { return demands_[job]; }
  [[nodiscard]] const std::string& group(JobId job) const { return groups_[job]; }
  [[nodiscard]] const std::string& together(JobId job) const { return sets_[job]; }
  [[nodiscard]] const Labels& labels(JobId job) const {
    static const Labels none;
    const SharedLabels& shared = labels_[job];
    return shared ? *shared : none;
  }

  void set_demand(JobId job, ByResource demand) { demands_.set(job, std::move(demand)); }
  void set_group(JobId job, std::string group) { groups_.set(job, std::move(group)); }
  void set_together(JobId job, std::string together) { sets_.set(job, std::move(together)); }
  void set_labels(JobId job, Labels labels) {
    labels_.set(job, labels.empty() ? nullptr : share(std::move(labels)));
  }
  /// Gives `job` what `other` has in `source`.
  void copy(JobId job, const JobNeeds& source, JobId other) {
    set_demand(job, source.demand(other));
    set_group(job, source.group(other));
    set_together(job, source.together(other));
    labels_.set(job, source.labels_[other]);
  }
  void clear(JobId job) { copy(job, {}, job); }

 private:
  using SharedLabels = std::shared_ptr<const Labels>;
  /// Fewer find more labels to share, and take more memory themselves.
  static constexpr std::size_t jobs_per_recent = 8;

  SharedLabels share(Labels labels) {
    recent_.resize(std::max(recent_.size(), std::bit_ceil(labels_.size() / jobs_per_recent + 1)));
    std::size_t hash = 0;
    for (const auto& [label, value] : labels) hash = 31 * hash + std::hash<std::string>()(value);
    SharedLabels& recent = recent_[hash & (recent_.size() - 1)];
    if (!recent || *recent != labels) recent = std::make_shared<const Labels>(std::move(labels));
    return recent;
  }

  JobColumn<ByResource> demands_;
  JobColumn<std::string> groups_;
  JobColumn<std::string> sets_;
  JobColumn<SharedLabels> labels_;
  std::vector<SharedLabels> recent_;  ///< By hash: the last that had it.
};

}  // namespace resched::detail
