// The cells of a machine file, before any of them is understood.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/tables/missing_header.hpp"

namespace resched::detail {

struct MachineTable {
  struct Row {
    std::size_t line;
    Cells cells;  ///< One for each heading.
  };

  Cells header{};
  std::size_t header_line = 0;
  std::vector<Row> rows{};
  std::size_t id = 0;                ///< The column of the machines' names.
  std::vector<std::size_t> lists{};  ///< The columns that hold a JSON array, and so no value.
  char delimiter = ',';

  /// Whether its rows are all the machines that can take jobs, as a cluster knows them.
  bool is_census = false;
  /// Whether it may also have rows for machines that take none, and so yields to a census.
  bool is_doubtful = false;
  bool labels_only = false;  ///< No heading means a speed or a capacity.
  std::string pool_label{};  ///< Of a label whose values a cluster keeps its jobs within.
  Cells unused{};            ///< The headings of the listing that it was made from and leaves out.
  /// By row, for a cluster's disks: the room beyond which jobs are sent away. The capacity is then
  /// only the room beyond which none may arrive.
  std::vector<std::optional<Number>> last_room{};
  Cells
      remote{};   ///< OpenSearch's warm nodes, which hold only the shards that are stored remotely.
  Cells unfit{};  ///< Machines that it has no row for, since they can take no job.

  /// "id" comes before "name", and that before "host", which may also be a label.
  static std::optional<std::size_t> id_place(const Cells& header) {
    for (const std::string_view names : {" id ", " machine name ", ""}) {
      const auto found = std::find_if(header.begin(), header.end(), [&](const std::string& cell) {
        return names.empty() ? match_of(cell, Column::machine) != Match::none
                             : is_among(normalised(cell), names);
      });
      if (found != header.end()) return found - header.begin();
    }
    const auto line = std::ranges::find_if(
        header, [](const std::string& cell) { return is_order_heading(cell, Column::machine); });
    return line != header.end() ? std::optional<std::size_t>(line - header.begin()) : std::nullopt;
  }

  static MachineTable read(const std::string& bytes) {
    std::istringstream in(bytes);
    Decoder input(in);
    const TableSource source(input, opens_json(input.head()));
    const HeaderTest has_id = [](const Cells& cells) { return id_place(cells).has_value(); };
    std::optional<Rows> records = source.find(has_id);
    if (!records) source.refuse_misfit(has_id);
    if (!records) refuse_header(likely_header(source), "'id'");
    MachineTable table{.header = records->header(),
                       .header_line = records->line(),
                       .id = id_place(records->header()).value(),
                       .delimiter = records->delimiter()};
    if (table.header.size() > column_limit)
      fail_at(table.header_line, "more than the limit of 512 columns");
    for (std::size_t place = 0; place < table.header.size(); ++place) {
      if (records->holds_lists(place)) table.lists.push_back(place);
    }
    while (records->next()) {
      if (records->cells().size() == 1 && records->is_marked()) continue;
      records->check();
      table.rows.push_back({records->line(), records->cells()});
      table.rows.back().cells.resize(table.header.size());
    }
    return table;
  }

  /// The headings that are none of these words, each between spaces.
  [[nodiscard]] Cells headings_beside(std::string_view known) const {
    Cells others = header;
    std::erase_if(others, [&](const std::string& heading) { return is_among(heading, known); });
    return others;
  }

  /// The first column whose heading is one of these words, each between spaces.
  [[nodiscard]] std::optional<std::size_t> column(std::string_view headings) const {
    const auto found = std::find_if(header.begin(), header.end(), [&](const std::string& heading) {
      return is_among(heading, headings);
    });
    return found == header.end() ? std::nullopt
                                 : std::optional<std::size_t>(found - header.begin());
  }
};

}  // namespace resched::detail
