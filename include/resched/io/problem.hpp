// Writes an instance as a problem file, to solve it again later or to report a fault.
#pragma once

#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <vector>

#include "resched/io/json.hpp"
#include "resched/io/text/shifts.hpp"
#include "resched/model/detail/known_names.hpp"
#include "resched/rules.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class ProblemWriter {
 public:
  explicit ProblemWriter(const Instance<Time, Cost>& instance)
      : instance_(instance), machines_(instance.machines()) {}

  void write(std::ostream& out) const {
    const std::string rest = settings().text();  // It may throw, so it comes first.
    out << "{\"version\": 1,\n \"machines\": [";
    JsonList machines(out);
    for (const MachineId id : machines_) machines.next() << machine(instance_.machine(id)).text();
    out << "],\n \"jobs\": [";
    JsonList jobs(out);
    // A machine's queue is read back in the order of the file.
    const Schedule present = instance_.present();
    for (const MachineId id : machines_) {
      for (const JobId queued : present[id]) jobs.next() << job(queued).text();
    }
    for (const JobId id : instance_.jobs()) {
      if (!instance_.home(id)) jobs.next() << job(id).text();
    }

    out << (rest == "{}" ? "]" : "],\n ") << rest.substr(1) << '\n';
  }

 private:
  static JsonObject machine(const Machine<Time>& machine) {
    JsonObject object;
    object.add_name("id", machine.id);
    object.add_amount("speed", machine.speed, 1);
    object.add_amount("available", machine.available, 0);
    object.add_flag("removed", machine.removed);
    object.add_flag("closed", machine.closed);
    object.add_amounts("capacity", machine.capacity);
    object.add_labels(machine.labels);
    object.add_amount("upkeep", machine.upkeep, 1);
    object.add_name("family", machine.family);
    return object;
  }

  [[nodiscard]] JsonObject job(JobId id) const {
    JsonObject object;
    object.add_name("id", instance_.name(id));
    ByResource lengths;
    for (const auto& [machine, length] : instance_.lengths().entries(id))
      lengths.emplace_back(instance_.name(machine), length);
    object.add_amounts("length", lengths);
    if (lengths.empty()) object.add("length", exact_json(instance_.lengths().usual(id)));
    if (instance_.home(id)) object.add_name("machine", instance_.name(*instance_.home(id)));
    add_prices(object, "cost", id, instance_.prices(), 1);
    add_prices(object, "extension", id, instance_.extensions(), 0);
    object.add_flag("pinned", instance_.pinned(id));
    if (const auto& allowed = instance_.allowed(id))
      object.add("allowed", json_names(names_of(instance_, *allowed)));
    if (instance_.remaining(id)) object.add("remaining", exact_json(*instance_.remaining(id)));
    object.add_amount("release", instance_.release(id), 0);
    object.add_amounts("demand", instance_.demand(id));
    object.add_name("group", instance_.group(id));
    object.add_name("together", instance_.together(id));
    object.add_labels(instance_.labels(id));
    object.add_flag("leader", instance_.leads(id));
    object.add_amount("weight", instance_.weight(id), 1);
    if (instance_.due(id)) object.add("due", exact_json(*instance_.due(id)));
    object.add_name("family", instance_.family(id));
    if (instance_.position(id)) object.add("position", exact_json(*instance_.position(id)));
    return object;
  }

  /// `usual` is what the file means by a destination that is left out.
  template <Scalar Amount>
  void add_prices(JsonObject& object, const std::string& key, JobId id,
                  const PriceList<Amount>& list, const Number& usual) const {
    if (!list.is_dense(id) && list.entries(id).empty()) {
      object.add_amount(key, list.usual(id), usual);
      return;
    }
    // A function is asked only about the moves that a solve would ask about.
    const bool is_function = list.kind() == PriceKind::function;
    const std::optional<MachineId> home = instance_.home(id);
    JsonObject row;
    for (const MachineId to : machines_) {
      if (is_function && (!home || home == to || instance_.machine(to).removed)) continue;
      row.add_amount(instance_.name(to), list(id, home.value_or(to), to), usual);
    }
    object.add_object(key, row);
  }

  static JsonObject unit(const Unit& unit) {
    JsonObject object;
    if (!unit.known() || unit.dimension == Dimension::none || unit.dimension == Dimension::ratio)
      return object;
    object.add(unit.dimension == Dimension::time ? "seconds" : "bytes", exact_json(unit.scale));
    object.add_flag("binary", unit.binary);
    object.add_flag("always_binary", unit.always_binary);
    return object;
  }

  static JsonObject units(const Units& units) {
    JsonObject object;
    object.add_object("length", unit(units.length));
    object.add_object("cost", unit(units.cost));
    for (const auto& [resource, own] : units.resources)
      object.add_object("demand." + resource, unit(own));
    return object;
  }

  static void add_selector(JsonObject& object, const std::string& key, const Selector& selector) {
    JsonObject labels;
    for (const auto& [name, value] : selector.labels) labels.add_name(name, value);
    object.add_object(key, labels);
    if (!selector.ids.empty()) object.add(key, json_names(selector.ids));
  }

  static std::string rule(const Rule& rule) {
    if (rule.own) refuse_rule(rule, "it is a class of the program's own, which no file can hold");
    JsonObject object;
    object.add_name("rule", std::string(name_of(rule.kind)));
    for (const auto& [key, name] : {std::pair("name", &rule.name), std::pair("of", &rule.of),
                                    std::pair("per", &rule.per), std::pair("in", &rule.in)})
      object.add_name(key, *name);
    add_selector(object, "jobs", rule.jobs);
    add_selector(object, "machines", rule.machines);
    for (const auto& [key, amount] :
         {std::pair("max", rule.max), std::pair("fill", rule.fill), std::pair("share", rule.share),
          std::pair("weight", rule.weight)}) {
      if (amount) object.add(key, exact_json(*amount));
    }
    std::vector<std::string> pairs;
    pairs.reserve(rule.pairs.size());
    for (const auto& [first, second, amount] : rule.pairs)
      pairs.push_back(json_array({json_string(first), json_string(second), exact_json(amount)}));
    if (rule.kind == RuleKind::links) object.add("pairs", json_array(pairs));
    return object.text();
  }

  /// A file has one time or a table, so beside pairs the usual time is written for each other pair.
  void add_changeovers(JsonObject& object) const {
    if (instance_.changeovers().empty()) {
      object.add_amount("changeover", instance_.usual_changeover(), 0);
      return;
    }
    std::set<std::string> families;
    for (const Changeover<Time>& pair : instance_.changeovers())
      families.insert({pair.from, pair.to});
    if (instance_.usual_changeover() > 0) {
      for (const JobId id : instance_.jobs()) families.insert(instance_.family(id));
      for (const MachineId id : machines_) families.insert(instance_.machine(id).family);
    }
    JsonObject table;
    for (const std::string& from : families) {
      JsonObject row;
      for (const std::string& to : families) row.add_amount(to, instance_.changeover(from, to), 0);
      table.add_object(from, row);
    }
    object.add_object("changeover", table);
  }

  [[nodiscard]] JsonObject settings() const {
    std::vector<std::string> spread;
    for (const Spread& rule : instance_.spread()) {
      JsonObject object;
      object.add_name("label", rule.label);
      if (rule.max) object.add("max", std::to_string(*rule.max));
      spread.push_back(object.text());
    }
    JsonObject object;
    if (!spread.empty()) object.add("spread", json_array(spread));
    object.add_name("within", instance_.within());
    if (!instance_.even().empty()) object.add("even", json_measures(instance_.even()));
    if (!instance_.balanced().empty()) object.add("balance", json_names(instance_.balanced()));
    std::vector<std::string> rules;
    for (const Rule& stated : rules_of(instance_)) rules.push_back(rule(stated));
    if (!rules.empty()) object.add("rules", json_array(rules));
    object.add_flag("restarts", instance_.restarts_allowed());
    object.add_flag("allow_broken", instance_.broken_allowed());
    object.add_flag("keep_spread", instance_.spread_kept());
    add_changeovers(object);
    object.add_flag("keep_order", instance_.order_kept());
    if (const std::optional<Calendar>& calendar = instance_.units().calendar;
        has_dates(instance_.units())) {
      object.add_name("now", date_text(calendar->now()));
      if (calendar->has_pauses()) object.add_name("shift", shifts_text(*calendar));
    }
    object.add_object("units", units(instance_.units()));
    return object;
  }

  const Instance<Time, Cost>& instance_;
  std::vector<MachineId> machines_;
};

}  // namespace resched::detail

namespace resched::io {

/// read_problem() reads it back as the same problem, with every number exact. A price function is
/// written as its amounts for today's moves. Throws for a rule of the user's own.
template <Scalar Time, Scalar Cost>
void write_problem(std::ostream& out, const Instance<Time, Cost>& instance) {
  detail::ProblemWriter<Time, Cost>(instance).write(out);
}

}  // namespace resched::io
