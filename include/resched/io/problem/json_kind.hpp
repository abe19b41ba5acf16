// Tells the kinds of JSON file apart, from their first kilobytes.
#pragma once

#include <cstddef>
#include <sstream>
#include <string>
#include <string_view>

#include "resched/io/tables/headings.hpp"
#include "resched/io/text/json_blocks.hpp"
#include "resched/io/text/json_stream.hpp"

namespace resched::detail {

enum class JsonKind { problem, records, pairs, cypress };

/// Whether a lone object is one record: in a file of names and seconds, no value is a name.
inline bool is_one_record(std::string_view object) {
  std::istringstream bytes{std::string(object)};
  Decoder input(bytes);
  bool named = false;
  const auto see = [&](const JsonValue& member) {
    named = named || (match_of(member.key, Column::id) != Match::none && !member.text.empty() &&
                      !is_quantity(member.text));
  };
  try {
    stream_json(input, {see, [](const JsonValue& /*member*/, const JsonValue& /*item*/) {}});
  } catch (const InvalidInput&) {
    return false;  // The reader reports it, with the right line.
  }
  return named;
}

/// What `kubectl get -o json` prints for several objects.
inline void refuse_kubernetes(std::string_view head) {
  if (has_key(head, "apiVersion", '"') && has_array(head, "items") && !has_array(head, "jobs") &&
      !has_array(head, "machines"))
    throw InvalidInput(
        "this is a list of Kubernetes objects; the recipe turns it into a problem file: "
        "kubernetes.py --problem FILE");
}

/// With `has_columns`, the user has said that it is a table.
inline JsonKind json_kind(Decoder& input, bool has_columns) {
  const std::string_view head = trimmed(input.head());
  if (head.starts_with('['))
    return trimmed(head.substr(1)).starts_with('[') ? JsonKind::pairs : JsonKind::records;
  if (!head.starts_with('{')) return JsonKind::problem;
  const std::size_t length = object_length(head);
  const std::string_view first = length == 0 ? head : head.substr(0, length);
  if (has_array(first, "jobs") || has_array(first, "machines")) return JsonKind::problem;
  const bool more_follow = length > 0 && trimmed(head.substr(length)).starts_with('{');
  if (!more_follow && has_array(first, "durations")) return JsonKind::cypress;
  return more_follow || (length > 0 && (has_columns || is_one_record(first))) ? JsonKind::records
                                                                              : JsonKind::problem;
}

}  // namespace resched::detail
