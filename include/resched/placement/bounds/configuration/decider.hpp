// Answers a Decision by the patterns of its large jobs, and repacks the small ones around those.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/placement/bounds/configuration/bin_completion.hpp"
#include "resched/placement/engines/repack.hpp"

namespace resched::detail {

struct ConfigurationTuning {
  /// A job is large if fewer than so many of it would fill a machine. Finer is tighter, and slower.
  Wide coarsest = 8;
  Wide finest = Wide{1} << 40U;
  /// With more large jobs on a machine, its patterns are too many.
  Index few_per_machine = 6;
  /// Beyond these, the LP takes too long.
  Index most_lines = 600;
  Wide most_offers = 400'000;
};

/// Whether machines can share a kind, as long as the homes play no part.
inline bool has_alike_machines(const Problem& problem) {
  return !problem.away_work.by_machine() && !problem.move_price.by_machine();
}

/// A few for each machine that can be in use.
inline Wide most_large_jobs(const Decision& decision) {
  const Problem& problem = decision.problem;
  const Wide most = Wide{ConfigurationTuning().few_per_machine} * problem.machines;
  if (decision.fixed_charges().empty()) return most;
  return most * decision.horizon / problem.top_value;
}

/// False if the jobs are none, or too many.
inline bool suits_patterns(const Decision& decision, const std::vector<Index>& large) {
  constexpr ConfigurationTuning tuning;
  const Problem& problem = decision.problem;
  const Index kinds = decision.priced() || !has_alike_machines(problem) ? problem.machines : 0;
  if (large.empty() || count_of(large) > most_large_jobs(decision) ||
      count_of(large) > tuning.most_offers || kinds > tuning.most_lines)
    return false;
  const Queues rows = Catalogue::rows_of(decision, large);
  return count_of(rows) + kinds <= tuning.most_lines &&
         Catalogue::is_within(decision, rows, tuning.most_offers);
}

class ConfigurationDecider {
 public:
  static constexpr std::string_view name = "configuration lp";
  static bool applies(const Problem& /*problem*/) { return true; }
  static bool suits(const Problem& problem) { return !places_differ(problem); }
  static Effort setup(const Problem& /*problem*/) { return 0; }

  /// Without `branches`, it stops at the root's bound.
  explicit ConfigurationDecider(bool branches) : branches_(branches) {}

  void aim(const Decision& decision) {
    decision_.emplace(decision);
    const Problem& problem = decision.problem;
    const bool all_large = has_alike_machines(problem) && problem.jobs <= most_large_jobs(decision);
    if (!all_large || !start(large_jobs(tuning.finest))) start(large_jobs(tuning.coarsest));
  }

  Finding step(Search& search) {
    if (!patterns_ || (!branches_ && patterns_->is_branching())) return Finding::unknown;
    const Finding finding = patterns_->step(search.control);
    effort_ += patterns_->effort() - std::exchange(counted_, patterns_->effort());
    if (decision_->priced())
      search.proof.cost_at_least(patterns_->cost_bound(), decision_->horizon);
    search.proof.value_at_least(patterns_->value_bound());
    if (finding != Finding::schedule) return finding;
    complete(search, patterns_->assignment());
    return decision_->holds(search.best) ? Finding::schedule : Finding::unknown;
  }

  [[nodiscard]] bool is_branching() const { return patterns_ && patterns_->is_branching(); }
  Effort take_effort() { return std::exchange(effort_, 0); }

 private:
  static constexpr ConfigurationTuning tuning{};

  [[nodiscard]] std::vector<Index> large_jobs(Wide fineness) {
    const Problem& problem = decision_->problem;
    std::vector<Decision> views = decision_->sides();
    views.push_back(*decision_);
    std::vector<char> is_large(problem.jobs);
    for (const Decision& view : views) {
      const Wide room = view.all_room() / problem.machines;
      for (Index job = 0; job < problem.jobs; ++job) {
        if (problem.least_size(job, view.dimension) * fineness > room) is_large[job] = 1;
      }
    }
    std::vector<Index> large;
    for (Index job = 0; job < problem.jobs; ++job) {
      if (is_large[job] != 0 && problem.choice_count(job) > 1) large.push_back(job);
    }
    effort_ += 4 * Effort{problem.jobs} * count_of(views) +
               (has_alike_machines(problem) ? 0 : static_cast<Effort>(problem.pairs));
    return large;
  }

  bool start(const std::vector<Index>& large) {
    patterns_.reset();
    if (!suits_patterns(*decision_, large)) return false;
    patterns_ = std::make_unique<BinCompletion>(*decision_, large);
    counted_ = 0;
    return true;
  }

  /// Repacks the small jobs around the large ones, and offers that.
  void complete(Search& search, const Assignment& large) {
    Problem rest = search.problem;
    for (Index job = 0; job < rest.jobs; ++job) {
      if (large[job] >= 0) rest.confine(job, std::span(&large[job], 1));
    }
    rest.summarise();
    const Shedding shedding(rest);
    if (const std::optional<Assignment> built =
            Repack(rest, shedding, decision_->horizon).run(search.control))
      offer_trimmed(search, *built);
    effort_ += 200 * Effort{rest.jobs} * rest.dimensions();
  }

  bool branches_;
  std::optional<Decision> decision_;
  std::unique_ptr<BinCompletion> patterns_;
  Effort counted_ = 0;
  Effort effort_ = 0;
};

}  // namespace resched::detail
