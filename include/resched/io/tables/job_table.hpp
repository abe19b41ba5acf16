// Finds the header of a table of jobs, and which column holds what.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/tables/missing_header.hpp"
#include "resched/io/text/quantity.hpp"

namespace resched::detail {

/// Throws unless the cell says yes or no.
inline bool is_yes(Column column, std::string_view cell) {
  const std::string word = lowered_case(trimmed(cell));
  if (is_among(word, " true yes y 1 x ")) return true;
  if (is_among(word, " false no n 0 ")) return false;
  throw InvalidInput(std::string(name_of(column)) + " must be true or false, not " + cited(word));
}

/// For a field that has no unit, such as a weight.
inline Number plain_number(Column column, std::string_view cell, DecimalMark mark) {
  const Quantity quantity = within([&] { return std::string(name_of(column)); },
                                   [&] { return read_quantity(cell, mark); });
  if (quantity.dimension != Dimension::none)
    throw InvalidInput("the " + std::string(name_of(column)) + " " + cited(cell) +
                       " must be a plain number");
  return quantity.amount;
}

class JobTable {
 public:
  /// A column for one resource, or one label.
  struct Named {
    std::string name;
    std::size_t place;
  };

  /// The header is the first row with a column for the id and one for `needed`. With `or_other`,
  /// a column of machines or demands will do in place of that.
  static HeaderTest header_test(Column needed, const ColumnMap& map, bool or_other = false) {
    const auto is_demand = [](const std::string& cell) {
      return !resource_in(cell, demand_prefix).empty();
    };
    return [=](const Cells& cells) {
      if (!map.finds(cells, Column::id)) return false;
      return map.finds(cells, needed) ||
             (or_other && (map.finds(cells, Column::machine) ||
                           std::any_of(cells.begin(), cells.end(), is_demand) ||
                           (!map.pairs().empty() && cells.size() > 1)));
    };
  }

  /// `rows` stands at the header. `reads_orders` is that of the ReadOptions.
  JobTable(Rows rows, ColumnMap map, bool needs_length, bool reads_orders = false)
      : rows_(std::move(rows)),
        header_(rows_.header()),
        map_(std::move(map)),
        needs_length_(needs_length),
        reads_orders_(reads_orders) {
    at_line(line(), [&] { place_columns(); });
  }

  /// Moves to the next row of data.
  bool next() {
    while (rows_.next()) {
      if (is_comment()) continue;
      rows_.check();
      return true;
    }
    return false;
  }

  [[nodiscard]] std::size_t line() const { return rows_.line(); }
  [[nodiscard]] char delimiter() const { return rows_.delimiter(); }
  [[nodiscard]] bool is_aligned() const { return rows_.is_aligned(); }
  [[nodiscard]] bool is_marked() const { return rows_.is_marked(); }
  [[nodiscard]] std::size_t place_of(Column column) const {
    return places_.at(static_cast<std::size_t>(column));
  }
  [[nodiscard]] bool has(Column column) const { return place_of(column) != absent; }

  /// Whether --columns has said where the field is, or that it is nowhere.
  [[nodiscard]] bool is_mapped(Column column) const { return map_.heading_of(column) != nullptr; }
  [[nodiscard]] const std::vector<Named>& demands() const { return demands_; }
  [[nodiscard]] const std::vector<Named>& labels() const { return labels_; }

  /// Whether resched wrote it. Every name in it is then meant as it stands.
  [[nodiscard]] bool is_own_output() const {
    return header_.size() > 3 && header_[0] == "id" && header_[1].starts_with("length") &&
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

  /// The row's cells, without the empty ones at its end.
  [[nodiscard]] std::size_t width() const { return rows_.cells().size(); }
  [[nodiscard]] const std::string& cell(std::size_t place) const {
    return place < rows_.cells().size() ? rows_.cells()[place] : blank_;
  }

  /// Of all the columns but those of these fields.
  [[nodiscard]] Cells headings_beside(std::initializer_list<Column> columns) const {
    Cells others;
    for (std::size_t place = 0; place < header_.size(); ++place) {
      if (std::ranges::none_of(columns, [&](Column column) { return place_of(column) == place; }))
        others.push_back(header_[place]);
    }
    return others;
  }

  /// The places of the columns that are not read. One that looks like a slip is an error.
  [[nodiscard]] std::vector<std::size_t> unused() const {
    std::vector<std::size_t> found;
    for (std::size_t place = 0; place < header_.size(); ++place) {
      if (is_used(place)) continue;
      const std::string word = normalised(header_[place]);
      const std::span<const std::string_view> plain(column_names.data(),
                                                    static_cast<std::size_t>(Column::group));
      const auto [near, edits] = nearest(word, plain);
      const bool missing =
          places_.at(std::find(plain.begin(), plain.end(), near) - plain.begin()) == absent;
      const bool disowned = value_named(map_.pairs(), near) != nullptr;
      if (missing && !disowned && edits <= (near.size() > 4 ? 2 : 1) && near != "from")
        fail_at(line(), unknown_word("column", header_[place], plain) + " If not, add --columns " +
                            std::string(near) + "=");
      if (word == "allowed" || word == "speed")
        fail_at(line(), "column " + cited(header_[place]) + " needs a JSON problem file");
      found.push_back(place);
    }
    return found;
  }

 private:
  static constexpr std::size_t absent = std::string::npos;

  void place_columns() {
    places_.fill(absent);
    map_.check(header_);
    for (const auto& [field, heading] : map_.pairs()) {
      const std::optional<std::size_t> place = ColumnMap::find(header_, heading);
      if (!place) continue;
      if (const std::string resource = resource_in(field, demand_prefix); !resource.empty()) {
        demands_.push_back({resource, *place});
      } else if (const std::string label = resource_in(field, label_prefix); !label.empty()) {
        labels_.push_back({label, *place});
      } else {
        places_.at(std::find(column_names.begin(), column_names.end(), field) -
                   column_names.begin()) = *place;
      }
    }
    std::vector<std::string> free = header_;
    for (std::size_t place = 0; place < free.size(); ++place) {
      if (is_used(place)) free[place].clear();
    }
    for (const Column column : {Column::weight, Column::due, Column::family, Column::position})
      place_order_column(free, column);
    for (std::size_t column = 0; column < static_cast<std::size_t>(Column::weight); ++column) {
      if (map_.heading_of(static_cast<Column>(column)) == nullptr)
        places_.at(column) = locate(free, static_cast<Column>(column));
    }
    for (const Column column : {Column::machine, Column::release}) place_order_column(free, column);
    // A size that is named as the cost, or as a demand, is still the length.
    if (!has(Column::length) && map_.heading_of(Column::length) == nullptr)
      places_.at(static_cast<std::size_t>(Column::length)) =
          locate(without(header_, Column::weight), Column::length);
    find_named(free, demand_prefix, "resources", demands_);
    find_named(free, label_prefix, "labels", labels_);
    for (std::size_t place = 0; place < header_.size(); ++place) {
      if (rows_.holds_lists(place) && is_used(place))
        throw InvalidInput(cited(header_[place]) + " holds an array, where one value is needed");
    }
  }

  [[nodiscard]] Cells without(Cells headings, Column column) const {
    if (has(column)) headings[place_of(column)].clear();
    return headings;
  }

  /// Takes its heading out of those that are free.
  void place_order_column(Cells& free, Column column) {
    if (!reads_orders_ || has(column) || is_mapped(column)) return;
    places_.at(static_cast<std::size_t>(column)) =
        only_one(free, column,
                 [&](const std::string& heading) { return is_order_heading(heading, column); });
    free = without(std::move(free), column);
  }

  /// Throws if two headings pass the test.
  [[nodiscard]] std::size_t only_one(const Cells& headings, Column column,
                                     const std::function<bool(const std::string&)>& test) const {
    std::size_t found = absent;
    for (std::size_t place = 0; place < header_.size(); ++place) {
      if (!test(headings[place])) continue;
      if (found != absent)
        throw InvalidInput("both " + cited(header_[found]) + " and " + cited(header_[place]) +
                           " could be the column " + cited(name_of(column)) +
                           "; say which, as in --columns " +
                           shell_word(std::string(name_of(column)) + "=" + header_[found]));
      found = place;
    }
    return found;
  }

  /// Adds the headings with the prefix, unless --columns has named another for their field.
  void find_named(const Cells& headings, std::string_view prefix, const std::string& kind,
                  std::vector<Named>& found) const {
    for (std::size_t place = 0; place < headings.size(); ++place) {
      const std::string name = resource_in(headings[place], prefix);
      if (name.empty() || value_named(map_.pairs(), std::string(prefix) + name) != nullptr)
        continue;
      if (found.size() == resource_limit) throw InvalidInput("more than the limit of 256 " + kind);
      found.push_back({name, place});
    }
  }

  [[nodiscard]] bool is_used(std::size_t place) const {
    const auto is_there = [&](const Named& column) { return column.place == place; };
    return std::find(places_.begin(), places_.end(), place) != places_.end() ||
           std::any_of(demands_.begin(), demands_.end(), is_there) ||
           std::any_of(labels_.begin(), labels_.end(), is_there);
  }

  /// A # with no space after it may also start a name, as in "#17,90,P1". Such a row has a length.
  [[nodiscard]] bool is_comment() const {
    if (!rows_.is_marked()) return false;
    if (rows_.cells().size() == 1) return true;
    const std::string& length = (*this)[Column::length];
    const bool has_length = length.empty() || length.find_first_of("0123456789.+") == 0;
    return !has_length || (rows_.cells().size() > header_.size() &&
                           rows_.cells().front().find(' ') != std::string::npos);
  }

  [[nodiscard]] std::size_t locate(const Cells& headings, Column column) const {
    // Where a table needs no length, a stored one must not gain it from a word such as "work".
    const bool has_weight = std::ranges::any_of(headings, [&](const std::string& heading) {
      return match_of(heading, column) == Match::weight;
    });
    for (const Match wanted : {Match::exact, Match::synonym, Match::late_synonym, Match::time_unit,
                               Match::shop_word, Match::weight}) {
      if (wanted == Match::shop_word && !needs_length_ && !has_weight) continue;
      const std::size_t found = only_one(headings, column, [&](const std::string& heading) {
        return match_of(heading, column) == wanted;
      });
      if (found != absent) return found;
    }
    return absent;
  }

  Rows rows_;
  Cells header_;
  std::string blank_;
  ColumnMap map_;
  bool needs_length_;
  bool reads_orders_;
  std::array<std::size_t, column_names.size()> places_{};
  std::vector<Named> demands_;
  std::vector<Named> labels_;
};

}  // namespace resched::detail
