// The placement search: a first schedule and quick bounds, and then all the engines and bounds
// side by side, until the goal is proven or the time or the work allowed is spent.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "resched/placement/bounds/configuration/decider.hpp"
#include "resched/placement/bounds/destructive.hpp"
#include "resched/placement/bounds/lagrangian/decider.hpp"
#include "resched/placement/bounds/subsets.hpp"
#include "resched/placement/engines/construction.hpp"
#include "resched/placement/engines/large_neighbourhoods.hpp"
#include "resched/placement/engines/local_search.hpp"
#include "resched/placement/engines/tree.hpp"
#include "resched/search/scheduler.hpp"

namespace resched::detail {

struct PortfolioTuning {
  /// Short slices let an easy problem end early, and long ones spend less on merging the lanes.
  /// Merging copies the schedule, so the longest grows with the jobs.
  Effort first_slice_per_choice = 200;
  Effort longest_slice = 3'000'000;
  Effort longest_slice_per_job = 20;
  /// See allowance_for(). It is less where there is little to choose, but for so few jobs that the
  /// tree may finish.
  Effort brief_allowance = 130'000'000;
  Effort ample_allowance = 400'000'000;
  Effort allowance_per_choice = 300'000;
  Index exact_jobs = 24;
  /// With short lists, load moves through long chains of machines, so the work grows with them.
  Effort allowance_per_listed_choice = 4'000;
  /// Once value and cost are proven, this much goes into fewer moves.
  Effort tie_effort = 20'000'000;
  Effort tie_effort_per_choice = 20'000;
  /// With nothing left to prove, it ends once it has gained nothing for this many times the work
  /// before its last gain, and for at least its allowance.
  Effort idle_ratio = 4;
};

class Portfolio {
 public:
  /// With `exact`, the bounds branch, and the tree search joins in where it may finish.
  Portfolio(const Problem& problem, Strategy& strategy, bool exact)
      : problem_(problem), strategy_(strategy), shedding_(problem), exact_(exact) {}

  void run(Search& search) {
    const double began = search.control.seconds();
    Assignment start = open(search);
    const auto go_on = [this](Search& same, const Assignment& from) { improve(same, from); };
    const auto solve = [this](Search& other, Strategy& strategy) {
      Portfolio(other.problem, strategy, exact_).run(other);
    };
    strategy_.lead(*this, search,
                   {std::move(start), search.control.seconds() - began, go_on, solve});
  }

  [[nodiscard]] const Shedding& shedding() const { return shedding_; }

  Assignment open(Search& search) { return start_by_repacking(search, shedding_, strategy_); }

  /// Runs the parts in rounds, from the search's schedule or else from `start`.
  void improve(Search& search, const Assignment& start,
               const std::function<bool()>& must_end = {}) {
    if (search.open_stage() == stage_count || search.control.stopped()) return;
    std::optional<LpRelaxation> relaxation;
    std::optional<LpRelaxation> solved;  // Written within a lane, so handed on between rounds.
    Scheduler scheduler(search);
    const SearchPart* lp = scheduler.add(std::make_unique<LpRounding>(problem_, solved));
    if (has_only_limits(search)) add_engines(scheduler, search, start, relaxation);
    if (search.aim.reference != problem_.top_value)
      strategy_.add_parts(scheduler, search, shedding_, start);
    if (problem_.stated != nullptr) problem_.stated->add_engines(scheduler, search, start);
    if (exact_ && !search.aim.rate) add_exact_parts(scheduler, search);
    bool lacks_bounds = strategy_.suits_shared_bounds() || has_only_limits(search);

    const auto choices = static_cast<Effort>(problem_.pairs);
    const Effort allowance = usual_allowance();
    const Effort longest =
        std::max(tuning.longest_slice, tuning.longest_slice_per_job * problem_.jobs);
    Effort tie_effort = std::min(tuning.tie_effort, tuning.tie_effort_per_choice * choices);
    Effort slice = std::min(longest, tuning.first_slice_per_choice * choices);
    Effort spent = 0;
    Effort last_gain = 0;
    while (search.open_stage() < stage_count && search.control.permits(spent, allowance) &&
           spent - last_gain <= std::max(allowance, tuning.idle_ratio * last_gain)) {
      if (must_end && must_end()) return;
      // The bounds go on from the LP's duals, so they wait for it.
      const bool awaits_lp = lp != nullptr && lp->applies(search);
      if (!awaits_lp && std::exchange(lacks_bounds, false)) add_bounds(scheduler, search);
      if (search.proven()) tie_effort -= slice;
      const std::optional<Score> before = search.best;
      if (tie_effort < 0 || !scheduler.run_round(slice)) return;
      if (solved) relaxation = std::exchange(solved, std::nullopt);
      if (search.best != before) prove_shedding(search, shedding_, strategy_);
      strategy_.after_round(search);
      // An LP that is cut short has gained nothing, and it ends by itself.
      spent += awaits_lp && (search.aim.epsilon || search.aim.reference) ? 0 : slice;
      if (!before || gains_on(*before, *search.best) || scheduler.is_proving()) last_gain = spent;
      slice = std::min(longest, slice + slice / 2);
    }
  }

 private:
  static constexpr PortfolioTuning tuning{};

  static void add_engines(Scheduler& scheduler, const Search& search, const Assignment& start,
                          const std::optional<LpRelaxation>& relaxation) {
    using enum LocalSearch::Role;
    for (const LocalSearch::Role role : {first, second, trailing})
      scheduler.add(std::make_unique<LocalSearch>(search, role, start, relaxation));
    for (const Index copy : {0, 1})
      scheduler.add(std::make_unique<LargeNeighbourhoodSearch>(search, copy, relaxation));
  }

  void add_exact_parts(Scheduler& scheduler, const Search& search) const {
    const Term* const summed = SubsetProgram::term_in(problem_);
    if (summed != nullptr && !has_only_limits(search))
      scheduler.add(std::make_unique<SubsetProgram>(problem_, *summed));
    if (ConflictTree::applies(problem_)) {
      const auto root = [this] { return ConflictTree(problem_); };
      scheduler.add(std::make_unique<TreeEngine<ConflictTree>>(problem_, root));
    } else {
      const auto root = [this] { return PlacementTree(problem_, shedding_); };
      scheduler.add(std::make_unique<TreeEngine<PlacementTree>>(problem_, root));
    }
  }

  void add_bounds(Scheduler& scheduler, const Search& search) const {
    for (const int stage : {first_stage, second_stage}) {
      scheduler.add(
          std::make_unique<DestructiveBound<ConfigurationDecider>>(problem_, stage, exact_));
      if (has_only_limits(search))
        scheduler.add(
            std::make_unique<DestructiveBound<LagrangianDecider>>(problem_, stage, exact_));
    }
  }

  [[nodiscard]] Effort usual_allowance() const {
    if (exact_ && problem_.jobs <= tuning.exact_jobs) return tuning.brief_allowance;
    const auto choices = static_cast<Effort>(problem_.pairs);
    const Effort listed = has_short_lists(problem_) ? tuning.allowance_per_listed_choice : 0;
    const Effort usual =
        allowance_for(problem_.jobs, tuning.brief_allowance, tuning.ample_allowance);
    return std::min(std::max(usual, listed * choices), tuning.allowance_per_choice * choices);
  }

  [[nodiscard]] bool gains_on(const Score& before, const Score& best) const {
    return best.cost < before.cost || before.value > slightly_worse(problem_, best.value);
  }

  const Problem& problem_;
  Strategy& strategy_;
  Shedding shedding_;
  bool exact_;
};

/// Whether the caller has asked for the best value, and a cheaper plan beside it may be of use.
inline bool weighs_cost(const Search& search) {
  return search.outermost && !search.aim.target && !search.aim.epsilon &&
         search.problem.total_price > search.problem.forced_cost;
}

}  // namespace resched::detail
