#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "resched/io/flags.hpp"

namespace cli {

/// The command line, as typed.
struct Arguments : resched::io::Flags {
  std::vector<std::string> files, machine_files, rule_files, job_files;
  /// The flags that describe the problem, as a plan records them.
  std::vector<std::string> recorded;
  std::string plan, name, objective, algorithm = "auto";
  std::optional<std::string> start, amend, from, jobs, encoding;
  std::optional<std::string> format, output, report, export_lp, only;
  std::optional<int> wave;
  bool writes_plan = false;  ///< The command is `solve`.
  bool is_machine = false;   ///< For `explain`, whose `name` is then that of a machine.
  bool stats = false;
  int points = 20;
  std::uint64_t seed = 0;
};

}  // namespace cli
