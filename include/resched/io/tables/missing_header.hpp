// Says what a table lacks, and what to type, when no row has the headings that are needed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "resched/io/tables/column_map.hpp"
#include "resched/io/tables/table_source.hpp"

namespace resched::detail {

/// The row that is most likely meant as the header.
inline Rows likely_header(const TableSource& source) {
  const ColumnMap usual;
  const auto has_known = [&](const Cells& cells) {
    return cells.size() > 1 &&
           (usual.finds(cells, Column::id) || usual.finds(cells, Column::length) ||
            usual.finds(cells, Column::machine));
  };
  for (const HeaderTest& test :
       {HeaderTest(has_known), HeaderTest([](const Cells& cells) { return cells.size() > 1; }),
        HeaderTest([](const Cells& cells) { return !cells.empty(); })}) {
    if (std::optional<Rows> rows = source.find(test)) return *rows;
  }
  throw InvalidInput("the file is empty");
}

/// A heading that may hold the field, by its name or else by the first row.
inline std::string likely_heading(Rows rows, Column column) {
  std::string found;
  const std::size_t filled = rows.next() ? rows.cells().size() : 0;
  for (std::size_t place = 0; place < std::min(filled, rows.header().size()); ++place) {
    const std::string& heading = rows.header()[place];
    const bool is_taken = match_of(heading, Column::id) != Match::none ||
                          match_of(heading, Column::machine) != Match::none ||
                          (column == Column::length && names_other_time(heading));
    if (is_taken || is_quantity(rows.cells()[place]) != (column == Column::length)) continue;
    if (column == Column::length && hints_at_length(heading)) return heading;
    if (found.empty()) found = heading;
  }
  return found.empty() ? "HEADING" : found;
}

/// In quotes, if a shell would need them.
inline std::string shell_word(const std::string& text) {
  if (text.find_first_of(" \t\n()[]{}<>&;|*?$#'\"`\\!~") == std::string::npos) return text;
  std::string quoted = "'";
  for (const char symbol : text) quoted += symbol == '\'' ? "'\\''" : std::string(1, symbol);
  return quoted + "'";
}

[[noreturn]] inline void refuse_header(const Rows& rows, const std::string& missing,
                                       const std::string& advice = "") {
  const Cells& header = rows.header();
  const std::string lack = "found no header with a column for " + missing;
  if (std::any_of(header.begin(), header.end(), is_quantity))
    fail_at(rows.line(), lack + ", and this row looks like data: " + listed(header) +
                             "; put a row of headings above it");
  fail_at(rows.line(), lack + "; the headings are " + listed(header) + advice);
}

/// For a table of jobs, whose columns --columns can name.
[[noreturn]] inline void refuse_job_header(const Rows& rows, const ColumnMap& map) {
  at_line(rows.line(), [&] { map.check(rows.header()); });
  std::string missing;
  std::string pairs;
  for (const Column column : {Column::id, Column::length}) {
    if (map.finds(rows.header(), column)) continue;
    missing.append(missing.empty() ? "" : " and ").append(cited(name_of(column)));
    const std::string pair = std::string(name_of(column)) + "=" + likely_heading(rows, column);
    pairs.append(pairs.empty() ? "" : ",")
        .append(pair.find(',') == std::string::npos ? pair : csv_cell(pair));
  }
  refuse_header(rows, missing, "; say which to use, as in --columns " + shell_word(pairs));
}

}  // namespace resched::detail
