// Streams a JSON object. Only one item of one top-level member is in memory at a time, and every
// number keeps its own digits.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/decoder.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/number.hpp"

namespace resched::detail {

inline constexpr std::size_t nesting_limit = 32;

struct JsonValue {
  enum class Kind { null, boolean, number, text, array, object };

  Kind kind = Kind::null;
  std::string key{};  ///< Its name, within an object.
  std::string text{};
  Number number{};  ///< 0 or 1 for a boolean.
  std::vector<JsonValue> items{};
  std::size_t line = 0;

  [[nodiscard]] bool is_container() const { return kind >= Kind::array; }
  /// Null if it lacks the field, or the field is null.
  [[nodiscard]] const JsonValue* field(std::string_view name) const {
    const auto found = std::find_if(items.begin(), items.end(),
                                    [&](const JsonValue& item) { return item.key == name; });
    return found == items.end() || found->kind == Kind::null ? nullptr : &*found;
  }
};

struct JsonHandlers {
  /// A top-level member begins. Its items, if it has any, follow one by one.
  std::function<void(const JsonValue& member)> member{};
  std::function<void(const JsonValue& member, const JsonValue& item)> item{};
  /// If set, the file must be an array instead, and each of its elements comes whole.
  std::function<void(const JsonValue& element)> element{};
  bool lone = false;  ///< The `element` stands by itself, in no array.
  /// Is offered each value that lies within an item. One that it takes is left out of the item.
  std::function<bool(const JsonValue& parent, const JsonValue& value)> inner{};
};

/// The interface that nlohmann::json::sax_parse calls.
class JsonEvents {
  using Kind = JsonValue::Kind;

 public:
  JsonEvents(const Decoder& input, const JsonHandlers& handlers)
      : input_(input), handlers_(handlers) {}

  bool null() { return scalar({}); }
  bool boolean(bool value) { return scalar({.kind = Kind::boolean, .number = value ? 1 : 0}); }
  bool number_integer(std::int64_t value) {
    return scalar({.kind = Kind::number, .number = value});
  }
  bool number_unsigned(std::uint64_t value) {
    return scalar({.kind = Kind::number, .number = value});
  }
  bool number_float(double /*rounded*/, std::string digits) {
    std::replace(digits.begin(), digits.end(), ',', '.');  // The lexer writes the locale's mark.
    const std::optional<Number> number = Number::parse(digits);
    if (!number) fail_at(input_.line(), "overflow: " + cited(digits) + " is not below 10^36");
    return scalar({.kind = Kind::number, .number = *number});
  }
  bool string(const std::string& text) { return scalar({.kind = Kind::text, .text = text}); }
  static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool key(const std::string& name) {
    key_ = name;
    return true;
  }
  bool start_object(std::size_t /*size*/) { return open({.kind = Kind::object}); }
  bool start_array(std::size_t /*size*/) { return open({.kind = Kind::array}); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }
  bool parse_error(std::size_t /*byte*/, const std::string& /*token*/,
                   const std::exception& error) {
    const std::string_view message = error.what();
    const std::size_t detail = message.find(" - ");
    fail_at(input_.line(),
            "malformed JSON: " +
                std::string(message.substr(
                    detail == std::string_view::npos ? message.find(' ') + 1 : detail + 3, 160)));
  }

 private:
  static constexpr std::size_t usual_fields = 4;

  /// The depth of the values that are handed on whole.
  [[nodiscard]] std::size_t delivered() const {
    return handlers_.lone ? 1 : (handlers_.element ? 2 : 3);
  }

  bool scalar(JsonValue&& value) {
    if (open_.size() < delivered()) return open(std::move(value)) && close();
    place(value);
    give_to(open_.back(), std::move(value));
    return true;
  }
  void place(JsonValue& value) {
    if (open_.size() == nesting_limit)
      fail_at(input_.line(), "nested deeper than the limit of 32 levels");
    value.key = key_;
    key_.clear();
    value.line = input_.line();
  }
  void give_to(JsonValue& parent, JsonValue&& value) const {
    if (!handlers_.inner || !handlers_.inner(parent, value))
      parent.items.push_back(std::move(value));
  }
  bool open(JsonValue&& value) {
    if (open_.empty() && !handlers_.lone &&
        value.kind != (handlers_.element ? Kind::array : Kind::object))
      fail_at(input_.line(), handlers_.element ? "the file must hold one JSON array"
                                               : "the file must hold one JSON object");
    place(value);
    if (value.kind == Kind::object) value.items.reserve(usual_fields);
    open_.push_back(std::move(value));
    if (open_.size() == 2 && !handlers_.element) handlers_.member(open_.back());
    return true;
  }
  bool close() {
    if (open_.size() == delivered())
      handlers_.element ? handlers_.element(open_.back()) : handlers_.item(open_[1], open_[2]);
    if (open_.size() > delivered()) give_to(open_[open_.size() - 2], std::move(open_.back()));
    open_.pop_back();
    return true;
  }

  const Decoder& input_;
  const JsonHandlers& handlers_;
  std::vector<JsonValue> open_;
  std::string key_;
};

/// Walks a Decoder; one made without a decoder is the end.
struct DecodedBytes {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  Decoder* input = nullptr;

  char operator*() const { return static_cast<char>(input->peek()); }
  DecodedBytes& operator++() {
    input->skip();
    return *this;
  }
  [[nodiscard]] bool at_end() const { return input == nullptr || input->peek() == Decoder::end; }
  bool operator==(const DecodedBytes& other) const { return at_end() == other.at_end(); }
};

/// Unless `whole`, text may follow the JSON.
inline void stream_json(Decoder& input, const JsonHandlers& handlers, bool whole = true) {
  JsonEvents events(input, handlers);
  nlohmann::json::sax_parse(DecodedBytes{&input}, DecodedBytes{}, &events,
                            nlohmann::json::input_format_t::json, whole);
}

/// Whether the text starts as JSON does, and not as a heading such as "[id]".
inline bool opens_json(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('[')) text = trimmed(text.substr(1));
  if (!text.starts_with('{') && !text.starts_with('[')) return false;
  text = trimmed(text.substr(1));
  return text.starts_with('"') || text.starts_with('}') || text.starts_with("//");
}

/// Whether the text has the key with a value that starts so. It tells kinds of file apart.
inline bool has_key(std::string_view text, std::string_view key, char opening) {
  const std::string quoted = std::string("\"").append(key).append("\"");
  for (std::size_t place = text.find(quoted); place != std::string_view::npos;
       place = text.find(quoted, place + 1)) {
    const std::size_t colon = text.find_first_not_of(" \t\r\n", place + quoted.size());
    if (colon == std::string_view::npos || text[colon] != ':') continue;
    const std::size_t value = text.find_first_not_of(" \t\r\n", colon + 1);
    if (value != std::string_view::npos && text[value] == opening) return true;
  }
  return false;
}

inline bool has_array(std::string_view text, std::string_view key) {
  return has_key(text, key, '[');
}

/// Files of a later version are refused, not misread.
inline void check_version(const JsonValue& version) {
  if (version.kind != JsonValue::Kind::number) fail_at(version.line, "'version' must be a number");
  if (version.number != 1) fail_at(version.line, "this release reads files of version 1 only");
}

}  // namespace resched::detail
