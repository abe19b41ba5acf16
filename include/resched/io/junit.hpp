// From JUnit XML reports to new jobs, in seconds. It needs Expat, which you link.
#pragma once

#include <algorithm>
#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/detail/builder.hpp"
#include "resched/io/detail/xml_stream.hpp"

namespace resched::io {

/// What one job is. A test is named "class.name".
enum class JunitJobs { by_test, by_class, by_file };

}  // namespace resched::io

namespace resched::detail {

/// The test cases of one report.
class JunitReport {
 public:
  struct Case {
    std::string job;
    std::string time;
    std::size_t line;
    bool skipped = false;
  };

  JunitReport(Decoder& input, io::JunitJobs jobs) : jobs_(jobs) {
    XmlStream([this](const XmlElement& element) { open(element); },
              [this](std::string_view name) { close(name); })
        .read(input);
  }

  /// The outermost element.
  [[nodiscard]] const std::string& root() const { return root_; }
  [[nodiscard]] bool is_junit() const { return root_ == "testsuites" || root_ == "testsuite"; }
  [[nodiscard]] const std::vector<Case>& cases() const { return cases_; }

 private:
  struct Suite {
    std::string name;
    std::string file;
  };

  /// Each test repeats what its suite says, so a huge name would take memory without end.
  static std::string name_from(std::string_view text) {
    constexpr std::size_t longest = 1 << 16;
    if (text.size() > longest) throw InvalidInput("a name is longer than the limit of 64 KiB");
    return std::string(trimmed(text));
  }

  [[nodiscard]] std::string file_of(const XmlElement& element) const {
    for (const std::string_view key : {"file", "filepath"}) {
      if (!element[key].empty()) return name_from(element[key]);
    }
    return suites_.back().file;
  }

  [[nodiscard]] std::string job_of(const XmlElement& test) const {
    const std::string name = name_from(test["name"]);
    if (jobs_ == io::JunitJobs::by_file) {
      std::string file = file_of(test);
      if (file.empty())
        throw InvalidInput("test " + cited(name) +
                           " has no 'file'; split by class, or have the report name the files, as "
                           "pytest does under -o junit_family=xunit1");
      return file;
    }
    std::string owner = name_from(test["classname"]);
    if (owner.empty()) owner = suites_.back().name;
    if (jobs_ == io::JunitJobs::by_class) {
      if (owner.empty()) throw InvalidInput("test " + cited(name) + " has no 'classname'");
      return owner;
    }
    if (name.empty() && owner.empty()) throw InvalidInput("a test has no 'name'");
    return owner.empty() || name.empty() || owner == name ? std::max(owner, name)
                                                          : owner + "." + name;
  }

  void open(const XmlElement& element) {
    if (root_.empty()) root_ = element.name;
    if (!is_junit()) return;
    if (element.name == "testsuite") {
      suites_.push_back({name_from(element["name"]), file_of(element)});
    } else if (element.name == "testcase") {
      cases_.push_back({job_of(element), std::string(trimmed(element["time"])), element.line});
      in_case_ = true;
    } else if (element.name == "skipped" && in_case_) {
      cases_.back().skipped = true;
    }
  }
  void close(std::string_view name) {
    if (is_junit() && name == "testsuite") suites_.pop_back();
    if (name == "testcase") in_case_ = false;
  }

  io::JunitJobs jobs_;
  std::string root_;
  std::vector<Suite> suites_{{}};
  std::vector<Case> cases_;
  bool in_case_ = false;
};

/// Adds up any number of reports.
class JunitTotals {
 public:
  JunitTotals(const io::ReadOptions& options, io::JunitJobs jobs) : builder_(options), jobs_(jobs) {
    refuse_columns(options, "a JUnit report");
    builder_.lengths().state({Dimension::time, 1});
  }

  /// With `may_differ`, other XML is passed over, and the answer is false.
  bool add(Decoder& input, bool may_differ = false) {
    const JunitReport report(input, jobs_);
    if (!report.is_junit() && !may_differ)
      throw InvalidInput("this XML is not a JUnit report: it starts with " + cited(report.root()) +
                         ", not 'testsuites' or 'testsuite'");
    guessed_ = guessed_ || (report.is_junit() && input.guessed());
    TableMarks marks;
    for (const JunitReport::Case& test : report.cases()) marks.see(test.time);
    for (const JunitReport::Case& test : report.cases())
      at_line(test.line, [&] { naming("test", test.job, [&] { add(test, marks); }); });
    return report.is_junit();
  }

  io::FileInstance finish() && {
    if (totals_.empty() && !builder_.options().jobs) throw InvalidInput("found no test case");
    const Number usual = builder_.has_default() ? builder_.default_length() : mean_.value();
    if (untimed_ > 0)
      builder_.note(counted(untimed_, "test") + " without a time counted as " + usual.to_string() +
                    " s");
    if (jobs_ == io::JunitJobs::by_test && tests_ > totals_.size())
      builder_.note("tests of the same name are one job, and their times are added up (" +
                    counted(tests_ - totals_.size(), "repeat") + ")");
    if (!grouped_.empty())
      builder_.note("the comma in times such as " + cited(grouped_) +
                    " was read as parting thousands, as Surefire writes them");
    builder_.machines().end_list(false);
    for (Index job = 0; job < names_.size(); ++job)
      builder_.add_timed(names_.name(job), totals_[job].seconds + usual * totals_[job].untimed);
    return builder_.finish(guessed_);
  }

 private:
  struct Total {
    Number seconds;
    Index untimed = 0;
  };

  void add(const JunitReport::Case& test, const TableMarks& marks) {
    const Index job = names_.number_of(test.job);
    totals_.resize(names_.size());
    ++tests_;
    if (test.time.empty()) {
      totals_[job].untimed += test.skipped ? 0 : 1;
      untimed_ += test.skipped ? 0 : 1;
      return;
    }
    DecimalMark mark = marks.mark_for(test.time, ',');
    if (mark == DecimalMark::unknown) {
      const bool either = test.time.find(',') != std::string::npos &&
                          mark_shown_by(test.time) == DecimalMark::unknown;
      if (either) grouped_ = test.time;
      mark = DecimalMark::point;
    }
    const Number seconds = builder_.lengths().take(read_quantity(test.time, mark), test.time);
    if (seconds < 0) throw InvalidInput("the time " + cited(test.time) + " is negative");
    totals_[job].seconds += seconds;
    if (!test.skipped) mean_.add(seconds);
  }

  Builder builder_;
  io::JunitJobs jobs_;
  NameIndex names_;
  std::vector<Total> totals_;
  MeanLength mean_;
  std::size_t tests_ = 0;
  std::size_t untimed_ = 0;
  std::string grouped_;
  bool guessed_ = false;
};

}  // namespace resched::detail

namespace resched::io {

inline FileInstance read_junit(std::istream& in, const ReadOptions& options,
                               JunitJobs jobs = JunitJobs::by_test) {
  detail::Decoder input(in);
  detail::JunitTotals totals(options, jobs);
  totals.add(input);
  return std::move(totals).finish();
}

}  // namespace resched::io
