// Makespan: the horizon is a ceiling on every machine's time.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// The order in which a machine's jobs end soonest. Empty if no job has a release.
[[gnu::noinline]] inline std::vector<Index> release_order(const Problem& problem) {
  return order_by(count_of(problem.release), [&](Index left, Index right) {
    return problem.release[left] < problem.release[right];
  });
}

class MakespanObjective final : public LoadObjective {
 public:
  [[nodiscard]] bool counts_time() const override { return true; }
  [[nodiscard]] Band band(Index /*machine*/, Index dimension, Ticks horizon) const override {
    return {.ceiling = dimension == time_dimension ? horizon : no_limit};
  }
  [[nodiscard]] Ticks value_at(Index /*machine*/, Index dimension, Ticks load) const override {
    return dimension == time_dimension ? load : 0;
  }
  void describe(MachineTraits& /*traits*/) const override {}

  /// A machine without a job does not count, however late it is ready.
  [[nodiscard]] Ticks value(const Problem& problem, const Assignment& assignment) const override {
    std::vector<Ticks> clock = problem.ready;
    Ticks latest = 0;
    const auto run = [&](Index job, Ticks release) {
      Ticks& finish = clock[assignment[job]];
      finish = std::max(finish, release) + problem.duration(job, assignment[job]);
      latest = std::max(latest, finish);
    };
    for (Index job = 0; problem.release.empty() && job < problem.jobs; ++job) run(job, 0);
    for (const Index job : release_order(problem)) run(job, problem.release[job]);
    return latest;
  }
  [[nodiscard]] Ticks top_value(const Problem& problem) const override {
    return problem.total_time;
  }
};

}  // namespace resched::detail
