// The rule `limit`: each set's load in each place, as far as it is above a ceiling.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "resched/rules/stated/drafts.hpp"

namespace resched::detail {

class LimitDraft {
 public:
  LimitDraft(const Rule& rule, Drafts& drafts)
      : rule_(rule),
        drafts_(drafts),
        sets_(drafts.scopes.sets(rule)),
        draft_{.places = drafts.places(rule)} {}

  void run() && {
    drafts_.scopes.check_resource(rule_);
    survey();
    const bool is_exact = grid_.fit(all_.to_double(), 0.999 * tick_range);
    // Amounts are rounded down, and ceilings up, which keeps every bound true.
    const auto ticks_of = [&](const Number& ceiling) {
      return ceiling >= all_ ? no_limit : grid_.ticks(ceiling) + (is_exact ? 0 : 1);
    };
    if (rule_.fill) {
      std::vector<Ticks> ceilings;
      for (const Number& ceiling : by_place_) ceilings.push_back(ticks_of(ceiling));
      draft_.ceilings = std::make_shared<const std::vector<Ticks>>(std::move(ceilings));
    }
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      draft_.pattern.ceiling = ticks_of(by_set_[set]);
      draft_.add_set(sets_[set]);
      for (const JobId job : sets_[set].jobs)
        draft_.add_job(drafts_.number(job), grid_.ticks(drafts_.scopes.amount(rule_, job)));
    }
    Extent& extent = draft_.extent;
    extent.unit = grid_.unit().reduced();
    extent.usual = std::max(1.0, extent.most / std::max(1, count_of(draft_.entries)));
    extent.hidden = is_exact ? 0 : 2.0 * drafts_.lowered.problem.jobs;
    drafts_.add_sets(rule_, std::move(draft_));
  }

 private:
  void survey() {
    for (const JobSet& set : sets_) {
      Number total;
      for (const JobId job : set.jobs) {
        const Number amount = drafts_.scopes.amount(rule_, job);
        grid_.see(amount);
        total += amount;
      }
      all_ += total;
      by_set_.push_back(rule_.share ? (*rule_.share * total).reduced() : rule_.max.value_or(0));
    }
    for (Index place = 0; rule_.fill && place < draft_.places->count(); ++place)
      by_place_.push_back(filled(place));
    for (const Number& ceiling : rule_.fill ? by_place_ : by_set_) {
      if (ceiling < all_) grid_.see(ceiling);
    }
  }

  /// No load exceeds that of all the jobs, so that stands for no ceiling.
  [[nodiscard]] Number filled(Index place) const {
    Number sum;
    for (const Index machine : draft_.places->machines[place]) {
      const Number* capacity = value_named(
          drafts_.scopes.roster.capacity(drafts_.lowered.machine_ids[machine]), resource_of(rule_));
      if (capacity == nullptr) return all_;
      sum += *capacity;
    }
    return (*rule_.fill * sum).reduced();
  }

  const Rule& rule_;
  Drafts& drafts_;
  std::vector<JobSet> sets_;
  SetDraft draft_;
  Grid grid_;
  Number all_;
  Array<Number> by_set_;  ///< The ceilings, unless the rule has a `fill`.
  Array<Number> by_place_;
};

inline void draft_limit(const Rule& rule, Drafts& drafts) { LimitDraft(rule, drafts).run(); }

}  // namespace resched::detail
