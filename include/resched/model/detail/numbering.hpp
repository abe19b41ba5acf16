// Tells a schedule from before Instance::compact(), whose ids now stand for other jobs.
//
// Each schedule that the library makes is stamped with a hash of how its instance's jobs have been
// renumbered so far. The stamp also has a hash of the schedule's own ids, since a caller may have
// translated those by what compact() returned, and the schedule is then good again.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "resched/model/error.hpp"
#include "resched/model/schedule.hpp"

namespace resched::detail {

class Numbering {
 public:
  /// The ids that have been given out, those of jobs that have gone included.
  [[nodiscard]] std::size_t issued() const { return issued_; }
  void issue() { ++issued_; }

  /// These jobs get the ids from 0 up.
  void renumber(const std::vector<JobId>& kept) {
    bool is_same = kept.size() == issued_;
    for (std::size_t id = 0; is_same && id < kept.size(); ++id) is_same = index_of(kept[id]) == id;
    if (!is_same) history_ = hashed(history_, kept) | 1U;
    issued_ = kept.size();
  }

  void stamp(Schedule& schedule) const { schedule.stamp = {history_, content_of(schedule)}; }

  /// Throws if the schedule has the ids of another numbering.
  void check(const Schedule& schedule) const {
    const Stamp& stamp = schedule.stamp;
    if (stamp.numbering != 0 && stamp.numbering != history_ &&
        stamp.content == content_of(schedule))
      throw InvalidInput(
          "the schedule was made on the other side of a compact(), so its ids stand for other "
          "jobs");
  }

 private:
  /// FNV-1a, on whole ids.
  static std::uint64_t hashed(std::uint64_t hash, const std::vector<JobId>& jobs) {
    constexpr std::uint64_t prime = 0x100000001b3;
    for (const JobId job : jobs) hash = (hash ^ index_of(job)) * prime;
    return (hash + 1) * prime;
  }

  static std::uint64_t content_of(const Schedule& schedule) {
    std::uint64_t hash = first_hash;
    for (const std::vector<JobId>& queue : schedule.queues) hash = hashed(hash, queue);
    return hash;
  }

  static constexpr std::uint64_t first_hash = 0xcbf29ce484222325;

  std::uint64_t history_ = first_hash;  ///< Never 0.
  std::size_t issued_ = 0;
};

}  // namespace resched::detail
