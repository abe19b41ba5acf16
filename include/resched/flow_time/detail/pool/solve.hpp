// The least flow time on pooled places: for start times, running jobs, pins, short lists, closed
// machines, and extensions that do not depend on the destination.
//
// It sets out the places (layout.hpp), guesses the rounds' prices (curve.hpp, tuning.hpp), corrects
// them by shortest paths (paths.hpp), and picks the cheapest of the best schedules (ties.hpp,
// priced_ties.hpp). Only the last two have to be right. With few direct edges all of it is close to
// linear.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/flow_time/detail/pool/paths.hpp"
#include "resched/flow_time/detail/pool/priced_ties.hpp"
#include "resched/flow_time/detail/pool/ties.hpp"
#include "resched/flow_time/detail/pool/tuning.hpp"
#include "resched/search/list_scheduler.hpp"

namespace resched::detail {

class Pool {
 public:
  /// Finds the least sum that `edges` stand for. They must be usable.
  Pool(const Problem& problem, PoolEdges& edges, const Control& control)
      : problem_(problem), edges_(edges) {
    const std::vector<Ticks> works = least_works(problem, edges);
    if (works.empty()) return;
    solved_ = !control.stopped();
    if (!solved_) return;
    std::vector<Index> depths = likely_depths(problem, edges, works);
    do {
      layout_.emplace(problem, depths);
      const PoolStart start = tuned_start(problem, *layout_, edges, works, control);
      prices_.emplace(problem, *layout_, start.curve);
      for (Index machine = 0; machine < count_of(start.seats); ++machine)
        prices_->try_seats(machine, start.seats[machine], edges);
      paths_.emplace(problem, edges, *prices_);
      solved_ = paths_->solve(control);
    } while (solved_ && deepen(depths, count_of(works)));
  }
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  /// False if it was stopped.
  [[nodiscard]] bool solved() const { return solved_; }
  /// Once it is solved: whether some job needs a place. If none does, there are no prices.
  [[nodiscard]] bool has_places() const { return paths_.has_value(); }
  [[nodiscard]] const PlacePrices& prices() const { return prices_.value(); }

  /// A valid schedule, and if it is solved a best one.
  [[nodiscard]] Assignment any_best() const {
    Assignment assignment = cheapest_assignment(problem_);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (edges_.settled()[job] >= 0) assignment[job] = edges_.settled()[job];
    }
    if (paths_) paths_->write(assignment);
    return assignment;
  }
  /// The sum must be flow time alone. Ties go to the fewest moves. Nothing if it was stopped.
  [[nodiscard]] std::optional<Assignment> cheapest_best(const Control& control) const {
    if (!solved_) return std::nullopt;
    if (!paths_) return edges_.settled();
    if (edges_.are_priced()) return PricedTies(problem_, edges_, *prices_).solve(control);
    return PoolTies(problem_, edges_, *prices_).solve(control);
  }

 private:
  /// Doubles the depth of each machine that has no unused place. False if there is none such.
  bool deepen(std::vector<Index>& depths, Index jobs) const {
    bool deepened = false;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (prices_->used_end(machine) < layout_->first_place[machine + 1]) continue;
      depths[machine] = std::min(2 * depths[machine], jobs + 1);
      deepened = true;
    }
    return deepened;
  }

  const Problem& problem_;
  const PoolEdges& edges_;
  std::optional<PlaceLayout> layout_;
  std::optional<PlacePrices> prices_;
  std::optional<PoolPaths> paths_;
  bool solved_ = true;
};

}  // namespace resched::detail
