// The limits of one call. Threads may share it, since it never changes.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>

#include "resched/model/error.hpp"
#include "resched/model/options.hpp"
#include "resched/support/parallel.hpp"

namespace resched::detail {

/// Counted work. One unit is roughly one inner-loop step, a few nanoseconds.
using Effort = std::int64_t;

/// A search asks whether it is stopped about this often. Asking reads the clock.
inline constexpr Effort effort_between_checks = 100'000;

/// Up to so many jobs, a call without a time limit should end within two seconds.
inline constexpr Effort few_jobs = 100;

/// The work without a time limit: `brief` for few jobs, and then in proportion up to `ample`.
constexpr Effort allowance_for(Effort jobs, Effort brief, Effort ample) {
  return std::clamp(brief / few_jobs * jobs, brief, ample);
}

class Control {
  using Clock = std::chrono::steady_clock;

 public:
  explicit Control(const Options& options = {})
      : stop_(options.stop), seed_(options.seed), threads_(threads_for(options.threads)) {
    if (threads_ < 0) throw InvalidInput("threads must not be negative");
    if (options.time_limit) {
      if (!(options.time_limit->count() > 0)) throw InvalidInput("the time limit must be positive");
      limit_ = options.time_limit->count();
    }
  }

  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] bool timed() const { return limit_ && !counted_; }
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - began_).count();
  }
  [[nodiscard, gnu::noinline]] bool stopped() const {
    return stop_.stop_requested() || (limit_ && seconds() >= *limit_);
  }

  /// Only if it is timed.
  [[nodiscard]] double seconds_left() const { return limit_.value() - seconds(); }
  /// The options for a call that is to get one of `parts` equal parts of the time that is left.
  [[nodiscard]] Options handed_on(Options options, int parts = 1) const {
    constexpr double least_seconds = 1e-6;  // A limit must be positive.
    if (limit_)
      options.time_limit =
          std::chrono::duration<double>(std::max(least_seconds, seconds_left() / parts));
    return options;
  }
  /// The part of an allowance that this step has.
  [[nodiscard]] Effort granted(Effort allowance) const { return allowance * patience_ / thrift_; }
  /// Whether a search should go on: until the time limit if there is one, else for its allowance.
  [[nodiscard]] bool permits(Effort spent, Effort allowance) const {
    return !stopped() && (timed() || spent < granted(allowance));
  }

  /// The same, but ending `seconds` sooner.
  [[nodiscard, gnu::noinline]] Control reserving(double seconds) const {
    Control sooner = *this;
    if (limit_) sooner.limit_ = *limit_ - seconds;
    return sooner;
  }
  /// The same, but leaving one of `parts` equal parts of the time for what follows.
  [[nodiscard, gnu::noinline]] Control leaving(int parts) const {
    return limit_ ? reserving(std::max(0.0, *limit_ - seconds()) / parts) : *this;
  }

  /// For one of `parts` equal steps: its share of the time that is left, or of the allowances.
  [[nodiscard, gnu::noinline]] Control share(int parts) const {
    Control part =
        limit_ ? reserving(std::max(0.0, *limit_ - seconds()) * (parts - 1) / parts) : *this;
    part.thrift_ *= parts;
    return part;
  }
  /// For a proof that is worth so many times the usual wait.
  [[nodiscard]] Control patient(int times) const {
    Control longer = *this;
    longer.patience_ *= times;
    return longer;
  }
  /// For work too short to be worth starting a thread.
  [[nodiscard]] Control on_one_thread() const {
    Control single = *this;
    single.threads_ = 1;
    return single;
  }
  /// For a first attempt, which ends on a part of its allowance even if time is left.
  [[nodiscard, gnu::noinline]] Control brief(int thrift) const {
    Control part = *this;
    part.counted_ = true;
    part.thrift_ *= thrift;
    return part;
  }

 private:
  Clock::time_point began_ = Clock::now();
  std::optional<double> limit_;
  StopToken stop_;
  std::uint64_t seed_;
  int threads_;
  Effort thrift_ = 1;
  Effort patience_ = 1;
  bool counted_ = false;
};

}  // namespace resched::detail
