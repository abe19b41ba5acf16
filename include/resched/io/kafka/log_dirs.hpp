// Reads the copies that kafka-log-dirs prints.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/csv_records.hpp"
#include "resched/io/text/json_fields.hpp"

namespace resched::detail {

inline bool is_log_dirs(Decoder& input) {
  return has_array(input.head(), "brokers") &&
         (has_array(input.head(), "logDirs") || input.head().starts_with("Querying brokers"));
}

/// Gives the lines before the first that starts with a brace.
inline std::string skip_prose(Decoder& input) {
  std::string prose;
  for (bool line_is_blank = true;
       input.peek() != Decoder::end && (!line_is_blank || input.peek() != '{'); input.skip()) {
    prose += static_cast<char>(input.peek());
    line_is_blank = prose.back() == '\n' || prose.back() == '\r' ||
                    (line_is_blank && (prose.back() == ' ' || prose.back() == '\t'));
  }
  if (input.peek() == Decoder::end) throw InvalidInput("found no line of JSON");
  return prose;
}

inline const JsonValue& needed(const JsonValue& object, const char* key, JsonValue::Kind kind) {
  const JsonValue* value = object.field(key);
  if (value == nullptr || value->kind != kind)
    fail_at(object.line, cited(key) + " is missing, or is of the wrong kind");
  return *value;
}

/// A broker's id, or a partition's number.
inline std::string whole_text(const JsonValue& value) {
  if (value.kind != JsonValue::Kind::number || !value.number.is_whole() || value.number < 0)
    fail_at(value.line, "a broker or a partition must be a whole number");
  return value.number.to_string();
}

struct LogDirs {
  struct Copy {
    Number size;
    std::string folder{};  ///< Where it is, or is going.
    bool busy = false;     ///< It is moving between its broker's folders.
    bool has_current = false;
  };
  std::map<std::string, std::set<std::string>> brokers;           ///< With their folders.
  std::map<std::string, std::map<std::string, Copy>> partitions;  ///< And then by broker.

  LogDirs() = default;
  explicit LogDirs(Decoder& input) {
    const std::string prose = skip_prose(input);
    stream_json(input, {[](const JsonValue& /*member*/) {},
                        [&](const JsonValue& member, const JsonValue& broker) {
                          if (member.key == "brokers") add_broker(broker);
                        }});
    check_all_answered(prose);
    if (brokers.empty()) throw InvalidInput("it lists no 'brokers'");
  }

 private:
  using Kind = JsonValue::Kind;

  /// It is not an empty one: its copies are there, and are missing from the listing.
  [[noreturn]] static void refuse(std::size_t line, const std::string& fault) {
    fail_at(line, fault + ", so its partitions are unknown; mend it, and list the folders again");
  }

  void check_all_answered(const std::string& prose) const {
    constexpr std::string_view lead = "information from brokers ";
    const std::size_t place = prose.find(lead);
    if (place == std::string::npos) return;
    CsvRecords asked(std::string_view(prose).substr(place + lead.size()), ',');
    if (!asked.next()) return;
    for (const std::string& broker : asked.cells()) {
      if (!brokers.contains(broker))
        refuse(1 + std::count(prose.data(), prose.data() + place, '\n'),
               "broker " + cited(broker) + " did not answer");
    }
  }

  void add_broker(const JsonValue& entry) {
    const std::string broker = whole_text(needed(entry, "broker", Kind::number));
    if (!brokers.try_emplace(broker).second)
      fail_at(entry.line, "broker " + broker + " stands twice");
    if (const JsonValue* error = entry.field("error"))
      refuse(entry.line, "broker " + broker + " reports the error " + cited(error->text));
    const JsonValue& folders = needed(entry, "logDirs", Kind::array);
    if (folders.items.empty()) refuse(entry.line, "broker " + broker + " reports no folder");
    for (const JsonValue& folder : folders.items) {
      const JsonValue* named = folder.field("logDir");
      const std::string path = named != nullptr ? named->text : "";
      brokers[broker].insert(path);
      if (const JsonValue* error = folder.field("error"))
        refuse(folder.line, "folder " + cited(path) + " of broker " + broker +
                                " reports the error " + cited(error->text));
      for (const JsonValue& copy : needed(folder, "partitions", Kind::array).items)
        add_copy(broker, path, copy);
    }
  }

  void add_copy(const std::string& broker, const std::string& folder, const JsonValue& entry) {
    const std::string& name = needed(entry, "partition", Kind::text).text;
    const Number& size = needed(entry, "size", Kind::number).number;
    if (size < 0) fail_at(entry.line, "partition " + cited(name) + " has a negative size");
    const bool is_future =
        entry.field("isFuture") != nullptr && needed(entry, "isFuture", Kind::boolean).number == 1;
    Copy& copy = partitions[name][broker];
    if (!is_future && std::exchange(copy.has_current, true))
      fail_at(entry.line, "broker " + broker + " has partition " + cited(name) + " twice");
    copy.size = std::max(copy.size, size);
    if (is_future || !copy.busy) copy.folder = folder;
    copy.busy = copy.busy || is_future;
  }
};

}  // namespace resched::detail
