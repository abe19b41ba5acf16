// Tables with bars between the cells and a rule under the header, as psql, MySQL and Markdown
// draw them. Quotes mean nothing in these.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/detail/lines.hpp"
#include "resched/io/detail/rows.hpp"

namespace resched::detail {

class RuledTable {
 public:
  static std::optional<CellGrid> find(std::string_view text, const HeaderTest& is_header) {
    Lines lines(text);
    for (int row = 0; row < title_rows && lines.next(); ++row) {
      if (!heads_table(lines)) continue;
      const RuledTable table(lines);
      if (is_header(table.cells_of(lines.content()))) return table.read(lines);
    }
    return std::nullopt;
  }

 private:
  explicit RuledTable(Lines lines) : framed_(bar_length(lines.content()) > 0) {
    lines.next();
    markdown_ = lines.line().find('|') != std::string_view::npos;
  }

  static std::size_t bar_length(std::string_view text) {
    for (const std::string_view bar : {"|", "│", "║"}) {
      if (text.starts_with(bar)) return bar.size();
    }
    return 0;
  }
  static bool has_bar(std::string_view line) {
    while (!line.empty() && bar_length(line) == 0) line.remove_prefix(1);
    return !line.empty();
  }
  static bool heads_table(Lines lines) {
    return has_bar(lines.line()) && !is_rule(lines.line()) && lines.next() && is_rule(lines.line());
  }

  /// Without Markdown's marks for code and for bold.
  [[nodiscard]] std::string plain(std::string_view cell) const {
    cell = trimmed(cell);
    for (const std::string_view mark : {"**", "`"}) {
      if (markdown_ && cell.size() > 2 * mark.size() && cell.starts_with(mark) &&
          cell.ends_with(mark))
        cell = cell.substr(mark.size(), cell.size() - 2 * mark.size());
    }
    return std::string(cell);
  }

  [[nodiscard]] Cells cells_of(std::string_view line) const {
    // Markdown's outer bars are optional in each row. psql starts a row with a bar only to frame
    // it.
    if (framed_ || markdown_) line.remove_prefix(bar_length(line));
    Cells cells;
    std::string cell;
    while (!line.empty()) {
      const std::size_t bar = bar_length(line);
      if (bar > 0) {
        cells.push_back(plain(std::exchange(cell, {})));
      } else {
        if (line.starts_with("\\|")) line.remove_prefix(1);
        cell += line.front();
      }
      line.remove_prefix(std::max<std::size_t>(bar, 1));
    }
    cells.push_back(plain(cell));
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
  }

  /// `lines` stands at the header.
  [[nodiscard]] CellGrid read(Lines lines) const {
    CellGrid grid;
    grid.header = cells_of(lines.content());
    grid.header_line = lines.number();
    bool in_prose = false;
    for (std::size_t last = lines.number(); lines.next(); last = lines.number()) {
      const std::string_view line = lines.content();
      if (is_rule(line)) continue;
      const bool after_gap = in_prose || lines.number() > last + 1;
      in_prose = !has_bar(line) && (after_gap || is_fence(line) || is_row_count(line));
      if (in_prose) continue;
      const Cells cells = cells_of(line);
      if (after_gap && markdown_ && heads_table(lines) && cells != grid.header)
        fail_at(lines.number(), "a second table starts here; keep one table in a file");
      grid.add_row(lines.number(), cells);
    }
    return grid;
  }

  bool framed_;
  bool markdown_ = false;
};

}  // namespace resched::detail
