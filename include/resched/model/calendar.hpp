// Turns dates into an instance's times, and back. Dates are on the wall clock, without a time zone.
#pragma once

#include <algorithm>
#include <chrono>
#include <utility>
#include <vector>

#include "resched/model/error.hpp"

namespace resched {

/// When time 0 is, and which hours count. Work pauses between shifts.
class Calendar {
 public:
  using Date = std::chrono::local_seconds;
  using Seconds = std::chrono::seconds;

  /// Working hours within a week, counted from Monday 00:00.
  struct Shift {
    Seconds begin{};
    Seconds end{};

    friend bool operator==(const Shift&, const Shift&) = default;
  };

  /// Without shifts, every hour counts. They may overlap, and may run on into the next week.
  explicit Calendar(Date now, const std::vector<Shift>& shifts = {}) : now_(now) {
    for (const auto& [begin, end] : shifts) {
      if (begin < Seconds() || begin >= week || end <= begin || end - begin > week)
        throw InvalidInput("a shift must begin within the week, and last for at most a week");
      add({begin, std::min(end, week)});
      if (end > week) add({Seconds(), end - week});
    }
    if (shifts.empty()) add({Seconds(), week});
    for (const Shift& shift : shifts_) weekly_ += shift.end - shift.begin;
  }

  [[nodiscard]] Date now() const { return now_; }
  /// In order, and apart from each other.
  [[nodiscard]] const std::vector<Shift>& shifts() const { return shifts_; }
  [[nodiscard]] bool has_pauses() const { return weekly_ < week; }

  /// The working time from now until the date; negative for one in the past.
  [[nodiscard]] Seconds until(Date date) const { return worked_by(date) - worked_by(now_); }
  /// When so much work from now on is done. That may be the end of a shift.
  [[nodiscard]] Date end_after(Seconds work) const {
    return work == Seconds() ? now_ : start_after(work - Seconds(1)) + Seconds(1);
  }
  /// When the work after that begins. That may be the start of the next shift.
  [[nodiscard]] Date start_after(Seconds work) const {
    auto [weeks, rest] = divided(worked_by(now_) + work, weekly_);
    for (const Shift& shift : shifts_) {
      if (rest < shift.end - shift.begin) return a_monday + weeks * week + shift.begin + rest;
      rest -= shift.end - shift.begin;
    }
    return now_;
  }

 private:
  static constexpr Seconds week = std::chrono::weeks(1);
  static constexpr Date a_monday{std::chrono::days(4)};

  static std::pair<Seconds::rep, Seconds> divided(Seconds whole, Seconds part) {
    const Seconds rest = (whole % part + part) % part;
    return {(whole - rest) / part, rest};
  }

  void add(Shift shift) {
    std::vector<Shift> apart;
    for (const Shift& other : shifts_) {
      if (other.end < shift.begin || other.begin > shift.end) {
        apart.push_back(other);
      } else {
        shift = {std::min(shift.begin, other.begin), std::max(shift.end, other.end)};
      }
    }
    const auto is_later = [&](const Shift& other) { return other.begin > shift.end; };
    apart.insert(std::find_if(apart.begin(), apart.end(), is_later), shift);
    shifts_ = std::move(apart);
  }

  [[nodiscard]] Seconds worked_by(Date date) const {
    const auto [weeks, rest] = divided(date - a_monday, week);
    Seconds worked = weeks * weekly_;
    for (const Shift& shift : shifts_)
      worked += std::clamp(rest, shift.begin, shift.end) - shift.begin;
    return worked;
  }

  Date now_;
  std::vector<Shift> shifts_;
  Seconds weekly_{};
};

}  // namespace resched
