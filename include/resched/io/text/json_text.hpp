// Small pieces of JSON, as text.
#pragma once

#include <string>
#include <vector>

#include "resched/io/text/escape.hpp"
#include "resched/model/detail/rule_checks.hpp"
#include "resched/model/evaluation.hpp"

namespace resched::detail {

/// A fraction that no decimal equals is written as text, such as "1/3".
inline std::string exact_json(const Number& number) {
  std::string decimal = number.to_string();
  if (number.is_whole() || Number::parse(decimal) == number) return decimal;
  const Number lowest = number.reduced();
  return json_string(digits_of(lowest.numerator()) + "/" + digits_of(lowest.denominator()));
}

/// The text of an object, on one line.
class JsonObject {
 public:
  /// `value` is JSON already.
  void add(const std::string& key, const std::string& value) {
    members_.append(members_.empty() ? "" : ", ")
        .append(json_string(key))
        .append(": ")
        .append(value);
  }
  void add_name(const std::string& key, const std::string& name) {
    if (!name.empty()) add(key, json_string(name));
  }
  void add_flag(const std::string& key, bool holds) {
    if (holds) add(key, "true");
  }
  void add_amount(const std::string& key, const Number& amount, const Number& usual) {
    if (amount != usual) add(key, exact_json(amount));
  }
  void add_object(const std::string& key, const JsonObject& object) {
    if (!object.members_.empty()) add(key, object.text());
  }
  void add_amounts(const std::string& key, const ByResource& amounts) {
    JsonObject object;
    for (const auto& [name, amount] : amounts) object.add(name, exact_json(amount));
    add_object(key, object);
  }
  void add_labels(const Labels& labels) {
    JsonObject object;
    for (const auto& [name, value] : labels) object.add_name(name, value);
    add_object("labels", object);
  }

  [[nodiscard]] std::string text() const { return "{" + members_ + "}"; }

 private:
  std::string members_;
};

inline std::string json_array(const std::vector<std::string>& items) {
  return "[" + joined(items) + "]";
}

inline std::string json_names(std::vector<std::string> names) {
  for (std::string& name : names) name = json_string(name);
  return json_array(names);
}

inline JsonObject json_rule_head(const RuleFinding& found) {
  JsonObject object;
  object.add_name("name", found.name);
  if (found.weight) object.add("weight", found.weight->to_string());
  return object;
}

inline std::string json_violation(const RuleFinding& found) {
  return found.violation ? found.violation->to_string() : "null";
}

inline std::string json_measures(const std::vector<Even>& measures) {
  std::vector<std::string> items;
  for (const Even& measure : measures) {
    JsonObject object;
    object.add_name("of", measure.of);
    object.add_name("per", measure.per);
    object.add_name("by", measure.by);
    object.add("tolerance", exact_json(measure.tolerance));
    object.add("weight", exact_json(measure.weight));
    items.push_back(object.text());
  }
  return json_array(items);
}

}  // namespace resched::detail
