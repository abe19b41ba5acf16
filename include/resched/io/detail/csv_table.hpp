// Finds the delimiter and the header of a table of jobs, and which column holds what.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/io/detail/csv_records.hpp"
#include "resched/io/detail/quantity.hpp"

namespace resched::detail {

enum class Column { id, length, machine, cost, extension, pinned, remaining, release, from };

class CsvTable {
 public:
  /// The header is the first record with a column for the id and one for `needed`.
  CsvTable(std::string_view text, Column needed) : records_(text, ',') {
    constexpr int title_rows = 100;
    std::optional<CsvRecords> earliest;
    for (const char delimiter : {',', ';', '\t', '|'}) {
      CsvRecords records(text, delimiter);
      for (int row = 0; row < title_rows && records.next(); ++row) {
        const auto has = [&](Column column) {
          return std::any_of(records.cells().begin(), records.cells().end(),
                             [&](const std::string& cell) { return rank(cell, column) > 0; });
        };
        if (!has(Column::id) || !has(needed)) continue;
        if (!earliest || records.line() < earliest->line()) earliest = records;
        break;
      }
    }
    if (!earliest) {
      if (!records_.next()) throw InvalidInput("the file is empty");
      fail_at(records_.line(), "found no header with the columns 'id' and " +
                                   cited(names.at(static_cast<std::size_t>(needed))) +
                                   "; the first row starts with " +
                                   cited(records_.cells().front()));
    }
    records_ = *earliest;
    header_ = records_.cells();
    for (std::size_t column = 0; column < names.size(); ++column)
      places_.at(column) = locate(static_cast<Column>(column));
  }

  /// Moves to the next row of data.
  bool next() {
    while (records_.next()) {
      if (records_.is_comment() || records_.cells() == header_) continue;
      if (!records_.flaw().empty()) fail_at(line(), records_.flaw());
      if (records_.cells().size() > header_.size()) {
        fail_at(line(), std::to_string(records_.cells().size()) + " cells under a header of " +
                            std::to_string(header_.size()) +
                            "; put quotes around a name or number that holds the delimiter");
      }
      return true;
    }
    return false;
  }

  [[nodiscard]] std::size_t line() const { return records_.line(); }
  [[nodiscard]] char delimiter() const { return records_.delimiter(); }
  /// Empty if the table or the row lacks it.
  [[nodiscard]] const std::string& operator[](Column column) const {
    static const std::string blank;
    const std::size_t place = places_.at(static_cast<std::size_t>(column));
    return place < records_.cells().size() ? records_.cells()[place] : blank;
  }

  /// The headings of the columns that are not read. One that looks like a slip is an error.
  [[nodiscard]] std::vector<std::string> unused() const {
    std::vector<std::string> headings;
    for (std::size_t place = 0; place < header_.size(); ++place) {
      if (std::find(places_.begin(), places_.end(), place) != places_.end()) continue;
      const std::string word = normalised(header_[place]);
      const auto [near, edits] = nearest(word, names);
      const bool missing =
          places_.at(static_cast<std::size_t>(std::find(names.begin(), names.end(), near) -
                                              names.begin())) == absent;
      if (missing && edits <= (near.size() > 4 ? 2 : 1) && near != "from")
        fail_at(line(), unknown_word("column", header_[place], names));
      if (word == "allowed" || word == "speed")
        fail_at(line(), "column " + cited(header_[place]) + " needs a JSON problem file");
      headings.push_back(header_[place]);
    }
    return headings;
  }

 private:
  static constexpr std::size_t absent = std::string::npos;
  static constexpr std::array<std::string_view, 9> names = {
      "id", "length", "machine", "cost", "extension", "pinned", "remaining", "release", "from"};
  static constexpr std::array<std::string_view, 9> synonyms = {
      " name job jobid jobname task taskid taskname test testid testname shard shardid shardname "
      "file path ",
      " size duration time seconds runtime bytes weight load processingtime ",
      " node nodeid nodename host hostname server runner worker machineid machinename ",
      " price movecost migrationcost ",
      "",
      " pin ",
      "",
      " releasetime ",
      ""};

  /// Lower case, without spaces, punctuation or a unit in brackets.
  static std::string normalised(std::string_view heading) {
    std::string word = lowered_case(trimmed(heading.substr(0, heading.find_first_of("(["))));
    std::erase_if(word, [](char symbol) {
      return std::string_view(" _-#:*\r\n").find(symbol) != std::string_view::npos;
    });
    return word;
  }

  /// 2 for the column's own name, 1 for a synonym, 0 otherwise.
  static int rank(std::string_view heading, Column column) {
    const auto number = static_cast<std::size_t>(column);
    const std::string word = normalised(heading);
    if (word == names.at(number)) return 2;
    if (synonyms.at(number).find(" " + word + " ") != std::string_view::npos) return 1;
    const std::size_t gap = heading.find_last_of("_ ");  // As in size_gb.
    const bool has_unit = column == Column::length && gap != std::string_view::npos &&
                          gap + 7 > heading.size() && gap + 1 < heading.size() &&
                          unit_named(lowered_case(heading.substr(gap + 1)));
    const std::string stem = has_unit ? normalised(heading.substr(0, gap)) : "";
    return has_unit && (stem == names.at(number) ||
                        synonyms.at(number).find(" " + stem + " ") != std::string_view::npos)
               ? 1
               : 0;
  }

  [[nodiscard]] std::size_t locate(Column column) const {
    for (const int wanted : {2, 1}) {
      std::size_t found = absent;
      for (std::size_t place = 0; place < header_.size(); ++place) {
        if (rank(header_[place], column) != wanted) continue;
        if (found != absent)
          fail_at(line(), "both " + cited(header_[found]) + " and " + cited(header_[place]) +
                              " could be the column " +
                              cited(names.at(static_cast<std::size_t>(column))) +
                              "; give that name to just one");
        found = place;
      }
      if (found != absent) return found;
    }
    return absent;
  }

  CsvRecords records_;
  std::vector<std::string> header_;
  std::array<std::size_t, 9> places_{};
};

}  // namespace resched::detail
