// From JUnit XML and TRX reports to new jobs, in seconds. It needs Expat, which you link.
#pragma once

#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/timings/junit_report.hpp"
#include "resched/io/timings/test_totals.hpp"
#include "resched/io/timings/trx_report.hpp"
#include "resched/io/xml_support.hpp"

namespace resched::detail {

/// With `may_differ`, other XML gives nothing, and is no error.
inline std::optional<TestReport> read_xml_report(Decoder& input, bool may_differ) {
  std::string root;
  JunitReport junit;
  TrxReport trx;
  const auto is_junit = [&] { return root == "testsuites" || root == "testsuite"; };
  const auto open = [&](const XmlElement& element) {
    if (root.empty()) root = element.name;
    if (is_junit()) junit.open(element);
    if (root == "TestRun") trx.open(element);
  };
  const auto close = [&](std::string_view name) {
    if (is_junit()) junit.close(name);
    if (root == "TestRun") trx.close(name);
  };
  XmlStream(open, close).read(input);
  if (is_junit()) return std::move(junit).finish();
  if (root == "TestRun") return std::move(trx).finish();
  if (may_differ) return std::nullopt;
  throw InvalidInput("this XML is not a JUnit report: it starts with " + cited(root) +
                     ", not 'testsuites', 'testsuite' or 'TestRun'");
}

}  // namespace resched::detail

namespace resched::io {

inline XmlSupport expat() { return {detail::read_xml_report}; }

using JunitJobs = TimedJobs;

/// Unless `jobs` is by_test, it replaces the options' `by`.
inline FileInstance read_junit(std::istream& in, const ReadOptions& options,
                               JunitJobs jobs = JunitJobs::by_test) {
  ReadOptions chosen = options;
  if (jobs != JunitJobs::by_test) chosen.by = jobs;
  detail::Decoder input(in);
  detail::TestTotals totals(chosen);
  if (!detail::is_first_run(input, options)) {
    const detail::TestReport report = detail::read_xml_report(input, false).value();
    totals.add(report, input.guessed());
  }
  return std::move(totals).finish();
}

}  // namespace resched::io
