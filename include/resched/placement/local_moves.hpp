// Breaks ties between plans toward the moves that stay in their rack or zone.
//
// It is a descent on the traffic across borders: each move's price, once for every border that it
// crosses. A step keeps the rules, and raises neither the value, the cost nor the number of moves.
// The kinds of step are tried from the quickest to the slowest, for a limited effort.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/localities.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/verdict.hpp"

namespace resched::detail {

class Localizer {
 public:
  /// With `confirms`, each step is put to the problem's `confirm`, which is slow.
  Localizer(const Lowered& lowered, const Assignment& assignment, Ticks horizon, bool confirms)
      : lowered_(lowered),
        problem_(lowered.problem),
        packing_(problem_, assignment),
        confirms_(confirms),
        effort_left_(base_effort + effort_per_job * problem_.jobs) {
    packing_.aim_at(horizon);
  }

  Assignment run() && {
    while (sweep(&Localizer::swap_with_similar) || sweep(&Localizer::redirect) ||
           sweep(&Localizer::swap_machines) || sweep(&Localizer::displace)) {
    }
    return std::move(packing_).assignment();
  }

 private:
  /// More effort keeps more moves near their homes. It runs outside the time limit.
  static constexpr Effort base_effort = 2'000'000;
  static constexpr Effort effort_per_job = 50;
  /// Counters whose work is below this count as free.
  static constexpr Effort slow_counter_part = 64;
  /// A wider choice of partners finds more swaps where there is room, and reaches fewer jobs.
  static constexpr std::size_t similar_jobs = 16;

  struct Change {
    Index job;
    Index machine;
  };

  [[nodiscard]] Index machine_of(Index job) const { return packing_.machine_of(job); }

  /// A move that is free counts too.
  [[nodiscard]] Wide traffic(Index job, Index machine) const {
    const Problem& singles = lowered_.singles();
    Wide total = 0;
    for (const Index part : lowered_.parts_of(job)) {
      if (!singles.moves(part, machine)) continue;
      const Index borders = lowered_.localities->borders(lowered_.machine_id(singles.home[part]),
                                                         lowered_.machine_id(machine));
      total += (Wide{singles.price(part, machine)} + 1) * borders;
    }
    return total;
  }
  [[nodiscard]] bool is_nearer(Index job, Index machine) {
    --effort_left_;
    return traffic(job, machine) < traffic(job, machine_of(job));
  }

  /// Tries the step for each job that crosses a border. True if one was made.
  bool sweep(bool (Localizer::*step)(Index)) {
    away_.clear();
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (machine_of(job) != problem_.home[job]) away_.push_back(job);
    }
    effort_left_ -= problem_.jobs;
    bool gained = false;
    for (const Index job : away_) {
      if (effort_left_ <= 0) return false;
      if (traffic(job, machine_of(job)) > 0 && (this->*step)(job)) gained = true;
    }
    return gained;
  }

  /// Jobs are numbered by size, so its neighbours fit its place best.
  bool swap_with_similar(Index job) {
    const auto own =
        static_cast<std::size_t>(std::lower_bound(away_.begin(), away_.end(), job) - away_.begin());
    const std::size_t last = std::min(away_.size(), own + similar_jobs + 1);
    for (std::size_t place = own - std::min(own, similar_jobs); place < last; ++place) {
      const Index other = away_[place];
      if (is_nearer(job, machine_of(other)) &&
          try_step({{job, machine_of(other)}, {other, machine_of(job)}}))
        return true;
    }
    return false;
  }

  bool redirect(Index job) {
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (is_nearer(job, machine) && try_step({{job, machine}})) return true;
    }
    return false;
  }

  /// Two machines exchange all that they were to receive.
  bool swap_machines(Index job) {
    const Index own = machine_of(job);
    for (Index machine = 0; machine < problem_.machines && effort_left_ > 0; ++machine) {
      if (!is_nearer(job, machine)) continue;
      std::vector<Change> step;
      for (const Index other : away_) {
        if (machine_of(other) == own) step.push_back({other, machine});
        if (machine_of(other) == machine) step.push_back({other, own});
      }
      effort_left_ -= count_of(away_) / 4;
      if (try_step(std::move(step))) return true;
    }
    return false;
  }

  /// The job takes the place of any other, which goes wherever it can.
  bool displace(Index job) {
    for (Index other = 0; other < problem_.jobs && effort_left_ > 0; ++other) {
      if (!is_nearer(job, machine_of(other))) continue;
      for (Index machine = 0; machine < problem_.machines; ++machine) {
        if (try_step({{job, machine_of(other)}, {other, machine}})) return true;
      }
    }
    return false;
  }

  /// Makes the step if it gains, and is allowed.
  bool try_step(std::vector<Change> step) {
    effort_left_ -= 2 * count_of(step);
    if (!gains(step)) return false;
    effort_left_ -= 4 * Effort{count_of(step)} * problem_.dimensions();
    // A user's rule may have to be judged from scratch.
    effort_left_ -= packing_.counters().effort() / slow_counter_part;
    std::vector<Change> back = step;
    for (Change& change : back) change.machine = machine_of(change.job);
    for (const Change& change : step) packing_.lift(change.job);
    bool fits = true;
    for (const auto& [job, machine] : step) {
      fits = fits && packing_.fits(job, machine);
      packing_.put(job, machine);
    }
    if (fits && packing_.keeps_sum() && is_confirmed()) return true;
    for (const auto& [job, machine] : back) packing_.move(job, machine);
    return false;
  }

  [[nodiscard]] bool gains(std::span<const Change> step) const {
    Wide added_traffic = 0;
    Ticks added_cost = 0;
    Index added_moves = 0;
    for (const auto& [job, machine] : step) {
      if (!problem_.allows(job, machine)) return false;
      const Index from = machine_of(job);
      added_traffic += traffic(job, machine) - traffic(job, from);
      added_cost += problem_.price(job, machine) - problem_.price(job, from);
      added_moves += problem_.move_count(job, machine) - problem_.move_count(job, from);
    }
    return added_traffic < 0 && added_cost <= 0 && added_moves <= 0;
  }

  bool is_confirmed() {
    constexpr Effort confirming_per_job = 20;
    if (!confirms_) return true;
    effort_left_ -= confirming_per_job * problem_.jobs;
    return !problem_.confirm(packing_.assignment());
  }

  const Lowered& lowered_;
  const Problem& problem_;
  Packing packing_;
  bool confirms_;
  Effort effort_left_;
  std::vector<Index> away_;  ///< The jobs that were not at home when the sweep began.
};

inline void keep_moves_local(const Lowered& lowered, Search& search) {
  const Score best = search.best.value();
  if (!lowered.localities->any() || best.moves == 0 || !search.problem.goes_by_loads()) return;
  const auto horizon = static_cast<Ticks>(best.value);
  Assignment local = Localizer(lowered, search.assignment, horizon, false).run();
  if (local == search.assignment) return;
  if (search.problem.confirm && search.problem.confirm(local))
    local = Localizer(lowered, search.assignment, horizon, true).run();
  // Rounding can make a tie of what is none by the instance's own numbers.
  const OwnScore before = own_score(lowered, search.objective, search.assignment);
  const OwnScore after = own_score(lowered, search.objective, local);
  if (after.value <= before.value && after.cost <= before.cost) search.take(std::move(local));
}

}  // namespace resched::detail
