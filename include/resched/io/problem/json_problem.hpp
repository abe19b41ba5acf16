// Reads a problem file, or a flat object of names and seconds.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/problem/builder.hpp"
#include "resched/io/problem/json_rules.hpp"
#include "resched/io/problem/json_sequence.hpp"
#include "resched/io/tables/column_map.hpp"
#include "resched/io/text/json_fields.hpp"

namespace resched::detail {

class JsonProblem {
  using Kind = JsonValue::Kind;

 public:
  explicit JsonProblem(Builder& builder) : builder_(builder) {}

  void read(Decoder& input) {
    stream_json(input, {.member = [&](const JsonValue& member) { begin(member); },
                        .item =
                            [&](const JsonValue& member, const JsonValue& item) {
                              at_line(item.line, [&] { take_item(member.key, item); });
                            },
                        .inner =
                            [&](const JsonValue& parent, const JsonValue& item) {
                              return reads_rules_ && rules_.take_pair(parent, item);
                            }});
    if (std::ranges::count(doubtful_, "changeover", &JsonValue::key) > 0) {
      flat_ = true;
      for (const JsonValue& entry : doubtful_) take_entry(entry);
    }
    flat_ = flat_ ||
            (seen_.empty() && doubtful_.empty() && builder_.options().jobs);  // No timings yet.
    if (!flat_ && std::find(seen_.begin(), seen_.end(), "jobs") == seen_.end())
      throw InvalidInput("the file has no 'jobs'");
    if (flat_) builder_.lengths().presume({Dimension::time, 1});
    release_jobs();
    builder_.instance().set_balanced(balanced_);
    for (const JsonValue& entry : units_) at_line(entry.line, [&] { take_unit(entry); });
    sequence_.add_to(builder_);
    std::move(rules_).add_to(builder_.instance(), [&](const std::string& resource) {
      return builder_.measure_of(resource).unit();
    });
  }

 private:
  static constexpr std::array<std::string_view, 16> top_keys = {
      "machines",   "jobs",       "version",      "spread",      "within", "even",
      "balance",    "restarts",   "allow_broken", "keep_spread", "units",  "rules",
      "changeover", "keep_order", "now",          "shift"};
  static constexpr std::array<std::string_view, 9> machine_keys = {
      "id", "speed", "available", "removed", "closed", "capacity", "labels", "upkeep", "family"};
  static constexpr std::array<std::string_view, 18> job_keys = {
      "id",      "length",    "machine", "cost",   "extension", "pinned",
      "allowed", "remaining", "release", "demand", "group",     "together",
      "labels",  "leader",    "weight",  "due",    "family",    "position"};
  static constexpr std::string_view switches = " restarts allow_broken keep_spread keep_order ";
  static constexpr std::array<std::string_view, 2> spread_keys = {"label", "max"};

  void begin(const JsonValue& member) {
    if (member.key == "status" && member.kind == Kind::text)
      fail_at(member.line, "this is a plan, not a problem; pass it with --from");
    // These two numbers could open either kind of file, so they wait for the next member.
    const bool is_doubtful =
        member.key == "version" || (member.key == "changeover" && !member.is_container());
    if (!flat_ && seen_.empty() && doubtful_.size() < 2 && is_doubtful) {
      doubtful_.push_back(member);
      return;
    }
    flat_ = flat_ || (seen_.empty() && !member.is_container() && member.key != "jobs" &&
                      member.key != "machines" && !is_word(member) && !is_switch(member));
    for (const JsonValue& earlier : std::exchange(doubtful_, {}))
      flat_ ? take_entry(earlier) : take_section(earlier);
    flat_ ? take_entry(member) : take_section(member);
  }

  /// A test of such a name has a time, and no other text.
  static bool is_word(const JsonValue& member) {
    return is_among(member.key, " within now shift ") && member.kind == Kind::text &&
           !member.text.empty() && !is_quantity(member.text);
  }

  static bool is_switch(const JsonValue& member) {
    return member.kind == Kind::boolean && is_among(member.key, switches);
  }

  void take_entry(const JsonValue& entry) {
    release_jobs();
    if (entry.is_container() && (entry.key == "jobs" || entry.key == "machines"))
      fail_at(first_entry_.line, unknown_word("key", first_entry_.key, top_keys));
    if (first_entry_.line == 0) first_entry_ = entry;
    at_line(entry.line, [&] {
      Builder::FileJob job{.id = entry.key};
      naming("job", entry.key, [&] { job.length = length_from(job.id, entry); });
      builder_.add_job(std::move(job));
    });
  }

  void take_section(const JsonValue& section) {
    if (std::find(top_keys.begin(), top_keys.end(), section.key) == top_keys.end())
      fail_at(section.line, unknown_word("key", section.key, top_keys));
    if (std::find(seen_.begin(), seen_.end(), section.key) != seen_.end())
      fail_at(section.line, "duplicate key " + cited(section.key));
    if (section.key == "jobs" && lists_machines()) release_jobs();
    seen_.push_back(section.key);
    reads_rules_ = section.key == "rules";
    if (section.key == "version") {
      check_version(section);
    } else if (section.key == "within") {
      at_line(section.line,
              [&] { builder_.instance().set_within(name_from(section, section.key)); });
    } else if (is_among(section.key, switches)) {
      at_line(section.line, [&] { take_switch(section.key, flag_from(section)); });
    } else if (JsonSequence::has_key(section.key)) {
      sequence_.take_section(section);
    } else if (section.key == "units") {
      if (section.kind != Kind::object) fail_at(section.line, "'units' must be an object");
    } else if (section.kind != Kind::array) {
      fail_at(section.line, cited(section.key) + " must be an array");
    }
  }

  void take_switch(const std::string& key, bool is_on) {
    if (key == "restarts") builder_.instance().allow_restarts(is_on);
    if (key == "allow_broken") builder_.instance().allow_broken(is_on);
    if (key == "keep_spread") builder_.instance().keep_spread(is_on);
    if (key == "keep_order") builder_.instance().keep_order(is_on);
  }

  /// It comes last, so that the order of the keys does not matter.
  void take_unit(const JsonValue& entry) {
    const std::string resource = resource_in(entry.key, demand_prefix);
    if (resource.empty() && entry.key != "length" && entry.key != "cost")
      throw InvalidInput("units are for 'length', 'cost' and 'demand.NAME', not " +
                         cited(entry.key));
    Measure& measure = entry.key == "cost"
                           ? builder_.costs()
                           : builder_.measure_of(resource.empty() ? entry.key : resource);
    if (measure.unit().known())
      throw InvalidInput(
          cited(entry.key) +
          " has a unit here and another elsewhere in the file; give its amounts as plain numbers");
    measure.state(unit_from(entry));
  }

  [[nodiscard]] bool lists_machines() const {
    return std::find(seen_.begin(), seen_.end(), "machines") != seen_.end();
  }

  void take_item(const std::string& section, const JsonValue& item) {
    if (section == "jobs") {
      take_job(item);
    } else if (section == "machines") {
      builder_.machines().add(machine_from(item));
    } else if (section == "even") {
      even_.push_back(even_from(item));
      builder_.instance().set_even(even_);
    } else if (section == "balance") {
      balanced_.push_back(name_from(item, section));
    } else if (section == "rules") {
      rules_.take(item);
    } else if (JsonSequence::has_key(section)) {
      sequence_.take_row(item);
    } else if (section == "units") {
      units_.push_back(item);
    } else {
      if (spread_.size() == resource_limit)
        throw InvalidInput("spread: more than the limit of 256 labels");
      spread_.push_back(spread_from(item));
      builder_.instance().set_spread(spread_);
    }
  }

  /// Jobs that come before the machines have to wait for them.
  void take_job(const JsonValue& item) {
    if (released_) {
      builder_.add_job(job_from(item));
    } else {
      waiting_.emplace_back(item.line, job_from(item));
    }
  }
  void release_jobs() {
    if (std::exchange(released_, true)) return;
    builder_.machines().end_list(lists_machines());
    for (std::pair<std::size_t, Builder::FileJob>& entry : waiting_)
      at_line(entry.first, [&] { builder_.add_job(std::move(entry.second)); });
  }

  Number length_from(const std::string& id, const JsonValue& value) {
    if (value.kind == Kind::number || fraction_in(value))
      return amount_from(value, builder_.lengths());
    if (value.kind != Kind::text && value.kind != Kind::null)
      throw InvalidInput("the length must be a number");
    return builder_.length_from(id, value.text, lone_mark(value.text));
  }
  static ByMachine<Number> row_from(const JsonValue& value, Measure& measure) {
    ByMachine<Number> row;
    row.reserve(value.items.size());
    for (const JsonValue& entry : value.items)
      row.emplace_back(entry.key, amount_from(entry, measure));
    return row;
  }

  ByResource amounts_from(const JsonValue& field) {
    if (field.kind != Kind::object)
      throw InvalidInput(cited(field.key) + " must be an object of resources and amounts");
    ByResource amounts;
    for (const JsonValue& entry : field.items) {
      if (entry.kind == Kind::null) continue;
      amounts.emplace_back(entry.key,
                           entry.kind == Kind::text && !fraction_in(entry)
                               ? builder_.demand_from(entry.key, entry.text, lone_mark(entry.text))
                               : amount_from(entry, builder_.measure_of(entry.key)));
    }
    return amounts;
  }

  ByResource capacity_from(const JsonValue& field) {
    if (field.is_container()) return amounts_from(field);
    return {{std::string(length_resource), amount_from(field, builder_.lengths())}};
  }

  static Labels labels_from(const JsonValue& field) {
    if (field.kind != Kind::object)
      throw InvalidInput("'labels' must be an object of names and values");
    Labels labels;
    for (const JsonValue& entry : field.items) {
      if (entry.kind != Kind::null) labels.emplace_back(entry.key, name_from(entry, entry.key));
    }
    return labels;
  }

  static Spread spread_from(const JsonValue& item) {
    if (item.kind != Kind::object) return {name_from(item, "spread")};
    Spread rule;
    for_each_field(item, spread_keys, [&](const JsonValue& field) {
      if (field.key == "label") {
        rule.label = name_from(field, field.key);
      } else if (field.kind != Kind::number || !field.number.is_whole() || field.number < 1) {
        throw InvalidInput("spread: 'max' must be a whole number from 1 up");
      } else {
        rule.max = static_cast<int>(std::min<Number>(field.number, job_limit).floor());
      }
    });
    if (rule.label.empty()) throw InvalidInput("a rule of 'spread' has no 'label'");
    return rule;
  }

  Machine<Number> machine_from(const JsonValue& item) {
    if (!item.is_container()) return {.id = name_from(item, "machines")};
    Machine<Number> machine;
    machine.id = read_fields(item, "machine", machine_keys, [&](const JsonValue& field) {
      if (field.key == "speed") machine.speed = number_from(field);
      if (field.key == "upkeep") machine.upkeep = number_from(field);
      if (field.key == "available") machine.available = number_from(field);
      if (field.key == "removed") machine.removed = flag_from(field);
      if (field.key == "closed") machine.closed = flag_from(field);
      if (field.key == "capacity") machine.capacity = capacity_from(field);
      if (field.key == "labels") machine.labels = labels_from(field);
      if (field.key == "family") machine.family = name_from(field, field.key);
    });
    return machine;
  }

  void read_job_field(const JsonValue& field, Builder::FileJob& job) {
    const bool by_machine = field.kind == Kind::object;
    if (field.key == "length") {
      if (by_machine) job.length_on = row_from(field, builder_.lengths());
    } else if (field.key == "machine") {
      job.machine = name_from(field, field.key);
    } else if (field.key == "cost") {
      by_machine ? void(job.cost_to = row_from(field, builder_.costs()))
                 : void(job.cost = amount_from(field, builder_.costs()));
    } else if (field.key == "extension") {
      by_machine ? void(job.extension_to = row_from(field, builder_.lengths()))
                 : void(job.extension = amount_from(field, builder_.lengths()));
    } else if (field.key == "pinned") {
      job.pinned = flag_from(field);
    } else if (field.key == "remaining") {
      job.remaining = amount_from(field, builder_.lengths());
    } else if (field.key == "release") {
      job.release = number_from(field);
    } else if (field.key == "due") {
      job.due = amount_from(field, builder_.lengths());
    } else if (field.key == "weight") {
      job.weight = number_from(field);
    } else if (field.key == "position") {
      job.position = number_from(field).to_double();
    } else if (field.key == "family") {
      job.family = name_from(field, field.key);
    } else if (field.key == "demand") {
      job.demand = amounts_from(field);
    } else if (field.key == "labels") {
      job.labels = labels_from(field);
    } else if (field.key == "leader") {
      job.leader = flag_from(field);
    } else if (field.key == "group" || field.key == "together") {
      (field.key == "group" ? job.group : job.together) = name_from(field, field.key);
    } else {
      if (field.kind != Kind::array) throw InvalidInput("'allowed' must be an array of machines");
      job.allowed.emplace();
      for (const JsonValue& machine : field.items)
        job.allowed->push_back(name_from(machine, field.key));
    }
  }

  Builder::FileJob job_from(const JsonValue& item) {
    Builder::FileJob job;
    const JsonValue* length = nullptr;
    job.id = read_fields(item, "job", job_keys, [&](const JsonValue& field) {
      if (field.key == "length") length = &field;
      read_job_field(field, job);
    });
    naming("job", job.id, [&] {
      if (length == nullptr) {
        job.length = builder_.missing_length(job.id);
      } else if (length->kind != Kind::object) {
        job.length = length_from(job.id, *length);
      } else if (length->items.empty()) {
        job.allowed.emplace();
      }
    });
    return job;
  }

  Builder& builder_;
  bool flat_ = false;
  bool released_ = false;
  bool reads_rules_ = false;
  JsonRules rules_;
  std::vector<JsonValue> doubtful_;
  JsonSequence sequence_;
  JsonValue first_entry_;
  std::vector<std::string> seen_;
  std::vector<Spread> spread_;
  std::vector<Even> even_;
  std::vector<std::string> balanced_;
  std::vector<JsonValue> units_;
  std::vector<std::pair<std::size_t, Builder::FileJob>> waiting_;
};

}  // namespace resched::detail
