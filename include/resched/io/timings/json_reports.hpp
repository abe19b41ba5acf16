// The reports of test runs that come as JSON: the events of `go test -json`, Mocha's, and
// CircleCI's.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/json_fields.hpp"
#include "resched/io/text/lines.hpp"
#include "resched/io/timings/test_report.hpp"

namespace resched::detail {

/// Empty if the object lacks it.
inline std::string text_in(const JsonValue& object, const char* key) {
  const JsonValue* value = object.field(key);
  if (value == nullptr) return {};
  if (value->kind != JsonValue::Kind::text) fail_at(value->line, cited(key) + " must be text");
  return test_name_from(value->text);
}

inline std::optional<Number> number_in(const JsonValue& object, const char* key) {
  const JsonValue* value = object.field(key);
  if (value == nullptr) return std::nullopt;
  if (value->kind != JsonValue::Kind::number)
    fail_at(value->line, cited(key) + " must be a number");
  return value->number;
}

class GoEvents {
 public:
  /// What the compiler printed may come before the first event.
  static bool recognises(std::string_view head) {
    for (Lines lines(head); lines.next();) {
      const std::string_view line = lines.content();
      if (line.starts_with('[')) return false;
      if (!line.starts_with('{')) continue;
      return has_key(line, "Action", '"') &&
             (has_key(line, "Package", '"') || has_key(line, "ImportPath", '"') ||
              has_key(line, "Test", '"'));
    }
    return false;
  }

  static TestReport read(Decoder& input) {
    GoEvents events;
    const JsonHandlers handlers{.element = [&](const JsonValue& event) { events.add(event); },
                                .lone = true};
    std::size_t skipped = 0;
    while (input.skip_space() != Decoder::end) {
      if (input.peek() == '{') {
        stream_json(input, handlers, false);
        continue;
      }
      while (input.peek() != Decoder::end && input.peek() != '\n' && input.peek() != '\r')
        input.skip();
      ++skipped;
    }
    TestReport report = std::move(events).report();
    if (skipped > 0) report.note = "skipped " + counted(skipped, "line") + " without an event";
    return report;
  }

 private:
  struct Package {
    std::vector<TestReport::Test> tests;
    std::map<std::string, std::size_t> running;  ///< By name: its place in `tests`.
    Number seconds;
  };

  /// A test that starts and never ends, as after a timeout, is left without a time.
  void add(const JsonValue& event) {
    const std::string action = text_in(event, "Action");
    if (action.empty()) fail_at(event.line, "the event has no 'Action'");
    if (!is_among(action, " run pass fail skip ")) return;
    const std::string owner = text_in(event, "Package");
    const std::string name = text_in(event, "Test");
    Package& package = packages_[owner];
    if (name.empty()) {
      package.seconds += number_in(event, "Elapsed").value_or(0);
      return;
    }
    const auto [entry, is_new] = package.running.try_emplace(name, package.tests.size());
    if (is_new) package.tests.push_back({.name = name, .owner = owner, .line = event.line});
    if (action == "run") return;
    TestReport::Test& test = package.tests[entry->second];
    test.line = event.line;
    test.seconds = number_in(event, "Elapsed");
    test.skipped = action == "skip";
    package.running.erase(entry);
  }

  TestReport report() && {
    TestReport whole;
    for (auto& [owner, package] : packages_) {
      const std::size_t first = whole.tests.size();
      for (TestReport::Test& test : package.tests) whole.tests.push_back(std::move(test));
      whole.suites.push_back({first, whole.tests.size(), package.seconds});
    }
    fold_go_subtests(whole.tests);
    return whole;
  }

  std::map<std::string, Package> packages_;
};

inline bool is_mocha_report(std::string_view head) {
  return trimmed(head).starts_with('{') && has_key(head, "stats", '{') && has_array(head, "tests");
}

/// The `describe` blocks around a test stand for its class. One that did not run has no duration.
inline TestReport read_mocha_report(Decoder& input) {
  TestReport report{.separator = ' '};
  const auto take = [&](const JsonValue& member, const JsonValue& entry) {
    if (member.key != "tests") return;
    TestReport::Test test{
        .name = text_in(entry, "fullTitle"), .file = text_in(entry, "file"), .line = entry.line};
    const std::string title = text_in(entry, "title");
    if (test.name.ends_with(" " + title))
      test.owner = test.name.substr(0, test.name.size() - title.size() - 1);
    if (!test.owner.empty() || test.name.empty()) test.name = title;
    if (const std::optional<Number> milliseconds = number_in(entry, "duration"))
      test.seconds = (*milliseconds / 1000).reduced();
    test.skipped = !test.seconds;
    report.tests.push_back(std::move(test));
  };
  stream_json(input, {[](const JsonValue& /*member*/) {}, take});
  return report;
}

/// Its API has "items", and its older one and its command "tests".
inline bool is_circleci_report(std::string_view head) {
  return trimmed(head).starts_with('{') && (has_array(head, "items") || has_array(head, "tests")) &&
         has_key(head, "result", '"') && head.find("\"run_time\"") != std::string_view::npos;
}

inline TestReport read_circleci_report(Decoder& input) {
  TestReport report;
  const auto begin = [&](const JsonValue& member) {
    if (member.key == "next_page_token" && !member.text.empty())
      report.note =
          "this is one page of CircleCI's tests, and another follows it; give them all as files";
  };
  const auto take = [&](const JsonValue& member, const JsonValue& entry) {
    if (member.key != "items" && member.key != "tests") return;
    report.tests.push_back({.name = text_in(entry, "name"),
                            .owner = text_in(entry, "classname"),
                            .file = text_in(entry, "file"),
                            .line = entry.line,
                            .seconds = number_in(entry, "run_time"),
                            .skipped = text_in(entry, "result") == "skipped"});
  };
  stream_json(input, {begin, take});
  return report;
}

/// As --input-format names it; empty for any other file.
inline std::string json_report_kind(std::string_view head) {
  if (is_mocha_report(head)) return "mocha";
  if (GoEvents::recognises(head)) return "go";
  return is_circleci_report(head) ? "circleci" : "";
}

inline TestReport read_json_report(Decoder& input, const std::string& kind) {
  if (kind == "go") return GoEvents::read(input);
  return kind == "mocha" ? read_mocha_report(input) : read_circleci_report(input);
}

}  // namespace resched::detail
