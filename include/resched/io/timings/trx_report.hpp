// Makes a report of the elements of a TRX file, as `dotnet test --logger trx` writes it.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/quantity.hpp"
#include "resched/io/text/xml_stream.hpp"
#include "resched/io/timings/test_report.hpp"

namespace resched::detail {

class TrxReport {
 public:
  void open(const XmlElement& element) {
    if (element.name == "UnitTest") defined_ = test_name_from(element["id"]);
    if (element.name == "TestMethod" && !defined_.empty()) {
      const std::string_view name = element["className"];  // Its assembly may follow a comma.
      classes_[defined_] = test_name_from(name.substr(0, name.find(',')));
    }
    // The rows of a test with data lie within its result, whose duration holds theirs.
    if (element.name != "UnitTestResult" || ++depth_ > 1) return;
    TestReport::Test test{.name = test_name_from(element["testName"]),
                          .line = element.line,
                          .skipped = element["outcome"] == "NotExecuted"};
    if (!element["duration"].empty())
      naming("test", test.name, [&] { test.seconds = seconds_in(element["duration"]); });
    report_.tests.push_back(std::move(test));
    ids_.push_back(test_name_from(element["testId"]));
  }

  void close(std::string_view name) {
    if (name == "UnitTestResult") --depth_;
  }

  /// Some frameworks put the class in front of a test's name, and others only in its definition.
  TestReport finish() && {
    for (std::size_t place = 0; place < ids_.size(); ++place) {
      TestReport::Test& test = report_.tests[place];
      const std::size_t dot = test.name.rfind('.', test.name.find_first_of("( "));
      test.owner = classes_[ids_[place]];
      if (test.owner.empty() && dot != std::string::npos) test.owner = test.name.substr(0, dot);
      if (test.name.starts_with(test.owner + ".")) test.name.erase(0, test.owner.size() + 1);
    }
    return std::move(report_);
  }

 private:
  /// "00:01:30.5", or with days in front, "1.02:00:00".
  static Number seconds_in(std::string_view duration) {
    std::string clock(duration);
    const std::size_t mark = clock.find_first_of(".:");
    if (clock.find(':') == std::string::npos)
      throw InvalidInput("the duration " + cited(clock) + " is not a time such as 00:01:30");
    if (clock[mark] == '.') clock[mark] = '-';
    return read_clock(clock).amount;
  }

  TestReport report_;
  std::vector<std::string> ids_;                ///< By test.
  std::map<std::string, std::string> classes_;  ///< By id.
  std::string defined_;                         ///< The id of the latest definition.
  std::size_t depth_ = 0;
};

}  // namespace resched::detail
