// Bin completion: answers a Catalogue's Decision by giving one machine after another its pattern.
//
// Each level gives away the largest job that is left, in the patterns that lose least first. A
// level inherits its duals. Once the search below it has taken as long as an LP does, it solves
// its own and starts again. Stocks that failed are remembered while there is room, so memory is
// bounded and only the time is not.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "resched/placement/bounds/configuration/lister.hpp"
#include "resched/placement/bounds/configuration/seating.hpp"

namespace resched::detail {

struct BinCompletionTuning {
  Effort step_effort = 50'000;
  /// For each row, a level hands down so many patterns beyond those of its mix.
  Index spare_columns = 4;
  /// A stock that failed sooner than this is quicker to try again than to remember.
  Effort memorable_effort = 3'000;
  std::size_t memory_limit = std::size_t{64} << 20U;
};

class BinCompletion {
 public:
  BinCompletion(const Decision& decision, const std::vector<Index>& large)
      : catalogue_(decision, large) {
    if (catalogue_.overfull()) return;
    const Stock stock = catalogue_.whole_stock();
    levels_.push_back({.stock = stock,
                       .allowance = decision.priced() ? decision.cost - catalogue_.advance() : 0});
    program_.emplace(catalogue_, stock, std::vector<Pattern>());
    for (const MachineKind& kind : catalogue_.kinds())
      effort_ += 10 * Effort{count_of(kind.offers)} * count_of(kind.machines);
    effort_ += 20 * Effort{decision.problem.jobs};
  }
  BinCompletion(const BinCompletion&) = delete;
  BinCompletion& operator=(const BinCompletion&) = delete;

  /// A short piece of work. It must not be called again once the finding is no longer open.
  Finding step(const Control& control) {
    if (levels_.empty()) return Finding::none;
    if (program_) {
      solve_program(control);
      return Finding::open;
    }
    for (const Effort until = effort_ + tuning.step_effort;
         effort_ < until && !levels_.empty() && !program_;) {
      if (advance()) return Finding::schedule;
    }
    return Finding::open;
  }

  /// Of the large jobs, after Finding::schedule. The others have -1.
  [[nodiscard]] Assignment assignment() const {
    std::vector<Pattern> patterns;
    for (std::size_t level = 1; level < levels_.size(); ++level)
      patterns.push_back(levels_[level].taken);
    return seat_jobs(catalogue_, patterns);
  }

  /// Whether the whole problem's LP is solved.
  [[nodiscard]] bool is_branching() const { return valued_ > 0; }
  /// No schedule within the horizon costs less.
  [[nodiscard]] Ticks cost_bound() const { return cost_bound_; }
  /// No schedule at all has a lower fixed charge.
  [[nodiscard]] Wide value_bound() const { return value_bound_; }
  [[nodiscard]] Effort effort() const { return effort_; }

 private:
  static constexpr BinCompletionTuning tuning{};

  struct Level {
    Stock stock;
    Ticks allowance;  ///< What the patterns from here on may cost.
    Pattern taken{};  ///< The one that led here.
    std::shared_ptr<const ConfigurationDuals> duals{};
    Effort began = 0;
    PatternLister lister{};
    std::vector<PatternLister::Listed> untried{};  ///< The best is last.
    std::vector<Pattern> columns{};                ///< Of its own LP.
  };

  static Index first_row(const Stock& stock) {
    const auto found =
        std::find_if(stock.jobs.begin(), stock.jobs.end(), [](Index count) { return count > 0; });
    return found == stock.jobs.end() ? -1 : static_cast<Index>(found - stock.jobs.begin());
  }
  [[nodiscard]] Wide slack_of(const Level& level) const {
    return catalogue_.scale().scaled(level.allowance) - level.duals->bound(level.stock);
  }

  /// For the last level.
  void solve_program(const Control& control) {
    Level& level = levels_.back();
    const bool grown = program_->improve(control);
    effort_ += program_->take_effort();
    if (program_->duals()) {
      level.duals = std::make_shared<const ConfigurationDuals>(*program_->duals());
      if (levels_.size() == 1) note_bound(level);
    } else if (!level.duals) {
      level.duals = std::make_shared<const ConfigurationDuals>(plain_duals());
    }
    if (grown && slack_of(level) >= 0) return;
    program_effort_ = effort_ - level.began;
    level.began = effort_ - tuning.memorable_effort;
    level.columns = program_->patterns(tuning.spare_columns * count_of(level.stock.jobs));
    level.lister = {};
    level.untried.clear();
    const Index row = first_row(level.stock);
    for (Pattern& pattern : program_->patterns(0)) {
      if (!pattern.offers.empty() &&
          catalogue_.kinds()[pattern.kind].offers[pattern.offers.front()].row == row)
        level.untried.insert(level.untried.begin(), {0, std::move(pattern)});
    }
    program_.reset();
    valued_ = levels_.size();
    if (slack_of(level) < 0) retreat();
  }

  /// With the rows' duals at 0, for when the LP fails.
  [[nodiscard]] ConfigurationDuals plain_duals() const {
    ConfigurationDuals plain{std::vector<Ticks>(levels_.front().stock.jobs.size()), {}};
    for (const MachineKind& kind : catalogue_.kinds()) {
      Wide profit = -catalogue_.scale().scaled(-kind.small_price);
      for (const Offer& offer : kind.offers)
        profit -= std::min<Wide>(0, catalogue_.scale().scaled(offer.price));
      plain.of_kinds.push_back(static_cast<Ticks>(profit));
    }
    return plain;
  }

  void note_bound(const Level& root) {
    if (!catalogue_.decision().priced()) {
      if (catalogue_.top_charge() > 0) value_bound_ = root.duals->least_charges(catalogue_);
      return;
    }
    const Wide bound =
        catalogue_.advance() + catalogue_.scale().least_cost(root.duals->bound(root.stock));
    cost_bound_ = static_cast<Ticks>(std::clamp<Wide>(bound, cost_bound_, no_limit));
  }

  /// True if the last level is a schedule.
  bool advance() {
    if (valued_ < levels_.size() && effort_ - levels_[valued_].began > program_effort_) {
      levels_.erase(levels_.begin() + static_cast<std::ptrdiff_t>(valued_) + 1, levels_.end());
      levels_.back().began = effort_;
      program_.emplace(catalogue_, levels_.back().stock, levels_[valued_ - 1].columns);
      return false;
    }
    Level& level = levels_.back();
    const Index row = first_row(level.stock);
    effort_ += 20 + count_of(level.stock.jobs) + count_of(level.stock.machines);
    if (row < 0 && idle_price(level.stock) <= level.allowance) return true;
    if (row < 0 || (level.untried.empty() && level.lister.is_over(level.stock))) {
      retreat();
    } else if (level.untried.empty()) {
      effort_ += level.lister.list({catalogue_, level.stock, *level.duals, row, slack_of(level)},
                                   level.untried);
      std::sort(level.untried.rbegin(), level.untried.rend());
    } else {
      descend();
    }
    return false;
  }

  /// Of the machines that take no large job.
  [[nodiscard]] Ticks idle_price(const Stock& stock) const {
    Ticks price = 0;
    for (Index kind = 0; kind < count_of(stock.machines); ++kind)
      price -= stock.machines[kind] * catalogue_.kinds()[kind].small_earnings(0);
    return price;
  }

  void descend() {
    Level& level = levels_.back();
    Pattern pattern = std::move(level.untried.back().pattern);
    level.untried.pop_back();
    const Ticks allowance = level.allowance - pattern.price;
    Level next{level.stock, allowance, std::move(pattern), level.duals, effort_};
    catalogue_.take_out(next.stock, next.taken);
    effort_ += 100;
    const auto failure = failed_.find(next.stock);
    if ((failure == failed_.end() || failure->second < allowance) && slack_of(next) >= 0)
      levels_.push_back(std::move(next));
  }

  void retreat() {
    Level& level = levels_.back();
    if (effort_ - level.began >= tuning.memorable_effort && memory_ < tuning.memory_limit) {
      memory_ += 128 + sizeof(Index) * (level.stock.jobs.size() + level.stock.machines.size());
      failed_.insert_or_assign(std::move(level.stock), level.allowance);
    }
    levels_.pop_back();
    valued_ = std::min(valued_, levels_.size());
  }

  Catalogue catalogue_;
  std::vector<Level> levels_;
  std::size_t valued_ = 0;  ///< So many of the first levels have solved their own LP.
  std::optional<ConfigurationLp> program_;
  std::map<Stock, Ticks> failed_;  ///< With the allowance that was too small.
  std::size_t memory_ = 0;
  Ticks cost_bound_ = 0;
  Wide value_bound_ = 0;
  Effort effort_ = 0;
  Effort program_effort_ = 0;
};

}  // namespace resched::detail
