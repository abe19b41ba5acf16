// Reads a moment, such as a due date: a date, or else the time from now.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/plan.hpp"
#include "resched/io/problem/measures.hpp"
#include "resched/io/text/dates.hpp"

namespace resched::detail {

inline DateOrder date_order_of(const io::ReadOptions& options) {
  if (!options.day_first) return DateOrder::unknown;
  return *options.day_first ? DateOrder::day_first : DateOrder::month_first;
}

class Moments {
 public:
  enum class Kind { due, start };

  /// The options must outlive this.
  explicit Moments(const io::ReadOptions& options)
      : options_(&options), dates_(date_order_of(options)) {}

  /// For every cell, before the first is read.
  void see(const std::string& cell, TableMarks& marks) {
    dates_.see(cell);
    // The points of a date are no decimal marks.
    if (std::ranges::count(cell, '.') < 2 && cell.find(':') == std::string::npos) marks.see(cell);
  }

  /// In the unit of the lengths. A start that lies in the past is 0.
  Number read(Kind kind, const std::string& cell, const Unit& heading, DecimalMark mark,
              Measure& lengths) {
    const std::optional<WrittenDate> found =
        PlainDecimal(cell).is_plain ? std::nullopt : dates_.read(cell);
    if (!found) return read_amount(cell, heading, mark, lengths);
    if (!options_->calendar)
      throw InvalidInput(cited(cell) + " is a date; say when the plan begins, as in --now '" +
                         date_as(found->date, "%Y-%m-%d 06:00'"));
    require_time_unit(lengths.unit());
    const bool is_whole_day = kind == Kind::due && !found->has_time;
    has_whole_days_ = has_whole_days_ || is_whole_day;
    has_zones_ = has_zones_ || found->has_zone;
    const Calendar::Date date = found->date + std::chrono::days(is_whole_day ? 1 : 0);
    const Number time =
        (Number(options_->calendar->until(date).count()) / lengths.unit().scale).reduced();
    return kind == Kind::start ? std::max<Number>(time, 0) : time;
  }

  [[nodiscard]] std::vector<std::string> notes() const {
    std::vector<std::string> found;
    if (has_whole_days_)
      found.emplace_back("a due date without a time is met until the end of that day");
    if (has_zones_)
      found.emplace_back(
          "the dates' time zones are left out, so --now and --shift must be on their clock");
    return found;
  }

  static void require_time_unit(const Unit& unit) {
    if (unit.dimension != Dimension::time || !unit.known())
      throw InvalidInput(
          "dates need lengths in a known unit of time; give them a heading such as 'Hours' or "
          "'length (min)', or write them as 90min");
  }

 private:
  Number read_amount(const std::string& cell, const Unit& heading, DecimalMark mark,
                     Measure& lengths) const {
    if (!is_quantity(cell) && (cell.find_first_of("/-", 1) != std::string::npos ||
                               std::ranges::count(cell, '.') > 1 || options_->calendar))
      throw InvalidInput(cited(cell) + " is no time, and no date such as 2026-03-02 12:00");
    const Quantity quantity = read_quantity(cell, mark);
    const Number time = take_under(heading, quantity, cell, lengths);
    if (options_->calendar && quantity.dimension == Dimension::none)
      refuse_serial(cell, quantity.amount, time * lengths.unit().scale);
    return time;
  }

  /// A spreadsheet saves a date that has lost its format as the days since 1899.
  void refuse_serial(const std::string& cell, const Number& amount, const Number& seconds) const {
    constexpr double day = 86400;
    constexpr double serial_of_1970 = 25569;
    constexpr double two_years = 730;
    const double today =
        serial_of_1970 +
        static_cast<double>(options_->calendar->now().time_since_epoch().count()) / day;
    if (std::abs(amount.to_double() - today) < two_years && seconds.to_double() > two_years * day)
      throw InvalidInput(cited(cell) +
                         " looks like a spreadsheet's number for a date; format the column as "
                         "dates, and save it again");
  }

  const io::ReadOptions* options_;
  DateReader dates_;
  bool has_whole_days_ = false;
  bool has_zones_ = false;
};

}  // namespace resched::detail
