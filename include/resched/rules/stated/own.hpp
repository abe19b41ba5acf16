// A rule that a user has written. It knows the instance's ids, and only placements of all the jobs.
//
// So its counter keeps such a placement, and catches up with the search only when it is asked and
// every job is placed. Until then it answers 0, which is true, and weak.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/rules/stated/drafts.hpp"

namespace resched::detail {

class OwnTerm final : public StatedTerm {
 public:
  struct Source {
    std::shared_ptr<const OwnRule> rule;
    Stake stake;
    Ticks most;                       ///< A higher violation would overflow the value.
    std::vector<MachineId> machines;  ///< By machine of the problem.
    std::size_t job_range;
  };

  /// `ids` has index_of() of the instance's jobs that each job stands for.
  OwnTerm(std::shared_ptr<const Source> source, Lists ids)
      : StatedTerm(source->stake.is_hard), source_(std::move(source)), ids_(std::move(ids)) {}

  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& parts) const override {
    Lists ids;
    for (Index job = 0; job < parts.size(); ++job) {
      for (const Index part : parts[job]) ids.add(ids_[part].front());
      ids.end_list();
    }
    return std::make_unique<const OwnTerm>(source_, std::move(ids));
  }

  [[nodiscard]] std::unique_ptr<Counter> counter(const Problem& /*problem*/) const override {
    return std::make_unique<Follower>(*this);
  }

 private:
  class Follower final : public Counter {
   public:
    explicit Follower(const OwnTerm& term)
        : term_(&term),
          source_(term.source_.get()),
          has_change_(source_->rule->has_change()),
          unplaced_(term.ids_.size()),
          where_(source_->job_range) {}
    /// The copy starts its own counters when it needs them.
    Follower(const Follower& other)
        : Counter(other),
          term_(other.term_),
          source_(other.source_),
          has_change_(other.has_change_),
          unplaced_(other.unplaced_),
          where_(other.where_) {
      for (const auto& [job, machine] : other.pending_) put(job, machine);
    }
    Follower& operator=(const Follower&) = delete;
    ~Follower() override = default;

    [[nodiscard]] std::unique_ptr<Counter> copy() const override {
      return std::make_unique<Follower>(*this);
    }

    void add(Index job, Index machine, Index sign) override {
      unplaced_ -= sign;
      if (sign < 0) return;
      if (!has_change_ || count_of(pending_) > most_pending) fall_behind();
      if (is_behind_) {
        put(job, machine);
      } else {
        pending_.push_back({job, machine});
      }
    }

    [[nodiscard]] Ticks value() const override {
      if (can_clash()) return 0;
      // So a tree search, which asks at every depth, rests on violation() alone.
      if (unplaced_ > 0) fall_behind();
      return unplaced_ > 0 ? 0 : source_->stake.price.of(violation());
    }
    [[nodiscard]] double breach(const Assignment& /*assignment*/) const override {
      return can_clash() ? excess(violation()) : 0;
    }

    Change change(Assignment& /*assignment*/, std::span<const Shift> shifts) override {
      const Ticks before = violation();
      const Ticks added = added_by(shifts);
      if (can_clash()) return {0, excess(before + added) - excess(before)};
      return {source_->stake.price.rough() * static_cast<double>(added)};
    }
    [[nodiscard]] std::int64_t effort() const override {
      return has_change_ ? 16 : 16 + 2 * std::ssize(where_);
    }

    [[nodiscard]] bool can_clash() const override { return term_->is_hard(); }
    /// Nothing tells which jobs are to blame, so none clashes where it is.
    [[nodiscard]] Index clashes(const Assignment& assignment, Index job,
                                Index machine) const override {
      if (!can_clash() || unplaced_ > 0 || assignment[job] == machine) return 0;
      const Ticks before = violation();
      const Shift shift{job, assignment[job], machine};
      return excess(before + added_by({&shift, 1})) > excess(before) ? 1 : 0;
    }

   private:
    /// After more moves than this without a question, it starts from scratch.
    static constexpr Index most_pending = 64;

    [[nodiscard]] double excess(Ticks violation) const {
      return static_cast<double>(std::max<Ticks>(0, violation - source_->stake.allowed));
    }
    [[nodiscard]] Ticks from_scratch() const {
      return own_violation(*source_->rule, source_->stake.name, Where(where_));
    }

    void put(Index job, Index machine) const {
      for (const Index id : term_->ids_[job]) where_[id] = source_->machines[machine];
    }
    void fall_behind() const {
      for (const auto& [job, machine] : pending_) put(job, machine);
      pending_.clear();
      is_behind_ = true;
    }

    /// Tells the rule of the job's move. With `asks`, it gives what that adds.
    Ticks move(Index job, Index machine, bool asks) const {
      const MachineId to = source_->machines[machine];
      Ticks added = 0;
      for (const Index id : term_->ids_[job]) {
        if (where_[id] == to) continue;
        if (asks) added += rule_->change(Where(where_), JobId{id}, to);
        rule_->move(Where(where_), JobId{id}, to);
        where_[id] = to;
      }
      return added;
    }

    [[nodiscard]] Ticks violation() const {
      if (is_behind_ || !pending_.empty()) catch_up();
      return violation_;
    }

    [[gnu::noinline]] void catch_up() const {
      if (std::exchange(is_behind_, false)) {
        violation_ = from_scratch();
        is_started_ = false;
      }
      if (!pending_.empty()) start();
      for (const auto& [job, machine] : pending_) violation_ += move(job, machine, true);
      pending_.clear();
      if (violation_ < 0)
        throw InvalidInput(
            "rule " + cited(source_->stake.name) +
            ": its changes add up to a violation below 0; test it with first_wrong_change()");
      if (violation_ > source_->most)
        throw InvalidInput("rule " + cited(source_->stake.name) +
                           ": overflow: beside the other weights, its violation must stay below " +
                           std::to_string(source_->most));
    }

    void start() const {
      if (std::exchange(is_started_, true)) return;
      if (!rule_) rule_ = source_->rule->copy();
      rule_->start(Where(where_));
    }

    /// It must have caught up.
    [[nodiscard]] Ticks added_by(std::span<const Shift> shifts) const {
      if (!has_change_) {
        for (const Shift& shift : shifts) put(shift.job, shift.to);
        const Ticks after = from_scratch();
        for (const Shift& shift : shifts) put(shift.job, shift.from);
        return after - violation_;
      }
      start();
      // The last move is only asked about, unless it is one of several jobs that stay together.
      const std::span<const Index> last = term_->ids_[shifts.back().job];
      const std::span<const Shift> made =
          last.size() == 1 ? shifts.first(shifts.size() - 1) : shifts;
      Ticks added = 0;
      for (const Shift& shift : made) added += move(shift.job, shift.to, true);
      if (last.size() == 1)
        added +=
            rule_->change(Where(where_), JobId{last.front()}, source_->machines[shifts.back().to]);
      for (const Shift& shift : made) move(shift.job, shift.from, false);
      return added;
    }

    const OwnTerm* term_;
    const Source* source_;
    bool has_change_;
    Index unplaced_;
    // Catching up changes no answer, so questions that are const may do it.
    mutable std::vector<MachineId> where_;            ///< By index_of(job).
    mutable Array<std::pair<Index, Index>> pending_;  ///< Jobs and machines, not yet in `where_`.
    mutable std::unique_ptr<OwnRule> rule_;
    mutable Ticks violation_ = 0;
    mutable bool is_behind_ = true;    ///< `violation_` is not that of `where_`.
    mutable bool is_started_ = false;  ///< The rule's counters are those of `where_`.
  };

  std::shared_ptr<const Source> source_;
  Lists ids_;
};

inline void draft_own(const Rule& rule, Drafts& drafts) {
  // Nothing says how high its violation can get. The value leaves room for at least this many times
  // that of the present placement, or 1 for each job. More room takes a coarser unit.
  constexpr double headroom = 1024;
  const Lowered& lowered = drafts.lowered;
  const Problem& problem = lowered.problem;
  std::vector<MachineId> where(drafts.scopes.roster.job_range());
  Lists ids;
  for (Index job = 0; job < problem.jobs; ++job) {
    const std::size_t id = index_of(lowered.job_ids[job]);
    where[id] =
        lowered.machine_ids[problem.home[job] >= 0 ? problem.home[job] : job % problem.machines];
    ids.add(static_cast<Index>(id));
    ids.end_list();
  }
  const auto sample = static_cast<double>(own_violation(*rule.own, rule_name(rule), Where(where)));
  const Extent extent{
      .most = std::min<double>(headroom * std::max<double>(sample, 1 + problem.jobs), tick_range)};
  drafts.add_term(rule, extent,
                  [&rule, &lowered, range = where.size(), ids = std::move(ids)](const Stake& stake,
                                                                                Ticks most) {
                    return std::make_unique<const OwnTerm>(
                        std::make_shared<const OwnTerm::Source>(
                            OwnTerm::Source{rule.own, stake, most, lowered.machine_ids, range}),
                        ids);
                  });
}

}  // namespace resched::detail
