// JSON records as a table: an array of objects, or one object after another as in JSON Lines. The
// keys are the headings, and those of an inner object follow a dot, as in "demand.cpu".
#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <span>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/tables/rows.hpp"
#include "resched/io/text/json_blocks.hpp"
#include "resched/io/text/json_stream.hpp"
#include "resched/model/detail/name_index.hpp"
#include "resched/support/parallel.hpp"

namespace resched::detail {

inline constexpr std::size_t column_limit = 512;

class alignas(cache_line) JsonRecords {
 public:
  /// What one thread parses at a time. More leaves the caches, and less waits more for threads.
  static constexpr std::size_t usual_block = 1 << 19;

  static CellGrid read(Decoder& input, int threads, std::size_t block_bytes = usual_block) {
    JsonRecords records(input.first_symbol() == '[');
    records.grid_.reserve(input.expected_size());
    while (threads > 1 && records.parse_two_blocks(input, block_bytes)) {
    }
    records.parse(input);
    return std::move(records.grid_);
  }

 private:
  /// Where a key has been seen.
  struct Key {
    std::size_t first_line;
    std::size_t last_record = 0;
  };

  explicit JsonRecords(bool in_array) : in_array_(in_array) {}

  void parse(Decoder& input) {
    const JsonHandlers handlers{.element = [&](const JsonValue& record) { add(record); },
                                .lone = !in_array_};
    if (in_array_) stream_json(input, handlers);
    while (!in_array_ && input.skip_space() != Decoder::end) stream_json(input, handlers, false);
  }

  void parse(JsonBlock block) {
    std::istringstream bytes(std::move(block.text));
    Decoder input(bytes, block.first_line);
    parse(input);
  }

  /// False if there were not two to take.
  bool parse_two_blocks(Decoder& input, std::size_t bytes) {
    JsonBlock first = take_records(input, bytes, in_array_);
    if (first.text.empty()) return false;
    JsonBlock second = take_records(input, bytes, in_array_);
    if (second.text.empty()) {
      parse(std::move(first));
      return false;
    }
    JsonRecords later(in_array_);
    std::exception_ptr later_fault;  // It waits, since the file's first fault is the one to tell.
    in_parallel(2, 2, [&](Index block) {
      if (block == 0) return parse(std::move(first));
      try {
        later.parse(std::move(second));
      } catch (const InvalidInput&) {
        later_fault = std::current_exception();
      }
    });
    append(later);
    if (later_fault) std::rethrow_exception(later_fault);
    return true;
  }

  void append(const JsonRecords& later) {
    const CellGrid& rows = later.grid_;
    std::vector<std::size_t> places;
    for (std::size_t column = 0; column < rows.header.size(); ++column)
      places.push_back(place_of(rows.header[column], later.keys_[column].first_line));
    for (const std::size_t column : rows.lists) note_list(places[column]);
    if (std::ranges::equal(rows.header, std::span(grid_.header).first(places.size())))
      return grid_.add_rows(rows);
    Cells theirs;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows.copy_row(row, theirs);
      for (std::string& cell : cells_) cell.clear();
      for (std::size_t column = 0; column < theirs.size(); ++column)
        cells_[places[column]] = theirs[column];
      grid_.add_row(rows.line(row), cells_);
    }
  }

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
      if (std::exchange(keys_[place].last_record, records_) == records_)
        fail_at(field.line, "duplicate key " + cited(heading));
      if (field.kind == Kind::text) cells_[place] = trimmed(field.text);
      if (field.kind == Kind::number) cells_[place] = field.number.to_string();
      if (field.kind == Kind::boolean) cells_[place] = field.number == 1 ? "true" : "false";
      if (field.kind == Kind::array) note_list(place);
    }
  }

  void note_list(std::size_t place) {
    std::vector<std::size_t>& lists = grid_.lists;
    if (std::find(lists.begin(), lists.end(), place) == lists.end()) lists.push_back(place);
  }

  std::size_t place_of(const std::string& heading, std::size_t line) {
    const std::size_t place = places_.number_of(heading);
    if (place == grid_.header.size()) {
      if (grid_.header.size() == column_limit)
        fail_at(line, "the records have more than the limit of 512 different keys");
      grid_.header.push_back(heading);
      keys_.push_back({.first_line = line});
      cells_.emplace_back();
    }
    return place;
  }

  bool in_array_;
  CellGrid grid_;
  NameIndex places_;
  std::vector<Key> keys_;  ///< By column.
  std::size_t records_ = 0;
  Cells cells_;
};

}  // namespace resched::detail
