// The one interface of engines, which look for schedules, and of bounds, which rule them out.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <string_view>

#include "resched/search/lanes.hpp"

namespace resched::detail {

class alignas(cache_line) SearchPart {
 public:
  virtual ~SearchPart() = default;

  [[nodiscard]] virtual std::string_view name() const = 0;
  /// Whether it has something to try, as the search stands now.
  [[nodiscard]] virtual bool applies(const Search& search) const = 0;
  /// Goes on from its last step for about `effort`, and gives the effort that it took. It offers
  /// schedules to the search, or adds to its proof; what that gains is measured from outside.
  virtual Effort step(Search& search, Effort effort) = 0;

  /// Its claim on the work while it gains nothing, beside the others' claims.
  [[nodiscard]] virtual double share(const Search& /*search*/) const { return 1; }
  /// The effort that a step may take before it can first be stopped.
  [[nodiscard]] virtual Effort setup() const { return 0; }
  /// Whether it would end in a proof, so that it is worth waiting for without any gain.
  [[nodiscard]] virtual bool proves() const { return false; }
  /// Whether it spreads a step over the threads by itself.
  [[nodiscard]] virtual bool has_own_lanes() const { return false; }
};

/// What is proven about a stage's corner, and how far that is from excluding it.
struct Gap {
  Score corner{};
  Wide bound = 0;
  Wide width = 0;
};

inline Gap gap_at(const Search& search, int stage, const std::optional<Score>& corner) {
  if (!corner) return {};
  const bool on_value = stage == search.aim.value_stage();
  const Wide bound =
      on_value ? search.proof.value_bound(corner->cost) : search.proof.cost_bound(corner->value);
  return {*corner, bound, std::max<Wide>(0, (on_value ? corner->value : corner->cost) + 1 - bound)};
}

/// Runs `work`, which gives its effort, and tells what that gained.
inline PartStep measure_step(Search& search, const std::function<Effort()>& work) {
  const auto gap = [&](int stage) {
    return gap_at(search, stage, search.aim.corner(stage, search.best));
  };
  const std::array before{gap(first_stage), gap(second_stage)};
  const std::optional<Score> best = search.best;
  const double began = search.control.seconds();
  PartStep step{.effort = work()};
  step.seconds = search.control.seconds() - began;
  step.better_plan = search.best != best;
  for (const int stage : {first_stage, second_stage}) {
    const Gap& old = before.at(stage);
    if (old.width == 0) continue;
    step.better_bound = step.better_bound || gap_at(search, stage, old.corner).bound > old.bound;
    const double left = static_cast<double>(gap(stage).width) / static_cast<double>(old.width);
    step.gain = std::max(step.gain, 1 - left);
  }
  return step;
}

/// For a part that runs to its end at a fixed point, and so is not scheduled.
inline void run_part(Search& search, std::string_view name, const std::function<void()>& work) {
  if (!search.ledger->allows(name)) return;
  search.ledger->add(name, measure_step(search, [&] {
                       work();
                       return Effort{0};
                     }));
}

}  // namespace resched::detail
