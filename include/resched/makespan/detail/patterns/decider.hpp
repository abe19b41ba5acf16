// Decides a Fitting by patterns of its large jobs. If those fit and the small ones then do not, it
// counts more jobs as large and starts again.
#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "resched/makespan/detail/construct.hpp"
#include "resched/makespan/detail/patterns/search.hpp"

namespace resched::detail {

class PatternDecider {
 public:
  /// Without `branches`, it stops at the root's bound.
  explicit PatternDecider(bool branches) : branches_(branches) {}

  void aim(const Fitting& fitting) {
    fitting_.emplace(fitting);
    const Problem& problem = fitting.problem;
    if (is_alike() && problem.jobs <= Wide{few_per_machine} * problem.machines) fineness_ = finest;
    if (!start(large_jobs(fineness_))) start(large_jobs(coarsest));
  }

  Finding step(Search& search) {
    if (!patterns_ || (!branches_ && patterns_->is_branching())) return Finding::unknown;
    const Finding finding = patterns_->step(search.control);
    effort_ += patterns_->effort() - std::exchange(counted_, patterns_->effort());
    if (fitting_->priced()) search.proof.cost_at_least(patterns_->cost_bound(), fitting_->horizon);
    if (finding != Finding::schedule) return finding;
    complete(search, patterns_->assignment());
    if (fitting_->holds(search.best)) return Finding::schedule;
    return refine() ? Finding::open : Finding::unknown;
  }

  [[nodiscard]] bool is_branching() const { return patterns_ && patterns_->is_branching(); }
  Effort take_effort() { return std::exchange(effort_, 0); }

 private:
  /// A job is large if fewer than so many of it would fill a machine. Finer is tighter, and slower.
  static constexpr Wide coarsest = 8;
  static constexpr Wide finest = Wide{1} << 40U;
  /// With more large jobs on a machine, its patterns are too many.
  static constexpr Index few_per_machine = 6;
  /// Beyond these, the LP takes too long.
  static constexpr Index most_lines = 600;
  static constexpr Wide most_offers = 400'000;

  [[nodiscard]] bool is_alike() const {
    const Problem& problem = fitting_->problem;
    return !problem.away_work.by_machine() && !problem.move_price.by_machine();
  }

  [[nodiscard]] std::vector<Index> large_jobs(Wide fineness) {
    const Problem& problem = fitting_->problem;
    const Wide room = fitting_->all_room() / problem.machines;
    std::vector<Index> large;
    for (Index job = 0; job < problem.jobs; ++job) {
      if (problem.least_size(job, fitting_->dimension) * fineness > room &&
          problem.choice_count(job) > 1)
        large.push_back(job);
    }
    effort_ += 4 * Effort{problem.jobs} + (is_alike() ? 0 : static_cast<Effort>(problem.pairs));
    return large;
  }

  /// False if the jobs are none, or too many.
  bool start(const std::vector<Index>& large) {
    const Problem& problem = fitting_->problem;
    patterns_.reset();
    const Index kinds = fitting_->priced() || !is_alike() ? problem.machines : 0;
    if (large.empty() || count_of(large) > Wide{few_per_machine} * problem.machines ||
        count_of(large) > most_offers || kinds > most_lines)
      return false;
    const Queues rows = Catalogue::rows_of(*fitting_, large);
    if (count_of(rows) + kinds > most_lines || !Catalogue::is_within(*fitting_, rows, most_offers))
      return false;
    patterns_ = std::make_unique<PatternSearch>(*fitting_, large);
    large_count_ = count_of(large);
    counted_ = 0;
    return true;
  }

  bool refine() {
    if (!is_alike() || fitting_->problem.has_rules() || fineness_ >= finest) return false;
    const Wide finer = 2 * fineness_;
    const std::vector<Index> large = large_jobs(finer);
    if (count_of(large) <= large_count_ || !start(large)) return false;
    fineness_ = finer;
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
            Repack(rest, shedding, fitting_->horizon).run(search.control))
      offer_trimmed(search, *built);
    effort_ += 200 * Effort{rest.jobs} * rest.dimensions();
  }

  bool branches_;
  std::optional<Fitting> fitting_;
  Wide fineness_ = coarsest;
  std::unique_ptr<PatternSearch> patterns_;
  Index large_count_ = 0;
  Effort counted_ = 0;
  Effort effort_ = 0;
};

}  // namespace resched::detail
