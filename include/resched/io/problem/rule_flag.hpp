// Reads a rule as it is typed after --rule: 'apart per=service in=rack weight=15'.
#pragma once

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <string>

#include "resched/io/problem/flag_values.hpp"
#include "resched/io/problem/json_rules.hpp"

namespace resched::detail {

/// The same as an entry of a problem file. "jobs=a,b" is a list of ids, and "jobs.io=high" a label.
inline JsonValue rule_entry(const std::string& text) {
  using Kind = JsonValue::Kind;
  std::istringstream words(text);
  JsonValue entry{.kind = Kind::object, .items = {{.kind = Kind::text, .key = "rule"}}};
  if (!(words >> entry.items.front().text) ||
      entry.items.front().text.find('=') != std::string::npos)
    throw InvalidInput("it must start with the kind, as in 'apart per=service in=rack'");
  for (std::string key, value; std::getline(words >> std::ws, key, '=');) {
    if (words.eof() || key.find(' ') != std::string::npos || words.peek() == ' ' ||
        !(words >> std::quoted(value)))
      throw InvalidInput("expected key=value, with no space around the sign, at " + cited(key));
    if (key == "pairs") throw InvalidInput("pairs go in a file, for --rules");
    const std::string selector = key.substr(0, key.find('.'));
    if (selector != "jobs" && selector != "machines") {
      entry.items.push_back({.kind = Kind::text, .key = key, .text = value});
    } else if (selector == key) {
      JsonValue& ids = entry.items.emplace_back(JsonValue{.kind = Kind::array, .key = key});
      for (const std::string& id : names_from(key, value))
        ids.items.push_back({.kind = Kind::text, .text = id});
    } else {
      const auto is_it = [&](const JsonValue& field) {
        return field.key == selector && field.kind == Kind::object;
      };
      if (std::ranges::none_of(entry.items, is_it))
        entry.items.push_back({.kind = Kind::object, .key = selector});
      std::ranges::find_if(entry.items, is_it)
          ->items.push_back(
              {.kind = Kind::text, .key = key.substr(selector.size() + 1), .text = value});
    }
  }
  return entry;
}

inline JsonRules::UnitOf units_in(const io::FileInstance& instance) {
  return
      [&instance](const std::string& resource) { return instance.units().of_resource(resource); };
}

inline void add_typed_rule(const std::string& text, io::FileInstance& instance) {
  within(
      [&] { return "--rule " + cited(text); },
      [&] { add_rule(instance, JsonRules::rule_from(rule_entry(text), {}, units_in(instance))); });
}

}  // namespace resched::detail
