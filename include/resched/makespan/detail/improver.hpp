// A resumable local search, which shares the threads of a portfolio.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

#include "resched/makespan/detail/balancer.hpp"
#include "resched/makespan/detail/construct.hpp"
#include "resched/search/lanes.hpp"

namespace resched::detail {

/// Runs a Balancer below the best value, or at it for a lower cost.
class alignas(lane_alignment) Improver {
 public:
  enum class Task { shorten, cheapen };

  Improver(const Problem& problem, const Assignment& start, std::uint64_t seed, bool by_relays)
      : problem_(problem), balancer_(problem, start, seed, by_relays), by_relays_(by_relays) {}

  void start_from(const Assignment& assignment) {
    balancer_.adopt(assignment);
    seen_.reset();
    step_since_ = balancer_.effort();
    settled_at_ = balancer_.effort() + 2 * patience();
  }
  /// Whether it is still on its way from a new start to a first schedule.
  [[nodiscard]] bool is_settling() const { return balancer_.effort() < settled_at_; }

  void run(Search& search, Task task, Effort effort) {
    // A schedule that someone else found is a better place to go on from.
    if (search.best && seen_ && search.best != seen_ && !is_settling() &&
        (task == Task::cheapen || search.best->value < seen_->value))
      balancer_.adopt(search.assignment);
    const Effort until = balancer_.effort() + effort;
    bool gained = false;
    for (std::optional<Ticks> horizon;
         (horizon = next_horizon(search, task)) && search.open_stage() < stage_count;) {
      balancer_.aim_at(*horizon);
      const std::optional<Score> before = search.best;
      const bool lower = task == Task::shorten && before && *horizon < before->value;
      const Ticks most =
          !before || (lower && !search.aim.target) ? search.aim.budget : before->cost;
      if (!balancer_.descend(until, most, search.control)) break;
      settled_at_ = 0;
      if (balancer_.cost() <= most) offer_trimmed(search, balancer_.assignment());
      const std::optional<Objection> objection = std::exchange(search.objection, std::nullopt);
      if (objection) balancer_.charge(objection->effort + problem_.jobs * problem_.dimensions());
      if (lower && search.best.value().value < before->value) {
        gained = true;
        step_since_ = balancer_.effort();
        step_ = std::min(2 * step_, problem_.top_value);
      } else if (objection && !objection->jobs.empty()) {
        for (const Index job : objection->jobs) balancer_.shun(job);
      } else {
        balancer_.loosen();
      }
    }
    if (!search.best && problem_.has_rules()) search.offer(balancer_.assignment());
    if (!gained && balancer_.effort() - step_since_ >= patience()) {
      step_ = std::max<Ticks>(1, step_ / 4);
      step_since_ = balancer_.effort();
    }
    seen_ = search.best;
  }

 private:
  /// Half the gap, or less as the budget runs out: a step too far takes long to fail.
  static Ticks relay_step(const Search& search, Ticks gap) {
    constexpr double least_share = 1.0 / 32;
    const Ticks budget = search.aim.target ? search.best->cost : search.aim.budget;
    const double spent =
        static_cast<double>(search.best->cost) / std::max(1.0, static_cast<double>(budget));
    return 1 +
           static_cast<Ticks>(static_cast<double>(gap) * std::max(least_share, (1 - spent) / 2));
  }

  /// The effort after which a step counts as too long. With relays or short lists, an overrun is
  /// passed on through many machines, so even a good step takes long.
  [[nodiscard]] Effort patience() const {
    constexpr Effort effort_per_machine = 300'000;
    constexpr Effort effort_per_choice = 200;
    if (balancer_.follows_lists()) return effort_per_choice * static_cast<Effort>(problem_.pairs);
    return by_relays_ ? effort_per_machine * problem_.machines : 0;
  }

  std::optional<Ticks> next_horizon(const Search& search, Task task) {
    if (search.aim.target && (task == Task::cheapen || !search.best))
      return as_horizon(problem_, *search.aim.target);
    const Ticks value = as_horizon(problem_, search.best.value().value);
    if (task == Task::cheapen) return value;
    const Ticks gap =
        value -
        as_horizon(problem_, search.proof.value_bound(search.aim.target ? search.best->cost
                                                                        : search.aim.budget));
    if (gap <= 0) return std::nullopt;
    step_ = std::clamp<Ticks>(step_, 1, by_relays_ ? relay_step(search, gap) : (gap + 1) / 2);
    return value - step_;
  }

  const Problem& problem_;
  Balancer balancer_;
  bool by_relays_;
  std::optional<Score> seen_;
  Effort step_since_ = 0;
  Effort settled_at_ = 0;
  Ticks step_ = no_limit;
};

}  // namespace resched::detail
