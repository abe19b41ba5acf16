// The kernel that most stated rules share. Each has sets of jobs, and a load for each set and
// place. A place adds to its set's strain either what its load exceeds a ceiling by, or 1 for any
// load at all. A set's violation is its strain beyond what it has to spare.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/rules/load_table.hpp"
#include "resched/rules/stated/stated_term.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

/// What does not change when jobs are merged.
struct SetLayout {
  struct Set {
    Index rule = 0;
    Index jobs = 0;
    const PlaceMap* places = nullptr;
    Ticks ceiling = 0;
    const Ticks* ceilings = nullptr;  ///< By place. If it is not null, it replaces `ceiling`.
    Ticks spare = 0;
    bool counts_places = false;  ///< If so, it has no ceiling.

    [[nodiscard]] Ticks ceiling_of(Index place) const {
      return ceilings != nullptr ? ceilings[place] : ceiling;
    }
    [[nodiscard]] Ticks strain(Index place, Ticks load) const {
      return counts_places ? std::min<Ticks>(load, 1)
                           : std::max<Ticks>(0, load - ceiling_of(place));
    }
    [[nodiscard]] Ticks violation(Ticks strain) const { return std::max<Ticks>(0, strain - spare); }
  };

  std::vector<Stake> rules;
  Array<Set> sets;
  std::vector<std::string> set_names;  ///< By set, for hard rules. Empty for a rule's only set.
  // What the sets point to.
  std::vector<std::shared_ptr<const PlaceMap>> maps;
  std::vector<std::shared_ptr<const std::vector<Ticks>>> ceilings;
};

/// The sets that each job is in.
class Memberships {
 public:
  struct Entry {
    Ticks amount;
    Index set;
    Index exempt = -1;  ///< A machine on which it adds nothing.

    [[nodiscard]] Ticks on(Index machine) const { return machine == exempt ? 0 : amount; }
  };

  /// `entries` has each one's job, in any order.
  Memberships(Index jobs, Index sets, const Array<std::pair<Index, Entry>>& entries)
      : first_(jobs + 1), entries_(entries.size()) {
    for (const auto& [job, entry] : entries) ++first_[job + 1];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    std::vector<Index> next = first_;
    for (const auto& [job, entry] : entries) entries_[next[job]++] = entry;
    Lists of_job(jobs, entries.size());
    for (Index job = 0; job < jobs; ++job) {
      for (const Entry& entry : of(job)) of_job.add(entry.set);
      of_job.end_list();
    }
    members_ = of_job.inverse(sets);
  }

  [[nodiscard]] Index jobs() const { return count_of(first_) - 1; }
  [[nodiscard]] Index size() const { return count_of(entries_); }
  [[nodiscard]] std::span<const Entry> of(Index job) const {
    return {entries_.data() + first_[job], entries_.data() + first_[job + 1]};
  }
  [[nodiscard]] std::span<const Index> members(Index set) const { return members_[set]; }

  /// For jobs that each stand for these `parts`.
  [[nodiscard]] Memberships merged(const Lists& parts) const {
    Array<std::pair<Index, Entry>> all;
    all.reserve(entries_.size());
    for (Index job = 0; job < parts.size(); ++job) {
      const std::size_t first = all.size();
      for (const Index part : parts[job]) {
        for (const Entry& entry : of(part)) {
          const auto is_alike = [&](const std::pair<Index, Entry>& other) {
            return other.second.set == entry.set && other.second.exempt == entry.exempt;
          };
          std::pair<Index, Entry>* const alike =
              part == parts[job].front() ? all.end()
                                         : std::find_if(all.begin() + first, all.end(), is_alike);
          if (alike != all.end()) {
            alike->second.amount += entry.amount;
          } else {
            all.push_back({job, entry});
          }
        }
      }
    }
    return {parts.size(), members_.size(), all};
  }

 private:
  std::vector<Index> first_;
  Array<Entry> entries_;
  Lists members_;  ///< By set.
};

class SetCounter final : public Counter {
  using Set = SetLayout::Set;
  using Entry = Memberships::Entry;

 public:
  SetCounter(const SetLayout& layout, const Memberships& jobs, bool is_hard)
      : layout_(&layout),
        jobs_(&jobs),
        is_hard_(is_hard),
        strains_(layout.sets.size()),
        violations_(layout.rules.size()) {
    for (const Set& set : layout.sets) loads_.add_set(set.jobs, set.places->count());
    loads_.finish();
  }

  [[nodiscard]] std::unique_ptr<Counter> copy() const override {
    return std::make_unique<SetCounter>(*this);
  }

  [[nodiscard]] Ticks load(Index set, Index place) const { return loads_.load(set, place); }
  [[nodiscard]] Ticks violation(Index set) const {
    return layout_->sets[set].violation(strains_[set]);
  }

  void add(Index job, Index machine, Index sign) override {
    for (const Entry& entry : jobs_->of(job)) {
      const Set& set = layout_->sets[entry.set];
      const Index place = set.places->place_of[machine];
      const Ticks amount = sign * entry.on(machine);
      const Ticks load = loads_.change(entry.set, place, amount);
      const Ticks rise = set.strain(place, load) - set.strain(place, load - amount);
      if (rise == 0) continue;
      const Ticks before = violation(entry.set);
      strains_[entry.set] += rise;
      const Ticks added = violation(entry.set) - before;
      violations_[set.rule] += added;
      fine_value_ += layout_->rules[set.rule].price.fine(added);
    }
  }

  [[nodiscard]] Ticks value() const override {
    return static_cast<Ticks>(fine_value_ >> Price::bits);
  }

  [[nodiscard]] double breach(const Assignment& /*assignment*/) const override {
    double total = 0;
    for (Index rule = 0; is_hard_ && rule < count_of(violations_); ++rule)
      total += layout_->rules[rule].breach(violations_[rule]);
    return total;
  }

  Change change(Assignment& /*assignment*/, std::span<const Shift> shifts) override {
    Change total;
    begin_trial();
    for (const auto [job, from, to] : shifts) {
      for (const Entry& entry : jobs_->of(job)) {
        const Set& set = layout_->sets[entry.set];
        const Trial trial{entry.set, set.places->place_of[from], set.places->place_of[to],
                          entry.on(from), entry.on(to)};
        if (trial.left == trial.entered && trial.taken == trial.given) continue;
        const Ticks added = attempt(trial);
        if (added == 0) continue;
        if (is_hard_) note(set.rule).added += added;
        total.value += layout_->rules[set.rule].price.rough() * static_cast<double>(added);
      }
    }
    for (const Touched& touched : touched_) {
      const Stake& stake = layout_->rules[touched.rule];
      total.breach += stake.breach(violations_[touched.rule] + touched.added) -
                      stake.breach(violations_[touched.rule]);
    }
    return total;
  }

  [[nodiscard]] std::int64_t effort() const override {
    return 4 + 10 * std::int64_t{jobs_->size()} / std::max(1, jobs_->jobs());
  }

  [[nodiscard]] bool can_clash() const override { return is_hard_; }

  /// The rules that the job adds to on the machine, and that are then broken.
  [[nodiscard]] Index clashes(const Assignment& assignment, Index job,
                              Index machine) const override {
    if (!is_hard_) return 0;
    begin_trial();
    for (const Entry& entry : jobs_->of(job)) {
      if (assignment[job] < 0) break;
      const Set& set = layout_->sets[entry.set];
      const Index place = set.places->place_of[assignment[job]];
      note(set.rule).lifted += attempt({entry.set, place, place, entry.on(assignment[job]), 0});
    }
    for (const Entry& entry : jobs_->of(job)) {
      const Set& set = layout_->sets[entry.set];
      const Index place = set.places->place_of[machine];
      note(set.rule).added += attempt({entry.set, place, place, 0, entry.on(machine)});
    }
    Index count = 0;
    for (const auto& [rule, added, lifted] : touched_)
      count +=
          added > 0 && violations_[rule] + lifted + added > layout_->rules[rule].allowed ? 1 : 0;
    return count;
  }

  [[nodiscard]] bool relates(Index job, Index other) const override {
    if (!is_hard_) return false;
    for (const Entry& own : jobs_->of(job)) {
      for (const Entry& entry : jobs_->of(other)) {
        if (layout_->sets[own.set].rule == layout_->sets[entry.set].rule) return true;
      }
    }
    return false;
  }

  void blame(Index job, std::vector<Index>& jobs) const override {
    jobs.push_back(job);
    for (const Entry& entry : jobs_->of(job)) {
      const std::span<const Index> members = jobs_->members(entry.set);
      if (members.size() <= most_blamed) jobs.insert(jobs.end(), members.begin(), members.end());
    }
  }

  [[nodiscard]] Tie tie(Index job, Random& random) const override {
    Tie found;
    Index seen = 0;
    for (const Entry& entry : jobs_->of(job)) {
      const Set& set = layout_->sets[entry.set];
      if (!set.counts_places || (++seen > 1 && random.below(seen) > 0)) continue;
      const std::span<const Index> members = jobs_->members(entry.set);
      if (members.size() < 2) continue;
      const Index other = members[random.below(count_of(members) - 1)];
      found = {other == job ? members.back() : other, set.places};
    }
    return found;
  }

  [[nodiscard]] bool has_rivals() const override {
    return std::any_of(layout_->sets.begin(), layout_->sets.end(), [](const Set& set) {
      return !set.counts_places && set.jobs <= Index{most_blamed};
    });
  }
  [[nodiscard]] Index rival(const Assignment& assignment, const Shift& shift,
                            Random& random) const override {
    Index found = -1;
    Index seen = 0;
    for (const Entry& entry : jobs_->of(shift.job)) {
      const Set& set = layout_->sets[entry.set];
      const std::span<const Index> members = jobs_->members(entry.set);
      if (set.counts_places || members.size() > most_blamed || entry.on(shift.to) == 0) continue;
      const Index place = set.places->place_of[shift.to];
      if (loads_.load(entry.set, place) + entry.amount <= set.ceiling_of(place) + set.spare)
        continue;
      for (const Index other : members) {
        if (other == shift.job || set.places->place_of[assignment[other]] != place) continue;
        const auto adds = [&](const Entry& its) {
          return its.set == entry.set && its.on(assignment[other]) > 0;
        };
        if (std::ranges::any_of(jobs_->of(other), adds) && (++seen == 1 || random.below(seen) == 0))
          found = other;
      }
    }
    return found;
  }

 private:
  /// In a larger set, going through the others takes longer than it is worth.
  static constexpr std::size_t most_blamed = 64;

  /// A change to one set's loads that is only tried.
  struct Trial {
    Index set;
    Index left;
    Index entered;
    Ticks taken;
    Ticks given;
    Ticks rise = 0;  ///< In the set's strain.

    [[nodiscard]] Ticks adds_to(Index place) const {
      return (place == entered ? given : 0) - (place == left ? taken : 0);
    }
  };
  /// What the trials so far add to a rule's violation.
  struct Touched {
    Index rule;
    Ticks added = 0;
    Ticks lifted = 0;
  };

  void begin_trial() const {
    trials_.clear();
    touched_.clear();
  }

  /// Gives what it adds to the set's violation, after the earlier trials.
  [[gnu::always_inline]] Ticks attempt(Trial trial) const {
    const Set& set = layout_->sets[trial.set];
    Ticks left = loads_.load(trial.set, trial.left);
    Ticks entered = loads_.load(trial.set, trial.entered);
    Ticks strain = strains_[trial.set];
    for (const Trial& earlier : trials_) {
      if (earlier.set != trial.set) continue;
      left += earlier.adds_to(trial.left);
      entered += earlier.adds_to(trial.entered);
      strain += earlier.rise;
    }
    if (trial.left == trial.entered) entered -= trial.taken;
    trial.rise = set.strain(trial.left, left - trial.taken) - set.strain(trial.left, left) +
                 set.strain(trial.entered, entered + trial.given) -
                 set.strain(trial.entered, entered);
    trials_.push_back(trial);
    return set.violation(strain + trial.rise) - set.violation(strain);
  }

  Touched& note(Index rule) const {
    for (Touched& touched : touched_) {
      if (touched.rule == rule) return touched;
    }
    touched_.push_back({rule});
    return touched_.back();
  }

  const SetLayout* layout_;
  const Memberships* jobs_;
  bool is_hard_;
  LoadTable loads_;
  std::vector<Ticks> strains_;     ///< By set.
  std::vector<Ticks> violations_;  ///< By rule.
  Wide fine_value_ = 0;
  mutable Array<Trial> trials_;  ///< These two are scratch.
  mutable Array<Touched> touched_;
};

}  // namespace resched::detail
