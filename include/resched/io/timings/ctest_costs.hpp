// CTest's Testing/Temporary/CTestCostData.txt: a line for each test, with its name, its number of
// runs and their mean seconds. After "---" come the names of those that failed last time.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "resched/io/text/lines.hpp"
#include "resched/io/timings/test_report.hpp"

namespace resched::detail {

class CtestCosts {
 public:
  static bool recognises(std::string_view text) {
    bool has_test = false;
    for (Lines lines(text); lines.next(); has_test = true) {
      if (lines.content() == end_mark) return has_test;
      if (!test_in(lines)) return false;
    }
    return false;
  }

  static TestReport read(std::string_view text) {
    TestReport report;
    for (Lines lines(text); lines.next() && lines.content() != end_mark;) {
      const std::optional<TestReport::Test> test = test_in(lines);
      if (!test)
        fail_at(lines.number(), "expected a test's name, its number of runs and its seconds");
      report.tests.push_back(*test);
    }
    return report;
  }

 private:
  static constexpr std::string_view end_mark = "---";

  /// A name may hold spaces. A test that has never run to its end has no time.
  static std::optional<TestReport::Test> test_in(const Lines& lines) {
    const std::vector<std::string_view> words = words_of(lines.content());
    if (words.size() < 3) return std::nullopt;
    const std::string_view runs = words[words.size() - 2];
    const std::optional<Number> seconds = Number::parse(words.back());
    if (!is_digits(runs) || !seconds) return std::nullopt;
    return TestReport::Test{.name = test_name_from(spanned(words.front(), words[words.size() - 3])),
                            .line = lines.number(),
                            .seconds = runs == "0" && *seconds == 0 ? std::nullopt : seconds};
  }
};

}  // namespace resched::detail
