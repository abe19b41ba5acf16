// The true budget, as a rule of a problem whose own cost counts amendments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

/// It refers to the true problem, and must not outlive it.
class BudgetTerm final : public Term {
 public:
  BudgetTerm(const Problem& truth, Ticks budget) : truth_(truth), budget_(budget) {}

  [[nodiscard]] std::string_view name() const override { return "budget"; }
  /// It is made for jobs that have been merged already.
  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& /*parts*/) const override {
    return nullptr;
  }

  [[nodiscard]] double breach(const Problem& /*problem*/,
                              const Assignment& assignment) const override {
    Ticks spent = 0;
    for (Index job = 0; job < truth_.jobs; ++job) spent += truth_.price(job, assignment[job]);
    return excess(spent);
  }
  [[nodiscard]] std::unique_ptr<Counter> counter(const Problem& /*problem*/) const override {
    return std::make_unique<Spending>(*this);
  }

 private:
  class Spending final : public Counter {
   public:
    explicit Spending(const BudgetTerm& term) : term_(&term) {}

    [[nodiscard]] std::unique_ptr<Counter> copy() const override {
      return std::make_unique<Spending>(*this);
    }
    void add(Index job, Index machine, Index sign) override {
      spent_ += sign * price(job, machine);
    }
    [[nodiscard]] Index clashes(const Assignment& assignment, Index job,
                                Index machine) const override {
      const Ticks others = spent_ - (assignment[job] >= 0 ? price(job, assignment[job]) : 0);
      return price(job, machine) > 0 && others + price(job, machine) > term_->budget_ ? 1 : 0;
    }
    [[nodiscard]] bool relates(Index /*job*/, Index /*other*/) const override { return true; }
    void blame(Index /*job*/, std::vector<Index>& jobs) const override {
      for (Index job = 0; job < term_->truth_.jobs; ++job) jobs.push_back(job);
    }
    [[nodiscard]] double breach(const Assignment& /*assignment*/) const override {
      return term_->excess(spent_);
    }
    Change change(Assignment& /*assignment*/, std::span<const Shift> shifts) override {
      Ticks spent = spent_;
      for (const auto [job, from, to] : shifts) spent += price(job, to) - price(job, from);
      return {0, term_->excess(spent) - term_->excess(spent_)};
    }
    [[nodiscard]] std::int64_t effort() const override { return 2; }

   private:
    [[nodiscard]] Ticks price(Index job, Index machine) const {
      return term_->truth_.price(job, machine);
    }

    const BudgetTerm* term_;
    Ticks spent_ = 0;
  };

  /// In mean prices, as Counter::breach counts.
  [[nodiscard]] double excess(Ticks spent) const {
    constexpr double parts = 0x1p16;
    if (spent <= budget_) return 0;
    const double mean = static_cast<double>(truth_.total_price) / truth_.jobs;
    return std::ceil(static_cast<double>(spent - budget_) / mean * parts) / parts;
  }

  const Problem& truth_;
  Ticks budget_;
};

}  // namespace resched::detail
