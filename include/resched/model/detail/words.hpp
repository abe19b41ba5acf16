// Small helpers for text that people typed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/detail/amount_text.hpp"
#include "resched/model/error.hpp"

namespace resched::detail {

/// Drops white space, the no-break kind included, from both ends.
inline std::string_view trimmed(std::string_view text) {
  const auto is_ink = [](char byte) { return byte > ' ' && byte < '\x7f'; };
  if (text.empty() || (is_ink(text.front()) && is_ink(text.back()))) return text;
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\r", "\n", "\xc2\xa0"}) {
      while (text.starts_with(space)) text.remove_prefix(space.size());
      while (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

inline std::string lowered_case(std::string_view text) {
  std::string lower(text);
  for (char& symbol : lower)
    symbol = symbol >= 'A' && symbol <= 'Z' ? static_cast<char>(symbol - 'A' + 'a') : symbol;
  return lower;
}

/// Whether a list of words, with a space before and after each, holds this one.
inline bool is_among(std::string_view word, std::string_view words) {
  for (std::size_t place = words.find(word); !word.empty() && place != std::string_view::npos;
       place = words.find(word, place + 1)) {
    if (place > 0 && words[place - 1] == ' ' && words.substr(place + word.size()).starts_with(' '))
      return word.find(' ') == std::string_view::npos;
  }
  return false;
}

inline bool is_letter(char symbol) { return (symbol | ' ') >= 'a' && (symbol | ' ') <= 'z'; }

/// " delivery time days " for "DeliveryTime_days", as is_among() takes a list.
inline std::string spaced_words(std::string_view text) {
  std::string words = " ";
  for (const char symbol : text) {
    const bool follows_small = words.back() >= 'a' && words.back() <= 'z';
    if (symbol >= 'A' && symbol <= 'Z' && follows_small) words += ' ';
    words += is_letter(symbol) ? symbol : ' ';
  }
  return lowered_case(words) + ' ';
}

inline bool is_digits(std::string_view word) {
  return !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
}

/// The two parts of a name such as "orders-0"; nothing if it lacks one.
inline std::optional<std::pair<std::string, Number>> split_numbered(const std::string& name,
                                                                    char separator) {
  const std::size_t place = name.rfind(separator);
  if (place == std::string::npos || place == 0 || !is_digits(name.substr(place + 1)))
    return std::nullopt;
  const std::optional<Number> number = Number::parse(name.substr(place + 1));
  if (!number) return std::nullopt;
  return std::pair(name.substr(0, place), *number);
}

/// In quotes, and cut short enough for a message.
inline std::string cited(std::string_view text) {
  constexpr std::size_t most = 80;
  return std::string("'").append(text.substr(0, most)).append(text.size() > most ? "...'" : "'");
}

/// Each in quotes, and not too many.
inline std::string listed(const std::vector<std::string>& cells) {
  constexpr std::size_t most = 20;
  std::string text;
  for (std::size_t place = 0; place < std::min(cells.size(), most); ++place)
    text.append(place == 0 ? "" : ", ").append(cited(cells[place]));
  return cells.size() > most ? text + " and more" : text;
}

/// The known word that takes the fewest edits to reach, and their number.
inline std::pair<std::string_view, std::size_t> nearest(std::string_view word,
                                                        std::span<const std::string_view> known) {
  const std::string typed = lowered_case(word.substr(0, 64));
  std::pair<std::string_view, std::size_t> best{"", std::string::npos};
  for (const std::string_view candidate : known) {
    std::vector<std::size_t> row(candidate.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char symbol : typed) {
      std::size_t diagonal = row[0]++;
      for (std::size_t place = 1; place < row.size(); ++place) {
        diagonal = std::exchange(row[place],
                                 std::min({row[place] + 1, row[place - 1] + 1,
                                           diagonal + (candidate[place - 1] == symbol ? 0 : 1)}));
      }
    }
    if (row.back() < best.second) best = {candidate, row.back()};
  }
  return best;
}

inline std::string unknown_word(std::string_view kind, std::string_view word,
                                std::span<const std::string_view> known) {
  return "unknown " + std::string(kind) + " " + cited(word) + "; did you mean " +
         cited(nearest(word, known).first) + "?";
}

/// The known name that is meant: this one, or the only one that differs from it in case alone.
/// Failing both, it stays as it is.
inline std::string name_meant(const std::string& name, const std::vector<std::string>& known) {
  if (std::find(known.begin(), known.end(), name) != known.end()) return name;
  const std::string lower = lowered_case(name);
  const auto is_alike = [&](const std::string& other) { return lowered_case(other) == lower; };
  if (std::count_if(known.begin(), known.end(), is_alike) != 1) return name;
  return *std::find_if(known.begin(), known.end(), is_alike);
}

/// Throws unless the name that a flag gives is among the known ones.
inline void check_known(const std::string& flag, std::string_view kind, const std::string& name,
                        const std::vector<std::string>& known) {
  if (std::find(known.begin(), known.end(), name) != known.end()) return;
  if (known.empty())
    throw InvalidInput(flag + ": unknown " + std::string(kind) + " " + cited(name) +
                       "; there is none");
  const std::vector<std::string_view> views(known.begin(), known.end());
  throw InvalidInput(flag + ": " + unknown_word(kind, name, views));
}

}  // namespace resched::detail
