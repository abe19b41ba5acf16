// JSON records as a table: an array of objects, or one object after another as in JSON Lines. The
// keys are the headings, and those of an inner object follow a dot, as in "demand.cpu".
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/tables/rows.hpp"
#include "resched/io/text/json_stream.hpp"
#include "resched/model/detail/name_index.hpp"

namespace resched::detail {

inline constexpr std::size_t column_limit = 512;

class JsonRecords {
 public:
  static CellGrid read(Decoder& input) {
    JsonRecords records;
    records.grid_.reserve(input.expected_size());
    const JsonHandlers handlers{.element = [&](const JsonValue& record) { records.add(record); },
                                .lone = input.first_symbol() != '['};
    if (!handlers.lone) stream_json(input, handlers);
    while (handlers.lone && input.skip_space() != Decoder::end) stream_json(input, handlers, false);
    return std::move(records.grid_);
  }

 private:
  void add(const JsonValue& record) {
    if (record.kind != JsonValue::Kind::object)
      fail_at(record.line, R"(expected a record: an object such as {"id": "x", "length": 3})");
    if (grid_.header_line == 0) grid_.header_line = record.line;
    ++records_;
    for (std::string& cell : cells_) cell.clear();
    add_fields("", record);
    grid_.add_row(record.line, cells_);
  }

  void add_fields(const std::string& prefix, const JsonValue& object) {
    using Kind = JsonValue::Kind;
    constexpr std::size_t longest_heading = 1000;
    for (const JsonValue& field : object.items) {
      const std::string longer = prefix.empty() ? std::string() : prefix + field.key;
      const std::string& heading = prefix.empty() ? field.key : longer;
      if (heading.size() > longest_heading)
        fail_at(field.line, "a key is longer than the limit of 1,000 bytes");
      if (field.kind == Kind::object) {
        add_fields(heading + ".", field);
        continue;
      }
      const std::size_t place = place_of(heading, field.line);
      cells_.resize(std::max(cells_.size(), place + 1));
      if (field.kind == Kind::text) cells_[place] = trimmed(field.text);
      if (field.kind == Kind::number) cells_[place] = field.number.to_string();
      if (field.kind == Kind::boolean) cells_[place] = field.number == 1 ? "true" : "false";
      std::vector<std::size_t>& lists = grid_.lists;
      if (field.kind == Kind::array && std::find(lists.begin(), lists.end(), place) == lists.end())
        lists.push_back(place);
    }
  }

  std::size_t place_of(const std::string& heading, std::size_t line) {
    const std::size_t place = places_.number_of(heading);
    if (place == grid_.header.size()) {
      if (grid_.header.size() == column_limit)
        fail_at(line, "the records have more than the limit of 512 different keys");
      grid_.header.push_back(heading);
      last_record_.push_back(0);
    }
    if (std::exchange(last_record_[place], records_) == records_)
      fail_at(line, "duplicate key " + cited(heading));
    return place;
  }

  CellGrid grid_;
  NameIndex places_;
  std::vector<std::size_t> last_record_;  ///< By column: the last record that had its key.
  std::size_t records_ = 0;
  Cells cells_;
};

}  // namespace resched::detail
