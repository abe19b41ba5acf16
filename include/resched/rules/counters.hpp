// The counters of all a problem's terms, asked as one.
//
// Those that the inner loops ask most are held by value, so that no call to them is virtual. Any
// other comes from Term::counter(), and needs no entry here.
#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/rules/measures/loads.hpp"
#include "resched/rules/spread.hpp"
#include "resched/rules/upkeep.hpp"

namespace resched::detail {

template <std::derived_from<Counter>... Quick>
class CounterSet {
 public:
  /// No job is placed yet.
  [[gnu::noinline]] explicit CounterSet(const Problem& problem) {
    (make<Quick>(problem), ...);
    for (const std::shared_ptr<const Term>& term : problem.terms) {
      if (std::unique_ptr<Counter> own = term->counter(problem))
        others_.emplace_back(std::move(own));
    }
    for_each(*this, [&](const Counter& counter) {
      any_ = true;
      effort_ += counter.effort();
      can_clash_ = can_clash_ || counter.can_clash();
    });
  }

  /// The problem must have its term.
  template <std::derived_from<Counter> Kind>
  [[nodiscard]] const Kind& get() const {
    return *std::get<std::optional<Kind>>(quick_);
  }
  template <std::derived_from<Counter> Kind>
  [[nodiscard]] Kind& get() {
    return *std::get<std::optional<Kind>>(quick_);
  }

  /// For a search that asks them one by one.
  [[nodiscard]] Array<Counter*> each() {
    Array<Counter*> all;
    for_each(*this, [&](Counter& counter) { all.push_back(&counter); });
    return all;
  }
  /// The work of following one move.
  [[nodiscard]] std::int64_t effort() const { return effort_; }

  [[nodiscard]] bool any() const { return any_; }
  [[nodiscard]] bool can_clash() const { return can_clash_; }

  // Counter explains the rest.

  void add(Index job, Index machine, Index sign) {
    for_each(*this, [&](auto& counter) { counter.add(job, machine, sign); });
  }
  [[nodiscard]] Index clashes(const Assignment& assignment, Index job, Index machine) const {
    Index count = 0;
    for_each(*this,
             [&](const auto& counter) { count += counter.clashes(assignment, job, machine); });
    return count;
  }
  [[nodiscard]] bool discourages(Index job, Index machine) const {
    bool found = false;
    for_each(*this,
             [&](const auto& counter) { found = found || counter.discourages(job, machine); });
    return found;
  }
  [[nodiscard]] bool relates(Index job, Index other) const {
    bool found = false;
    for_each(*this, [&](const auto& counter) { found = found || counter.relates(job, other); });
    return found;
  }
  void blame(Index job, std::vector<Index>& jobs) const {
    for_each(*this, [&](const auto& counter) {
      if (counter.can_clash()) counter.blame(job, jobs);
    });
  }
  [[nodiscard]] Ticks value() const {
    Ticks total = 0;
    for_each(*this, [&](const auto& counter) { total += counter.value(); });
    return total;
  }
  [[nodiscard]] Ticks least_rise(Index machine) const {
    Ticks total = 0;
    for_each(*this, [&](const auto& counter) { total += counter.least_rise(machine); });
    return total;
  }

 private:
  /// A counter that is copied with its owner.
  struct Owned {
    explicit Owned(std::unique_ptr<Counter> own) : counter(std::move(own)) {}
    Owned(const Owned& other) : counter(other.counter->copy()) {}
    Owned(Owned&&) noexcept = default;
    Owned& operator=(Owned other) noexcept {
      counter = std::move(other.counter);
      return *this;
    }
    ~Owned() = default;

    std::unique_ptr<Counter> counter;
  };

  template <std::derived_from<Counter> Kind>
  void make(const Problem& problem) {
    if (problem.term<typename Kind::Counted>() != nullptr)
      std::get<std::optional<Kind>>(quick_).emplace(problem);
  }

  /// `self` is this set, constant or not.
  template <std::convertible_to<CounterSet> Self, std::invocable<Counter&> Visit>
  [[gnu::always_inline]] static void for_each(Self& self, const Visit& visit) {
    ((std::get<std::optional<Quick>>(self.quick_) ? visit(self.template get<Quick>()) : void()),
     ...);
    for (const Owned& other : self.others_) visit(*other.counter);
  }

  std::tuple<std::optional<Quick>...> quick_;
  std::vector<Owned> others_;
  std::int64_t effort_ = 0;
  bool any_ = false;
  bool can_clash_ = false;
};

using Counters = CounterSet<GroupCounter, KeptSpreadCounter, TallyLoads, UpkeepCounter>;

}  // namespace resched::detail
