// Shifts as text: "Mon-Fri 06:00-22:00, Sat 06:00-14:00".
#pragma once

#include <algorithm>
#include <chrono>
#include <ctime>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/dates.hpp"

namespace resched::detail {

/// Hours belong to the days before them, or to every day if there are none. Those that end no later
/// than they begin end on the next day.
class ShiftReader {
 public:
  explicit ShiftReader(std::string text) : text_(std::move(text)) {
    for (std::size_t dash = 0; (dash = text_.find("–", dash)) != std::string::npos;)
      text_.replace(dash, 3, "-");
  }

  std::vector<Calendar::Shift> read() && {
    rest_ = text_.c_str();
    std::vector<int> days{0, 1, 2, 3, 4, 5, 6};
    bool awaits_hours = false;
    std::vector<Calendar::Shift> shifts;
    while (skip(" ,;"), *rest_ != '\0') {
      if (digits_at(rest_, 0) == 0) {
        if (!std::exchange(awaits_hours, true)) days.clear();
        add_days(days);
        continue;
      }
      const Calendar::Seconds begin = clock();
      if (!skip(" -")) refuse();
      Calendar::Seconds end = clock();
      if (end <= begin) end += std::chrono::days(1);
      if (begin >= std::chrono::days(1)) refuse();
      for (const int day : days)
        shifts.push_back({std::chrono::days(day) + begin, std::chrono::days(day) + end});
      awaits_hours = false;
    }
    if (awaits_hours || shifts.empty()) refuse();
    return shifts;
  }

 private:
  static constexpr int week = 7;

  [[noreturn]] void refuse() const {
    throw InvalidInput(
        "expected days and hours such as 'Mon-Fri 06:00-22:00, Sat 06:00-14:00', not " +
        cited(text_));
  }

  bool skip(std::string_view symbols) {
    const char* const begin = rest_;
    while (*rest_ != '\0' && symbols.find(*rest_) != std::string_view::npos) ++rest_;
    return rest_ != begin;
  }

  /// From 0 for Monday.
  int day() {
    std::tm fields{};
    if (!take_format(rest_, " %a", fields)) refuse();
    return (fields.tm_wday + week - 1) % week;
  }

  void add_days(std::vector<int>& days) {
    std::tm unused{};
    days.push_back(day());
    const int last = take_format(rest_, " -", unused) ? day() : days.back();
    while (days.back() != last) days.push_back((days.back() + 1) % week);
  }

  Calendar::Seconds clock() {
    std::tm fields{};
    if (take_format(rest_, "24:00", fields)) return std::chrono::days(1);
    if (!take_format(rest_, "%H:%M", fields)) refuse();
    return std::chrono::minutes(fields.tm_hour * 60 + fields.tm_min);
  }

  std::string text_;
  const char* rest_ = nullptr;
};

/// As ShiftReader reads them, to the minute.
inline std::string shifts_text(const Calendar& calendar) {
  constexpr Calendar::Date a_monday{std::chrono::days(4)};
  std::string text;
  for (const auto& [first, last] : calendar.shifts()) {
    for (Calendar::Seconds begin = first; begin < last; begin += std::chrono::days(1)) {
      const Calendar::Seconds end = std::min<Calendar::Seconds>(last, begin + std::chrono::days(1));
      text.append(text.empty() ? "" : ", ")
          .append(date_as(a_monday + begin, "%a %H:%M-"))
          .append(date_as(a_monday + end, "%H:%M"));
    }
  }
  return text;
}

}  // namespace resched::detail
