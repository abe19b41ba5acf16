// Which jobs, machines and places a stated rule speaks of. A name that the instance lacks, or a
// selector that matches nothing, is an error that names the rule.
#pragma once

#include <algorithm>
#include <concepts>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/detail/roster.hpp"
#include "resched/model/detail/rule_form.hpp"

namespace resched::detail {

/// Jobs that a rule judges by themselves.
struct JobSet {
  std::string_view value;  ///< Of the label `per`.
  std::vector<JobId> jobs;
};

/// The machines, divided by the values of a label.
struct NamedPlaces {
  std::vector<Index> place_of;  ///< By index_of(machine).
  std::vector<std::vector<MachineId>> machines;
  std::vector<std::string_view> names;
};

/// Such as "service 'web'". Empty for a rule that has only one set.
inline std::string set_words(const Rule& rule, std::string_view value) {
  return rule.per.empty() ? "" : rule.per + " " + cited(value);
}

/// It remembers what it has looked up, so that many small rules take little time each.
class RuleScopes {
 public:
  explicit RuleScopes(const Roster& source) : roster(source) {}

  const Roster& roster;

  /// In the order of their first jobs' names, or of the ids that select them.
  std::vector<JobSet> sets(const Rule& rule) {
    std::vector<JobId> jobs = selected(rule, rule.jobs, "job", roster.jobs, job_index_);
    if (rule.per.empty()) return {{"", std::move(jobs)}};
    std::vector<JobSet> found;
    NameIndex values;
    for (const JobId job : jobs) {
      const std::string* value = value_named(roster.labels(job), rule.per);
      if (value == nullptr) continue;
      const Index number = values.number_of(*value);
      if (number == count_of(found)) found.push_back({*value, {}});
      found[number].jobs.push_back(job);
    }
    if (found.empty() && !jobs.empty())
      require_label(rule, rule.per, "job", roster.jobs, job_index_);
    return found;
  }

  /// The jobs of a failover, but for those that are pinned.
  std::vector<JobId> needing_refuge(const Rule& rule) {
    std::vector<JobId> jobs = selected(rule, rule.jobs, "job", roster.jobs, job_index_);
    std::erase_if(jobs, [&](JobId job) { return roster.is_pinned(job); });
    return jobs;
  }

  /// By index_of(machine): whether the rule's `machines` has it.
  std::vector<char> chosen_machines(const Rule& rule) {
    std::vector<char> chosen(roster.machines.size());
    for (const MachineId id :
         selected(rule, rule.machines, "machine", roster.machines, machine_index_))
      chosen[index_of(id)] = 1;
    return chosen;
  }

  /// A removed machine that lacks the label is a place by itself.
  const NamedPlaces& places(const Rule& rule) {
    if (const auto known = places_.find(rule.in); known != places_.end()) return known->second;
    if (!rule.in.empty()) require_label(rule, rule.in, "machine", roster.machines, machine_index_);
    NamedPlaces made{std::vector<Index>(roster.machines.size()), {}, {}};
    std::map<std::string_view, Index> numbers;
    for (const MachineId id : roster.machines) {
      const std::string* value = value_named(roster.labels(id), rule.in);
      if (value == nullptr && !rule.in.empty() && !roster.is_removed(id))
        refuse_rule(rule, "machine " + cited(roster.name(id)) + " has no label " + cited(rule.in) +
                              ", which 'in' needs on every machine");
      const Index next = count_of(made.names);
      const Index place = value != nullptr ? numbers.try_emplace(*value, next).first->second : next;
      if (place == next) made.names.emplace_back(value != nullptr ? *value : roster.name(id));
      made.machines.resize(made.names.size());
      made.machines[place].push_back(id);
      made.place_of[index_of(id)] = place;
    }
    return places_.emplace(rule.in, std::move(made)).first->second;
  }

  [[nodiscard]] JobId job(const Rule& rule, const std::string& id) const {
    const std::optional<JobId> found = roster.find_job(id);
    if (!found) refuse_rule(rule, "unknown job " + cited(id));
    return *found;
  }

  /// Throws unless a limit's resource is known, and has capacities if it needs them.
  void check_resource(const Rule& rule) {
    if (resources_.empty()) resources_ = roster.resources();
    const std::string resource(resource_of(rule));
    if (!roster.jobs.empty()) check_known(the_rule(rule), "resource", resource, resources_);
  }

  /// What the job adds to a load of the rule.
  [[nodiscard]] Number amount(const Rule& rule, JobId job) const {
    const std::optional<Number> demand = roster.demand(job, resource_of(rule));
    if (!demand)
      refuse_rule(rule, "the length of job " + cited(roster.name(job)) + " differs by machine");
    return *demand;
  }

 private:
  /// By label and value.
  template <std::copyable Id>
  using LabelIndex = std::map<std::string_view, std::map<std::string_view, std::vector<Id>>>;

  template <std::copyable Id>
  const std::map<std::string_view, std::vector<Id>>& require_label(const Rule& rule,
                                                                   const std::string& label,
                                                                   const std::string& kind,
                                                                   const std::vector<Id>& all,
                                                                   LabelIndex<Id>& index) {
    if (const auto known = index.find(label); known != index.end()) return known->second;
    std::map<std::string_view, std::vector<Id>> by_value;
    for (const Id id : all) {
      if (const std::string* value = value_named(roster.labels(id), label))
        by_value[*value].push_back(id);
    }
    if (!by_value.empty()) return index[label] = std::move(by_value);
    std::set<std::string> labels;
    for (const Id id : all) {
      for (const auto& [name, value] : roster.labels(id)) labels.insert(name);
    }
    check_known(the_rule(rule), "label of a " + kind, label, {labels.begin(), labels.end()});
    return index[label];
  }

  template <std::copyable Id>
  std::vector<Id> selected(const Rule& rule, const Selector& selector, const std::string& kind,
                           const std::vector<Id>& all, LabelIndex<Id>& index) {
    if (selector.empty()) return all;
    std::vector<Id> found;
    std::set<Id> seen;
    for (const std::string& name : selector.ids) {
      const std::optional<Id> id = find(name, Id{});
      if (!id) refuse_rule(rule, "unknown " + kind + " " + cited(name));
      if (seen.insert(*id).second) found.push_back(*id);
    }
    for (const auto& [label, value] : selector.labels) {
      const std::map<std::string_view, std::vector<Id>>& by_value =
          require_label(rule, label, kind, all, index);
      const auto having = by_value.find(value);
      if (having == by_value.end()) refuse_value(rule, kind, label, value, by_value);
      if (found.empty() || having->second.size() < found.size()) found = having->second;
    }
    std::erase_if(found, [&](Id id) { return !has_all(roster.labels(id), selector.labels); });
    if (found.empty()) refuse_rule(rule, "no " + kind + " has all of " + selector_words(selector));
    return found;
  }

  template <std::copyable Id>
  [[noreturn]] static void refuse_value(
      const Rule& rule, const std::string& kind, const std::string& label, const std::string& value,
      const std::map<std::string_view, std::vector<Id>>& by_value) {
    std::vector<std::string_view> values;
    values.reserve(by_value.size());
    for (const auto& entry : by_value) values.push_back(entry.first);
    refuse_rule(rule, "no " + kind + " has " + cited(value) + " as its " + cited(label) +
                          "; did you mean " + cited(nearest(value, values).first) + "?");
  }

  static bool has_all(const Labels& labels, const Labels& wanted) {
    return std::ranges::all_of(wanted, [&](const Labels::value_type& label) {
      const std::string* value = value_named(labels, label.first);
      return value != nullptr && *value == label.second;
    });
  }

  [[nodiscard]] std::optional<JobId> find(const std::string& name, JobId /*kind*/) const {
    return roster.find_job(name);
  }
  [[nodiscard]] std::optional<MachineId> find(const std::string& name, MachineId /*kind*/) const {
    return roster.find_machine(name);
  }

  LabelIndex<JobId> job_index_;
  LabelIndex<MachineId> machine_index_;
  std::map<std::string_view, NamedPlaces> places_;
  std::vector<std::string> resources_;
};

}  // namespace resched::detail
