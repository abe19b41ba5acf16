// Names stay text, wherever they are written.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

#include "resched/io/text/decoder.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "resched/model/number.hpp"

namespace resched::detail {

inline std::string hex_escape(std::string_view prefix, unsigned char byte) {
  constexpr std::string_view digits = "0123456789abcdef";
  return std::string(prefix) + digits[byte / 16U] + digits[byte % 16U];
}

inline std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char symbol : text) {
    if (static_cast<unsigned char>(symbol) < 0x20) {
      quoted += hex_escape("\\u00", static_cast<unsigned char>(symbol));
      continue;
    }
    if (symbol == '"' || symbol == '\\') quoted += '\\';
    quoted += symbol;
  }
  return quoted + '"';
}

/// Spells out control characters, marks that reorder text, and bytes that are not UTF-8.
inline std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const std::string_view symbol = text.substr(0, length == 0 ? 1 : length);
    const auto between = [&](std::string_view first, std::string_view last) {
      return symbol >= first && symbol <= last;
    };
    const bool reorders =
        symbol.size() == 3 && symbol[0] == '\xe2' &&
        (symbol[1] == '\x80' ? symbol[2] >= '\xa8' && symbol[2] <= '\xae'
                             : symbol[1] == '\x81' && symbol[2] >= '\xa6' && symbol[2] <= '\xa9');
    if (length == 0 || symbol < " " || between("\x7f", "\xc2\x9f") ||
        between("\xef\xbf\xbe", "\xef\xbf\xbf") || reorders) {
      for (const char byte : symbol) safe += hex_escape("\\x", static_cast<unsigned char>(byte));
    } else {
      safe += symbol;
    }
    text.remove_prefix(symbol.size());
  }
  return safe;
}

/// For HTML and SVG, in text and in attributes.
inline std::string markup(std::string_view text) {
  std::string safe;
  for (const char symbol : printable(text)) {
    if (std::string_view("<>&\"'").find(symbol) == std::string_view::npos) {
      safe += symbol;
    } else {
      safe.append("&#").append(std::to_string(int{symbol})).append(";");
    }
  }
  return safe;
}

/// The number of characters in UTF-8 text.
inline std::size_t text_width(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), [](char byte) {
    return (static_cast<unsigned char>(byte) & 0xc0U) != 0x80;
  }));
}

/// For an axis: 2.5M rather than 2500000.
inline std::string axis_text(double value) {
  constexpr std::string_view prefixes = "MGTP";
  if (value < 1e6 || value >= 1e18) return real_text(value, 7);
  const auto step = static_cast<std::size_t>(std::log10(value * 1.0000001) / 3) - 2;
  return real_text(value / std::pow(1000, step + 2), 7) +
         prefixes[std::min(step, prefixes.size() - 1)];
}

}  // namespace resched::detail
