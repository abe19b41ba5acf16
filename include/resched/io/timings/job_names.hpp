// One machine's jobs, a name to a line, as a test runner takes them.
#pragma once

#include <string>
#include <vector>

#include "resched/io/plan.hpp"
#include "resched/io/text/escape.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/result.hpp"

namespace resched::detail {

/// Each name must come out as one line, and on the list of a machine that exists.
inline void check_job_names(const io::FileInstance& instance, const std::string& machine) {
  if (!instance.find_machine(machine)) {
    std::vector<std::string> names;
    for (const MachineId id : instance.machines()) names.push_back(instance.name(id));
    throw InvalidInput("--only: unknown machine " + cited(machine) + "; the machines are " +
                       listed(names));
  }
  for (const JobId job : instance.jobs()) {
    if (instance.name(job).find_first_of("\r\n") != std::string::npos)
      throw InvalidInput("--only: the name " + cited(instance.name(job)) + " holds a line break");
  }
}

inline std::string job_names(const io::FileInstance& instance, const Result& result,
                             const std::string& machine) {
  std::string text;
  for (const JobId job : result.schedule[instance.find_machine(machine).value()])
    text.append(instance.name(job)).push_back('\n');
  return text;
}

}  // namespace resched::detail
