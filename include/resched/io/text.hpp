// Numbers and names as the command's messages show them.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "resched/io/report/summary.hpp"

namespace resched::io {

/// Such as "77 GB" or "2 min 22 s", to about four digits.
inline std::string text_of(const Number& amount, const Unit& unit) {
  return detail::amount_text(amount, unit);
}

/// One line with the value, its bound, the cost and the time. `units` is from units_of().
inline std::string text_of(const Progress& progress, const Units& units) {
  return detail::progress_text(progress, units);
}

/// With control characters spelt out, so that a name cannot steer a terminal.
inline std::string printable(std::string_view text) { return detail::printable(text); }

/// Says that a word of this kind is not known, and suggests the nearest one that is.
inline std::string unknown_word(std::string_view kind, std::string_view word,
                                std::span<const std::string_view> known) {
  return detail::unknown_word(kind, word, known);
}

}  // namespace resched::io
