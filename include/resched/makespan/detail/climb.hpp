// Raises one bound towards a corner, by asking a decider about one Fitting after another.
//
// It asks about the corner itself first. A trial that takes too long gives way to one nearer the
// bound, which is quicker to refute. One that the decider cannot settle caps the later ones.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <utility>

#include "resched/makespan/detail/fitting.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

/// step() may add to the search's proof, and offer it schedules. Finding::schedule says that the
/// search's best one is within the Fitting.
template <class T>
concept Decider = requires(T decider, const Fitting& fitting, Search& search) {
  decider.aim(fitting);
  { decider.step(search) } -> std::same_as<Finding>;
  { decider.is_branching() } -> std::same_as<bool>;
  { decider.take_effort() } -> std::same_as<Effort>;
};

struct Summit {
  Score corner;
  bool on_value;  ///< The value rises at the corner's cost, or else the cost at its value.
  Wide foot;      ///< Lower trials are of no use.
};

/// The one that is fullest within the horizon.
inline Index tightest_dimension(const Problem& problem, Ticks horizon) {
  Index tightest = problem.first_dimension();
  double fullest = -1;
  for (Index dimension = tightest; problem.dimensions() > 1 && dimension < problem.dimensions();
       ++dimension) {
    double total = 0;
    for (Index job = 0; job < problem.jobs; ++job)
      total += static_cast<double>(problem.least_size(job, dimension));
    const double room = static_cast<double>(Fitting{problem, dimension, horizon, 0}.all_room());
    if (total / (1 + room) <= fullest) continue;
    fullest = total / (1 + room);
    tightest = dimension;
  }
  return tightest;
}

template <Decider Judge>
class Climb {
 public:
  explicit Climb(bool branches) : decider_(branches) {}

  /// One short step. Gives its effort, or 0 if there is nothing left to try.
  Effort step(Search& search, const Summit& summit) {
    const Wide fixed = summit.on_value ? summit.corner.cost : summit.corner.value;
    if (std::exchange(fixed_, fixed) != fixed) {
      cap_ = any_value;
      trial_.reset();
    }
    const Wide top = summit.on_value ? summit.corner.value : summit.corner.cost;
    const Wide high = std::min(top, cap_);
    const Wide low = summit.foot;
    if (low > high || (high < top && (high - low + 1) * precision < top - low)) return 0;
    if (!trial_ || *trial_ < low || *trial_ > high) {
      const bool halves = high < top || std::exchange(just_found_, false);
      begin(search.problem, summit, std::min(halves ? (low + high) / 2 : top, low + stride_ - 1));
    }
    const bool was_branching = decider_.is_branching();
    const Finding finding = decider_.step(search);
    const Effort effort = step_overhead + decider_.take_effort();
    spent_ += effort;
    branched_ += was_branching ? effort : 0;
    conclude(search, summit, finding);
    return effort;
  }

 private:
  static constexpr Effort step_overhead = 100;
  /// A trial may branch this long, or half as long as all work so far if that is more.
  static constexpr Effort least_patience = 1'000'000;
  /// Below a cap, it stops within one part in this many of the gap.
  static constexpr Wide precision = 64;

  [[nodiscard]] static Score corner_at(const Summit& summit, Wide trial) {
    return summit.on_value ? Score{trial, summit.corner.cost, 0}
                           : Score{summit.corner.value, static_cast<Ticks>(trial), 0};
  }

  void begin(const Problem& problem, const Summit& summit, Wide trial) {
    trial_ = trial;
    branched_ = 0;
    const Score corner = corner_at(summit, trial);
    const Ticks horizon = as_horizon(problem, corner.value);
    decider_.aim({problem, tightest_dimension(problem, horizon), horizon, corner.cost});
  }

  void conclude(Search& search, const Summit& summit, Finding finding) {
    const Wide trial = trial_.value();
    const Effort patience = std::max(least_patience, (spent_ - branched_) / 2);
    if (finding == Finding::open) {
      if (branched_ <= patience || trial == summit.foot) return;
      stride_ = 1 + (trial - summit.foot) / 4;
    } else if (finding == Finding::none) {
      const Score corner = corner_at(summit, trial);
      search.proof.exclude(corner.value, corner.cost);
      if (4 * branched_ < patience) stride_ = std::min(2 * stride_, any_value);
    } else if (finding == Finding::schedule) {
      just_found_ = true;
    } else {
      cap_ = trial - 1;
    }
    trial_.reset();
  }

  Judge decider_;
  Wide fixed_ = -1;  ///< The corner's other side, for which the cap holds.
  Wide cap_ = any_value;
  Wide stride_ = any_value;
  std::optional<Wide> trial_;
  bool just_found_ = false;
  Effort spent_ = 0;
  Effort branched_ = 0;  ///< In this trial.
};

}  // namespace resched::detail
