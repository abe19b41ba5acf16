// The search for machines and orders at once: a first plan and quick bounds, then the engines and
// bounds side by side, and last touches. It serves every objective that a Sequencing can state.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "resched/search/scheduler.hpp"
#include "resched/sequence/bounds/fluid.hpp"
#include "resched/sequence/bounds/time_indexed.hpp"
#include "resched/sequence/engines/construction.hpp"
#include "resched/sequence/engines/iterated_search.hpp"
#include "resched/sequence/engines/smith_sweeps.hpp"
#include "resched/sequence/engines/tree.hpp"
#include "resched/sequence/tidy.hpp"

namespace resched::detail {

struct SequenceSearchTuning {
  /// The work without a time limit: about a second for a hundred jobs, a few for thousands, and in
  /// proportion beyond that.
  Effort least_allowance = 60'000'000;
  Effort ample_allowance = 300'000'000;
  Effort ample_allowance_per_job = 150'000;
  Effort least_allowance_per_job = 5000;
  /// Without the tree, a small problem has been seen through after this much for each pair of jobs.
  Effort allowance_per_pair = 100'000;
  /// Where the tree is likely to finish, and takes most of the work.
  Effort tree_allowance = 90'000'000;
  /// Where the tree is asked for by name.
  Effort exact_allowance = 4'000'000'000;
  /// Short slices let an easy problem end early. Merging the lanes copies
  /// the plan, so the longest grows with the jobs.
  Effort first_slice_per_job = 2000;
  Effort longest_slice = 1'000'000;
  Effort longest_slice_per_job = 60;
  /// Once value and cost are proven, this much goes into fewer moves.
  Effort tie_effort = 20'000'000;
  /// One part in so many of a time limit is kept for the last touches.
  int tidy_parts = 25;
};

class SequenceSearch {
 public:
  enum class Parts { all, without_tree, tree };

  SequenceSearch(Search& search, Parts parts)
      : search_(search), problem_(search.problem), ground_{problem_}, parts_(parts) {}

  void run() && {
    const Control whole =
        std::exchange(search_.control, search_.control.leaving(tuning.tidy_parts));
    run_part(search_, "earliest ends", [&] {
      prove_earliest_ends(search_);
      if (problem_.sequence->is_peak) prove_makespan_volume(search_);
    });
    run_part(search_, "dispatching",
             [&] { ground_.start = SequenceConstruction(search_, ground_.means).run(); });
    if (ground_.start.empty()) ground_.start = cheapest_assignment(problem_);
    if (search_.open_stage() < stage_count && !search_.control.stopped()) improve();
    search_.control = whole;
    if (!search_.best) return;
    if (is_sure()) prefer_kept_order();
    run_part(search_, "tidying", [&] { Tidying(search_).run(); });
  }

 private:
  static constexpr SequenceSearchTuning tuning{};

  [[nodiscard]] bool has_tree() const {
    return parts_ == Parts::tree ||
           (parts_ == Parts::all && problem_.jobs <= SequenceTree::tuning.hopeful_jobs &&
            !search_.aim.rate);
  }
  [[nodiscard]] bool is_sure() const {
    return has_tree() && problem_.jobs <= SequenceTree::tuning.sure_jobs;
  }

  void add_parts(Scheduler& scheduler) {
    if (has_tree()) scheduler.add(std::make_unique<SequenceTree>(problem_));
    if (parts_ == Parts::tree) return;
    if (SmithSweeps::suits(problem_)) scheduler.add(std::make_unique<SmithSweeps>(ground_));
    Random seeds(search_.control.seed());
    for (const bool follows : {false, true})
      scheduler.add(std::make_unique<IteratedSearch>(ground_, seeds.next(), follows));
    if (problem_.sequence->is_peak) return;
    scheduler.add(std::make_unique<FluidBound>(ground_));
    pricing_ = static_cast<const TimeIndexedBound*>(
        scheduler.add(std::make_unique<TimeIndexedBound>(ground_)));
  }

  [[nodiscard]] Effort allowance() const {
    const Effort jobs = problem_.jobs;
    if (parts_ == Parts::tree) return tuning.exact_allowance;
    if (is_sure()) return tuning.tree_allowance;
    const Effort usual =
        std::max({tuning.least_allowance, tuning.least_allowance_per_job * jobs,
                  std::min(tuning.ample_allowance, tuning.ample_allowance_per_job * jobs)});
    return has_tree() ? usual : std::min(usual / jobs, tuning.allowance_per_pair * jobs) * jobs;
  }

  void improve() {
    Scheduler scheduler(search_);
    add_parts(scheduler);
    const Control& control = search_.control;
    const Effort granted = std::max<Effort>(1, control.granted(allowance()));
    const Effort longest = std::max(std::min(tuning.longest_slice, granted / 64 + 1),
                                    tuning.longest_slice_per_job * problem_.jobs);
    Effort slice = std::min(longest, tuning.first_slice_per_job * problem_.jobs);
    Effort tie_effort = is_sure() ? std::max(granted, allowance()) : tuning.tie_effort;
    for (Effort spent = 0;
         search_.open_stage() < stage_count && control.permits(spent, allowance());) {
      if (search_.proven()) tie_effort -= slice;
      if (tie_effort < 0 || !scheduler.run_round(slice)) return;
      spent += slice;
      if (pricing_ != nullptr) ground_.forecast = pricing_->forecast();
      slice = std::min(longest, slice + slice / 2);
    }
  }

  /// Takes a plan that is as good and keeps the whole order, if there is one.
  void prefer_kept_order() {
    if (problem_.position.empty() || problem_.sequence->keeps_order) return;
    Sequencing sequence = *problem_.sequence;
    sequence.keeps_order = true;
    Problem ordered = problem_;
    ordered.sequence = std::make_shared<const Sequencing>(std::move(sequence));
    const Score best = search_.best.value();
    Search search = search_.on(ordered);
    search.aim = {.budget = best.cost, .target = best.value};
    SequenceTree(ordered).step(search, tuning.least_allowance);
    if (search.best && search.best->within(best)) search_.take(std::move(search.assignment));
  }

  Search& search_;
  const Problem& problem_;
  Ground ground_;
  Parts parts_;
  const TimeIndexedBound* pricing_ = nullptr;
};

/// Epsilon without a budget asks for a cheap plan, and so the best value has to be known first.
inline void run_sequence(Search& search, SequenceSearch::Parts parts) {
  if (!search.aim.epsilon || search.aim.has_budget()) {
    SequenceSearch(search, parts).run();
    return;
  }
  Search exact = search.with({});
  exact.control = search.control.share(2);
  SequenceSearch(exact, parts).run();
  search.absorb(exact);
  const Wide near = search.aim.stretch(search.value_bound());
  Search cheap =
      search.with({.target = std::max(exact.best.value().value, near - search.slack(near))});
  SequenceSearch(cheap, parts).run();
  search.absorb(cheap);
  search.take(std::move(cheap.assignment));
}

inline void run_sequence_auto(Search& search) { run_sequence(search, SequenceSearch::Parts::all); }

inline void run_sequence_local_search(Search& search) {
  run_sequence(search, SequenceSearch::Parts::without_tree);
}

inline void run_sequence_branch_and_bound(Search& search) {
  search.require(search.problem.jobs <= SequenceTree::job_limit,
                 "at most 64 jobs where their order is searched", Algorithm::local_search);
  run_sequence(search, SequenceSearch::Parts::tree);
}

}  // namespace resched::detail
