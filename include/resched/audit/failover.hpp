// The evaluator's reading of a plan's refuges. Like the rest of it, it shares no code with the
// solvers. It searches for nothing: a refuge that the plan does not name does not count.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/audit/rules.hpp"
#include "resched/model/detail/rule_scopes.hpp"

namespace resched::detail {

/// Such as "if rack 'r1' is lost".
inline std::string if_lost(const Rule& rule, std::string_view place) {
  return "if " + (rule.in.empty() ? "machine" : rule.in) + " " + cited(place) + " is lost";
}

class FailoverAudit {
 public:
  /// A job that has no place is left out.
  FailoverAudit(RuleScopes& scopes, const std::vector<Rule>& rules, const Rule& rule,
                const Places& places, const std::vector<Placement>& refuges)
      : roster_(scopes.roster),
        rule_(rule),
        named_(scopes.places(rule)),
        places_(places),
        resources_(roster_.limited_resources()),
        refuges_(places.size()),
        needs_refuge_(places.size()),
        held_(named_.names.size()),
        sets_of_(places.size()) {
    for (const auto& [job, machine] : refuges) {
      if (index_of(job) < refuges_.size() && index_of(machine) < roster_.machines.size())
        refuges_[index_of(job)] = machine;
    }
    for (const JobId job : scopes.needing_refuge(rule)) needs_refuge_[index_of(job)] = 1;
    add_groups();
    for (const Rule& other : rules) {
      if (binds_refuges(other)) add_binding(scopes, other);
    }
    usage_ = count(places, crowds_);
    if (roster_.broken_allowed) excused_ = count(roster_.present(), present_crowds_);
    for (const JobId job : roster_.jobs) {
      if (const std::optional<MachineId> machine = places[index_of(job)])
        held_[place_of(*machine)].push_back(job);
    }
  }

  /// One sentence for each loss that the refuges do not cover.
  std::vector<std::string> faults() {
    std::vector<std::string> found;
    for (Index place = 0; place < count_of(held_); ++place) {
      if (const std::optional<std::string> fault = first_fault(place))
        found.push_back(if_lost(rule_, named_.names[place]) + ", " + *fault);
    }
    return found;
  }

  /// The machines that are a refuge.
  [[nodiscard]] std::set<MachineId> shelters() const {
    std::set<MachineId> machines;
    for (const JobId job : roster_.jobs) {
      if (needs_refuge_[index_of(job)] != 0 && refuges_[index_of(job)])
        machines.insert(*refuges_[index_of(job)]);
    }
    return machines;
  }

 private:
  using Usage = std::vector<std::vector<Number>>;  ///< By index_of(machine) and resource.
  using Crowds = std::map<std::pair<Index, MachineId>, Index>;  ///< By set and machine.

  /// A group, or the jobs of one set of a rule.
  struct Set {
    const Rule* rule;                 ///< Null for a group.
    const std::vector<char>* chosen;  ///< The machines of an `on` or `off`, by index_of(machine).
  };
  /// What the jobs of one lost place add to the others.
  struct Arrivals {
    std::map<MachineId, std::vector<Number>> usage;
    Crowds crowds;
    std::map<std::string_view, MachineId> together;
    std::map<const Rule*, Index> spare;  ///< The violation that went with the place.
  };

  [[nodiscard]] Index place_of(MachineId machine) const {
    return named_.place_of[index_of(machine)];
  }

  void add_groups() {
    NameIndex names;
    for (const JobId job : roster_.jobs) {
      if (!roster_.group(job).empty())
        sets_of_[index_of(job)].push_back(names.number_of(roster_.group(job)));
    }
    sets_.resize(names.size(), {nullptr, nullptr});
  }

  void add_binding(RuleScopes& scopes, const Rule& rule) {
    const std::vector<char>* chosen =
        rule.kind == RuleKind::apart ? nullptr : &(chosen_[&rule] = scopes.chosen_machines(rule));
    for (const JobSet& set : scopes.sets(rule)) {
      for (const JobId job : set.jobs) sets_of_[index_of(job)].push_back(count_of(sets_));
      sets_.push_back({&rule, chosen});
    }
  }

  Usage count(const Places& places, Crowds& crowds) const {
    Usage usage(roster_.machines.size(), std::vector<Number>(resources_.size()));
    for (const JobId job : roster_.jobs) {
      const std::optional<MachineId> machine = places[index_of(job)];
      if (!machine) continue;
      for (std::size_t index = 0; index < resources_.size(); ++index)
        usage[index_of(*machine)][index] += roster_.demand_on(job, *machine, resources_[index]);
      for (const Index set : sets_of_[index_of(job)]) ++crowds[{set, *machine}];
    }
    return usage;
  }

  static Index count_in(const Crowds& crowds, Index set, MachineId machine) {
    const auto found = crowds.find({set, machine});
    return found != crowds.end() ? found->second : 0;
  }

  /// Whether a job of a rule's set adds to the violation on a machine that has so many of the set.
  [[nodiscard]] bool offends(Index set, MachineId machine, Index others) const {
    const auto [rule, chosen] = sets_[set];
    return chosen == nullptr ? others > 0
                             : ((*chosen)[index_of(machine)] != 0) == (rule->kind == RuleKind::off);
  }

  std::optional<std::string> first_fault(Index place) const {
    Arrivals arrivals;
    Crowds lost;
    for (const JobId job : held_[place]) {
      const MachineId machine = *places_[index_of(job)];
      for (const Index set : sets_of_[index_of(job)]) {
        if (sets_[set].rule != nullptr && offends(set, machine, lost[{set, machine}]++))
          ++arrivals.spare[sets_[set].rule];
      }
    }
    for (const JobId job : held_[place]) {
      if (needs_refuge_[index_of(job)] == 0) continue;
      const std::optional<MachineId> refuge = refuges_[index_of(job)];
      const auto subject = [&] { return "job " + cited(roster_.name(job)); };
      if (!refuge) return subject() + " has no refuge";
      if (const std::optional<std::string> cause = bar(job, *refuge, place, arrivals))
        return subject() + " cannot go to " + cited(roster_.name(*refuge)) + ": " + *cause;
    }
    return std::nullopt;
  }

  /// Adds the job to the arrivals, and says what that breaks.
  std::optional<std::string> bar(JobId job, MachineId refuge, Index lost,
                                 Arrivals& arrivals) const {
    if (place_of(refuge) == lost) return "that is lost too";
    if (roster_.is_removed(refuge) || roster_.is_closed(refuge))
      return "the machine is removed or closed";
    const std::optional<std::vector<MachineId>>& allowed = roster_.allowed(job);
    if ((allowed && !std::ranges::binary_search(*allowed, refuge)) ||
        roster_.pool(job) != roster_.pool(refuge))
      return "the job is not allowed there";
    const std::string& together = roster_.together(job);
    if (!together.empty() &&
        arrivals.together.try_emplace(together, refuge).first->second != refuge)
      return "the jobs of " + cited(together) + " must stay together";
    for (const Index set : sets_of_[index_of(job)]) {
      const Index others = count_in(crowds_, set, refuge) + arrivals.crowds[{set, refuge}]++;
      const Rule* const rule = sets_[set].rule;
      if (rule == nullptr && others >= std::max(1, count_in(present_crowds_, set, refuge)))
        return "a job of group " + cited(roster_.group(job)) + " is there";
      if (rule != nullptr && offends(set, refuge, others) && --arrivals.spare[rule] < 0)
        return "that breaks " + the_rule(*rule);
    }
    return take_room(job, refuge,
                     arrivals.usage.try_emplace(refuge, usage_[index_of(refuge)]).first->second);
  }

  std::optional<std::string> take_room(JobId job, MachineId refuge,
                                       std::vector<Number>& held) const {
    for (std::size_t index = 0; index < resources_.size(); ++index) {
      const std::string& resource = resources_[index];
      const Number demand = roster_.demand_on(job, refuge, resource);
      const Number* capacity = value_named(roster_.capacity(refuge), resource);
      if (capacity == nullptr || demand == 0) continue;
      held[index] += demand;
      const Number most =
          std::max(*capacity, excused_.empty() ? Number() : excused_[index_of(refuge)][index]);
      if (held[index] > most)
        return "it would hold " + overfill_text(resource, roster_.units.of_resource(resource),
                                                held[index], most, most > *capacity);
    }
    return std::nullopt;
  }

  const Roster& roster_;
  const Rule& rule_;
  const NamedPlaces& named_;
  const Places& places_;
  std::vector<std::string> resources_;
  Places refuges_;
  std::vector<char> needs_refuge_;           ///< By index_of(job).
  std::vector<std::vector<JobId>> held_;     ///< By place.
  std::vector<std::vector<Index>> sets_of_;  ///< By index_of(job).
  std::vector<Set> sets_;
  std::map<const Rule*, std::vector<char>> chosen_;
  Usage usage_;
  Usage excused_;  ///< These two are empty unless what is broken now may stay.
  Crowds present_crowds_;
  Crowds crowds_;
};

/// Sets the last finding, which is the rule's, and adds its violations and the upkeep of the
/// machines that stand by.
inline void audit_failover(RuleScopes& scopes, const std::vector<Rule>& rules, const Rule& rule,
                           const Places& places, const Schedule& schedule, Evaluation& result) {
  constexpr std::size_t most_offenders = 3;
  RuleFinding& found = result.rules.back();
  if (!schedule.refuges) {
    if (!scopes.needing_refuge(rule).empty())
      result.violations.push_back(the_rule(rule).append(lacks_refuges));
    return;
  }
  FailoverAudit audit(scopes, rules, rule, places, *schedule.refuges);
  const std::vector<std::string> faults = audit.faults();
  found.violation = faults.size();
  for (const std::string& fault : faults) {
    result.violations.push_back(the_rule(rule) + " is broken: " + fault);
    if (found.worst.size() < most_offenders) found.worst.push_back({fault, 1});
  }
  for (const MachineId machine : audit.shelters()) {
    if (schedule[machine].empty()) result.upkeep += scopes.roster.upkeep(machine);
  }
}

}  // namespace resched::detail
