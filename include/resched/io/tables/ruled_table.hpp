// Tables with bars between the cells and a rule under the header, as psql, MySQL and Markdown
// draw them, or with the headings in the top of the frame, as ClickHouse does. Quotes mean nothing
// in these.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/tables/rows.hpp"
#include "resched/io/text/lines.hpp"

namespace resched::detail {

class RuledTable {
 public:
  static std::optional<CellGrid> find(std::string_view text, const HeaderTest& is_header) {
    Lines lines(text);
    bool follows_rule = false;
    for (int row = 0; row < title_rows && lines.next(); ++row) {
      const bool is_framed = std::exchange(follows_rule, is_rule(lines.line()));
      if (Cells header = headings_in_frame(lines.content()); !header.empty() && is_header(header))
        return RuledTable().read(lines, std::move(header));
      // Within a frame, the rule under the header may be left out.
      const bool opens_frame = is_framed && !follows_rule && bar_length(lines.content()) > 0;
      if (!heads_table(lines) && !opens_frame) continue;
      const RuledTable table(lines);
      if (Cells header = table.cells_of(lines.content()); is_header(header))
        return table.read(lines, std::move(header));
    }
    return std::nullopt;
  }

 private:
  RuledTable() : framed_(true), may_number_rows_(true) {}
  explicit RuledTable(Lines lines) : framed_(bar_length(lines.content()) > 0) {
    lines.next();
    markdown_ = is_rule(lines.line()) && lines.line().find('|') != std::string_view::npos;
  }

  static std::size_t bar_length(std::string_view text) {
    return sign_length(text, {"|", "│", "┃", "║", "┆", "┇", "┊", "┋", "╎", "╏"});
  }

  /// From "┌─name─┬─bytes─┐" or "+-name-+-bytes-+". Empty for any other line.
  static Cells headings_in_frame(std::string_view line) {
    const auto corner_length = [](std::string_view text) {
      return dash_length(text) > 0 || bar_length(text) > 0 ? 0 : frame_length(text);
    };
    Cells headings;
    if (corner_length(line) == 0 || dash_length(line.substr(corner_length(line))) == 0 ||
        is_rule(line))
      return headings;
    line.remove_prefix(corner_length(line));
    std::string heading;
    std::string dashes;  // They belong to the heading only if more of it follows.
    while (!line.empty()) {
      const std::size_t length = std::max<std::size_t>(frame_length(line), 1);
      if (corner_length(line) > 0) {
        headings.emplace_back(trimmed(std::exchange(heading, {})));
      } else if (dash_length(line) > 0) {
        dashes += line.substr(0, length);
      } else {
        heading += (heading.empty() ? "" : dashes) + line.front();
        dashes.clear();
      }
      line.remove_prefix(length);
    }
    return headings;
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
    const std::string_view number = line.substr(0, line.find('.'));
    if (may_number_rows_ && is_digits(number) && number != line)
      line = trimmed(line.substr(number.size() + 1));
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
  [[nodiscard]] CellGrid read(Lines lines, Cells header) const {
    CellGrid grid;
    grid.header = std::move(header);
    grid.header_line = lines.number();
    bool in_prose = false;
    for (std::size_t last = lines.number(); lines.next(); last = lines.number()) {
      const std::string_view line = lines.content();
      if (is_rule(line) || headings_in_frame(line) == grid.header) continue;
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
  bool may_number_rows_ = false;  ///< As in "1. │ a │".
};

}  // namespace resched::detail
