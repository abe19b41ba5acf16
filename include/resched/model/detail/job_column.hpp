// One field of each job. It takes memory only up to the last job that has it.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "resched/model/ids.hpp"

namespace resched::detail {

template <std::regular Field>
class JobColumn {
 public:
  [[nodiscard]] const Field& operator[](JobId job) const {
    static const Field none{};
    return index_of(job) < fields_.size() ? fields_[index_of(job)] : none;
  }
  void set(JobId job, Field field) {
    if (index_of(job) >= fields_.size() && field == Field{}) return;
    fields_.resize(std::max(fields_.size(), index_of(job) + 1));
    fields_[index_of(job)] = std::move(field);
  }

  /// The jobs up to the last that was given the field.
  [[nodiscard]] std::size_t size() const { return fields_.size(); }

  /// The column of these jobs, numbered from 0.
  [[nodiscard]] JobColumn only(std::span<const JobId> jobs) const {
    JobColumn kept;
    for (std::size_t place = 0; place < jobs.size(); ++place)
      kept.set(static_cast<JobId>(place), (*this)[jobs[place]]);
    return kept;
  }

 private:
  std::vector<Field> fields_;
};

}  // namespace resched::detail
