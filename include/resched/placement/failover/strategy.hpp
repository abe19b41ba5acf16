// Any objective under the rule `failover`. The objective's own search runs first as if no place
// could be lost, and what it proves stays true. Often its plan survives as it is. If not,
// Sheltering makes it survive, and last all the engines go on under the whole rule.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "resched/placement/consolidation/strategy.hpp"
#include "resched/placement/failover/sheltering.hpp"
#include "resched/placement/strategy.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

class FailoverStrategy final : public Strategy {
 public:
  explicit FailoverStrategy(std::unique_ptr<Strategy> own) : own_(std::move(own)) {}

  void lead(Portfolio& portfolio, Search& search, const Opening& opening) override {
    const FailoverTerm& term = *search.problem.term<FailoverTerm>();
    prove_a_move(search, term);
    // Under rounding, the relaxed problem's check on the instance's own numbers would ask for
    // refuges.
    if (search.open_stage() < stage_count && !search.problem.rounding.demands &&
        shelter(search, term, opening))
      return;
    if (!search.best && search.attempt_breach == 0 && search.problem.sums_value()) {
      own_->lead(portfolio, search,
                 {search.attempt, opening.seconds, opening.improve, opening.solve});
    } else {
      own_->lead(portfolio, search, opening);
    }
  }

  [[nodiscard]] Ticks value_bound(const Problem& problem) const override {
    return own_->value_bound(problem);
  }
  Wide cost_bound(const Problem& problem, const Shedding& shedding, Ticks horizon) override {
    return own_->cost_bound(problem, shedding, horizon);
  }
  void add_parts(Scheduler& scheduler, Search& search, const Shedding& shedding,
                 const Assignment& start) override {
    own_->add_parts(scheduler, search, shedding, start);
  }
  [[nodiscard]] bool suits_shared_bounds() const override { return own_->suits_shared_bounds(); }
  void after_round(const Search& search) override { own_->after_round(search); }
  void touch_up(const Lowered& lowered, Search& search, const Goal& goal) const override {
    own_->touch_up(lowered, search, goal);
  }
  [[nodiscard]] std::string explain(const Lowered& lowered, const Search& search) const override {
    return own_->explain(lowered, search);
  }

 private:
  /// Under a time limit, the relaxed search gets one part in this many, and Sheltering all but one
  /// part in this many of the rest.
  static constexpr int relaxed_part = 3;
  static constexpr int last_part = 8;
  /// Up to so many jobs, the tree search may yet prove what the relaxed one has not.
  static constexpr Index exact_jobs = 24;

  /// If the present placement cannot survive, some job has to move.
  static void prove_a_move(Search& search, const FailoverTerm& term) {
    const Problem& problem = search.problem;
    if (!problem.all_may_stay() || term.book().of(problem.home)->outlook != Outlook::none) return;
    Ticks least = no_limit;
    for (Index job = 0; job < problem.jobs; ++job)
      least = std::min(least, problem.leaving_price(job));
    search.proof.cost_at_least(least < no_limit ? least : no_limit + 1);
  }

  /// True if that leaves the other engines nothing to do.
  bool shelter(Search& search, const FailoverTerm& term, const Opening& opening) {
    const Problem plain = term.relaxed(search.problem);
    Search alone = search.on(plain);
    if (search.control.timed()) alone.control = search.control.share(relaxed_part);
    for (const Assignment* known : {&search.assignment, &search.attempt}) {
      if (!known->empty()) alone.offer(*known);
    }
    if (!alone.best && !opening.start.empty()) alone.offer(opening.start);
    if (!alone.best && !alone.aim.target) return false;
    opening.solve(alone, *own_);
    search.proof.add(alone.proof);
    if (!alone.best) return false;
    search.offer(alone.assignment);
    search.objection.reset();
    if (!search.best || search.aim.prefers(*alone.best, *search.best))
      run_part(search, "sheltering", [&] {
        Sheltering(search, alone.assignment).run(search.control.leaving(last_part));
      });
    const bool is_upkeep_alone =
        !term.book().upkeep.empty() && plain.term<ObjectiveTerm>() == nullptr;
    if (is_upkeep_alone && !search.aim.target && alone.open_stage() > first_stage &&
        search.open_stage() == first_stage)
      try_spares(search, plain, alone.assignment, opening);
    // The other engines seldom come upon a plan that survives, and each try is a search for
    // refuges.
    return search.best && search.problem.jobs > exact_jobs && !search.control.timed();
  }

  /// The relaxed search stops at the room that a loss takes. Packed tighter still, the jobs may
  /// survive on as few machines, with empty ones standing by.
  static void try_spares(Search& search, Problem plain, const Assignment& start,
                         const Opening& opening) {
    std::erase_if(plain.terms, [](const auto& term) { return term->name() == FailoverTerm::kind; });
    Search packed = search.on(plain);
    packed.control = search.control.share(2);
    packed.offer(start);
    if (!packed.best) return;
    ConsolidationStrategy unreserved;
    opening.solve(packed, unreserved);
    search.offer(packed.assignment);
    search.objection.reset();
  }

  std::unique_ptr<Strategy> own_;
};

/// `own` has the weighted rules in it, if there are any.
inline std::unique_ptr<Strategy> with_failover(const Problem& problem,
                                               std::unique_ptr<Strategy> own) {
  if (problem.term<FailoverTerm>() == nullptr) return own;
  return std::make_unique<FailoverStrategy>(std::move(own));
}

}  // namespace resched::detail
