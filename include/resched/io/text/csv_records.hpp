// Splits delimited text into records, and quotes cells so that they come back unchanged.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "resched/io/text/decoder.hpp"
#include "resched/model/detail/words.hpp"

namespace resched::detail {

/// Whether a spreadsheet would run this as a formula, once any leading apostrophes are gone.
inline bool looks_like_formula(std::string_view text) {
  if (text.empty() || is_letter(text.front())) return false;
  const std::size_t start = text.find_first_not_of("' ");
  return start != std::string_view::npos &&
         std::string_view("=+-@\t\r\n").find(text[start]) != std::string_view::npos;
}

/// An apostrophe keeps a name from running as a formula; name_in_cell() takes it off again.
inline void append_csv_cell(std::string& line, std::string_view name) {
  const auto needs_quotes = [](char symbol) {
    return symbol == ',' || symbol == ';' || symbol == '|' || symbol == '"' || symbol == '\t' ||
           symbol == '\r' || symbol == '\n';
  };
  const std::size_t begin = line.size();
  if (looks_like_formula(name)) line += '\'';
  const std::string_view text = std::string_view(line.append(name)).substr(begin);
  if (std::none_of(text.begin(), text.end(), needs_quotes) && trimmed(text).size() == text.size() &&
      !text.starts_with('#'))
    return;
  std::string quoted = "\"";
  for (const char symbol : text) quoted.append(symbol == '"' ? 2 : 1, symbol);
  line.erase(begin).append(quoted).push_back('"');
}

inline std::string csv_cell(std::string_view name) {
  std::string cell;
  append_csv_cell(cell, name);
  return cell;
}

inline std::string name_in_cell(const std::string& cell) {
  return cell.starts_with('\'') && looks_like_formula(cell) ? cell.substr(1) : cell;
}

class CsvRecords {
 public:
  CsvRecords(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  /// From here on, a line that starts with "# " or "##" is passed over, whatever else it holds.
  void skip_comments() { skips_comments_ = true; }

  /// Moves to the next record that is not blank. False at the end.
  bool next() {
    while (!text_.empty()) {
      if (skips_comments_ && starts_comment()) {
        skip_line();
        continue;
      }
      line_ = next_line_;
      filled_ = 0;
      flaw_.clear();
      commented_ = text_.front() == '#';
      while (read_cell()) {
      }
      cells_.resize(filled_);
      while (!cells_.empty() && cells_.back().empty() && flaw_.empty()) {
        cells_.pop_back();
      }
      if (!cells_.empty()) return true;
    }
    return false;
  }

  /// Without the empty ones at the end.
  [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  /// What is wrong with the record's quotes, if anything.
  [[nodiscard]] const std::string& flaw() const { return flaw_; }
  /// Whether it starts with a # that is not in quotes.
  [[nodiscard]] bool is_marked() const { return commented_; }
  [[nodiscard]] char delimiter() const { return delimiter_; }

 private:
  [[nodiscard]] bool starts_comment() const {
    if (!text_.starts_with('#') && !text_.starts_with(' ')) return false;
    const std::string_view line =
        text_.substr(std::min(text_.find_first_not_of(' '), text_.size()));
    return line.starts_with("# ") || line.starts_with("##");
  }

  void skip_line() {
    text_.remove_prefix(std::min(text_.find_first_of("\r\n"), text_.size()));
    text_.remove_prefix(text_.starts_with("\r\n") ? 2 : std::min<std::size_t>(text_.size(), 1));
    ++next_line_;
  }

  std::string_view take_plain() {
    std::size_t end = 0;
    while (end < text_.size() && text_[end] != delimiter_ && text_[end] != '\n' &&
           text_[end] != '\r')
      ++end;
    const std::string_view plain = text_.substr(0, end);
    text_.remove_prefix(end);
    return trimmed(plain);
  }

  std::string take_quoted() {
    std::string cell;
    for (std::size_t place = 1; place < text_.size(); ++place) {
      if (text_[place] == '"' && (++place == text_.size() || text_[place] != '"')) {
        text_.remove_prefix(place);
        if (!take_plain().empty())
          flaw_ = "text follows a closing quote; write a quote within a quoted cell as \"\"";
        return cell;
      }
      next_line_ += text_[place] == '\n' ? 1 : 0;
      cell += text_[place];
    }
    flaw_ = "a quote is never closed";
    text_ = {};
    return cell;
  }

  /// True if another cell of the record follows.
  bool read_cell() {
    while (text_.starts_with(' ')) text_.remove_prefix(1);
    // The last record's strings are filled again, which spares allocating them.
    std::string& cell = filled_ < cells_.size() ? cells_[filled_] : cells_.emplace_back();
    ++filled_;
    if (text_.starts_with('"')) {
      cell = take_quoted();
    } else {
      cell = take_plain();
    }
    if (text_.empty()) return false;
    const bool more = text_.front() == delimiter_;
    text_.remove_prefix(!more && text_.starts_with("\r\n") ? 2 : 1);
    next_line_ += more ? 0 : 1;
    return more;
  }

  std::string_view text_;
  char delimiter_;
  std::vector<std::string> cells_;
  std::size_t filled_ = 0;
  std::string flaw_;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
  bool commented_ = false;
  bool skips_comments_ = false;
};

}  // namespace resched::detail
