// The engine for the fewest machines. Each attempt shuts some machines, and has a WeightingSearch
// fit their jobs into the others. Its patience follows Luby's sequence: most attempts are short, so
// that many sets are tried, and ever fewer are ever longer, for the packings that are tight.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "resched/placement/consolidation/resettle.hpp"
#include "resched/placement/consolidation/shutdowns.hpp"
#include "resched/placement/engines/weighting.hpp"
#include "resched/placement/trim.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

struct DrainingTuning {
  /// Of the shortest attempt, beyond placing the jobs. More packs tighter, and tries fewer sets.
  Effort patience_per_job = 2'000;
  /// After one failure in so many, it tries the goal's second criterion while the first is open.
  Index trailing_period = 3;
  /// One in so many keeps the machines of the best schedule, and only looks for a better packing.
  Index same_period = 3;
  /// An attempt leaves one part in this many of the gap to the bound, until one fails.
  Ticks gap_parts = 4;
  /// The local search soon finds room for so many jobs. For more, ever more of the scarce resources
  /// is made usable, at the price of moves.
  Index few_misfits = 32;
  std::array<double, 5> usable_parts = {0, 0.35, 0.5, 0.6, 0.7};
  /// With more than this left over, a higher horizon is the quicker way on.
  Index hopeless_misfits = 256;
  /// As in LocalSearchTuning.
  Effort exchange_unit = 2;
};

class Draining final : public SearchPart {
 public:
  /// It begins at the search's best schedule, or else at `start`.
  Draining(const Search& search, Index copy, const Fleet& fleet, const Assignment& start)
      : problem_(search.problem),
        start_(start),
        random_(2 * search.control.seed() + copy),
        draw_(problem_, fleet, random_, effort_),
        by_ejections_(copy == 0 ? EjectionFinder::applies(problem_)
                                : EjectionFinder::suffices(problem_)) {}

  [[nodiscard]] std::string_view name() const override { return "draining"; }
  [[nodiscard]] bool applies(const Search& /*search*/) const override { return true; }

  Effort step(Search& search, Effort effort) override {
    effort_ = 0;
    while (effort_ < effort && search.open_stage() < stage_count && !search.control.stopped()) {
      if (state_ && is_overtaken(search)) state_.reset();
      state_ ? pursue(search, effort - effort_) : begin(search);
    }
    return effort_;
  }

 private:
  static constexpr DrainingTuning tuning{};

  /// 1, 1, 2, 1, 1, 2, 4, and so on, by Knuth's reluctant doubling.
  struct Luby {
    Effort count = 1;
    Effort term = 1;

    void advance() {
      *this = (count & -count) == term ? Luby{count + 1, 1} : Luby{count, 2 * term};
    }
  };

  /// The highest cost that is of use in the attempt's stage.
  [[nodiscard]] Ticks most_cost(const Search& search) const {
    return search.aim.corner(stage_, search.best).value().cost;
  }

  [[nodiscard]] bool is_overtaken(const Search& search) const {
    if (!search.open_corner(stage_) || least_cost_ > most_cost(search)) return true;
    return horizon_ > highest_horizon(search) || horizon_ < lowest_horizon(search);
  }

  [[nodiscard]] bool lowers(const Search& search) const {
    return stage_ == search.aim.value_stage();
  }

  [[nodiscard]] Ticks highest_horizon(const Search& search) const {
    const bool aims_at_target = search.aim.target && stage_ == first_stage;
    return as_horizon(problem_, aims_at_target
                                    ? *search.aim.target
                                    : search.aim.corner(stage_, search.best).value().value);
  }

  [[nodiscard]] Ticks lowest_horizon(const Search& search) const {
    if (!lowers(search)) return highest_horizon(search);
    return as_horizon(problem_, search.proof.value_bound(most_cost(search)));
  }

  void begin(Search& search) {
    stage_ = search.open_stage();
    const bool trails =
        std::exchange(has_failed_, false) && random_.below(tuning.trailing_period) == 0;
    if (trails && stage_ == first_stage && search.open_corner(second_stage)) stage_ = second_stage;
    const Ticks highest = highest_horizon(search);
    const Ticks gap = highest - lowest_horizon(search);
    horizon_ = highest - std::min(step_, gap / tuning.gap_parts * (tuning.gap_parts - 1));
    const Assignment& from = search.best ? search.assignment : start_;
    const bool afresh = random_.below(tuning.same_period) > 0;
    const std::optional<Shutdown> drawn =
        afresh ? draw_.fresh(from, horizon_) : draw_.same(from, horizon_);
    if (!drawn || drawn->least_cost > most_cost(search)) {
      draw_.narrow();
      give_up(search);
      return;
    }
    least_cost_ = static_cast<Ticks>(drawn->least_cost);
    const Packed start = pack(search, drawn->shut, afresh ? nullptr : &from);
    if (search.control.stopped()) return;
    if (start.misfits > tuning.hopeless_misfits && horizon_ < highest) {
      draw_.widen();
      give_up(search);
      return;
    }
    effort_ += 20 * Effort{problem_.jobs} * problem_.dimensions();
    // On many machines a descent runs out of patience, even from a start that fits as it is.
    if (start.misfits == 0 && lowers(search) && hand_in(search, start.assignment)) return;
    search.objection.reset();
    state_.emplace(problem_, start.assignment, random_.next(), by_ejections_);
    state_->aim_at(horizon_);
    state_->shut(drawn->shut);
    given_up_at_ = state_->effort() + patience_.term * tuning.patience_per_job * problem_.jobs;
    effort_ += state_->effort();
  }

  void give_up(const Search& search) {
    if (lowers(search)) step_ = (highest_horizon(search) - horizon_) / 2;
    has_failed_ = true;
    state_.reset();
  }

  struct Packed {
    Assignment assignment;
    Index misfits;
  };

  /// It changes `from` little, if there is one. While too many jobs fit nowhere, it starts from the
  /// homes instead, of which the machines that stay give up ever more.
  Packed pack(const Search& search, const std::vector<char>& shut, const Assignment* from) {
    Packed best{{}, problem_.jobs + 1};
    if (from != nullptr) {
      Resettler resettler(problem_, shut, random_, effort_);
      resettler.keep(*from);
      best.misfits = resettler.settle(search.control);
      best.assignment = resettler.assignment();
    }
    // To save cost, it tries a little less than the last time.
    const Index first = lowers(search) ? usable_ : std::max(usable_ - 1, 0);
    for (Index pass = first; pass < count_of(tuning.usable_parts); ++pass) {
      if (!best.assignment.empty() && best.misfits <= tuning.few_misfits) break;
      Resettler resettler(problem_, shut, random_, effort_);
      resettler.keep_homes(tuning.usable_parts.at(pass));
      const Index misfits = resettler.settle(search.control);
      if (search.control.stopped()) break;
      const Ticks cost = score_of(problem_, search.objective, resettler.assignment()).cost;
      if (pass > first && cost > most_cost(search)) break;
      if (misfits < best.misfits) best = {resettler.assignment(), misfits};
      if (misfits <= tuning.few_misfits) usable_ = pass;
    }
    return best;
  }

  /// True if the search takes the schedule. The next attempt then aims twice as far.
  bool hand_in(Search& search, const Assignment& assignment) {
    const Ticks reach = highest_horizon(search) - horizon_;
    const std::optional<Score> before = search.best;
    offer_trimmed(search, assignment);
    if (search.best == before) return false;
    if (lowers(search)) step_ = 2 * reach + 1;
    return true;
  }

  void pursue(Search& search, Effort effort) {
    const Effort unit = by_ejections_ ? 1 : tuning.exchange_unit;
    const Effort began = state_->effort();
    const Effort until = std::min(given_up_at_, began + 1 + effort / unit);
    const bool has_settled = state_->descend(until, most_cost(search), search.control);
    const bool is_last_chance = state_->effort() >= given_up_at_ || search.control.stopped();
    const bool is_ready = has_settled || (is_last_chance && state_->keeps_limits());
    const bool has_gained =
        is_ready && state_->cost() <= most_cost(search) && hand_in(search, state_->assignment());
    const std::optional<Objection> objection = std::exchange(search.objection, std::nullopt);
    if (has_settled) state_->go_on(objection);
    effort_ += unit * (state_->effort() - began);
    if (has_gained || state_->effort() < given_up_at_) return;
    patience_.advance();
    draw_.widen();
    give_up(search);
  }

  const Problem& problem_;
  const Assignment& start_;
  Random random_;
  Effort effort_ = 0;  ///< In this step.
  ShutdownDraw draw_;
  bool by_ejections_;
  Luby patience_;
  Index usable_ = 0;         ///< The place of the usable part that last did.
  bool has_failed_ = false;  ///< In the last attempt.
  Ticks step_ = no_limit;    ///< How far below the highest horizon an attempt may aim.

  std::optional<WeightingSearch> state_;  ///< Of the attempt, as is all below.
  int stage_ = first_stage;
  Ticks horizon_ = 0;
  Ticks least_cost_ = 0;
  Effort given_up_at_ = 0;
};

}  // namespace resched::detail
