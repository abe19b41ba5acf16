// Walks text by lines, with any line ending, and splits a line at its spaces.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/detail/words.hpp"

namespace resched::detail {

class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// Moves to the next line that is not blank. False at the end.
  bool next() {
    while (!rest_.empty()) {
      const auto* end = std::find_if(rest_.begin(), rest_.end(),
                                     [](char symbol) { return symbol == '\n' || symbol == '\r'; });
      line_ = rest_.substr(0, end - rest_.begin());
      rest_.remove_prefix(line_.size());
      rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(rest_.size(), 1));
      ++number_;
      if (!trimmed(line_).empty()) return true;
    }
    line_ = {};
    return false;
  }

  /// With any spaces at its ends.
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] std::string_view content() const { return trimmed(line_); }
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] std::size_t number() const { return number_; }

 private:
  std::string_view rest_;
  std::string_view line_;
  std::size_t number_ = 0;
};

/// Without the codes that colour text in a terminal, such as ESC [ 32 m. grep adds ESC [ K.
inline std::string without_colours(std::string_view text) {
  std::string plain;
  for (std::size_t start = 0; (start = text.find("\x1b[")) != std::string_view::npos;) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789;", start + 2), text.size());
    const bool is_colour = text.substr(end).starts_with('m') || text.substr(end).starts_with('K');
    plain.append(text.substr(0, is_colour ? start : end));
    text.remove_prefix(is_colour ? end + 1 : end);
  }
  return plain.append(text);
}

/// The bytes of the space, tab or no-break space that starts the text; 0 for anything else.
inline std::size_t space_length(std::string_view text) {
  if (text.starts_with(' ') || text.starts_with('\t')) return 1;
  return text.size() > 1 && text[0] == '\xc2' && text[1] == '\xa0' ? 2 : 0;
}

/// Takes the next word off the line. Empty at its end.
inline std::string_view take_word(std::string_view& line) {
  while (const std::size_t length = space_length(line)) line.remove_prefix(length);
  std::size_t end = 0;
  while (end < line.size() && line[end] > ' ' && line[end] < '\x7f') ++end;
  while (end < line.size() && space_length(line.substr(end)) == 0) ++end;
  const std::string_view word = line.substr(0, end);
  line.remove_prefix(end);
  return word;
}

inline std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  constexpr std::size_t usual_words = 8;
  words.reserve(usual_words);
  for (std::string_view word; !(word = take_word(line)).empty();) words.push_back(word);
  return words;
}

/// From the start of one word to the end of a later one in the same line.
inline std::string_view spanned(std::string_view first, std::string_view last) {
  return {first.data(), static_cast<std::size_t>(last.data() - first.data()) + last.size()};
}

}  // namespace resched::detail
