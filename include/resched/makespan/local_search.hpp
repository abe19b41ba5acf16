// Makespan or utilization for any goal, every field and any size. It is anytime, and stops when
// the bounds meet.
//
// Shedding and repacking give a first schedule and first bounds in O(n log n). Then, on two
// threads, Balancers look for a shorter schedule or a cheaper one, while a Prover raises the bounds
// on both. Where machines differ, the assignment LP gives them a start, and Rebuilders lower the
// cost. Memory is O(n) beyond the input, and at most some hundred megabytes for the bounds.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "resched/makespan/detail/approximate.hpp"
#include "resched/makespan/detail/guide.hpp"
#include "resched/makespan/detail/improver.hpp"
#include "resched/makespan/detail/makespan_tree.hpp"
#include "resched/makespan/detail/prover.hpp"
#include "resched/search/run_with_rules.hpp"
#include "resched/search/tree_search.hpp"

namespace resched::detail {

/// With several resources, repacking and full exchanges find what relays miss. On more machines
/// than this they are too slow for that.
inline constexpr Index thorough_machines = 128;

inline bool only_relays(const Problem& problem) {
  return problem.machines > thorough_machines && RelayFinder::applies(problem);
}

/// The quick bounds and a constructed schedule. Gives a start for the local search.
inline Assignment start_by_repacking(Search& search, const Shedding& shedding) {
  const Assignment cheapest = cheapest_assignment(search.problem);
  search.offer(cheapest);
  search.proof.value_at_least(volume_bound(search.problem));
  shedding.prove(search);
  if (search.open_stage() == stage_count) return cheapest;
  if (only_relays(search.problem)) return search.best ? search.assignment : cheapest;
  const std::optional<Assignment> built = construct(search, shedding);
  shedding.prove(search);
  return search.best ? search.assignment : built.value_or(cheapest);
}

/// Notes the cheaper of two quick schedules that end a little above the bound.
inline void find_cheaper(Search& search, const Shedding& shedding) {
  const Problem& problem = search.problem;
  const Score best = search.best.value();
  const Ticks horizon =
      as_horizon(problem, search.value_bound() * (100 + alternative_percent) / 100);
  if (horizon <= best.value || best.cost == problem.forced_cost) return;
  Search near = search.with({.target = horizon});
  near.observer = nullptr;
  construct(near, shedding);
  offer_trimmed(near, search.assignment);
  search.cheaper = std::move(near.assignment);
}

class Portfolio {
 public:
  /// With `exact`, the bounds branch, and a tree search joins in on small problems.
  static void run(Search& search, bool exact) {
    const Shedding shedding(search.problem);
    const double began = search.control.seconds();
    const Assignment start = start_by_repacking(search, shedding);
    const bool weighs_cost = search.outermost && !search.aim.target && !search.aim.epsilon &&
                             search.problem.total_price > search.problem.forced_cost;
    // Relays seldom get so near the bound that slight gains matter.
    const bool economises = !RelayFinder::applies(search.problem);
    const Control whole = search.control;
    if (weighs_cost) {
      // One more repacking takes less time than the first ones did.
      search.control = whole.reserving((whole.seconds() - began) / 2);
      if (economises && search.value_bound() >= slight_gain)
        search.control = search.control.leaving(thrift_part);
    }
    if (search.open_stage() < stage_count && !search.control.stopped())
      Portfolio(search, shedding, start, exact).improve();
    search.control = whole;
    if (!weighs_cost) return;
    find_cheaper(search, shedding);
    if (economises && !search.proven()) economise(search, shedding, exact);
  }

 private:
  using Task = Improver::Task;
  static constexpr Index tree_jobs = 64;

  /// The part of the time, or of the counted work, that goes from the value to economise().
  static constexpr int thrift_part = 8;
  /// In one of so many rounds the second thread turns to the second criterion, or to the bounds.
  static constexpr int trailing_period = 4;
  static constexpr int proving_period = 3;
  /// Up to so many jobs, or against a rival, a proof is likely. It then gets all but one round of
  /// its period.
  static constexpr Index provable_jobs = 500;
  /// In one of so many rounds, a thread that could rebuild lets its Balancer lower the cost.
  static constexpr int balancing_period = 8;
  /// The rounds in which the tree may finish a small problem before the bounds are worth building.
  static constexpr int tree_head_start = 3;
  /// The LP waits until the local search has had this much effort for each choice.
  static constexpr Effort guide_delay = 10;
  /// Its steps are quick for their counted effort, so it gets this many slices in a round.
  static constexpr Effort guide_haste = 2;
  /// With nothing left to prove, the search ends once it has gained nothing for this many times the
  /// work before its last gain, and for at least its allowance.
  static constexpr Effort idle_ratio = 4;

  /// Takes the cheapest schedule that it can find among those that are worse only slightly.
  static void economise(Search& search, const Shedding& shedding, bool exact) {
    const Score best = search.best.value();
    const Wide limit = barely_above(best.value, slight_gain);
    if (limit == best.value || best.cost == search.problem.forced_cost) return;
    Search cheap = search.with({.target = limit, .rival = limit});
    cheap.observer = nullptr;
    cheap.control = search.control.brief(thrift_part);
    start_by_repacking(cheap, shedding);
    if (!cheap.proven() && !cheap.control.stopped())
      Portfolio(cheap, shedding, cheap.assignment, exact).improve();
    search.absorb(cheap);
    if (cheap.best.value().cost < search.best->cost) search.take(std::move(cheap.assignment));
  }

  Portfolio(Search& search, const Shedding& shedding, const Assignment& start, bool exact)
      : search_(search),
        problem_(search.problem),
        shedding_(shedding),
        first_(problem_, start, 2 * search.control.seed(), RelayFinder::applies(problem_)),
        second_(problem_, start, 2 * search.control.seed() + 1, only_relays(problem_)),
        prover_(exact),
        guiding_(Guide::applies(search)) {
    if (exact && problem_.jobs <= tree_jobs && problem_.pairs <= tree_pair_limit)
      tree_.emplace(MakespanTree(problem_, shedding));
  }

  /// The work that it may do without a time limit.
  [[nodiscard]] Effort usual_allowance() const {
    if (tree_ && problem_.jobs <= 24) return 2'000'000'000;
    const auto pairs = static_cast<Effort>(problem_.pairs);
    const Effort most =
        std::max<Effort>(300'000'000, has_short_lists(problem_) ? 3'000 * pairs : 0);
    return std::min(most, 200'000 * pairs);
  }

  void improve() {
    const auto pairs = static_cast<Effort>(problem_.pairs);
    const Effort allowance = usual_allowance();
    const Effort longest = std::max<Effort>(3'000'000, 20 * Effort{problem_.jobs});
    Effort slice = std::min(longest, 200 * pairs);
    Effort tie_effort = 0;
    Effort last_gain = 0;
    while (search_.open_stage() < stage_count && search_.control.permits(spent_, allowance)) {
      if (search_.proven() && (tie_effort += slice) > std::min<Effort>(20'000'000, 20'000 * pairs))
        break;
      const std::optional<Score> before = search_.best;
      run_round(slice);
      if (search_.best != before) shedding_.prove(search_);
      if (!before || gains_on(*before) || proving_) last_gain = spent_;
      // The tree is the surer way on few jobs, and gets more of the time the fewer they are.
      const bool tree_leads = problem_.jobs <= tree_jobs / 2 && !proving_;
      if (tree_) spent_ += tree_->run(search_, tree_leads ? slice : slice / 8) / 4;
      if (!(tree_ && tree_leads) &&
          spent_ - last_gain > std::max(allowance, idle_ratio * last_gain))
        break;
      slice = std::min(longest, slice + slice / 2);
      spent_ += slice;
    }
  }

  [[nodiscard]] bool gains_on(const Score& before) const {
    const Score best = search_.best.value();
    return best.cost < before.cost || before.value > barely_above(best.value, slight_gain);
  }

  /// The LP and the knapsacks begin by listing every choice, which cannot be interrupted.
  [[nodiscard]] bool has_time_to_list() const {
    constexpr double seconds_per_choice = 1e-7;
    if (!places_differ(problem_) || problem_.pairs > listed_pair_limit) return true;
    const double listing = seconds_per_choice * static_cast<double>(problem_.pairs);
    return !search_.control.reserving(listing).stopped();
  }

  /// What the two threads do in one round.
  struct Duties {
    Task first;
    Task second;
    bool guide;  ///< These two take the second thread's turn.
    bool prove;
  };

  /// The first thread follows the goal's first criterion. The second shares out the rest.
  [[nodiscard]] Duties duties() const {
    const Aim& aim = search_.aim;
    const bool may_shorten = search_.open_corner(aim.value_stage()).has_value();
    const bool may_cheapen = search_.open_corner(aim.cost_stage()) || search_.proven();
    const bool cost_leads = aim.target ? may_cheapen : !may_shorten;
    const Task leading = cost_leads ? Task::cheapen : Task::shorten;
    const Task trailing = cost_leads ? Task::shorten : Task::cheapen;
    const bool turn_of_trailing = may_shorten && may_cheapen && rounds_ % trailing_period == 0;
    const bool may_bound =
        !search_.proven() && has_time_to_list() && (!tree_ || rounds_ >= tree_head_start);
    const bool proof_is_likely = problem_.jobs <= provable_jobs || aim.has_lower_rival();
    const bool turn_of_proof = (rounds_ % proving_period == 0) != proof_is_likely;
    return {.first = leading,
            .second = turn_of_trailing ? trailing : leading,
            .guide = may_bound && guiding_ &&
                     spent_ >= guide_delay * static_cast<Effort>(problem_.pairs),
            .prove = may_bound && rounds_ > 0 && turn_of_proof};
  }

  void run_round(Effort slice) {
    const Duties due = duties();
    std::optional<Assignment> rounded;
    const Control whole = search_.control;
    if (slice < 100'000) search_.control = whole.on_one_thread();
    run_lanes(search_, 2, [&](Index lane, Search& own) {
      if (lane == 0) {
        search_locally(own, 0, due.first, slice);
      } else if (due.guide) {
        rounded = guide_.run(own, guide_haste * slice);
      } else {
        if (due.prove) proving_ = prover_.run(own, slice);
        if (!due.prove || !proving_) search_locally(own, 1, due.second, slice);
      }
    });
    search_.control = whole;
    if (due.guide && guide_.is_done()) follow_guide(rounded);
    ++rounds_;
  }

  void search_locally(Search& own, Index lane, Task task, Effort slice) {
    Improver& improver = lane == 0 ? first_ : second_;
    if (task == Task::cheapen && !rebuilders_.empty() && own.best && !own.proven() &&
        !improver.is_settling() && ++turns_.at(lane) % balancing_period != 1) {
      rebuilders_[lane].run(own, slice);
    } else {
      improver.run(own, task, slice);
    }
  }

  void follow_guide(const std::optional<Assignment>& rounded) {
    guiding_ = false;
    if (rounded) {
      first_.start_from(*rounded);
      second_.start_from(*rounded);
    }
    for (Index lane = 0; lane < 2 && guide_.advice() && !problem_.has_rules(); ++lane)
      rebuilders_.emplace_back(problem_, *guide_.advice(), 2 * search_.control.seed() + lane);
  }

  Search& search_;
  const Problem& problem_;
  const Shedding& shedding_;
  Improver first_;
  Improver second_;
  Prover prover_;
  bool proving_ = false;  ///< It had something to try in its last turn.
  Guide guide_;
  bool guiding_;
  std::vector<Rebuilder> rebuilders_;
  std::array<int, 2> turns_{};  ///< By thread: those at lowering the cost since the guide ended.
  std::optional<TreeSearch<MakespanTree>> tree_;
  int rounds_ = 0;
  Effort spent_ = 0;
};

inline void run_portfolio(Search& search) { Portfolio::run(search, false); }

inline void run_makespan_local_search(Search& search) {
  search.aim.epsilon ? Approximation{run_portfolio, {}}.run(search) : run_portfolio(search);
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result local_search(const Instance<Time, Cost>& instance, const Goal& goal = {},
                    const Options& options = {}) {
  return detail::run_with_rules(instance, Objective::makespan, Algorithm::local_search, goal,
                                options, detail::linked<detail::run_makespan_local_search>());
}

}  // namespace resched::makespan
