// The timings that test splitters keep: pytest-split's pairs, cypress-split's durations, and the
// runtime log of parallel_tests. Each becomes a list of new jobs, in seconds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/problem/builder.hpp"
#include "resched/io/text/json_fields.hpp"
#include "resched/io/text/lines.hpp"

namespace resched::detail {

class Timings {
 public:
  explicit Timings(Builder& builder) : builder_(builder) {}

  /// [["name", seconds], ...]
  void read_pairs(Decoder& input) {
    stream_json(input, {.element = [&](const JsonValue& pair) {
                  if (pair.kind != Kind::array || pair.items.size() != 2)
                    fail_at(pair.line, "expected a pair of a name and seconds");
                  add_json(pair.line, &pair.items.front(), &pair.items.back(), 1);
                }});
    finish();
  }

  /// {"durations": [{"spec": "name", "duration": milliseconds}, ...]}
  void read_cypress(Decoder& input) {
    const auto take = [&](const JsonValue& member, const JsonValue& entry) {
      if (member.key == "durations")
        add_json(entry.line, entry.field("spec"), entry.field("duration"),
                 Number::fraction(1, 1000));
    };
    stream_json(input, {[](const JsonValue& /*member*/) {}, take});
    finish();
  }

  /// Lines of "name:seconds", among whatever else the test runs printed.
  void read_log(std::string_view text) {
    std::size_t skipped = 0;
    std::string first_skipped;
    const std::string plain = without_colours(text);
    for (Lines lines(plain); lines.next();) {
      if (const std::optional<Timing> timing = timing_in(lines.content())) {
        set(lines.number(), std::string(timing->name), timing->seconds);
      } else if (skipped++ == 0) {
        first_skipped = lines.content();
      }
    }
    if (skipped > 0 && entries_.empty())
      throw InvalidInput("found no line of a name and seconds, such as spec/a_spec.rb:1.5");
    if (skipped > 0)
      builder_.note("skipped " + counted(skipped, "line") + " without a timing, such as " +
                    cited(first_skipped));
    finish();
  }

  /// Whether some line is a timing, and the first such is not a row of a table.
  static bool is_log(std::string_view text) {
    const std::string plain = without_colours(text);
    for (Lines lines(plain); lines.next();) {
      const std::optional<Timing> timing = timing_in(lines.content());
      if (timing) return timing->name.find_first_of(",;|\t") == std::string_view::npos;
    }
    return false;
  }

 private:
  using Kind = JsonValue::Kind;

  struct Timing {
    std::string_view name;
    Number seconds;
  };
  struct Entry {
    std::size_t line;
    std::optional<Number> seconds;
  };

  /// Prose has colons too, as in "Started at 12:30". So a name must look like a path or a word.
  static std::optional<Timing> timing_in(std::string_view line) {
    const std::size_t colon = line.rfind(':');
    if (colon == std::string_view::npos) return std::nullopt;
    const std::string_view name = line.substr(0, colon);
    const std::optional<Number> seconds = Number::parse(line.substr(colon + 1));
    if (!seconds || name.empty()) return std::nullopt;
    const bool has_space = name.find(' ') != std::string_view::npos;
    const bool is_path = name.find_first_of("/\\") < name.find(' ');
    const bool is_word = !has_space && is_letter(name.front());
    const bool is_file = name.find('.') != std::string_view::npos && is_letter(name.back()) &&
                         (!has_space || name.find_first_of("/\\") == std::string_view::npos);
    if (!is_path && !is_word && !is_file) return std::nullopt;
    return Timing{name, *seconds};
  }

  void add_json(std::size_t line, const JsonValue* name, const JsonValue* time,
                const Number& unit) {
    if (name == nullptr || name->kind != Kind::text || name->text.empty())
      fail_at(line, "a timing has no name");
    std::optional<Number> seconds;
    if (time != nullptr && time->kind != Kind::null) {
      seconds = time->kind == Kind::number ? time->number : Number::parse(time->text);
      if (!seconds) fail_at(line, "job " + cited(name->text) + ": the time must be a number");
      seconds = (*seconds * unit).reduced();
    }
    set(line, name->text, seconds);
  }

  void set(std::size_t line, const std::string& name, const std::optional<Number>& seconds) {
    const auto number = static_cast<std::size_t>(names_.number_of(name));
    repeats_ += number < entries_.size() ? 1 : 0;
    entries_.resize(names_.size());
    entries_[number] = {line, seconds};
  }

  void finish() {
    if (repeats_ > 0)
      builder_.note("a name that stands twice gets its last time (" + counted(repeats_, "repeat") +
                    ")");
    builder_.lengths().state({Dimension::time, 1});
    builder_.machines().end_list(false);
    for (Index number = 0; number < names_.size(); ++number) {
      const Entry& entry = entries_[number];
      at_line(entry.line, [&] { builder_.add_timed(names_.name(number), entry.seconds); });
    }
  }

  Builder& builder_;
  NameIndex names_;
  std::vector<Entry> entries_;
  std::size_t repeats_ = 0;
};

}  // namespace resched::detail
