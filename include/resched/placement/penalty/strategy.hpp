// A value with weighted rules in it. Annealing lowers the whole. If the objective has a value of
// its own, its own engines and bounds first run on that alone: their plan is a start, and their
// facts stay true, since no term is negative.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "resched/placement/bounds/quick.hpp"
#include "resched/placement/penalty/annealing.hpp"
#include "resched/placement/penalty/relief.hpp"
#include "resched/rules/stated/objective_term.hpp"
#include "resched/search/scheduler.hpp"

namespace resched::detail {

class PenaltyStrategy final : public Strategy {
 public:
  explicit PenaltyStrategy(std::unique_ptr<Strategy> own) : own_(std::move(own)) {}

  [[nodiscard]] Ticks value_bound(const Problem& problem) const override {
    return relief(problem).least();
  }

  /// Each part of the value takes at least its own least from the horizon.
  Wide cost_bound(const Problem& problem, const Shedding& /*shedding*/, Ticks horizon) override {
    const Wide by_penalty = relief(problem).cost_bound(horizon - own_least_);
    const auto* const own = problem.term<ObjectiveTerm>();
    if (own == nullptr || by_penalty > no_limit) return by_penalty;
    return std::max<Wide>(
        by_penalty,
        own_proof_.cost_bound(own->price().most_within(horizon - relief(problem).least())));
  }

  void lead(Portfolio& /*portfolio*/, Search& search, const Opening& opening) override {
    Assignment start = opening.start;
    if (search.aim.target.value_or(0) < search.problem.top_value) {
      if (const auto* const own = search.problem.term<ObjectiveTerm>())
        solve_own(*own, search, opening, start);
      prove_steps(search);
    }
    opening.improve(search, start);
  }

  [[nodiscard]] bool suits_shared_bounds() const override { return false; }

  void touch_up(const Lowered& lowered, Search& search, const Goal& goal) const override {
    own_->touch_up(lowered, search, goal);
  }

 private:
  /// The objective's own search gets one part in this many of the time.
  static constexpr int own_part = 3;
  /// More steps follow the bound on the cost more closely, which a bound on a total gains by.
  static constexpr int steps = 128;

  const Relief& relief(const Problem& problem) const {
    if (!relief_) relief_.emplace(problem);
    return *relief_;
  }

  void solve_own(const ObjectiveTerm& own, Search& search, const Opening& opening,
                 Assignment& start) {
    const Problem plain = own.without_penalty(search.problem);
    Search alone = search.on(plain);
    alone.aim = {.budget = search.aim.budget, .scale = plain.objective->scale()};
    alone.control = search.control.share(own_part);
    if (const Assignment& valid = search.best ? search.assignment : start;
        valid.empty() || !alone.offer(valid))
      return;
    opening.solve(alone, *own_);
    own_proof_ = alone.proof;
    own_least_ = own.price().of(as_horizon(plain, alone.proof.value_bound(no_limit)));
    const Ticks least = own.price().of(as_horizon(plain, alone.value_bound()));
    search.proof.value_at_least(least + relief(search.problem).least(), search.aim.budget);
    start = std::move(alone.assignment);
    search.offer(start);
    search.objection.reset();
  }

  void prove_steps(Search& search) {
    const Problem& problem = search.problem;
    const Shedding shedding(problem);
    prove_shedding(search, shedding, *this);
    const Wide low = search.proof.value_bound(no_limit);
    const Wide high = own_least_ + relief(problem).present();
    for (int step = 0; search.aim.rate && step < steps && low < high; ++step) {
      const Ticks horizon = as_horizon(problem, low + (high - low) * step / steps);
      search.proof.cost_at_least(
          static_cast<Ticks>(std::min<Wide>(cost_bound(problem, shedding, horizon), no_limit + 1)),
          horizon);
    }
  }

  std::unique_ptr<Strategy> own_;
  mutable std::optional<Relief> relief_;  ///< Made when it is first needed.
  Proof own_proof_;                       ///< About the objective's own value, in its own ticks.
  Ticks own_least_ = 0;
};

inline void add_rule_annealing(Scheduler& scheduler, const Search& search,
                               const Assignment& start) {
  const auto has_weight = [](const std::shared_ptr<const Term>& term) {
    return term->name() == StatedTerm::weighted;
  };
  const Problem& problem = search.problem;
  const bool leads = std::ranges::any_of(problem.terms, has_weight) &&
                     search.aim.target.value_or(0) < problem.top_value;
  const auto is_hard = [](const std::shared_ptr<const Term>& term) {
    return term->name() == StatedTerm::hard;
  };
  if (!leads && std::ranges::none_of(problem.terms, is_hard)) return;
  for (const Index copy : {0, 1})
    scheduler.add(std::make_unique<RuleAnnealing>(search, copy, start, leads));
}

}  // namespace resched::detail
