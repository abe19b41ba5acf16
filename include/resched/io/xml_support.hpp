// Reading XML needs Expat, which only those who want it have to link.
#pragma once

#include <functional>
#include <optional>

#include "resched/io/timings/test_report.hpp"

namespace resched::detail {

/// See read_xml_report().
using XmlReader = std::function<std::optional<TestReport>(Decoder&, bool may_differ)>;

}  // namespace resched::detail

namespace resched::io {

/// Lets a ProblemReader read JUnit and TRX reports. expat() in resched/io/junit.hpp gives one.
struct XmlSupport {
  /// \cond
  detail::XmlReader read{};
  /// \endcond
};

}  // namespace resched::io
