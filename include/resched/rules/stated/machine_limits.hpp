// Weighted limits on whole machines, such as "memory under 70%". They are the kernel's sets like
// any other, but nearly every job is in each, so rows of numbers judge a move several times as
// fast.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "resched/rules/excess_rows.hpp"
#include "resched/rules/stated/set_term.hpp"

namespace resched::detail {

/// Each set has each machine as a place.
class MachineLimits final : public SetTerm {
 public:
  MachineLimits(std::shared_ptr<const SetLayout> layout, Memberships jobs)
      : SetTerm(std::move(layout), std::move(jobs)),
        amounts_(jobs_.jobs(), layout_->sets.size()),
        prices_(1, layout_->sets.size()) {
    for (Index job = 0; job < jobs_.jobs(); ++job) {
      for (const Memberships::Entry& entry : jobs_.of(job))
        amounts_.set(job, entry.set, static_cast<double>(entry.amount));
    }
    for (Index set = 0; set < count_of(layout_->sets); ++set)
      prices_.set(0, set, layout_->rules[layout_->sets[set].rule].price.rough());
  }

  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& parts) const override {
    return std::make_unique<const MachineLimits>(layout_, jobs_.merged(parts));
  }
  [[nodiscard]] std::unique_ptr<Counter> counter(const Problem& problem) const override {
    return std::make_unique<Excesses>(*this, problem.machines);
  }

 private:
  class Excesses final : public Counter {
   public:
    Excesses(const MachineLimits& term, Index machines)
        : term_(&term),
          sets_(term.layout_->sets.size()),
          exact_(machines * sets_),
          rough_(machines, sets_) {
      for (Index machine = 0; machine < machines; ++machine) {
        for (Index set = 0; set < count_of(term.layout_->sets); ++set) {
          const SetLayout::Set& own = term.layout_->sets[set];
          shift(machine, set, -own.ceiling_of(own.places->place_of[machine]));
        }
      }
    }

    [[nodiscard]] std::unique_ptr<Counter> copy() const override {
      return std::make_unique<Excesses>(*this);
    }
    [[nodiscard]] bool can_clash() const override { return false; }
    [[nodiscard]] bool prices_room() const override { return true; }
    [[nodiscard]] Ticks value() const override {
      return static_cast<Ticks>(fine_value_ >> Price::bits);
    }
    [[nodiscard]] std::int64_t effort() const override {
      return 2 + static_cast<std::int64_t>(rough_.width());
    }

    void add(Index job, Index machine, Index sign) override {
      const SetLayout& layout = *term_->layout_;
      for (const Memberships::Entry& entry : term_->jobs_.of(job)) {
        const Ticks rise = shift(machine, entry.set, sign * entry.amount);
        if (rise != 0) fine_value_ += layout.rules[layout.sets[entry.set].rule].price.fine(rise);
      }
    }

    Change change(Assignment& /*assignment*/, std::span<const Shift> shifts) override {
      return {ExcessRows{term_->amounts_, rough_, term_->prices_}.added_by(shifts)};
    }

   private:
    /// Gives what that adds to the part of the excess above 0.
    Ticks shift(Index machine, Index set, Ticks amount) {
      const Ticks excess = exact_[machine * sets_ + set] += amount;
      rough_.set(machine, set, static_cast<double>(excess));
      return std::max<Ticks>(0, excess) - std::max<Ticks>(0, excess - amount);
    }

    const MachineLimits* term_;
    std::size_t sets_;
    std::vector<Ticks> exact_;  ///< By machine and set: the load less the ceiling.
    FloatRows rough_;           ///< The same.
    Wide fine_value_ = 0;
  };

  FloatRows amounts_;  ///< By job.
  FloatRows prices_;
};

}  // namespace resched::detail
