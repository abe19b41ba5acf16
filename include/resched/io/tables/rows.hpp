// The rows of a table, whatever its layout. Delimited text is split as it is read; the other
// layouts are split into a CellGrid first.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/csv_records.hpp"

namespace resched::detail {

using Cells = std::vector<std::string>;
using HeaderTest = std::function<bool(const Cells&)>;

/// So many rows may stand above the header.
inline constexpr int title_rows = 100;

/// Rows of cells, in little more memory than their text.
class CellGrid {
 public:
  void reserve(std::size_t bytes) { reserve_large(text_, bytes); }
  void add_row(std::size_t line, const Cells& cells) {
    for (const std::string& cell : cells) {
      if (cell.find('\0') != std::string::npos) fail_at(line, "a value holds a NUL character");
      text_.append(cell.c_str(), cell.size() + 1);
    }
    rows_.push_back({line, text_.size()});
  }
  /// The other's columns must be in the same places.
  void add_rows(const CellGrid& other) {
    for (const Row& row : other.rows_) rows_.push_back({row.line, text_.size() + row.end});
    text_ += other.text_;
  }

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] std::size_t line(std::size_t row) const { return rows_[row].line; }

  /// Leaves out the empty cells at the end.
  void copy_row(std::size_t row, Cells& cells) const {
    std::size_t count = 0;
    for (std::size_t place = row == 0 ? 0 : rows_[row - 1].end; place < rows_[row].end; ++count) {
      if (count == cells.size()) cells.emplace_back();
      place += cells[count].assign(text_.c_str() + place).size() + 1;
    }
    cells.resize(count);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
  }

  Cells header;
  std::size_t header_line = 0;
  bool is_aligned = false;         ///< Its columns were lined up with spaces.
  std::vector<std::size_t> lists;  ///< The columns that hold a JSON array, and so no value.

 private:
  struct Row {
    std::size_t line;
    std::size_t end;
  };

  std::string text_;
  std::vector<Row> rows_;
};

/// The bytes of the one of these signs that starts the text; 0 if none does.
inline std::size_t sign_length(std::string_view text,
                               std::initializer_list<std::string_view> signs) {
  for (const std::string_view sign : signs) {
    if (text.starts_with(sign)) return sign.size();
  }
  return 0;
}

/// The same for any sign that draws a part of a frame.
inline std::size_t frame_length(std::string_view text) {
  constexpr std::size_t box_bytes = 3;
  const bool is_box = text.starts_with("\xe2\x94") || text.starts_with("\xe2\x95");
  return is_box ? std::min(text.size(), box_bytes) : sign_length(text, {"-", "=", "+", "|"});
}

inline std::size_t dash_length(std::string_view text) {
  return sign_length(text, {"-", "=", "─", "━", "═", "┄", "┅", "┈", "┉", "╌", "╍"});
}

/// Whether the text is a drawn line, or a part of one: "----+--", "|:--|" or "├──┤".
inline bool is_rule(std::string_view text) {
  if (text.empty() || is_letter(text.front())) return false;
  bool has_dash = false;
  while (!text.empty()) {
    const std::size_t length = std::max(frame_length(text), sign_length(text, {":", " ", "\t"}));
    if (length == 0) return false;
    has_dash = has_dash || dash_length(text) > 0;
    text.remove_prefix(length);
  }
  return has_dash;
}

inline bool is_fence(std::string_view line) {
  return line.starts_with("```") || line.starts_with("~~~");
}

/// "(4 rows)" in any language, or "4 rows in set (0.01 sec)".
inline bool is_row_count(std::string_view line) {
  const bool bracketed = line.starts_with('(') && line.ends_with(')');
  if (bracketed) line.remove_prefix(1);
  if (line.empty() || is_letter(line.front())) return false;
  const std::string_view count = line.substr(0, line.find(' '));
  const std::string_view rest = line.substr(count.size());
  return is_digits(count) && !rest.empty() &&
         (bracketed || rest.starts_with(" rows in set") || rest.starts_with(" row in set"));
}

/// A place in a table. A copy goes its own way, so the table can be read several times.
class Rows {
 public:
  /// `records` stands at the header, and its text must outlive every copy.
  explicit Rows(CsvRecords records) : records_(std::move(records)), header_(records_.cells()) {}
  explicit Rows(CellGrid grid)
      : records_({}, ','),
        header_(grid.header),
        line_(grid.header_line),
        grid_(std::make_shared<const CellGrid>(std::move(grid))) {}

  [[nodiscard]] const Cells& header() const { return header_; }

  /// Moves to the next row that may hold data. False at the end.
  bool next() {
    while (grid_ ? next_of_grid() : records_.next()) {
      if (!cells().empty() && cells() != header_ && !is_decoration()) return true;
    }
    return false;
  }

  /// Fails unless the row is well formed and no wider than the header.
  void check() const {
    if (!records_.flaw().empty()) fail_at(line(), records_.flaw());
    if (cells().size() <= header_.size()) return;
    fail_at(line(), std::to_string(cells().size()) + " cells under a header of " +
                        std::to_string(header_.size()) +
                        (grid_ ? "; write a bar within a cell as \\|"
                               : "; put quotes around a name or number that holds the delimiter"));
  }

  /// Without the empty ones at the end.
  [[nodiscard]] const Cells& cells() const { return grid_ ? cells_ : records_.cells(); }
  [[nodiscard]] std::size_t line() const { return grid_ ? line_ : records_.line(); }
  /// Whether it starts with a # that may make it a comment.
  [[nodiscard]] bool is_marked() const { return records_.is_marked(); }
  /// A comma for the layouts that have none, since their decimal mark is a point too.
  [[nodiscard]] char delimiter() const { return records_.delimiter(); }
  [[nodiscard]] bool is_aligned() const { return grid_ && grid_->is_aligned; }
  [[nodiscard]] bool holds_lists(std::size_t place) const {
    return grid_ &&
           std::find(grid_->lists.begin(), grid_->lists.end(), place) != grid_->lists.end();
  }

 private:
  bool next_of_grid() {
    if (next_row_ == grid_->size()) return false;
    line_ = grid_->line(next_row_);
    grid_->copy_row(next_row_++, cells_);
    return true;
  }

  /// Database shells draw these around delimited text too.
  [[nodiscard]] bool is_decoration() const {
    const Cells& row = records_.cells();
    if (row.size() == 1 && (is_fence(row.front()) || is_row_count(row.front()))) return true;
    return !row.empty() && std::all_of(row.begin(), row.end(), [](const std::string& cell) {
      return cell.size() > 1 && is_rule(cell);
    });
  }

  CsvRecords records_;
  Cells header_;
  std::size_t line_ = 0;
  std::shared_ptr<const CellGrid> grid_;
  std::size_t next_row_ = 0;
  Cells cells_;
};

}  // namespace resched::detail
