// An objective's own term, counted in the ticks that it shares with the weighted rules.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>

#include "resched/lowering/summed_objective.hpp"
#include "resched/rules/counters.hpp"
#include "resched/rules/stated/stated_term.hpp"

namespace resched::detail {

class ObjectiveTerm final : public Term {
 public:
  static constexpr std::string_view kind = "objective";

  /// `alone` is the objective without the weighted rules, and `price` that of one of its ticks.
  ObjectiveTerm(std::shared_ptr<const Term> own, std::shared_ptr<const LoadObjective> alone,
                const Price& price)
      : own_(std::move(own)), alone_(std::move(alone)), price_(price) {}

  [[nodiscard]] const Price& price() const { return price_; }

  /// The same jobs and hard rules, with the objective's own value.
  [[nodiscard]] Problem without_penalty(const Problem& whole) const {
    Problem plain = whole;
    std::erase_if(plain.terms, [](const std::shared_ptr<const Term>& term) {
      return term->name() == StatedTerm::weighted || term->name() == kind;
    });
    plain.terms.push_back(own_);
    plain.objective = alone_;
    plain.top_value = alone_->top_value(plain);
    return plain;
  }

  [[nodiscard]] std::string_view name() const override { return kind; }
  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& parts) const override {
    return std::make_unique<const ObjectiveTerm>(own_->merged(parts), alone_, price_);
  }
  [[nodiscard]] Ticks value(const Problem& problem, const Assignment& assignment) const override {
    return price_.of(own_->value(problem, assignment));
  }
  [[nodiscard]] double size_of(Index job) const override { return own_->size_of(job); }
  void describe(const Problem& problem, MachineTraits& traits) const override {
    own_->describe(problem, traits);
  }
  [[nodiscard]] bool marks(Index job) const override { return own_->marks(job); }
  [[nodiscard]] bool confuses(Index job, Index other) const override {
    return own_->confuses(job, other);
  }

  [[nodiscard]] std::unique_ptr<Counter> counter(const Problem& problem) const override {
    // Its counter refers to the term alone, and so outlives this.
    Problem bare;
    bare.machines = problem.machines;
    bare.terms.push_back(own_);
    return std::make_unique<Scaled>(bare, price_);
  }

 private:
  class Scaled final : public Counter {
   public:
    Scaled(const Problem& bare, const Price& price) : own_(bare), price_(price) {}

    [[nodiscard]] std::unique_ptr<Counter> copy() const override {
      return std::make_unique<Scaled>(*this);
    }
    [[nodiscard]] bool can_clash() const override { return false; }
    void add(Index job, Index machine, Index sign) override { own_.add(job, machine, sign); }
    [[nodiscard]] Ticks value() const override { return price_.of(own_.value()); }
    [[nodiscard]] Ticks least_rise(Index machine) const override {
      return price_.of(own_.least_rise(machine));
    }
    [[nodiscard]] std::int64_t effort() const override { return 4 * own_.effort(); }

   private:
    Counters own_;
    Price price_;
  };

  std::shared_ptr<const Term> own_;
  std::shared_ptr<const LoadObjective> alone_;
  Price price_;
};

}  // namespace resched::detail
