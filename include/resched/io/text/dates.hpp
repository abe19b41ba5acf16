// Dates as spreadsheets save them, and shifts as people type them. All are on the wall clock.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <ctime>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/io/text/csv_records.hpp"
#include "resched/model/calendar.hpp"
#include "resched/model/detail/name_order.hpp"
#include "resched/model/detail/words.hpp"

namespace resched::detail {

/// How to read 03/04/2026.
enum class DateOrder { unknown, day_first, month_first };

struct WrittenDate {
  Calendar::Date date;
  bool has_time = false;
  bool has_zone = false;  ///< Such as Z or +01:00, which is left out.
};

/// Reads what `format` asks for off the front of `rest`.
inline bool take_format(const char*& rest, const char* format, std::tm& fields) {
  std::tm read = fields;
  const char* const end = strptime(rest, format, &read);
  if (end == nullptr) return false;
  rest = end;
  fields = read;
  return true;
}

/// What follows the day: nothing, or a time with perhaps a fraction of a second and a zone.
inline std::optional<WrittenDate> with_time(std::chrono::local_days day, const char* rest) {
  if (*rest == '\0') return WrittenDate{day};
  if (*rest != 'T' && *rest != ',' && *rest != ' ') return std::nullopt;
  ++rest;
  std::tm fields{};
  const std::initializer_list<const char*> formats = {" %I:%M:%S %p", " %I:%M %p", " %H:%M:%S",
                                                      " %H:%M", " %I %p"};
  if (std::ranges::none_of(formats,
                           [&](const char* format) { return take_format(rest, format, fields); }))
    return std::nullopt;
  if (*rest == '.' && digits_at(rest, 1) > 0) rest += 1 + digits_at(rest, 1);
  const bool has_zone = take_format(rest, " %z", fields) || take_format(rest, " UTC", fields);
  if (*rest != '\0') return std::nullopt;
  return WrittenDate{
      day + std::chrono::seconds((fields.tm_hour * 60 + fields.tm_min) * 60 + fields.tm_sec), true,
      has_zone};
}

inline std::optional<WrittenDate> date_by(std::string_view text,
                                          std::initializer_list<const char*> formats) {
  constexpr int first_year = 1900;
  std::string whole(trimmed(text));
  // Spreadsheets put a space that does not break before AM and PM.
  for (const std::string_view space : {"\xe2\x80\xaf", "\xc2\xa0"}) {
    if (const std::size_t place = whole.find(space); place != std::string::npos)
      whole.replace(place, space.size(), " ");
  }
  const char* begin = whole.c_str();
  std::tm weekday{};
  if (!take_format(begin, "%a, ", weekday)) take_format(begin, "%a ", weekday);
  for (const char* format : formats) {
    const char* rest = begin;
    std::tm fields{};
    if (!take_format(rest, format, fields) || fields.tm_year < 0) continue;
    const std::chrono::year_month_day day{std::chrono::year(first_year + fields.tm_year),
                                          std::chrono::month(fields.tm_mon + 1),
                                          std::chrono::day(fields.tm_mday)};
    if (const std::optional<WrittenDate> found =
            day.ok() ? with_time(std::chrono::local_days(day), rest) : std::nullopt)
      return found;
  }
  return std::nullopt;
}

/// In a table, the dates that can be read only one way show how the others are meant.
class DateReader {
 public:
  explicit DateReader(DateOrder stated = DateOrder::unknown) : stated_(stated) {}

  void see(std::string_view text) {
    if (stated_ != DateOrder::unknown || text.find_first_of("/-", 1) > 2) return;
    const bool by_day = day_first(text).has_value();
    const bool by_month = month_first(text).has_value();
    shows_day_ = shows_day_ || (by_day && !by_month);
    shows_month_ = shows_month_ || (by_month && !by_day);
  }

  /// Nothing for text that is no date. Throws if it may be two.
  [[nodiscard]] std::optional<WrittenDate> read(std::string_view text) const {
    const std::optional<WrittenDate> plain =
        date_by(text, {"%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d.%m.%y", "%d-%b-%Y",
                       "%d-%b-%y", "%d %b %Y", "%d %b %y", "%b %d, %Y", "%b %d %Y"});
    if (plain) return plain;
    const std::optional<WrittenDate> by_day = day_first(text);
    const std::optional<WrittenDate> by_month = month_first(text);
    if (stated_ != DateOrder::unknown) return stated_ == DateOrder::day_first ? by_day : by_month;
    if (!by_day || !by_month || by_day->date == by_month->date) return by_day ? by_day : by_month;
    if (shows_day_ != shows_month_) return shows_day_ ? by_day : by_month;
    throw InvalidInput(cited(text) +
                       " is ambiguous: does the day or the month come first? Say which with "
                       "--dates day-first or --dates month-first");
  }

 private:
  static std::optional<WrittenDate> day_first(std::string_view text) {
    return date_by(text, {"%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y", "%d-%m-%y"});
  }
  static std::optional<WrittenDate> month_first(std::string_view text) {
    return date_by(text, {"%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y", "%m-%d-%y"});
  }

  DateOrder stated_;
  bool shows_day_ = false;
  bool shows_month_ = false;
};

inline Calendar::Date read_date(std::string_view text, DateOrder order) {
  const std::optional<WrittenDate> found = DateReader(order).read(text);
  if (!found) throw InvalidInput(cited(text) + " is no date such as 2026-03-02 06:00");
  return found->date;
}

/// In the form of strftime.
inline std::string date_as(Calendar::Date date, const char* format) {
  const std::time_t seconds = date.time_since_epoch().count();
  std::tm fields{};
  std::array<char, 64> text{};
  return {text.data(),
          std::strftime(text.data(), text.size(), format, gmtime_r(&seconds, &fields))};
}

/// With seconds only if there are any.
inline std::string date_text(Calendar::Date date) {
  return date_as(
      date, date.time_since_epoch().count() % 60 == 0 ? "%Y-%m-%d %H:%M" : "%Y-%m-%d %H:%M:%S");
}

}  // namespace resched::detail
