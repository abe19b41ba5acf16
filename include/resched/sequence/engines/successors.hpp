// For each family, the jobs that could follow it with the least changeover.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "resched/lowering/sequencing.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

class Successors {
 public:
  explicit Successors(const Problem& problem) {
    const Sequencing& sequence = *problem.sequence;
    std::vector<std::vector<Index>> members(sequence.families);
    for (Index job = 0; job < problem.jobs; ++job) {
      if (sequence.orders[job].family != no_family)
        members[sequence.orders[job].family].push_back(job);
    }
    for (Index from = 0; from < sequence.families; ++from) {
      const auto is_nearer = [&](Index left, Index right) {
        return sequence.changeover(from, left) < sequence.changeover(from, right);
      };
      Index room = most_jobs;
      for (const Index to :
           sequence.table.empty() ? std::vector{from} : order_by(sequence.families, is_nearer)) {
        room -= count_of(members[to]);
        if (room < 0) break;
        for (const Index job : members[to]) lists_.add(job);
      }
      lists_.end_list();
    }
  }

  /// A large family is in no list, since one of its jobs is always near.
  [[nodiscard]] std::span<const Index> after(Index family) const {
    return family == no_family ? std::span<const Index>() : lists_[family];
  }

 private:
  /// Local search tries the square of this for each job.
  static constexpr Index most_jobs = 7;

  Lists lists_;
};

}  // namespace resched::detail
