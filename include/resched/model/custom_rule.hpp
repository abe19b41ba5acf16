// Rules that users write, as classes of their own.
#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "resched/model/ids.hpp"

namespace resched {

/// The machine of each job, by the instance's ids. It is valid only during the call that gets it.
class Where {
 public:
  /// By index_of(job).
  explicit Where(std::span<const MachineId> machines) : machines_(machines) {}

  MachineId operator[](JobId job) const { return machines_[index_of(job)]; }

 private:
  std::span<const MachineId> machines_;
};

/// A class that gives its violation from scratch, as a whole number from 0 up. That is enough for
/// every plan and every bound to be right. It is asked only while every job has a machine.
///
/// Each thread of a search works on its own copy, so large data belongs behind a pointer.
template <class T>
concept CustomRule = std::copy_constructible<T> && requires(const T& rule, Where where) {
  { rule.violation(where) } -> std::integral;
};

/// One that also gives what moving one job would add to that, which makes the search fast. The job
/// is not on that machine yet. first_wrong_change() tests the two against each other.
template <class T>
concept RuleWithChange =
    CustomRule<T> && requires(const T& rule, Where where, JobId job, MachineId to) {
      { rule.change(where, job, to) } -> std::signed_integral;
    };

/// One that keeps counters for its change(). start() sets them for a placement, and move() is told
/// of each move just before it is made. violation() must not depend on them.
template <class T>
concept RuleWithCounters =
    RuleWithChange<T> && requires(T& rule, Where where, JobId job, MachineId to) {
      rule.start(where);
      rule.move(where, job, to);
    };

namespace detail {

/// A user's rule, whatever its class.
class OwnRule {
 public:
  virtual ~OwnRule() = default;

  [[nodiscard]] virtual std::unique_ptr<OwnRule> copy() const = 0;
  [[nodiscard]] virtual std::int64_t violation(Where where) const = 0;
  /// If not, the rest does nothing.
  [[nodiscard]] virtual bool has_change() const = 0;
  [[nodiscard]] virtual std::int64_t change(Where where, JobId job, MachineId to) const = 0;
  virtual void start(Where where) = 0;
  virtual void move(Where where, JobId job, MachineId to) = 0;
};

template <CustomRule T>
class OwnRuleOf final : public OwnRule {
  // A member with a slip in its signature must not be passed over in silence.
  static_assert(
      RuleWithChange<T> || !requires { &T::change; },
      "change() must be const, take (Where, JobId, MachineId), and give a signed integer");
  static_assert(
      RuleWithCounters<T> || !(
                                 requires { &T::start; } || requires { &T::move; }),
      "a rule with counters needs change(), start(Where) and move(Where, JobId, MachineId)");

 public:
  explicit OwnRuleOf(T rule) : rule_(std::move(rule)) {}

  [[nodiscard]] std::unique_ptr<OwnRule> copy() const override {
    return std::make_unique<OwnRuleOf>(*this);
  }
  [[nodiscard]] std::int64_t violation(Where where) const override {
    return static_cast<std::int64_t>(rule_.violation(where));
  }
  [[nodiscard]] bool has_change() const override { return RuleWithChange<T>; }
  [[nodiscard]] std::int64_t change([[maybe_unused]] Where where, [[maybe_unused]] JobId job,
                                    [[maybe_unused]] MachineId to) const override {
    if constexpr (RuleWithChange<T>) return rule_.change(where, job, to);
    return 0;
  }
  void start([[maybe_unused]] Where where) override {
    if constexpr (RuleWithCounters<T>) rule_.start(where);
  }
  void move([[maybe_unused]] Where where, [[maybe_unused]] JobId job,
            [[maybe_unused]] MachineId to) override {
    if constexpr (RuleWithCounters<T>) rule_.move(where, job, to);
  }

 private:
  T rule_;
};

}  // namespace detail

}  // namespace resched
