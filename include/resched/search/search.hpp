// The state that every algorithm works on: the problem, the best schedule so far, and the proof.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/search/abilities.hpp"
#include "resched/search/control.hpp"
#include "resched/search/ledger.hpp"
#include "resched/search/proof.hpp"

namespace resched::detail {

/// How far above the bound `Search::cheaper` may end, in per cent.
inline constexpr int alternative_percent = 1;

/// The duals of the assignment LP for the least cost within a horizon, by machine.
struct KnownDuals {
  Ticks horizon;
  std::vector<double> duals;
};

/// A plan of a relaxed problem that nothing beats in both value and cost.
struct EfficientPlan {
  Score least;  ///< Its true value may be higher, and it may break a rule.
  Assignment assignment;
};

struct Search {  // NOLINT(clang-analyzer-optin.performance.Padding): a solve has only a few.
  const Problem& problem;
  Objective objective;
  Aim aim;
  Control control;
  Algorithm algorithm = Algorithm::automatic;

  std::optional<Score> best{};
  Assignment assignment{};
  Proof proof{};

  /// A named approximation has proven its guarantee for any value up to this.
  std::optional<Wide> promise{};
  Wide least_value = any_value;  ///< Of the admissible schedules that were offered.
  /// Under rounding: the cheapest of the schedules that are best by the instance's own numbers.
  std::shared_ptr<const Assignment> true_optimum{};
  /// Of the schedule that has the least total at any cost, and then the least cost, if that is
  /// known.
  std::optional<Score> least_total{};
  /// All of them, if a part has listed them. They serve any aim.
  std::shared_ptr<const std::vector<EfficientPlan>> efficient{};
  std::shared_ptr<const KnownDuals> duals{};                    ///< A start for the next such LP.
  std::shared_ptr<Ledger> ledger = std::make_shared<Ledger>();  ///< Shared with its steps.
  bool fewest_moves = false;  ///< No schedule of the best value and cost makes fewer moves.
  bool outermost = false;     ///< Its schedule is the caller's answer, and not a step towards it.
  Assignment cheaper{};       ///< Nearly as good as the best schedule; may be empty.
  /// While there is no schedule: the one that came closest to keeping the placement rules, or
  /// that kept them and missed the aim.
  Assignment attempt{};
  double attempt_breach = HUGE_VAL;
  /// To the last schedule that `confirm` refused, or whose value is in doubt. Whoever offered it
  /// takes this away.
  std::optional<Objection> objection{};
  std::string note{};
  std::function<void(const Search&)> observer{};

  /// Keeps the schedule if it obeys the rules, is admissible, and is strictly better.
  [[gnu::noinline]] bool offer(const Assignment& candidate, const Score& score) {
    if (best && !aim.improves(score, best)) return false;
    if (!obeys_rules(candidate)) return false;
    if (problem.sums_value()) note_attempt(candidate, 0);
    if (!problem.doubt_of_value) return offer_valid(candidate, score);
    objection = problem.doubt_of_value(candidate);
    return offer_valid(candidate, score_of(problem, objective, candidate));
  }
  [[gnu::noinline]] bool offer(const Assignment& candidate) {
    return offer(candidate, score_of(problem, objective, candidate));
  }

  /// Makes it the answer if it obeys the rules, even if the aim prefers the one that it replaces.
  [[gnu::noinline]] bool take(Assignment chosen) {
    if (!obeys_rules(chosen)) return false;
    best = score_of(problem, objective, chosen);
    assignment = std::move(chosen);
    return true;
  }

  [[nodiscard]] bool present_is_valid() const {
    if (!problem.all_may_stay()) return false;
    return !problem.has_rules() || (breach_of(problem, problem.home) == 0 &&
                                    !(problem.confirm && problem.confirm(problem.home)));
  }

  /// The most by which rounding can have lowered a value to this one; 0 for exact numbers.
  [[nodiscard]] Wide slack(Wide value) const { return rounding_slack(problem, objective, value); }
  /// Whether a gain within the slack counts as a tie. A flow time's slack grows faster than its
  /// value, and once it shows beside one job's completion time it would swallow real gains.
  [[nodiscard]] bool slack_is_a_tie(Wide value) const {
    constexpr Wide parts_of_a_completion = 1000;
    return !sums_times(objective) || problem.jobs == 0 ||
           slack(value) <= value / problem.jobs / parts_of_a_completion;
  }

  void report() const {
    if (observer) observer(*this);
  }

  /// The stage's corner, unless it is known to be empty.
  [[nodiscard, gnu::noinline]] std::optional<Score> open_corner(int stage) const {
    const std::optional<Score> corner = aim.corner(stage, best);
    if (!corner || (best && best->cost <= aim.enough)) return std::nullopt;
    if (aim.rate && best) {
      const bool is_unbeatable = best->value <= value_bound() && best->cost <= problem.forced_cost;
      return stage == first_stage && !is_unbeatable ? corner : std::nullopt;
    }
    if (stage != moves_stage) return proof.excludes(*corner) ? std::nullopt : corner;
    const bool cost_counts_moves = problem.equal_prices && problem.total_price > 0;
    return fewest_moves || cost_counts_moves || corner->moves < problem.forced_moves ? std::nullopt
                                                                                     : corner;
  }
  /// The first stage with an open corner, or stage_count.
  [[nodiscard, gnu::noinline]] int open_stage() const {
    int stage = 0;
    while (stage < stage_count && !open_corner(stage)) ++stage;
    return stage;
  }
  /// Whether value and cost are proven as far as the aim asks.
  [[nodiscard]] bool proven() const { return open_stage() >= moves_stage; }

  /// Records that a complete search found nothing within the stage's corner.
  [[gnu::noinline]] void close(int stage) {
    if (stage == moves_stage) {
      fewest_moves = true;
    } else if (const std::optional<Score> corner = aim.corner(stage, best)) {
      proof.exclude(corner->value, corner->cost);
    }
  }
  /// Records that nothing admissible beats the best schedule.
  [[gnu::noinline]] void close_all() {
    const std::optional<Wide> epsilon = std::exchange(aim.epsilon, std::nullopt);
    for (int stage = 0; stage < stage_count; ++stage) close(stage);
    aim.epsilon = epsilon;
  }

  [[nodiscard]] Wide value_bound() const { return proof.value_bound(aim.budget); }

  /// A search of the same problem for another aim, starting from what is known here.
  [[nodiscard, gnu::noinline]] Search with(const Aim& other) const {
    Search sub{problem, objective, other, control, algorithm};
    sub.aim.scale = aim.scale;
    sub.proof = proof;
    sub.duals = duals;
    sub.efficient = efficient;
    sub.ledger = ledger;
    sub.observer = observer;
    if (best && !sub.offer_valid(assignment, *best)) sub.note_attempt(assignment, 0);
    return sub;
  }
  /// A search of a related problem, starting from nothing.
  [[nodiscard]] Search on(const Problem& other) const {
    Search sub{other, objective, aim, control, algorithm};
    sub.ledger = ledger;
    sub.proof.cost_at_least(other.forced_cost);
    return sub;
  }
  /// Takes over what a search of the same problem has found and proven.
  [[gnu::noinline]] void absorb(const Search& sub) {
    proof.add(sub.proof);
    if (sub.best && !offer_valid(sub.assignment, *sub.best)) note_attempt(sub.assignment, 0);
    note_attempt(sub.attempt, sub.attempt_breach);
    if (sub.true_optimum) true_optimum = sub.true_optimum;
    if (sub.least_total) least_total = sub.least_total;
    if (sub.duals) duals = sub.duals;
    if (sub.efficient) efficient = sub.efficient;
    if (!sub.note.empty()) note = sub.note;
  }

  /// Refuses the problem unless the algorithm's condition holds.
  void require(bool holds, std::string_view condition,
               Algorithm instead = Algorithm::automatic) const {
    if (!holds) refuse(algorithm, condition, instead);
  }

 private:
  [[gnu::noinline]] bool obeys_rules(const Assignment& candidate) {
    if (!problem.has_rules()) return true;
    const double breach = breach_of(problem, candidate);
    if (breach == 0 && problem.confirm) objection = problem.confirm(candidate);
    if (breach == 0 && !objection) return true;
    // One that is only unsafe on the way is not valid either.
    note_attempt(candidate, std::max(breach, std::numeric_limits<double>::min()));
    return false;
  }
  void note_attempt(const Assignment& candidate, double breach) {
    if (best || breach >= attempt_breach) return;
    attempt = candidate;
    attempt_breach = breach;
  }

  [[gnu::noinline]] bool offer_valid(const Assignment& candidate, const Score& score) {
    if (!aim.improves(score, best)) return false;
    best = score;
    least_value = std::min(least_value, score.value);
    reserve_large(assignment, candidate.size());
    assignment = candidate;
    fewest_moves = false;
    report();
    return true;
  }
};

/// An algorithm, as the frame calls it.
using Method = std::function<void(Search&)>;

}  // namespace resched::detail
