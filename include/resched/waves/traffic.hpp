// A plan's moves, as far as their order matters.
//
// A transfer is what moves as one: a job, or the jobs that stay together. A berth is room that
// arrivals take and departures give back, such as one resource on one machine. The terms add the
// berths, and only those that cannot take all their arrivals at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/lowered.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

/// How much of a berth a transfer takes, or gives back.
struct Use {
  Index transfer;
  Index berth;
  Ticks amount;

  friend auto operator<=>(const Use&, const Use&) = default;
};

class Uses {
 public:
  void add(const Use& use) { all_.push_back(use); }

  /// Call once all are added. It joins those of one transfer and one berth.
  void finish(Index transfers) {
    std::sort(all_.begin(), all_.end());
    first_.assign(transfers + 1, 0);
    std::size_t kept = 0;
    for (const Use& use : all_) {
      if (kept > 0 && all_[kept - 1].transfer == use.transfer &&
          all_[kept - 1].berth == use.berth) {
        all_[kept - 1].amount += use.amount;
      } else {
        all_[kept++] = use;
        ++first_[use.transfer + 1];
      }
    }
    all_.resize(kept);
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
  }

  [[nodiscard]] const Array<Use>& all() const { return all_; }
  std::span<const Use> operator[](Index transfer) const {
    if (all_.empty()) return {};
    return {all_.data() + first_[transfer], all_.data() + first_[transfer + 1]};
  }

 private:
  Array<Use> all_;
  std::vector<Index> first_;
};

class Traffic {
 public:
  std::vector<Index> jobs;  ///< By transfer: its job of the problem.
  std::vector<Index> destinations;
  Lists movers;              ///< By transfer: the jobs of singles() that leave their homes.
  std::vector<Ticks> rooms;  ///< By berth, before any move.
  Uses claims;
  Uses releases;
  /// A transfer of jobs that may never move at once; or -1.
  Index forbidden = -1;

  Traffic(const Lowered& lowered, const Assignment& assignment) : singles_(lowered.singles()) {
    for (Index job = 0; job < lowered.problem.jobs; ++job) {
      if (!lowered.problem.moves(job, assignment[job])) continue;
      for (const Index part : lowered.parts_of(job)) {
        if (singles_.moves(part, assignment[job])) movers.add(part);
      }
      movers.end_list();
      jobs.push_back(job);
      destinations.push_back(assignment[job]);
    }
  }

  /// Asks the terms. Until then it has none.
  void add_berths(bool in_waves) {
    for (const std::shared_ptr<const Term>& term : singles_.terms) {
      if (term->binds_on_the_way(in_waves)) term->add_berths(*this);
    }
    claims.finish(count());
    releases.finish(count());
  }

  [[nodiscard]] Index count() const { return count_of(jobs); }

  [[nodiscard]] const Problem& singles() const { return singles_; }

  /// Gives its number.
  Index add_berth(Ticks room) {
    rooms.push_back(room);
    return count_of(rooms) - 1;
  }

  /// What stands against making all the moves at once.
  [[nodiscard]] std::optional<Objection> objection_at_once() const {
    Objection found{.effort = 50 * std::int64_t{count()}};
    std::vector<Ticks> left = rooms;
    for (const Use& claim : claims.all()) {
      left[claim.berth] -= claim.amount;
      if (left[claim.berth] < 0) found.jobs.push_back(jobs[claim.transfer]);
    }
    return found.jobs.empty() ? std::nullopt : std::optional(found);
  }

 private:
  const Problem& singles_;
};

/// For transfers that may go in any order. Mixed, they fill the waves more evenly than by size.
inline std::vector<Index> mixed(std::vector<Index> transfers) {
  Random(0).shuffle(transfers);
  return transfers;
}

}  // namespace resched::detail
