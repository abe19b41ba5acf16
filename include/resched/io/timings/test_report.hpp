// What one report of a test run says, whatever its format.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/text/decoder.hpp"
#include "resched/model/number.hpp"

namespace resched::detail {

struct TestReport {
  /// A name that the report lacks is empty.
  struct Test {
    std::string name{};
    std::string owner{};  ///< Its class, or what stands for one.
    std::string file{};
    std::size_t line = 0;
    std::optional<Number> seconds{};
    bool skipped = false;
    bool is_subtest = false;  ///< Another test's time holds its own.
  };
  /// The tests from `first` up to `last`, and the time that they took with their setup.
  struct Suite {
    std::size_t first;
    std::size_t last;
    Number seconds;
  };

  std::vector<Test> tests{};
  std::vector<Suite> suites{};  ///< An inner one comes before those around it.
  char separator = '.';         ///< Between a class and a test's name.
  std::string note{};
};

/// Each test repeats what its suite says, so a huge name would take memory without end.
inline std::string test_name_from(std::string_view text) {
  constexpr std::size_t longest = 1 << 16;
  if (text.size() > longest) throw InvalidInput("a name is longer than the limit of 64 KiB");
  return std::string(trimmed(text));
}

/// Go reports "TestA/x" beside "TestA". Parallel subtests run after their parent's clock has
/// stopped, so a parent takes at least as long as its longest.
inline void fold_go_subtests(std::vector<TestReport::Test>& tests) {
  const auto is_go_test = [](std::string_view name) {
    return name.starts_with("Test") || name.starts_with("Fuzz") || name.starts_with("Benchmark");
  };
  std::map<std::pair<std::string_view, std::string_view>, TestReport::Test*> parents;
  for (TestReport::Test& test : tests) {
    if (is_go_test(test.name) && test.name.find_first_of("/ ") == std::string::npos)
      parents.try_emplace({test.owner, test.name}, &test);
  }
  for (TestReport::Test& test : tests) {
    const std::size_t slash = test.name.find('/');
    if (slash == std::string::npos) continue;
    const auto parent = parents.find({test.owner, std::string_view(test.name).substr(0, slash)});
    if (parent == parents.end()) continue;
    test.is_subtest = true;
    parent->second->seconds = std::max(parent->second->seconds, test.seconds);
  }
}

}  // namespace resched::detail
