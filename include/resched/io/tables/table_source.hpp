// A file that holds a table in any layout. It is the one place that tells the layouts apart.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/tables/aligned_table.hpp"
#include "resched/io/tables/json_records.hpp"
#include "resched/io/tables/ruled_table.hpp"

namespace resched::detail {

/// Stands at the first record that `is_header`, under the delimiter that finds one soonest.
inline std::optional<CsvRecords> find_delimited(std::string_view text,
                                                const HeaderTest& is_header) {
  std::optional<CsvRecords> earliest;
  for (const bool skip_comments : {true, false}) {
    for (const char delimiter : {',', ';', '\t', '|'}) {
      CsvRecords records(text, delimiter);
      if (skip_comments) records.skip_comments();
      for (int row = 0; row < title_rows && records.next(); ++row) {
        if (!is_header(records.cells())) continue;
        if (!earliest || records.line() < earliest->line()) earliest = records;
        break;
      }
    }
    if (earliest) break;
  }
  if (earliest) earliest->skip_comments();
  return earliest;
}

/// JSON has no comments or fences, and behind one it would be taken for a table without a header.
inline void refuse_wrapped_json(std::string_view text) {
  std::size_t first = 0;
  bool in_block = false;
  for (Lines lines(text); lines.next();) {
    std::string_view line = lines.content();
    if (in_block || line.starts_with("/*")) {
      const std::size_t close = line.find("*/");
      in_block = close == std::string_view::npos;
      line = in_block ? std::string_view() : trimmed(line.substr(close + 2));
    }
    if (!line.empty() && !line.starts_with("//") && !line.starts_with('#') && !is_fence(line)) {
      if (first > 0 || line != lines.content()) {
        if (opens_json(text.substr(line.data() - text.data())))
          fail_at(first > 0 ? first : lines.number(),
                  "this looks like JSON, which allows no comment or ``` fence; delete them");
      }
      return;
    }
    if (first == 0) first = lines.number();
  }
}

class TableSource {
 public:
  /// With `records`, the input is JSON.
  TableSource(Decoder& input, bool records, int threads = 1) {
    if (records) {
      CellGrid grid = JsonRecords::read(input, threads);
      lines_ = grid.size();
      records_.emplace(std::move(grid));
    } else {
      refuse_wrapped_json(input.head());
      text_ = input.rest();
      lines_ = input.line();
    }
  }
  TableSource(const TableSource&) = delete;
  TableSource& operator=(const TableSource&) = delete;

  /// Empty for JSON.
  [[nodiscard]] const std::string& text() const { return text_; }
  /// A guess from above, which blank lines do not inflate.
  [[nodiscard]] std::size_t expected_rows() const {
    constexpr std::size_t shortest_row = 8;
    return records_ ? lines_ : std::min(lines_, text_.size() / shortest_row);
  }
  [[nodiscard]] bool is_empty() const {
    return records_ ? records_->header().empty() : trimmed(text_).empty();
  }

  /// The rows under the first header that passes the test. They last as long as this source.
  [[nodiscard]] std::optional<Rows> find(const HeaderTest& is_header) const {
    std::size_t misfit = 0;
    return find(is_header, misfit);
  }

  /// For when find() has failed: fails if that is because a listing's rows are out of line.
  void refuse_misfit(const HeaderTest& is_header) const {
    std::size_t misfit = 0;
    if (!find(is_header, misfit) && misfit > 0)
      fail_at(misfit,
              "this row does not line up with the headings, and has another number of cells; line "
              "it up, or put commas between the cells");
  }

 private:
  std::optional<Rows> find(const HeaderTest& is_header, std::size_t& misfit) const {
    if (records_) return is_header(records_->header()) ? records_ : std::nullopt;
    const std::optional<CsvRecords> delimited = find_delimited(text_, is_header);
    if (delimited && delimited->delimiter() != '|') return Rows(*delimited);
    const bool has_colours = text_.find('\x1b') != std::string::npos;
    const std::string stripped = has_colours ? without_colours(text_) : "";
    const std::string_view plain = has_colours ? stripped : text_;
    std::optional<CellGrid> grid = RuledTable::find(plain, is_header);
    if (delimited && (!grid || delimited->line() < grid->header_line)) return Rows(*delimited);
    if (!grid) grid = AlignedTable::find(plain, is_header, misfit);
    return grid ? std::optional(Rows(std::move(*grid))) : std::nullopt;
  }

  std::string text_;
  std::size_t lines_ = 0;
  std::optional<Rows> records_;
};

}  // namespace resched::detail
