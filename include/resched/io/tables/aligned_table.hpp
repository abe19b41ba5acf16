// Listings whose columns are lined up with spaces, as kubectl, df and `column -t` print them.
//
// Names and headings may hold spaces, and cells may be blank, so columns are told by the gutters
// that run through every line. Where a long name has pushed its row out of line, they are told by
// wide gaps, or else by words, but only if every row then has one cell for each heading.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/tables/rows.hpp"
#include "resched/io/text/lines.hpp"

namespace resched::detail {

class AlignedTable {
 public:
  /// If a line has the headings but its rows do not fit them, `misfit` gets the first such row.
  static std::optional<CellGrid> find(std::string_view text, const HeaderTest& is_header,
                                      std::size_t& misfit) {
    Lines lines(text);
    for (int row = 0; row < title_rows && next_row(lines); ++row) {
      if (lines.content().find_first_of(",;|\t\"") != std::string_view::npos) continue;
      if (!is_header(by_gaps(lines.line())) && !is_header(by_words(lines.line()))) continue;
      AlignedTable table(lines, is_header);
      if (std::optional<CellGrid> grid = table.read()) return grid;
      misfit = table.misfit_;
    }
    return std::nullopt;
  }

 private:
  using Splitter = std::function<void(std::string_view, Cells&)>;

  /// Positions count characters, not bytes.
  struct Span {
    std::size_t begin;
    std::size_t end;
    bool has_heading = false;
    bool has_data = false;
  };
  enum Ink : char { none = 0, of_heading = 1, of_data = 2, of_bracket = 4 };

  AlignedTable(const Lines& header, const HeaderTest& is_header)
      : header_(header), is_header_(is_header) {}

  static bool next_row(Lines& lines) {
    while (lines.next()) {
      const std::string_view line = lines.content();
      const bool is_comment = line.starts_with("# ") || line.starts_with("##");
      if (!is_comment && !is_rule(line) && !is_fence(line) && !is_row_count(line)) return true;
    }
    return false;
  }

  static std::size_t characters(std::string_view text) {
    return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xc0) != 0x80; });
  }

  /// Calls visit(word, begin, end).
  template <std::invocable<std::string_view, std::size_t, std::size_t> Visit>
  static void for_each_word(std::string_view line, const Visit& visit) {
    const bool is_plain = is_ascii(line);
    std::size_t end = 0;
    for (const char* counted = line.data(); !line.empty(); counted = line.data()) {
      const std::string_view word = take_word(line);
      const std::string_view gap(counted, word.data());
      const std::size_t begin = end + (is_plain ? gap.size() : characters(gap));
      end = begin + (is_plain ? word.size() : characters(word));
      if (!word.empty()) visit(word, begin, end);
    }
  }

  /// A word joins the one before it if `joins(word, gap)`.
  static Cells joined_where(std::string_view line,
                            const std::function<bool(std::string_view, std::size_t)>& joins) {
    Cells cells;
    std::size_t last_end = 0;
    for_each_word(line, [&](std::string_view word, std::size_t begin, std::size_t end) {
      if (!cells.empty() && joins(word, begin - last_end)) {
        cells.back().append(" ").append(word);
      } else {
        cells.emplace_back(word);
      }
      last_end = end;
    });
    return cells;
  }
  static Cells by_gaps(std::string_view line) {
    return joined_where(line, [](std::string_view /*word*/, std::size_t gap) { return gap == 1; });
  }
  /// "size (GB)" is one cell.
  static Cells by_words(std::string_view line) {
    return joined_where(line, [](std::string_view word, std::size_t gap) {
      return gap == 1 && word.starts_with('(');
    });
  }

  /// What the lines have at each position.
  [[nodiscard]] std::vector<char> ink() const {
    std::vector<char> found;
    const std::string_view headings = header_.content();
    Lines lines = header_;
    do {
      const bool is_heading = lines.content() == headings;
      for_each_word(lines.line(), [&](std::string_view word, std::size_t begin, std::size_t end) {
        found.resize(std::max(found.size(), end));
        const Ink mark = is_heading ? of_heading : of_data;
        for (char& place : std::span(found).subspan(begin, end - begin)) place |= mark;
        if (is_heading && word.starts_with('(')) found[begin] |= of_bracket;
      });
    } while (next_row(lines));
    return found;
  }

  /// Where each column ends. A gutter of one space parts two columns only if both look whole.
  [[nodiscard]] std::vector<std::size_t> column_ends() const {
    const std::vector<char> found = ink();
    std::vector<Span> columns;
    for (std::size_t place = 0; place < found.size(); ++place) {
      if (found[place] == none) continue;
      Span span{place, place};
      for (; place < found.size() && found[place] != none; span.end = ++place) {
        span.has_heading = span.has_heading || (found[place] & of_heading) != 0;
        span.has_data = span.has_data || (found[place] & of_data) != 0;
      }
      if (columns.empty() || !continues(columns.back(), span, found[span.begin])) {
        columns.push_back(span);
        continue;
      }
      Span& last = columns.back();
      last = {last.begin, span.end, last.has_heading || span.has_heading,
              last.has_data || span.has_data};
    }
    std::vector<std::size_t> ends(columns.size());
    std::transform(columns.begin(), columns.end(), ends.begin(),
                   [](const Span& column) { return column.end; });
    return ends;
  }
  static bool continues(const Span& left, const Span& right, char first_ink) {
    const bool whole = left.has_heading && left.has_data && right.has_heading && right.has_data;
    return right.begin == left.end + 1 && (!whole || (first_ink & of_bracket) != 0);
  }

  /// The last row's strings are filled again, which spares allocating them.
  static void by_gutters(std::string_view line, const std::vector<std::size_t>& ends,
                         Cells& cells) {
    for (std::string& cell : cells) cell.clear();
    std::size_t column = 0;
    std::string_view first;
    for_each_word(line, [&](std::string_view word, std::size_t begin, std::size_t /*end*/) {
      if (first.empty() || begin >= ends[column]) first = word;
      while (begin >= ends[column]) ++column;
      if (column >= cells.size()) cells.resize(column + 1);
      cells[column].append(spanned(first, word).substr(cells[column].size()));
    });
    cells.resize(column + 1);
  }

  std::optional<CellGrid> read() {
    const std::vector<std::size_t> ends = column_ends();
    const Splitter gutters = [&](std::string_view line, Cells& cells) {
      by_gutters(line, ends, cells);
    };
    const Splitter gaps = [](std::string_view line, Cells& cells) { cells = by_gaps(line); };
    const Splitter words = [](std::string_view line, Cells& cells) { cells = by_words(line); };
    Cells headings;
    gutters(header_.line(), headings);
    const bool lined_up = headings.size() == ends.size() &&
                          std::count(headings.begin(), headings.end(), "") == 0 &&
                          std::none_of(headings.begin(), headings.end(), has_gap);
    // Single spaces all over mean that nothing was lined up, and any gutter is chance.
    std::optional<CellGrid> grid = is_padded() ? std::nullopt : split(words, true);
    if (!grid && lined_up) grid = split(gutters, false);
    if (!grid) grid = split(gaps, true);
    return grid ? grid : split(words, true);
  }

  [[nodiscard]] bool is_padded() const {
    Lines lines = header_;
    while (by_gaps(lines.line()).size() == 1) {
      if (!next_row(lines)) return false;
    }
    return true;
  }

  static bool has_gap(const std::string& cell) {
    const auto may_be_space = [](char byte) { return byte == ' ' || byte == '\xa0'; };
    return std::ranges::any_of(cell, may_be_space) && by_gaps(cell).size() > 1;
  }

  /// With `full`, each row must have a cell for each heading. Otherwise a wide gap within a cell
  /// shows that its row is out of line.
  std::optional<CellGrid> split(const Splitter& splitter, bool full) {
    CellGrid grid;
    splitter(header_.line(), grid.header);
    grid.header_line = header_.number();
    grid.is_aligned = true;
    if (!is_header_(grid.header)) return std::nullopt;
    grid.reserve(header_.rest().size());
    Cells cells;
    for (Lines lines = header_; next_row(lines);) {
      splitter(lines.line(), cells);
      if (full ? cells.size() != grid.header.size()
               : std::any_of(cells.begin(), cells.end(), has_gap)) {
        misfit_ = std::max(misfit_, lines.number());
        return std::nullopt;
      }
      grid.add_row(lines.number(), cells);
    }
    return grid;
  }

  Lines header_;
  const HeaderTest& is_header_;
  std::size_t misfit_ = 0;
};

}  // namespace resched::detail
