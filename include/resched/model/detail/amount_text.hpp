// Amounts as people read them: "77 GB", "2 min 22 s" and "81.5%".
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

#include "resched/model/units.hpp"

namespace resched::detail {

/// With so many significant digits; by default the fewest that read back the same.
inline std::string real_text(double value, int digits = 0) {
  std::array<char, 64> text{};
  char* const last = text.data() + text.size();
  return {text.data(),
          digits == 0
              ? std::to_chars(text.data(), last, value).ptr
              : std::to_chars(text.data(), last, value, std::chars_format::general, digits).ptr};
}

/// The same for people, so without an exponent as far as the digits stay few.
inline std::string decimal_text(double value, int digits) {
  constexpr double largest = 1e15;
  if (std::isnan(value) || value < 1 / largest || value >= largest) return real_text(value, digits);
  const int decimals = std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(value))));
  std::array<char, 64> chars{};
  char* const last = chars.data() + chars.size();
  std::string text(
      chars.data(),
      std::to_chars(chars.data(), last, value, std::chars_format::fixed, decimals).ptr);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

/// For people: whole numbers in full, the long ones in groups, and others to nine digits.
inline std::string brief(const Number& number) {
  if (!number.is_whole() && number < 1'000'000'000) return decimal_text(number.to_double(), 9);
  std::string digits = digits_of(number.floor());
  for (std::size_t end = digits.size() > 6 ? digits.size() : 0; end > 3;)
    digits.insert(end -= 3, 1, ',');
  return number.is_whole() ? digits : "about " + digits;
}

inline std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

/// A bound is rounded towards the side on which it stays true.
enum class Round { nearest, down, up };

struct Prefix {
  Number size;  ///< In seconds or bytes.
  std::string_view name;
};

/// The largest multiple of a known unit that does not exceed so many seconds or bytes.
inline Prefix prefix_for(const Number& amount, const Unit& unit) {
  if (unit.dimension == Dimension::ratio) return {Number::fraction(1, 100), "%"};
  if (unit.dimension == Dimension::time) {
    const std::array<Prefix, 5> prefixes = {{{3600, "h"},
                                             {60, "min"},
                                             {1, "s"},
                                             {Number::fraction(1, 1000), "ms"},
                                             {Number::fraction(1, 1'000'000), "µs"}}};
    for (const Prefix& prefix : prefixes) {
      if (amount >= prefix.size) return prefix;
    }
    return amount == 0 ? Prefix{1, "s"} : Prefix{Number::fraction(1, 1'000'000'000), "ns"};
  }
  constexpr std::array<std::string_view, 6> decimal = {"B", "kB", "MB", "GB", "TB", "PB"};
  constexpr std::array<std::string_view, 6> binary = {"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
  const int step = unit.binary ? 1024 : 1000;
  Number size = 1;
  std::size_t power = 0;
  for (; power + 1 < decimal.size() && amount >= size * step; ++power) size = size * step;
  return {size, (unit.binary ? binary : decimal).at(power)};
}

inline Number rounded_to(const Number& amount, int decimals, Round round) {
  const Number scaled = amount * Number::fraction(power_of_ten(decimals));
  Wide whole = scaled.floor();
  if (round == Round::nearest) whole = (scaled + Number::fraction(1, 2)).floor();
  if (round == Round::up && !scaled.is_whole()) ++whole;
  return Number::fraction(whole, power_of_ten(decimals));
}

/// From a minute up: "1 h 5 min", with tenths of a second below an hour.
inline std::string clock_text(const Number& exact_seconds, Round round) {
  const Number seconds = rounded_to(exact_seconds, exact_seconds < 3600 ? 1 : 0, round);
  const Wide minutes = seconds.floor() / 60;
  std::string text;
  const auto add = [&](const Number& count, std::string_view name) {
    if (count > 0)
      text.append(text.empty() ? "" : " ").append(brief(count)).append(" ").append(name);
  };
  add(Number::fraction(minutes / 60), "h");
  add(Number::fraction(minutes % 60), "min");
  add(seconds - Number::fraction(minutes * 60), "s");
  return text;
}

/// To four digits or so in a known unit, and otherwise as brief() does.
[[gnu::noinline]] inline std::string amount_text(const Number& number, const Unit& unit,
                                                 Round round = Round::nearest) {
  constexpr double largest = 1e30;  // Leaves room to scale it without leaving Number's range.
  if (!unit.known() || number.to_double() * unit.scale.to_double() > largest) {
    if (round == Round::nearest || number.is_whole()) return brief(number);
    const int decimals =
        8 - static_cast<int>(std::floor(std::log10(std::max(number.to_double(), 1e-20))));
    return brief(rounded_to(number, std::max(decimals, 0), round));
  }
  if (unit.dimension == Dimension::ratio)
    return brief(rounded_to(number * 100, 3, round)).append("%");
  const Number amount = number * unit.scale;
  if (unit.dimension == Dimension::time && amount >= 60) return clock_text(amount, round);
  const Prefix prefix = prefix_for(amount, unit);
  const Number count = amount / prefix.size;
  int decimals = 3;
  for (int limit = 10; decimals > 0 && count >= limit; limit *= 10) --decimals;
  return brief(rounded_to(count, decimals, round)).append(" ").append(prefix.name);
}

}  // namespace resched::detail
