// What the command says when --objective is missing.
#include <algorithm>

#include "commands.hpp"

namespace cli {

std::string objective_advice(const Arguments& arguments) {
  // This objective asks the least of a file: it needs neither lengths nor machines.
  resched::io::ProblemReader reader(arguments, resched::Objective::machines, xml_support());
  read_files(arguments, reader);
  const resched::io::FileInstance& instance = reader.as_read();
  const std::vector<resched::JobId> jobs = instance.jobs();
  const auto some_job = [&](const std::function<bool(resched::JobId)>& holds) {
    return std::ranges::any_of(jobs, holds);
  };
  if (arguments.now || some_job([&](resched::JobId job) { return instance.due(job).has_value(); }))
    return "--objective tardiness suits this file: it keeps the jobs from missing their due dates";
  if (some_job([&](resched::JobId job) { return instance.weight(job) != 1; }))
    return "--objective weighted-flow-time suits this file: it ends the weighty jobs soon";
  if (some_job([&](resched::JobId job) { return instance.release(job) > 0; }))
    return "--objective makespan suits this file if the last job should end soonest, and "
           "--objective flow-time if each should soon after its release";
  if (arguments.even || !instance.even().empty())
    return "--objective imbalance suits this file: it evens out the machines in every measure";
  const auto has_weight = [](const resched::Rule& rule) { return rule.weight.has_value(); };
  if (std::ranges::any_of(rules_of(instance), has_weight) || !arguments.rule.empty() ||
      !arguments.rule_files.empty())
    return "--objective penalty suits this file: it keeps the hard rules, and the weighted ones as "
           "far as it can";
  if (instance.machines().empty() && arguments.capacity)
    return "--objective machines suits this file: it finds how many of that capacity it takes";
  if (instance.machines().empty())
    return "--objective makespan with --machines N suits this file: it shares the jobs out so that "
           "the last ends soonest";
  if (some_job([&](resched::JobId job) { return !instance.demand(job).empty(); })) {
    if (instance.resources().empty() && !arguments.capacity)
      return "--objective imbalance suits this file: it evens out each resource that the jobs "
             "demand";
    return "--objective utilization suits this file: it relieves the fullest machine. "
           "--objective machines would empty as many as it can";
  }
  const bool has_rules =
      !instance.resources().empty() || arguments.capacity || some_job([&](resched::JobId job) {
        return !instance.group(job).empty() || !instance.together(job).empty();
      });
  if (has_rules || instance.units().length.dimension == resched::Dimension::size)
    return "--objective makespan suits this file: it lowers the highest load";
  return "--objective makespan suits this file if the last job should end soonest, and "
         "--objective flow-time if the average job should";
}

}  // namespace cli
