// Reads the values of a JSON problem file's fields, with an error that names a wrong one.
#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/text/json_stream.hpp"
#include "resched/io/text/quantity.hpp"
#include "resched/model/detail/named_values.hpp"

namespace resched::detail {

inline std::string name_from(const JsonValue& value, const std::string& field) {
  if (value.kind == JsonValue::Kind::number && value.number.is_whole())
    return value.number.to_string();
  if (value.kind != JsonValue::Kind::text || value.text.empty())
    throw InvalidInput(cited(field) + " must be a name");
  return value.text;
}

/// From text such as "1/3", as which a number is written that no decimal equals.
inline std::optional<Number> fraction_in(const JsonValue& value) {
  const auto parts = split_numbered(value.text, '/');
  const bool has_digits =
      parts &&
      is_digits(std::string_view(parts->first).substr(parts->first.starts_with('-') ? 1 : 0));
  const std::optional<Number> over = has_digits ? Number::parse(parts->first) : std::nullopt;
  if (!over || parts->second == 0) return std::nullopt;
  return (*over / parts->second).reduced();
}

inline Quantity quantity_from(const JsonValue& value) {
  if (const std::optional<Number> fraction = fraction_in(value)) return {*fraction};
  if (value.kind == JsonValue::Kind::text) return read_quantity(value.text, lone_mark(value.text));
  if (value.kind != JsonValue::Kind::number)
    throw InvalidInput(cited(value.key) + " must be a number");
  return {value.number};
}

inline Number number_from(const JsonValue& value) { return quantity_from(value).amount; }

inline Number amount_from(const JsonValue& value, Measure& measure) {
  return measure.take(quantity_from(value), value.text);
}

inline bool flag_from(const JsonValue& value) {
  if (value.kind != JsonValue::Kind::boolean)
    throw InvalidInput(cited(value.key) + " must be true or false");
  return value.number == 1;
}

/// Calls take(field) for each field that is not null. Each must be one of `keys`, and stand once.
template <std::invocable<const JsonValue&> Take>
void for_each_field(const JsonValue& item, std::span<const std::string_view> keys,
                    const Take& take) {
  unsigned seen = 0;
  for (const JsonValue& field : item.items) {
    const auto known = std::find(keys.begin(), keys.end(), field.key);
    if (known == keys.end()) throw InvalidInput(unknown_word("key", field.key, keys));
    const unsigned bit = 1U << (known - keys.begin());
    if ((std::exchange(seen, seen | bit) & bit) != 0)
      throw InvalidInput("duplicate key " + cited(field.key));
    if (field.kind != JsonValue::Kind::null) take(field);
  }
}

/// The same for a job or a machine, but for its id, which it gives.
template <std::invocable<const JsonValue&> Take>
std::string read_fields(const JsonValue& item, const char* kind,
                        std::span<const std::string_view> keys, const Take& take) {
  if (item.kind != JsonValue::Kind::object)
    throw InvalidInput(std::string("a ") + kind + " must be an object");
  std::string id;
  for (const JsonValue& field : item.items) id = field.key == "id" ? name_from(field, "id") : id;
  naming(kind, id, [&] {
    for_each_field(item, keys, [&](const JsonValue& field) {
      if (field.key != "id") take(field);
    });
  });
  if (id.empty()) throw InvalidInput(std::string("a ") + kind + " has no 'id'");
  return id;
}

/// An entry of `units`.
inline Unit unit_from(const JsonValue& item) {
  static constexpr std::array<std::string_view, 4> keys = {"seconds", "bytes", "binary",
                                                           "always_binary"};
  Unit unit;
  int scales = 0;
  if (item.kind == JsonValue::Kind::object)
    for_each_field(item, keys, [&](const JsonValue& field) {
      if (field.key == "binary") unit.binary = flag_from(field);
      if (field.key == "always_binary") unit.always_binary = flag_from(field);
      if (field.key != "seconds" && field.key != "bytes") return;
      unit.dimension = field.key == "seconds" ? Dimension::time : Dimension::size;
      unit.scale = number_from(field);
      ++scales;
    });
  if (scales != 1 || !unit.known())
    throw InvalidInput("the unit of " + cited(item.key) +
                       R"( must be such as {"seconds": 60} or {"bytes": 1})");
  return unit;
}

/// An entry of `even`, in a problem or in a plan.
inline Even even_from(const JsonValue& item) {
  static constexpr std::array<std::string_view, 5> keys = {"of", "per", "tolerance", "weight",
                                                           "by"};
  if (item.kind != JsonValue::Kind::object) return {name_from(item, "even")};
  Even measure;
  for_each_field(item, keys, [&](const JsonValue& field) {
    if (field.key == "of") measure.of = name_from(field, field.key);
    if (field.key == "per") measure.per = name_from(field, field.key);
    if (field.key == "by") measure.by = name_from(field, field.key);
    if (field.key == "tolerance") measure.tolerance = number_from(field);
    if (field.key == "weight") measure.weight = number_from(field);
  });
  check_even({measure});
  return measure;
}

}  // namespace resched::detail
