// The rows of Elasticsearch's and OpenSearch's _cat/shards, from its text or its JSON.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/json_stream.hpp"
#include "resched/io/text/lines.hpp"

namespace resched::detail {

struct ShardRow {
  enum Field { index, shard, prirep, state, store, node };

  std::array<std::string, node + 1> cells{};  ///< Empty where the listing has none.
  std::size_t line = 0;
  /// By heading: the other columns, unless the listing has just the usual ones.
  std::vector<std::pair<std::string, std::string>> others{};

  void set(std::string_view heading, std::string_view cell) {
    if (const std::optional<Field> field = field_named(heading)) {
      cells.at(*field) = cell;
    } else {
      others.emplace_back(heading, cell);
    }
  }

  static bool is_state(std::string_view word) {
    return is_among(word, " STARTED RELOCATING INITIALIZING UNASSIGNED ");
  }

  /// By a heading's name or one of its aliases.
  static std::optional<Field> field_named(std::string_view heading) {
    constexpr std::array<std::string_view, node + 1> names = {
        " index i idx ", " shard s sh ", " prirep p pr primaryOrReplica ",
        " state st ",    " store sto ",  " node n "};
    const auto* found = std::find_if(names.begin(), names.end(), [&](std::string_view known) {
      return is_among(heading, known);
    });
    return found == names.end() ? std::nullopt
                                : std::optional(static_cast<Field>(found - names.begin()));
  }
};

class ShardText {
 public:
  /// Whether the first line is a header of the listing, or a row of it.
  static bool recognises(std::string_view text) {
    const std::string plain = without_colours(text);
    Lines lines(plain);
    next_row(lines);
    const std::string_view first = lines.line();
    const std::vector<std::string_view> words = words_of(first);
    return first.find_first_of(",;|\t\"") == std::string_view::npos &&
           (is_header(words) || is_usual_row(words));
  }

  static void read(std::string_view text, const std::function<void(const ShardRow&)>& take) {
    const std::string plain = without_colours(text);
    std::string_view header;
    for (Lines lines(plain); next_row(lines);) {
      const std::string_view line = lines.line();
      const std::size_t number = lines.number();
      const std::vector<std::string_view> words = words_of(line);
      if (is_header(words)) {
        header = is_usual_header(words) ? std::string_view() : line;
        at_line(number, [&] { check_header(words); });
        continue;
      }
      ShardRow row{.line = number};
      at_line(number,
              [&] { header.empty() ? read_usual(words, row) : read_under(header, line, row); });
      take(row);
    }
  }

 private:
  using Words = std::span<const std::string_view>;

  /// Passes over comments.
  static bool next_row(Lines& lines) {
    while (lines.next()) {
      if (!lines.content().starts_with('#')) return true;
    }
    return false;
  }

  static bool has(Words words, ShardRow::Field field) {
    return std::any_of(words.begin(), words.end(),
                       [&](std::string_view word) { return ShardRow::field_named(word) == field; });
  }
  static bool is_header(Words words) {
    return has(words, ShardRow::index) && has(words, ShardRow::shard) &&
           has(words, ShardRow::prirep) && !is_usual_row(words);
  }
  static void check_header(Words words) {
    if (!has(words, ShardRow::state) || !has(words, ShardRow::store) || !has(words, ShardRow::node))
      throw InvalidInput(
          "the listing needs the columns index, shard, prirep, state, store and node");
  }
  static bool is_usual_header(Words words) {
    std::string all;
    for (const std::string_view word : words) all.append(word == "dataset" ? "" : word);
    return all == "indexshardprirepstatedocsstoreipnode";
  }
  static bool is_usual_row(Words words) {
    return words.size() > ShardRow::state && is_digits(words[ShardRow::shard]) &&
           words[ShardRow::prirep].size() == 1 && ShardRow::is_state(words[ShardRow::state]);
  }
  static bool is_address(std::string_view word) {
    return word.find(':') != std::string_view::npos ||
           std::count(word.begin(), word.end(), '.') > 1;
  }

  /// After the state come docs, store and dataset, which may all be blank, the address,
  /// and the node.
  static void read_usual(Words words, ShardRow& row) {
    const auto address =
        std::find_if(words.begin() + std::min<std::ptrdiff_t>(std::ssize(words), ShardRow::store),
                     words.end(), is_address);
    const std::ptrdiff_t amounts = address - words.begin() - ShardRow::store;
    if (!is_usual_row(words) || (address == words.end() && amounts > 0) || amounts > 3)
      throw InvalidInput(
          "this is not a row of _cat/shards with its usual columns; for others, add the header "
          "with ?v");
    for (const ShardRow::Field field :
         {ShardRow::index, ShardRow::shard, ShardRow::prirep, ShardRow::state})
      row.cells.at(field) = words[field];
    if (amounts > 1 || (amounts == 1 && !is_digits(words[ShardRow::store])))
      row.cells[ShardRow::store] =
          words[ShardRow::store + (amounts > 1 && is_digits(words[ShardRow::store]) ? 1 : 0)];
    // A node's name may hold spaces.
    if (words.end() - address > 1) row.cells[ShardRow::node] = spanned(address[1], words.back());
  }

  /// With blank cells or spaces in a name, a word belongs to the last heading that starts before
  /// its end.
  static void read_under(std::string_view header, std::string_view line, ShardRow& row) {
    const std::vector<std::string_view> headings = words_of(header);
    const std::vector<std::string_view> words = words_of(line);
    std::vector<std::size_t> columns;
    for (const std::string_view word : words) {
      const auto starts_before = [&](std::string_view heading) {
        return heading.data() - header.data() < word.data() + word.size() - line.data();
      };
      columns.push_back(
          std::max<std::ptrdiff_t>(
              1, std::partition_point(headings.begin(), headings.end(), starts_before) -
                     headings.begin()) -
          1);
    }
    // Pasting may have lost the alignment. The first cells, which are never blank, show that.
    const bool aligned = columns.size() > 2 && columns[0] == 0 && columns[1] == 1 &&
                         columns[2] == 2 && line.find("  ") != std::string_view::npos;
    if (!aligned && words.size() == headings.size()) std::iota(columns.begin(), columns.end(), 0);
    for (std::size_t column = 0, last = 0; column < headings.size(); ++column) {
      const std::size_t first = last;
      while (last < words.size() && columns[last] == column) ++last;
      row.set(headings[column], first == last ? "" : spanned(words[first], words[last - 1]));
    }
  }
};

inline void read_shard_json(Decoder& input, const std::function<void(const ShardRow&)>& take) {
  stream_json(input,
              {{}, {}, [&](const JsonValue& record) {
                 ShardRow row{.line = record.line};
                 bool has_store = false;
                 for (const JsonValue& item : record.items) {
                   has_store = has_store || ShardRow::field_named(item.key) == ShardRow::store;
                   row.set(item.key, item.kind == JsonValue::Kind::number ? item.number.to_string()
                                                                          : item.text);
                 }
                 if (!has_store)
                   fail_at(record.line,
                           "each shard needs the keys index, shard, prirep, state, store and node");
                 take(row);
               }});
}

}  // namespace resched::detail
