// Finds the delimiter and the header of a table of jobs, and which column holds what.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/io/detail/csv_headings.hpp"
#include "resched/io/detail/csv_records.hpp"

namespace resched::detail {

class CsvTable {
 public:
  /// The header is the first record with a column for the id and one for `needed`.
  CsvTable(std::string_view text, Column needed) : records_(text, ',') {
    std::optional<CsvRecords> earliest = find_header(text, needed, true);
    if (!earliest) earliest = find_header(text, needed, false);
    if (!earliest) {
      if (!records_.next()) throw InvalidInput("the file is empty");
      fail_at(records_.line(), "found no header with the columns 'id' and " +
                                   cited(name_of(needed)) + "; the first row starts with " +
                                   cited(records_.cells().front()));
    }
    records_ = *earliest;
    records_.skip_comments();
    header_ = records_.cells();

    for (std::size_t column = 0; column < column_names.size(); ++column)
      places_.at(column) = locate(static_cast<Column>(column));
  }

  /// Moves to the next row of data.
  bool next() {
    while (records_.next()) {
      if (is_comment() || records_.cells() == header_) continue;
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
  [[nodiscard]] bool is_marked() const { return records_.is_marked(); }
  [[nodiscard]] bool has(Column column) const { return place_of(column) != absent; }

  /// Whether resched wrote it. Every name in it is then meant as it stands.
  [[nodiscard]] bool is_own_output() const {
    return header_.size() > 3 && header_[0] == "id" && header_[1] == "length" &&
           header_[2] == "machine" && header_[3] == "from";
  }

  [[nodiscard]] const std::string& heading(std::size_t place) const { return header_[place]; }
  [[nodiscard]] Unit unit(Column column) const {
    return has(column) ? unit_of_heading(header_[place_of(column)]) : Unit();
  }
  /// Empty if the table or the row lacks it.
  [[nodiscard]] const std::string& operator[](Column column) const {
    return cell(place_of(column));
  }

  [[nodiscard]] const std::string& cell(std::size_t place) const {
    static const std::string blank;
    return place < records_.cells().size() ? records_.cells()[place] : blank;
  }

  /// The places of the columns that are not read. One that looks like a slip is an error.
  [[nodiscard]] std::vector<std::size_t> unused() const {
    std::vector<std::size_t> found;
    for (std::size_t place = 0; place < header_.size(); ++place) {
      if (std::find(places_.begin(), places_.end(), place) != places_.end()) continue;
      const std::string word = normalised(header_[place]);
      const auto [near, edits] = nearest(word, column_names);
      const bool missing =
          places_.at(static_cast<std::size_t>(
              std::find(column_names.begin(), column_names.end(), near) - column_names.begin())) ==
          absent;
      if (missing && edits <= (near.size() > 4 ? 2 : 1) && near != "from")
        fail_at(line(), unknown_word("column", header_[place], column_names));
      if (word == "allowed" || word == "speed")
        fail_at(line(), "column " + cited(header_[place]) + " needs a JSON problem file");
      found.push_back(place);
    }
    return found;
  }

 private:
  static constexpr std::size_t absent = std::string::npos;

  static std::optional<CsvRecords> find_header(std::string_view text, Column needed,
                                               bool skip_comments) {
    constexpr int title_rows = 100;
    std::optional<CsvRecords> earliest;
    for (const char delimiter : {',', ';', '\t', '|'}) {
      CsvRecords records(text, delimiter);
      if (skip_comments) records.skip_comments();
      for (int row = 0; row < title_rows && records.next(); ++row) {
        const auto has = [&](Column column) {
          return std::any_of(
              records.cells().begin(), records.cells().end(),
              [&](const std::string& cell) { return match_of(cell, column) != Match::none; });
        };
        if (!has(Column::id) || !has(needed)) continue;
        if (!earliest || records.line() < earliest->line()) earliest = records;
        break;
      }
    }
    return earliest;
  }

  [[nodiscard]] std::size_t place_of(Column column) const {
    return places_.at(static_cast<std::size_t>(column));
  }

  /// A # with no space after it may also start a name, as in "#17,90,P1". Such a row has a length.
  [[nodiscard]] bool is_comment() const {
    if (!records_.is_marked()) return false;
    if (records_.cells().size() == 1) return true;
    const std::string& length = (*this)[Column::length];
    const bool has_length = length.empty() || length.find_first_of("0123456789.+") == 0;
    return !has_length || (records_.cells().size() > header_.size() &&
                           records_.cells().front().find(' ') != std::string::npos);
  }

  [[nodiscard]] std::size_t locate(Column column) const {
    for (const Match wanted : {Match::exact, Match::synonym, Match::late_synonym}) {
      std::size_t found = absent;
      for (std::size_t place = 0; place < header_.size(); ++place) {
        if (match_of(header_[place], column) != wanted) continue;
        if (found != absent)
          fail_at(line(), "both " + cited(header_[found]) + " and " + cited(header_[place]) +
                              " could be the column " + cited(name_of(column)) +
                              "; give that name to just one");
        found = place;
      }
      if (found != absent) return found;
    }
    return absent;
  }

  CsvRecords records_;
  std::vector<std::string> header_;
  std::array<std::size_t, column_names.size()> places_{};
};

}  // namespace resched::detail
