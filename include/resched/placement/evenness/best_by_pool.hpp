// The best schedule that a walk has passed through, kept up in O(1) for each move.
//
// Without a budget or a target, pools do not depend on each other. Then each keeps its own best,
// and they need not all be at their best at once.
#pragma once

#include <optional>
#include <vector>

#include "resched/placement/state/packing.hpp"
#include "resched/search/aim.hpp"

namespace resched::detail {

class BestByPool {
 public:
  /// The walk is on `packing`, and begins where that is now.
  BestByPool(const Problem& problem, const Packing& packing, const Aim& aim, bool by_pool)
      : problem_(problem),
        tallies_(tallies_of(problem)),
        packing_(packing),
        by_pool_(by_pool),
        aim_(aim),
        parts_(by_pool ? tallies_.pools() : 1),
        best_(packing.assignment()) {
    for (Index job = 0; job < problem.jobs; ++job)
      part_of(packing.machine_of(job)).jobs.push_back(job);
    follow_jump();
  }

  /// After the packing has been set to another schedule.
  void follow_jump() {
    for (Part& part : parts_) {
      part.now = {};
      for (const Index job : part.jobs) {
        part.now.cost += problem_.price(job, packing_.machine_of(job));
        part.now.moves += problem_.move_count(job, packing_.machine_of(job));
      }
      part.changed = part.jobs;
      if (!part.jobs.empty()) consider(packing_.machine_of(part.jobs.front()));
    }
  }

  void follow_move(Index job, Index from, Index to) {
    Part& part = part_of(to);
    part.now.cost += problem_.price(job, to) - problem_.price(job, from);
    part.now.moves += problem_.move_count(job, to) - problem_.move_count(job, from);
    if (part.changed.size() < part.jobs.size()) part.changed.push_back(job);
  }

  /// Keeps the machine's pool as it is now, if that is its best. It must keep the rules.
  void consider(Index machine) {
    Part& part = part_of(machine);
    const auto& loads = packing_.counters().get<TallyLoads>();
    part.now.value = by_pool_ ? loads.value_in(tallies_.pool_of(machine)) : loads.value();
    if (!aim_.improves(part.now, part.best)) return;
    part.best = part.now;
    for (const Index job : part.changed.size() < part.jobs.size() ? part.changed : part.jobs)
      best_[job] = packing_.machine_of(job);
    part.changed.clear();
    is_new = true;
  }

  [[nodiscard]] const Assignment& assignment() const { return best_; }

  bool is_new = false;  ///< For the owner to clear.

 private:
  struct Part {
    std::vector<Index> jobs;
    std::vector<Index> changed;  ///< Those that may have moved since its best, unless too many.
    Score now;
    std::optional<Score> best;
  };

  Part& part_of(Index machine) { return parts_[by_pool_ ? tallies_.pool_of(machine) : 0]; }

  const Problem& problem_;
  const Tallies& tallies_;
  const Packing& packing_;
  bool by_pool_;
  Aim aim_;
  std::vector<Part> parts_;
  Assignment best_;
};

}  // namespace resched::detail
