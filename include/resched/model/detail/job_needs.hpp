// What the placement rules ask of each job. A field takes memory only up to the last job that has
// it, and jobs with the same labels share them.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/ids.hpp"
#include "resched/model/job.hpp"

namespace resched::detail {

class JobNeeds {
 public:
  [[nodiscard]] const ByResource& demand(JobId job) const { return at(demands_, job); }
  [[nodiscard]] const std::string& group(JobId job) const { return at(groups_, job); }
  [[nodiscard]] const std::string& together(JobId job) const { return at(sets_, job); }
  [[nodiscard]] const Labels& labels(JobId job) const {
    static const Labels none;
    const SharedLabels& shared = at(labels_, job);
    return shared ? *shared : none;
  }

  void set_demand(JobId job, ByResource demand) { put(demands_, job, std::move(demand)); }
  void set_group(JobId job, std::string group) { put(groups_, job, std::move(group)); }
  void set_together(JobId job, std::string together) { put(sets_, job, std::move(together)); }
  void set_labels(JobId job, Labels labels) {
    put(labels_, job, labels.empty() ? nullptr : share(std::move(labels)));
  }
  /// Gives `job` what `other` has in `source`.
  void copy(JobId job, const JobNeeds& source, JobId other) {
    set_demand(job, source.demand(other));
    set_group(job, source.group(other));
    set_together(job, source.together(other));
    put(labels_, job, at(source.labels_, other));
  }
  void clear(JobId job) { copy(job, {}, job); }

 private:
  using SharedLabels = std::shared_ptr<const Labels>;
  /// Fewer find more labels to share, and take more memory themselves.
  static constexpr std::size_t jobs_per_recent = 8;

  template <std::regular Field>
  static const Field& at(const std::vector<Field>& column, JobId job) {
    static const Field none;
    return index_of(job) < column.size() ? column[index_of(job)] : none;
  }
  template <std::regular Field>
  static void put(std::vector<Field>& column, JobId job, Field field) {
    if (index_of(job) >= column.size() && field == Field()) return;
    column.resize(std::max(column.size(), index_of(job) + 1));
    column[index_of(job)] = std::move(field);
  }

  SharedLabels share(Labels labels) {
    recent_.resize(std::max(recent_.size(), std::bit_ceil(labels_.size() / jobs_per_recent + 1)));
    std::size_t hash = 0;
    for (const auto& [label, value] : labels) hash = 31 * hash + std::hash<std::string>()(value);
    SharedLabels& recent = recent_[hash & (recent_.size() - 1)];
    if (!recent || *recent != labels) recent = std::make_shared<const Labels>(std::move(labels));
    return recent;
  }

  std::vector<ByResource> demands_;
  std::vector<std::string> groups_;
  std::vector<std::string> sets_;
  std::vector<SharedLabels> labels_;
  std::vector<SharedLabels> recent_;  ///< By hash: the last that had it.
};

}  // namespace resched::detail
