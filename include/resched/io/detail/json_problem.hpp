// Reads a problem file, or a flat object of names and seconds.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/detail/builder.hpp"
#include "resched/io/detail/json_stream.hpp"

namespace resched::detail {

class JsonProblem {
  using Kind = JsonValue::Kind;

 public:
  explicit JsonProblem(Builder& builder) : builder_(builder) {}

  void read(Decoder& input) {
    stream_json(input, {[&](const JsonValue& member) { begin(member); },
                        [&](const JsonValue& member, const JsonValue& item) {
                          at_line(item.line, [&] {
                            member.key == "jobs" ? take_job(item)
                                                 : builder_.add_machine(machine_from(item));
                          });
                        }});
    if (!flat_ && std::find(seen_.begin(), seen_.end(), "jobs") == seen_.end())
      throw InvalidInput("the file has no 'jobs'");
    if (flat_) builder_.lengths().presume({Dimension::time, 1});
    release_jobs();
  }

 private:
  static constexpr std::array<std::string_view, 3> top_keys = {"machines", "jobs", "version"};
  static constexpr std::array<std::string_view, 5> machine_keys = {"id", "speed", "available",
                                                                   "removed", "closed"};
  static constexpr std::array<std::string_view, 9> job_keys = {
      "id", "length", "machine", "cost", "extension", "pinned", "allowed", "remaining", "release"};

  void begin(const JsonValue& member) {
    if (member.key == "status" && member.kind == Kind::text)
      fail_at(member.line, "this is a plan, not a problem; pass it with --from");
    // A number called "version" could open either kind of file, so it waits for the next member.
    if (!flat_ && seen_.empty() && !version_ && member.key == "version") {
      version_ = member;
      return;
    }
    flat_ = flat_ || (seen_.empty() && !member.is_container() && member.key != "jobs" &&
                      member.key != "machines");
    if (const std::optional<JsonValue> version = std::exchange(version_, std::nullopt))
      flat_ ? take_entry(*version) : take_section(*version);
    flat_ ? take_entry(member) : take_section(member);
  }

  void take_entry(const JsonValue& entry) {
    release_jobs();
    if (entry.is_container() && (entry.key == "jobs" || entry.key == "machines"))
      fail_at(first_entry_.line, unknown_word("key", first_entry_.key, top_keys));
    if (first_entry_.line == 0) first_entry_ = entry;
    at_line(entry.line, [&] {
      Builder::FileJob job{.id = entry.key};
      naming("job", entry.key, [&] { job.length = length_from(entry); });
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
    if (section.key == "version") {
      check_version(section);
    } else if (section.kind != Kind::array) {
      fail_at(section.line, cited(section.key) + " must be an array");
    }
  }

  [[nodiscard]] bool lists_machines() const {
    return std::find(seen_.begin(), seen_.end(), "machines") != seen_.end();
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
    builder_.end_machines(lists_machines());
    for (std::pair<std::size_t, Builder::FileJob>& entry : waiting_)
      at_line(entry.first, [&] { builder_.add_job(std::move(entry.second)); });
  }

  template <std::invocable Step>
  static void naming(const char* kind, const std::string& id, const Step& step) {
    try {
      step();
    } catch (const InvalidInput& error) {
      throw InvalidInput(std::string(kind) + " " + cited(id) + ": " + error.what());
    }
  }

  static std::string name_from(const JsonValue& value, const std::string& field) {
    if (value.kind == Kind::number && value.number.is_whole()) return value.number.to_string();
    if (value.kind != Kind::text || value.text.empty())
      throw InvalidInput(cited(field) + " must be a name");
    return value.text;
  }
  static Quantity quantity_from(const JsonValue& value) {
    if (value.kind == Kind::text) return read_quantity(value.text, lone_mark(value.text));
    if (value.kind != Kind::number) throw InvalidInput(cited(value.key) + " must be a number");
    return {value.number};
  }

  static Number number_from(const JsonValue& value) { return quantity_from(value).amount; }

  static Number amount_from(const JsonValue& value, Measure& measure) {
    return measure.take(quantity_from(value), value.text);
  }

  Number length_from(const JsonValue& value) {
    if (value.kind == Kind::number) return amount_from(value, builder_.lengths());
    if (value.kind != Kind::text && value.kind != Kind::null)
      throw InvalidInput("the length must be a number");
    return builder_.length_from(value.text, lone_mark(value.text));
  }
  static bool flag_from(const JsonValue& value) {
    if (value.kind != Kind::boolean)
      throw InvalidInput(cited(value.key) + " must be true or false");
    return value.number == 1;
  }
  static ByMachine<Number> row_from(const JsonValue& value, Measure& measure) {
    ByMachine<Number> row;
    row.reserve(value.items.size());
    for (const JsonValue& entry : value.items)
      row.emplace_back(entry.key, amount_from(entry, measure));
    return row;
  }

  /// Calls take(field) for each field but the id, and gives the id.
  template <std::invocable<const JsonValue&> Take>
  static std::string read_fields(const JsonValue& item, const char* kind,
                                 std::span<const std::string_view> keys, const Take& take) {
    if (item.kind != Kind::object)
      throw InvalidInput(std::string("a ") + kind + " must be an object");
    std::string id;
    for (const JsonValue& field : item.items) id = field.key == "id" ? name_from(field, "id") : id;
    naming(kind, id, [&] {
      unsigned seen = 0;
      for (const JsonValue& field : item.items) {
        const auto known = std::find(keys.begin(), keys.end(), field.key);
        if (known == keys.end()) throw InvalidInput(unknown_word("key", field.key, keys));
        const unsigned bit = 1U << (known - keys.begin());
        if ((std::exchange(seen, seen | bit) & bit) != 0)
          throw InvalidInput("duplicate key " + cited(field.key));
        if (field.key != "id" && field.kind != Kind::null) take(field);
      }
    });
    if (id.empty()) throw InvalidInput(std::string("a ") + kind + " has no 'id'");
    return id;
  }

  static Machine<Number> machine_from(const JsonValue& item) {
    if (!item.is_container()) return {.id = name_from(item, "machines")};
    Machine<Number> machine;
    machine.id = read_fields(item, "machine", machine_keys, [&](const JsonValue& field) {
      if (field.key == "speed") machine.speed = number_from(field);
      if (field.key == "available") machine.available = number_from(field);
      if (field.key == "removed") machine.removed = flag_from(field);
      if (field.key == "closed") machine.closed = flag_from(field);
    });
    return machine;
  }

  void read_job_field(const JsonValue& field, Builder::FileJob& job) {
    const bool by_machine = field.kind == Kind::object;
    if (field.key == "length") {
      by_machine ? void(job.length_on = row_from(field, builder_.lengths()))
                 : void(job.length = length_from(field));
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
    if (length == nullptr) {
      naming("job", job.id, [&] { job.length = length_from({}); });
    } else if (length->kind == Kind::object && length->items.empty()) {
      job.allowed.emplace();
    }
    return job;
  }

  Builder& builder_;
  bool flat_ = false;
  bool released_ = false;
  std::optional<JsonValue> version_;
  JsonValue first_entry_;
  std::vector<std::string> seen_;
  std::vector<std::pair<std::size_t, Builder::FileJob>> waiting_;
};

}  // namespace resched::detail
