// Makes a report of the elements of a JUnit file.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/quantity.hpp"
#include "resched/io/text/xml_stream.hpp"
#include "resched/io/timings/test_names.hpp"
#include "resched/io/timings/test_report.hpp"

namespace resched::detail {

class JunitReport {
 public:
  void open(const XmlElement& element) {
    if (element.name == "testsuite") {
      const std::string name = test_name_from(element["name"]);
      const std::string file = file_of(element, name);
      open_.push_back({name, file.empty() ? root_file_ : file,
                       std::string(trimmed(element["time"])), times_.size(), !file.empty()});
    } else if (element.name == "testcase") {
      const std::string owner = test_name_from(element["classname"]);
      report_.tests.push_back({.name = test_name_from(element["name"]),
                               .owner = owner.empty() ? open_.back().name : owner,
                               .file = file_of(element, owner),
                               .line = element.line});
      times_.emplace_back(trimmed(element["time"]));
      marks_.see(times_.back());
      in_case_ = true;
    } else if (element.name == "skipped" && in_case_) {
      report_.tests.back().skipped = true;
    }
  }

  void close(std::string_view name) {
    if (name == "testcase") in_case_ = false;
    if (name == "testsuites") root_file_.clear();
    if (name != "testsuite") return;
    if (const OpenSuite& suite = open_.back(); suite.names_file)
      root_file_ = suite.first == times_.size() || suite.name == "Root Suite" ? suite.file : "";
    report_.suites.push_back({open_.back().first, times_.size(), 0});
    suite_times_.push_back(std::move(open_.back().time));
    open_.pop_back();
  }

  /// The times are read last, since any of them may show how the others' commas are meant.
  TestReport finish() && {
    for (std::size_t place = 0; place < times_.size(); ++place) {
      TestReport::Test& test = report_.tests[place];
      const auto read = [&] { test.seconds = seconds_in(times_[place]); };
      if (!times_[place].empty()) at_line(test.line, [&] { naming("test", test.name, read); });
    }
    for (std::size_t place = 0; place < suite_times_.size(); ++place) {
      // Some tools write "NaN" or nothing there, and the tests' own times will do.
      const std::string& time = suite_times_[place];
      if (is_quantity(time)) report_.suites[place].seconds = seconds_in(time);
    }
    fold_go_subtests(report_.tests);
    return std::move(report_);
  }

 private:
  struct OpenSuite {
    std::string name;
    std::string file;
    std::string time;
    std::size_t first = 0;
    bool names_file = false;
  };

  /// Jest may name a suite by its path, and Vitest a class.
  [[nodiscard]] std::string file_of(const XmlElement& element, const std::string& name) const {
    for (const std::string_view key : {"file", "filepath"}) {
      if (!element[key].empty()) return test_name_from(element[key]);
    }
    const std::string& around = open_.back().file;
    return around.empty() && is_source_path(name) ? name : around;
  }

  Number seconds_in(const std::string& time) {
    DecimalMark mark = marks_.mark_for(time, ',');
    if (mark == DecimalMark::unknown) {
      if (time.find(',') != std::string::npos && mark_shown_by(time) == DecimalMark::unknown)
        report_.note = "the comma in times such as " + cited(time) +
                       " was read as parting thousands, as Surefire writes them";
      mark = DecimalMark::point;
    }
    return in_unit(read_quantity(time, mark), {Dimension::time, 1}, time);
  }

  TestReport report_;
  std::vector<std::string> times_;        ///< By test.
  std::vector<std::string> suite_times_;  ///< By suite of the report.
  TableMarks marks_;
  std::vector<OpenSuite> open_{{}};
  /// Mocha names a file on a first suite, which is mostly empty, and not on the suites after it.
  std::string root_file_;
  bool in_case_ = false;
};

}  // namespace resched::detail
