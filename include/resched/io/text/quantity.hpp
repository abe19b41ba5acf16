// Numbers as people write them: with units, decimal commas and separators between thousands.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "resched/model/detail/name_order.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/units.hpp"

namespace resched::detail {

/// The decimal mark that a file uses, as far as is known.
enum class DecimalMark { unknown, point, comma };

struct Quantity {
  Number amount;  ///< In seconds or bytes, if it had a unit.
  Dimension dimension = Dimension::none;
  bool binary = false;
  int thousands = 0;  ///< The power of 1,000 in its unit, as 3 for "gb".
};

inline std::optional<Quantity> unit_named(const std::string& name) {
  struct TimeUnit {
    std::string_view names;
    std::int64_t nanoseconds;
  };
  constexpr std::int64_t second = 1'000'000'000;
  constexpr std::array<TimeUnit, 7> times = {{{" ns ", 1},
                                              {" us µs μs ", 1000},
                                              {" ms msec millis milliseconds ", second / 1000},
                                              {" s sec secs second seconds ", second},
                                              {" min mins minute minutes ", 60 * second},
                                              {" h hr hrs hour hours ", 3600 * second},
                                              {" d day days ", 86400 * second}}};
  if (name.empty()) return Quantity{1};
  for (const TimeUnit& unit : times) {
    if (is_among(name, unit.names))
      return Quantity{Number::fraction(unit.nanoseconds, second).reduced(), Dimension::time};
  }
  if (name == "b" || name == "byte" || name == "bytes") return Quantity{1, Dimension::size};
  const std::size_t step = std::string_view("kmgtp").find(name.front());
  const std::string_view rest = std::string_view(name).substr(1);
  if (step == std::string_view::npos || (rest != "b" && rest != "ib" && rest != "i"))
    return std::nullopt;
  const auto power = static_cast<int>(step + 1);
  return Quantity{Number::fraction(rest == "b" ? power_of_ten(3 * power) : Wide{1} << (10 * power)),
                  Dimension::size, rest != "b", rest == "b" ? power : 0};
}

/// Splits "1.5 GB" into its number and its unit.
inline std::pair<std::string_view, std::string> split_unit(std::string_view text) {
  const std::size_t last = text.find_last_of("0123456789.");
  const std::size_t end = last == std::string_view::npos ? 0 : last + 1;
  return {trimmed(text.substr(0, end)), lowered_case(trimmed(text.substr(end)))};
}

/// Reads a number under one decimal mark. Any separators must stand between groups of three.
inline std::optional<Number> read_with(std::string_view text, DecimalMark mark) {
  const char decimal = mark == DecimalMark::comma ? ',' : '.';
  const std::size_t whole_end =
      std::min({text.size(), text.find(decimal), text.find_first_of("eE")});
  std::string plain;
  std::size_t group = 0;
  bool grouped = false;
  for (std::string_view whole = text.substr(0, whole_end); !whole.empty();) {
    std::size_t gap = 0;
    for (const std::string_view separator :
         {",", ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x99"})
      gap = whole.starts_with(separator) ? separator.size() : gap;
    if (gap == 0) {
      group += whole.front() >= '0' && whole.front() <= '9' ? 1 : 0;
      plain += whole.front();
    } else if (grouped ? group != 3 : group == 0 || group > 3 || plain.front() == '0') {
      return std::nullopt;
    } else {
      grouped = true;
      group = 0;
    }
    whole.remove_prefix(std::max<std::size_t>(gap, 1));
  }
  if (grouped && group != 3) return std::nullopt;
  std::string tail(text.substr(whole_end));
  if (tail.starts_with(decimal)) tail.front() = '.';
  return Number::parse(plain + tail);
}

/// Digits with at most one point between them, as nearly all numbers are written.
struct PlainDecimal {
  bool is_plain = false;
  bool has_point = false;
  bool may_be_grouped = false;  ///< Its point may also separate thousands, as in 1.234.

  explicit PlainDecimal(std::string_view text) {
    constexpr std::size_t longest = 30;
    const std::size_t whole = digits_at(text, 0);
    has_point = whole < text.size() && text[whole] == '.';
    const std::size_t places = has_point ? digits_at(text, whole + 1) : 0;
    is_plain =
        whole > 0 && text.size() <= longest && text.size() == whole + (places > 0 ? 1 + places : 0);
    may_be_grouped = places == 3 && whole <= 3 && text.front() != '0';
  }
};

/// False only if both marks read the text alike.
inline bool depends_on_mark(std::string_view text) {
  const PlainDecimal plain(text);
  return plain.is_plain ? plain.may_be_grouped : text.find_first_of(".,") != std::string_view::npos;
}

/// The mark that this text can only have been written with.
inline DecimalMark mark_shown_by(std::string_view text) {
  if (const PlainDecimal plain(text); plain.is_plain || text.empty())
    return plain.has_point && !plain.may_be_grouped ? DecimalMark::point : DecimalMark::unknown;
  if (text.find_first_of(".,") == std::string_view::npos) return DecimalMark::unknown;
  const std::string_view digits = split_unit(text).first;
  const bool point = read_with(digits, DecimalMark::point).has_value();
  if (point == read_with(digits, DecimalMark::comma).has_value()) return DecimalMark::unknown;
  return point ? DecimalMark::point : DecimalMark::comma;
}

/// In a table, the numbers that can be read only one way show how the others are meant.
class TableMarks {
 public:
  void see(std::string_view cell) {
    const DecimalMark shown = mark_shown_by(cell);
    point_ = point_ || shown == DecimalMark::point;
    comma_ = comma_ || shown == DecimalMark::comma;
  }

  /// Failing those, a mark is a decimal one only if it is the custom with this delimiter.
  [[nodiscard]] DecimalMark mark_for(std::string_view cell, char delimiter) const {
    if (point_ && comma_) return DecimalMark::unknown;
    if (point_ || comma_) return point_ ? DecimalMark::point : DecimalMark::comma;
    const bool semicolons = delimiter == ';';
    if (cell.find(semicolons ? '.' : ',') != std::string_view::npos) return DecimalMark::unknown;
    return semicolons ? DecimalMark::comma : DecimalMark::point;
  }

 private:
  bool point_ = false;
  bool comma_ = false;
};

/// For a number on its own: a point is a decimal one, and a comma may be either kind.
inline DecimalMark lone_mark(std::string_view text) {
  return text.find(',') == std::string_view::npos ? DecimalMark::point : DecimalMark::unknown;
}

/// Takes the days off the front of "2-03:04:05", "2 days 03:04:05" or "2 days, 3:04:05".
inline std::string_view take_days(std::string_view& text) {
  const std::string_view days = text.substr(0, text.find_first_not_of("0123456789"));
  for (const std::string_view gap : {"-", " days, ", " day, ", " days ", " day "}) {
    if (days.empty() || !text.substr(days.size()).starts_with(gap)) continue;
    text.remove_prefix(days.size() + gap.size());
    return days;
  }
  return "0";
}

/// Hours, minutes and seconds, as in "1:30:00" or "0:00:01.5".
inline Quantity read_clock(std::string_view text) {
  std::string_view clock = trimmed(text);
  const std::string_view days = take_days(clock);
  const std::size_t first = clock.find(':');
  const std::size_t last = clock.rfind(':');
  std::string seconds(clock.substr(last + 1));
  std::replace(seconds.begin(), seconds.end(), ',', '.');
  const auto is_sixtieth = [](std::string_view part) {
    return part.size() == 2 && is_digits(part) && part < "60";
  };
  const std::string_view hours = clock.substr(0, first);
  const bool well_formed =
      is_digits(hours) && is_sixtieth(seconds.substr(0, 2)) &&
      (seconds.size() == 2 || (seconds[2] == '.' && is_digits(seconds.substr(3))));
  if (well_formed && first == last)
    throw InvalidInput(cited(text) +
                       " is ambiguous: it may be hours and minutes, or minutes and seconds; write "
                       "all three, as in 1:30:00 or 0:01:30");
  const std::string_view minutes = clock.substr(first + 1, last - first - 1);
  constexpr std::size_t most_digits = 18;
  if (!well_formed || !is_sixtieth(minutes) || hours.size() + days.size() > most_digits)
    throw InvalidInput(cited(text) + " is not a number, or a time such as 1:30:00");
  const auto number = [](std::string_view digits) { return Number::parse(digits).value(); };
  return {((number(days) * 24 + number(hours)) * 60 + number(minutes)) * 60 + number(seconds),
          Dimension::time};
}

/// Throws InvalidInput with the cause. `mark` settles what could be read either way, such as 1,234.
inline Quantity read_quantity(std::string_view text, DecimalMark mark) {
  if (const PlainDecimal plain(text);
      plain.is_plain && (!plain.may_be_grouped || mark == DecimalMark::point))
    return {Number::parse(text).value()};
  if (text.find(':') != std::string_view::npos) return read_clock(text);
  const auto [digits, unit_name] = split_unit(trimmed(text));
  const std::optional<Number> by_point = read_with(digits, DecimalMark::point);
  const std::optional<Number> by_comma = digits.find_first_of(".,") == std::string_view::npos
                                             ? by_point
                                             : read_with(digits, DecimalMark::comma);
  if (!by_point && !by_comma)
    throw InvalidInput(cited(text) + " is not a finite number below 10^36");
  if (by_point && by_comma && *by_point != *by_comma && mark == DecimalMark::unknown) {
    throw InvalidInput(cited(text) + " is ambiguous: it may be " + by_point->to_string() + " or " +
                       by_comma->to_string() +
                       "; write it without a separator between thousands, or with more decimals");
  }
  const std::optional<Quantity> unit = unit_named(unit_name);
  if (!unit)
    throw InvalidInput(cited(text) +
                       " has an unknown or ambiguous unit; use ms, s, min, h, kb, mb, gb, kib, "
                       "mib, gib or the like");
  return {(by_comma && (!by_point || mark == DecimalMark::comma) ? by_comma : by_point).value() *
              unit->amount,
          unit->dimension, unit->binary, unit->thousands};
}

inline bool is_quantity(std::string_view text) {
  try {
    read_quantity(text, DecimalMark::point);
  } catch (const InvalidInput&) {
    return false;
  }
  return true;
}

inline std::string dimension_word(Dimension dimension) {
  if (dimension == Dimension::ratio) return "ratio";
  return dimension == Dimension::time ? "time" : "size";
}

/// The quantity, written as `text`, as a number of this unit. A plain number stays as it is.
inline Number in_unit(const Quantity& quantity, const Unit& unit, std::string_view text) {
  if (quantity.dimension == Dimension::none) return quantity.amount;
  if (unit.dimension != Dimension::none && unit.dimension != quantity.dimension)
    throw InvalidInput(cited(text) + " mixes sizes with times: it is a " +
                       dimension_word(quantity.dimension) + ", and the file has " +
                       dimension_word(unit.dimension) + "s");
  Number amount = quantity.amount;
  for (int power = 0; unit.always_binary && power < quantity.thousands; ++power)
    amount = (amount * Number::fraction(1024, 1000)).reduced();
  return unit.known() && unit.scale != 1 ? (amount / unit.scale).reduced() : amount;
}

/// The unit of a file's lengths, or of its costs, as its numbers reveal it.
class Measure {
 public:
  /// For a unit that is stated before the numbers: those with another one are converted to it.
  void state(const Unit& unit) { unit_ = unit; }
  /// For a unit that holds only if no number has one of its own.
  void presume(const Unit& unit) { presumed_ = unit; }

  Number take(const Quantity& quantity, std::string_view text) {
    if (quantity.amount == 0) return quantity.amount;
    if (quantity.dimension == Dimension::none) {
      plain_ = true;
    } else if (!unit_.known()) {
      unit_ = {quantity.dimension, 1, quantity.binary};
      from_numbers_ = true;
    }
    return in_unit(quantity, unit_, text);
  }

  [[nodiscard]] const Unit& unit() const { return unit_.known() ? unit_ : presumed_; }
  /// Whether plain numbers were taken for seconds or bytes only because others have a unit.
  [[nodiscard]] bool guessed() const { return plain_ && from_numbers_; }

 private:
  Unit unit_;
  Unit presumed_;
  bool plain_ = false;
  bool from_numbers_ = false;
};

}  // namespace resched::detail
