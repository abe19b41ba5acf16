// Diving in the configuration LP, for the fewest machines whatever the moves cost.
//
// The LP's optimum bounds the value. A dive then gives one machine after another the pattern that
// the LP uses most, and solves again. Once the LP shows that it cannot beat the best schedule, the
// dive takes back a random number of its steps, and chance varies those that follow.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "resched/placement/bounds/configuration/decider.hpp"
#include "resched/placement/bounds/destructive.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

struct DiveTuning {
  /// It needs one long run, and beats the local search where packings are tight.
  double share = 4;
  /// At the root, it adds patterns while so many rounds gain that part of a machine. Longer makes
  /// the dives better, and later.
  Index root_rounds = 4;
  double root_gain = 0.03;
  /// Before it backs up, it tries so many rounds of new patterns.
  Index most_rounds = 8;
  /// A step takes one pattern for so many that are in use. Fewer make a dive quicker, and worse.
  Index used_per_taken = 40;
  /// A pattern's amount counts for up to this part less. More varies the dives, and worsens each.
  double noise = 0.2;
  /// An amount this near a whole number is one, and is taken without solving again.
  double dust = 0.01;
};

class PatternDive final : public SearchPart {
 public:
  explicit PatternDive(const Search& search)
      : problem_(search.problem),
        random_(search.control.seed()),
        is_unfit_(Counters(problem_).can_clash()) {}

  [[nodiscard]] std::string_view name() const override { return "pattern dive"; }
  [[nodiscard]] double share(const Search& /*search*/) const override { return tuning.share; }

  [[nodiscard]] bool applies(const Search& search) const override {
    const std::optional<Score> corner = search.open_corner(first_stage);
    return !is_unfit_ && corner && corner->cost >= problem_.total_price &&
           corner->value < problem_.top_value;
  }

  Effort step(Search& search, Effort effort) override {
    effort_ = 0;
    if (!program_) set_up(horizon_of(search));
    while (effort_ < effort && applies(search) && !search.control.stopped()) advance(search);
    return effort_;
  }

 private:
  static constexpr DiveTuning tuning{};

  struct Step {
    Index column;
    Pattern pattern;  ///< The column's, as far as its jobs were left.
  };

  [[nodiscard]] Ticks horizon_of(const Search& search) const {
    return as_horizon(problem_, search.open_corner(first_stage).value().value);
  }

  void set_up(Ticks horizon) {
    const Decision decision{problem_, tightest_dimension(problem_, horizon), horizon, no_limit};
    std::vector<Index> jobs;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (problem_.choice_count(job) > 1) jobs.push_back(job);
    }
    is_unfit_ = !suits_patterns(decision, jobs);
    if (is_unfit_) return;
    catalogue_ = std::make_unique<Catalogue>(decision, jobs);
    is_unfit_ = catalogue_->overfull() || catalogue_->top_charge() == 0;
    if (!is_unfit_)
      program_.emplace(*catalogue_, catalogue_->whole_stock(), std::vector<Pattern>());
  }

  void advance(Search& search) {
    const bool grown = program_->improve(search.control);
    effort_ += program_->take_effort();
    if (search.control.stopped()) return;
    is_unfit_ = !program_->duals();
    if (is_unfit_) return;
    search.proof.value_at_least(program_->duals()->least_charges(*catalogue_));
    if (!applies(search)) return;
    const double spare = program_->spare(horizon_of(search));
    spares_.push_back(spare);
    if (grown && wants_round()) return;
    spares_.clear();
    if (spare < 0 || !descend()) {
      is_unfit_ = path_.empty();
      back_up();
    } else if (program_->is_used_up()) {
      offer_path(search);
      back_up();
    }
  }

  [[nodiscard]] bool wants_round() const {
    const Index rounds = count_of(spares_);
    if (!path_.empty()) return spares_.back() < 0 && rounds < tuning.most_rounds;
    return spares_.back() < 0 || rounds <= tuning.root_rounds ||
           spares_.back() - spares_[rounds - 1 - tuning.root_rounds] > tuning.root_gain;
  }

  /// Takes the patterns that the LP uses whole, and then the fullest. False if there is none.
  bool descend() {
    const std::size_t depth = path_.size();
    std::vector<double> amounts = program_->free_amounts();
    std::vector<Index> used;
    for (Index column = 0; column < count_of(amounts); ++column) {
      double& amount = amounts[column];
      while (amount >= 1 - tuning.dust) {
        take(column);
        --amount;
      }
      if (amount > tuning.dust) used.push_back(column);
      amount *= 1 - tuning.noise * random_.fraction();
    }
    sort_by(used, [&](Index left, Index right) { return amounts[left] > amounts[right]; });
    for (Index rank = 0; rank * tuning.used_per_taken < count_of(used); ++rank) {
      if (rank == 0 || program_->holds(used[rank])) take(used[rank]);
    }
    return path_.size() > depth;
  }

  void take(Index column) {
    if (std::optional<Pattern> pattern = program_->force(column))
      path_.push_back({column, std::move(*pattern)});
  }

  void back_up() {
    for (const Index kept = random_.below(count_of(path_)); count_of(path_) > kept;
         path_.pop_back())
      program_->release(path_.back().column, path_.back().pattern);
  }

  void offer_path(Search& search) {
    std::vector<Pattern> patterns;
    patterns.reserve(path_.size());
    for (const Step& step : path_) patterns.push_back(step.pattern);
    Assignment assignment = seat_jobs(*catalogue_, patterns);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (assignment[job] < 0) assignment[job] = problem_.choice(job, 0);
    }
    offer_trimmed(search, assignment);
    effort_ += 200 * Effort{problem_.jobs};
  }

  const Problem& problem_;
  Random random_;
  std::unique_ptr<Catalogue> catalogue_;
  std::optional<ConfigurationLp> program_;
  std::vector<Step> path_;
  std::vector<double> spares_;  ///< After each round since the last step.
  bool is_unfit_;  ///< From the start if jobs can clash, of which patterns know nothing.
  Effort effort_ = 0;
};

}  // namespace resched::detail
