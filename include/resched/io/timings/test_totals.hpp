// Adds up any number of reports of test runs to new jobs, in seconds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/problem/builder.hpp"
#include "resched/io/timings/test_report.hpp"

namespace resched::detail {

class TestTotals {
 public:
  explicit TestTotals(const io::ReadOptions& options)
      : options_(for_whole_jobs(options)), builder_(options_), by_(options.by) {
    refuse_columns(options, "a report of tests");
    builder_.lengths().state({Dimension::time, 1});
  }
  TestTotals(const TestTotals&) = delete;
  TestTotals& operator=(const TestTotals&) = delete;

  /// `guessed` is Decoder::guessed().
  void add(const TestReport& report, bool guessed) {
    guessed_ = guessed_ || guessed;
    if (!report.note.empty()) builder_.note(report.note);
    std::vector<Part> parts;
    parts.reserve(report.tests.size());
    for (const TestReport::Test& test : report.tests)
      at_line(test.line, [&] { parts.push_back(part_of(test, report.separator)); });
    for (const TestReport::Suite& suite : report.suites) add_setup(suite, parts);
    for (const Part& part : parts) {
      if (part.job == no_job) continue;
      Total& total = totals_[part.job];
      (part.is_nested ? total.nested : total.seconds) += part.seconds;
      (part.is_nested ? total.nested : total.setup) += part.setup;
      total.untimed += part.untimed ? 1 : 0;
      untimed_ += part.untimed ? 1 : 0;
      outside_ += part.outside;
    }
  }

  io::FileInstance finish() && {
    if (totals_.empty() && !options_.jobs) throw InvalidInput("found no test case");
    const Number usual = builder_.has_default() ? builder_.default_length() : mean_.value();
    if (untimed_ > 0)
      builder_.note(counted(untimed_, "test") + " without a time counted as " + brief(usual) +
                    " s");
    if (by_ == io::TimedJobs::by_test && tests_ > totals_.size())
      builder_.note("tests of the same name are one job, and their times are added up (" +
                    counted(tests_ - totals_.size(), "repeat") + ")");
    if (outside_ > 0)
      builder_.note(
          "the suites took " + brief(outside_) +
          " s outside their tests, which no job counts; --by class or --by file counts it "
          "where a job is a whole suite");
    builder_.machines().end_list(false);
    for (Index job = 0; job < names_.size(); ++job)
      builder_.add_timed(names_.name(job), totals_[job].sum() + usual * totals_[job].untimed);
    return builder_.finish(guessed_);
  }

 private:
  /// What one test adds to its job. The first test of a suite carries the suite's own time.
  struct Part {
    Index job = no_job;
    Number seconds{};
    Number setup{};
    Number outside{};  ///< The setup of a suite that several jobs share.
    bool untimed = false;
    bool is_nested = false;  ///< Its class lies within the job's.
  };
  struct Total {
    Number seconds;
    Number setup;
    Number nested;
    Index untimed = 0;

    /// Surefire may report nested classes apart, and count them in the outer suite's time too.
    [[nodiscard]] Number sum() const { return seconds + setup + (setup >= nested ? 0 : nested); }
  };

  /// The builder gets jobs that are classes or files already.
  static io::ReadOptions for_whole_jobs(io::ReadOptions options) {
    if (options.jobs && options.by == io::TimedJobs::by_file) {
      for (std::string& name : *options.jobs) name = job_around(name, options.by, nullptr);
    }
    options.by = io::TimedJobs::by_test;
    return options;
  }

  [[nodiscard]] std::string job_of(const TestReport::Test& test, char separator) const {
    const std::string& name = test.name;
    const std::string& owner = test.owner;
    if (by_ == io::TimedJobs::by_file) {
      if (test.file.empty())
        throw InvalidInput("test " + cited(name) +
                           " has no 'file'; split by class, or have the report name the files, as "
                           "pytest does under -o junit_family=xunit1");
      return test.file;
    }
    if (by_ == io::TimedJobs::by_class) {
      if (owner.empty()) throw InvalidInput("test " + cited(name) + " has no 'classname'");
      return std::string(running_class(owner, builder_.list()));
    }
    if (name.empty() && owner.empty()) throw InvalidInput("a test has no 'name'");
    if (owner.empty() || name.empty() || owner == name) return std::max(owner, name);
    return owner + separator + name;
  }

  Part part_of(const TestReport::Test& test, char separator) {
    if (test.is_subtest) return {};
    const std::string job = job_of(test, separator);
    if (test.seconds && *test.seconds < 0)
      throw InvalidInput("test " + cited(job) + ": the time " + cited(test.seconds->to_string()) +
                         " is negative");
    const Index number = names_.number_of(job);
    totals_.resize(names_.size());
    ++tests_;
    if (test.seconds && !test.skipped) mean_.add(*test.seconds);
    return {.job = number,
            .seconds = test.seconds.value_or(0),
            .untimed = !test.seconds && !test.skipped,
            .is_nested = by_ == io::TimedJobs::by_class && job != test.owner};
  }

  void add_setup(const TestReport::Suite& suite, std::vector<Part>& parts) const {
    std::vector<Part*> own;
    Number setup = suite.seconds;
    for (std::size_t place = suite.first; place < suite.last; ++place) {
      Part& part = parts[place];
      if (part.job == no_job) continue;
      own.push_back(&part);
      setup = setup - part.seconds - part.setup - part.outside;
    }
    if (own.empty() || setup <= 0) return;
    const auto is_same_job = [&](const Part* part) { return part->job == own.front()->job; };
    if (by_ == io::TimedJobs::by_test || !std::all_of(own.begin(), own.end(), is_same_job)) {
      own.front()->outside += setup;
      return;
    }
    own.front()->setup += setup;
    // Nested classes within the suite are not reported apart, and its time covers the untimed.
    const bool is_nested =
        std::all_of(own.begin(), own.end(), [](const Part* part) { return part->is_nested; });
    for (Part* part : own) {
      part->untimed = false;
      part->is_nested = is_nested;
    }
  }

  MeanLength mean_;
  Number outside_;
  io::ReadOptions options_;
  Builder builder_;
  NameIndex names_;
  std::vector<Total> totals_;
  std::size_t tests_ = 0;
  std::size_t untimed_ = 0;
  io::TimedJobs by_;
  bool guessed_ = false;
};

}  // namespace resched::detail
