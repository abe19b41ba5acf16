// Reads the entries of `rules`, from a problem file or from a file of their own.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/problem/measures.hpp"
#include "resched/io/text/json_fields.hpp"
#include "resched/rules.hpp"

namespace resched::detail {

class JsonRules {
  using Kind = JsonValue::Kind;

 public:
  /// Gives the unit of a resource.
  using UnitOf = std::function<Unit(const std::string&)>;

  /// As JsonHandlers::inner. Pairs may be millions, and are far smaller once they are read.
  bool take_pair(const JsonValue& parent, const JsonValue& item) {
    if (parent.key != "pairs" || parent.kind != Kind::array) return false;
    at_line(item.line, [&] { pairs_.push_back(link_from(item)); });
    return true;
  }

  void take(const JsonValue& item) {
    if (items_.size() == rule_limit) throw InvalidInput("rules: more than the limit of 100,000");
    items_.emplace_back(item, std::exchange(pairs_, {}));
  }

  /// It comes last, since only then are the units known.
  void add_to(Instance<Number, Number>& instance, const UnitOf& unit_of) && {
    for (std::pair<JsonValue, std::vector<Link>>& entry : items_)
      at_line(entry.first.line, [&] {
        add_rule(instance, rule_from(entry.first, std::move(entry.second), unit_of));
      });
  }

  static Rule rule_from(const JsonValue& item, std::vector<Link> pairs, const UnitOf& unit_of) {
    if (item.kind != Kind::object) throw InvalidInput("a rule must be an object");
    Rule rule{.kind = kind_from(item.field("rule")), .pairs = std::move(pairs)};
    if (const JsonValue* name = item.field("name")) rule.name = name_from(*name, "name");
    if (const JsonValue* of = item.field("of")) rule.of = name_from(*of, "of");
    naming("rule", rule.name.empty() ? std::string(name_of(rule.kind)) : rule.name, [&] {
      for_each_field(item, keys, [&](const JsonValue& field) { read_field(field, unit_of, rule); });
      if (rule.kind == RuleKind::links && item.field("pairs") == nullptr)
        throw InvalidInput("it needs 'pairs'");
    });
    // Its name is to show 32GiB, and not the bytes.
    if (const JsonValue* max = item.field("max");
        rule.name.empty() && rule.max && max->kind == Kind::text) {
      const std::optional<Number> amount = std::exchange(rule.max, std::nullopt);
      rule.name = rule_name(rule) + " max=" + max->text;
      rule.max = amount;
    }
    return rule;
  }

 private:
  static constexpr std::array<std::string_view, 12> keys = {"rule", "name",  "jobs",  "machines",
                                                            "of",   "per",   "in",    "max",
                                                            "fill", "share", "pairs", "weight"};

  static RuleKind kind_from(const JsonValue* field) {
    // A user's own rule is code, which no file holds.
    std::vector<std::string_view> names(rule_kind_names.begin(), rule_kind_names.end());
    std::erase(names, name_of(RuleKind::own));
    if (field == nullptr)
      throw InvalidInput("a rule needs the key 'rule', with one of " +
                         joined({names.begin(), names.end()}));
    const std::string name = name_from(*field, "rule");
    if (std::ranges::count(names, name) == 0)
      throw InvalidInput(unknown_word("kind of rule", name, names));
    return static_cast<RuleKind>(std::ranges::find(rule_kind_names, name) -
                                 rule_kind_names.begin());
  }

  static void read_field(const JsonValue& field, const UnitOf& unit_of, Rule& rule) {
    if (field.key == "jobs") rule.jobs = selector_from(field);
    if (field.key == "machines") rule.machines = selector_from(field);
    if (field.key == "per") rule.per = name_from(field, field.key);
    if (field.key == "in") rule.in = name_from(field, field.key);
    if (field.key == "max") rule.max = ceiling_from(field, std::string(resource_of(rule)), unit_of);
    if (field.key == "fill") rule.fill = share_from(field);
    if (field.key == "share") rule.share = share_from(field);
    if (field.key == "weight") rule.weight = plain_from(field);
    if (field.key == "pairs" && field.kind != Kind::array)
      throw InvalidInput("'pairs' must be an array");
  }

  static Selector selector_from(const JsonValue& field) {
    if (!field.is_container())
      throw InvalidInput(cited(field.key) + " must be a list of ids, or an object of labels");
    if (field.kind == Kind::array && field.items.empty())
      throw InvalidInput(cited(field.key) + " is an empty list, and so matches nothing");
    Selector selector;
    for (const JsonValue& item : field.items) {
      if (field.kind == Kind::array) selector.ids.push_back(name_from(item, field.key));
      if (field.kind == Kind::object)
        selector.labels.emplace_back(item.key, name_from(item, item.key));
    }
    return selector;
  }

  static Number plain_from(const JsonValue& field) {
    const Quantity quantity = quantity_from(field);
    if (quantity.dimension != Dimension::none)
      throw InvalidInput(cited(field.text) + " must have no unit");
    return quantity.amount;
  }

  static Number share_from(const JsonValue& field) {
    // A fill may be above 1, but one of 70 is a slip.
    constexpr int likely_percent = 10;
    if (field.kind == Kind::text && field.text.ends_with('%'))
      return (plain_from({.kind = Kind::text,
                          .key = field.key,
                          .text = field.text.substr(0, field.text.size() - 1)}) /
              100)
          .reduced();
    const Number share = plain_from(field);
    if (share >= likely_percent)
      throw InvalidInput(cited(field.key) + " is a share, such as 0.7 or 70%, and not " +
                         share.to_string());
    return share;
  }

  static Number ceiling_from(const JsonValue& field, const std::string& resource,
                             const UnitOf& unit_of) {
    if (field.kind != Kind::text || fraction_in(field)) return plain_from(field);
    Measure measure;
    measure.presume(unit_of(resource));
    const Quantity quantity = read_resource(resource, measure, field.text, lone_mark(field.text));
    if (quantity.dimension != Dimension::none && !measure.unit().known())
      throw InvalidInput(cited(field.text) + " has a unit, and the amounts of " + cited(resource) +
                         " have none; give a plain number that counts as they do");
    return in_unit(quantity, measure.unit(), field.text);
  }

  static Link link_from(const JsonValue& item) {
    if (item.kind != Kind::array || item.items.size() != 3 || item.items[2].is_container() ||
        item.items[2].kind == Kind::null)
      throw InvalidInput("each of a rule's 'pairs' must be [job, job, amount]");
    JsonValue amount = item.items[2];
    amount.key = "amount";
    return {name_from(item.items[0], "job"), name_from(item.items[1], "job"), number_from(amount)};
  }

  std::vector<std::pair<JsonValue, std::vector<Link>>> items_;
  std::vector<Link> pairs_;  ///< Of the rule that is being read.
};

/// A list of rules, or an object that has one as `rules`.
inline JsonRules read_rule_file(Decoder& input) {
  JsonRules rules;
  JsonHandlers handlers{.inner = [&](const JsonValue& parent, const JsonValue& item) {
    return rules.take_pair(parent, item);
  }};
  if (input.first_symbol() == '[') {
    handlers.element = [&](const JsonValue& item) { rules.take(item); };
  } else if (input.first_symbol() == '{') {
    handlers.member = [](const JsonValue& member) {
      if (member.key == "version") return check_version(member);
      if (member.key != "rules" || member.kind != JsonValue::Kind::array)
        fail_at(member.line,
                R"(a file of rules is a list of them, or {"rules": [...]}; this has )" +
                    cited(member.key));
    };
    handlers.item = [&](const JsonValue& /*member*/, const JsonValue& item) { rules.take(item); };
  } else {
    throw InvalidInput(R"(a file of rules is JSON, such as [{"rule": "apart", "per": "service"}])");
  }
  stream_json(input, handlers);
  return rules;
}

}  // namespace resched::detail
