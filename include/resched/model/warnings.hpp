// Points out what is valid in a problem or a plan, and yet seldom meant. The command prints these.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/audit/warnings/barred_machines.hpp"
#include "resched/audit/warnings/capacities.hpp"
#include "resched/audit/warnings/lost_spread.hpp"
#include "resched/model/goal.hpp"

namespace resched {
namespace detail {

template <Scalar Time, Scalar Cost>
void add_similar_machines(const Instance<Time, Cost>& instance, std::vector<Warning>& found) {
  std::map<std::string, std::vector<MachineId>> by_name;
  for (const MachineId id : instance.machines())
    by_name[lowered_case(instance.name(id))].push_back(id);
  std::vector<MachineId> similar;
  for (const auto& [name, machines] : by_name) {
    if (machines.size() > 1) similar.insert(similar.end(), machines.begin(), machines.end());
  }
  if (similar.empty()) return;
  found.push_back({Warning::Kind::similar_machines,
                   "these are different machines, though their names differ only in case: " +
                       listed(names_of(instance, similar)),
                   similar});
}

template <Scalar Time, Scalar Cost>
void add_idle_requests(const Instance<Time, Cost>& instance, Objective objective, const Goal& goal,
                       std::vector<Warning>& found) {
  const bool limits_lengths = std::ranges::count(instance.resources(), length_resource) > 0;
  const bool spreads = !instance.spread().empty();
  const bool changes_over = longest_changeover(instance) > 0;
  const bool counts_lateness = objective == Objective::tardiness;
  if (!limits_lengths && !spreads && !goal.even_leaders && !changes_over && !counts_lateness &&
      !instance.order_kept())
    return;
  const std::vector<JobId> jobs = instance.jobs();
  const auto report_unless_some = [&](const std::function<bool(JobId)>& holds, const char* text) {
    if (!jobs.empty() && std::ranges::none_of(jobs, holds))
      found.push_back({Warning::Kind::nothing_to_do, text});
  };
  if (limits_lengths)
    report_unless_some([&](JobId job) { return instance.lengths().usual(job) > 0; },
                       "the machines limit lengths, and no job has one; each counted as 0");
  if (spreads)
    report_unless_some([&](JobId job) { return !instance.group(job).empty(); },
                       "--spread has nothing to spread: no job has a group");
  if (goal.even_leaders)
    report_unless_some([&](JobId job) { return instance.leads(job); },
                       "--even-leaders has nothing to choose: no job is a leader. For Kafka, give "
                       "the current assignment with --from");
  if (counts_lateness)
    report_unless_some(
        [&](JobId job) { return instance.due(job).has_value(); },
        "no job has a due date, so none can be late; name the column with --columns due=HEADING");
  if (changes_over)
    report_unless_some([&](JobId job) { return !instance.family(job).empty(); },
                       "no job has a family, so there is no changeover; name the column with "
                       "--columns family=HEADING");
  if (instance.order_kept())
    report_unless_some([&](JobId job) { return instance.position(job).has_value(); },
                       "--keep-order has nothing to keep: no job has a position, and the order of "
                       "the rows does not count; name the column with --columns position=HEADING");
}

}  // namespace detail

/// About the problem, before it is solved. The texts name the command's flags.
template <Scalar Time, Scalar Cost>
std::vector<Warning> warnings_about(const Instance<Time, Cost>& instance, Objective objective,
                                    const Goal& goal = {}) {
  std::vector<Warning> found;
  detail::add_similar_machines(instance, found);
  detail::CapacityWarnings<Time, Cost>(instance, found).run();
  if (objective == Objective::machines && instance.resources().empty())
    found.push_back({Warning::Kind::no_limit,
                     "no machine has a capacity, so one can take any load; give --capacity",
                     instance.machines()});
  detail::add_idle_requests(instance, objective, goal, found);
  if (const detail::RuleBook<Time, Cost>* book = detail::book_of(instance)) {
    book->add_warnings(instance, goal, found);
  } else if (objective == Objective::penalty) {
    found.push_back(
        {Warning::Kind::nothing_to_do,
         "the penalty is that of the weighted rules, and there are none; add one with --rule"});
  }
  if (objective != Objective::imbalance) return found;
  if (std::optional<Warning> barred = detail::BarredMachines<Time, Cost>(instance).first())
    found.push_back(std::move(*barred));
  return found;
}

/// About a plan, before it is adopted.
template <Scalar Time, Scalar Cost>
std::vector<Warning> warnings_about(const Instance<Time, Cost>& instance,
                                    const Schedule& schedule) {
  detail::numbering_of(instance).check(schedule);
  std::vector<Warning> found;
  detail::LostSpread<Time, Cost>(instance, schedule).add_to(found);
  return found;
}

}  // namespace resched
