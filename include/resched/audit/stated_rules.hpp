// The evaluator's reading of the stated rules. Like the rest of it, it shares no counter with the
// solvers.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/audit/failover.hpp"
#include "resched/model/custom_rule.hpp"
#include "resched/model/detail/rule_scopes.hpp"
#include "resched/model/evaluation.hpp"

namespace resched::detail {

/// Throws unless it is from 0 up.
inline std::int64_t own_violation(const OwnRule& own, const std::string& name, Where where) {
  const std::int64_t violation = own.violation(where);
  if (violation < 0)
    throw InvalidInput("rule " + cited(name) + ": its violation is " + std::to_string(violation) +
                       ", and must not be negative");
  return violation;
}

/// What a place has of a limit's resource. Nothing if one of its machines has no capacity.
inline std::optional<Number> capacity_in(const Roster& roster, const Rule& rule,
                                         const std::vector<MachineId>& machines) {
  Number sum;
  for (const MachineId id : machines) {
    if (roster.is_removed(id)) continue;
    const Number* capacity = value_named(roster.capacity(id), resource_of(rule));
    if (capacity == nullptr) return std::nullopt;
    sum += *capacity;
  }
  return sum;
}

/// A limit's, for a place of this capacity and a set of this total. Nothing if there is none.
inline std::optional<Number> ceiling_of(const Rule& rule, const std::optional<Number>& capacity,
                                        const Number& total) {
  if (rule.fill) return capacity ? std::optional(*rule.fill * *capacity) : std::nullopt;
  return rule.max ? *rule.max : *rule.share * total;
}

/// One rule on one placement. A job that has no place is left out.
class StatedAudit {
 public:
  /// If `blamed` is not null, it gets the jobs that have a part in the violation.
  StatedAudit(RuleScopes& scopes, const Rule& rule, const Places& places,
              std::vector<JobId>* blamed = nullptr)
      : scopes_(scopes),
        roster_(scopes.roster),
        rule_(rule),
        places_(places),
        blamed_(blamed),
        found_{rule_name(rule), rule.weight, 0} {}

  RuleFinding run() && {
    if (rule_.kind == RuleKind::own) {
      judge_own();
    } else if (rule_.kind == RuleKind::links) {
      judge_links();
    } else if (rule_.kind == RuleKind::failover) {
      // A placement alone does not tell; see audit_failover(). A slip in the rule is still an
      // error.
      scopes_.places(rule_);
      scopes_.needing_refuge(rule_);
      found_.violation.reset();
    } else {
      prepare();
      for (const JobSet& set : scopes_.sets(rule_)) judge(set);
    }
    return std::move(found_);
  }

 private:
  static constexpr std::size_t most_offenders = 3;

  /// By place.
  using Crowds = std::map<Index, std::vector<JobId>>;

  [[nodiscard]] std::optional<MachineId> machine_of(JobId job) const {
    return places_[index_of(job)];
  }
  [[nodiscard]] std::string place_kind() const { return rule_.in.empty() ? "machine" : rule_.in; }
  [[nodiscard]] std::string subject(const JobSet& set) const {
    return rule_.per.empty() ? "the set" : set_words(rule_, set.value);
  }

  /// The text is worked out only if the offence is among the worst.
  void offend(const Number& amount, std::span<const JobId> jobs,
              const std::function<std::string()>& text) {
    if (amount <= 0) return;
    *found_.violation += amount;
    if (blamed_ != nullptr) blamed_->insert(blamed_->end(), jobs.begin(), jobs.end());
    std::vector<RuleFinding::Offender>& worst = found_.worst;
    if (worst.size() == most_offenders && amount <= worst.back().amount) return;
    const auto is_less = [&](const RuleFinding::Offender& other) { return other.amount < amount; };
    worst.insert(std::ranges::find_if(worst, is_less), {text(), amount});
    worst.resize(std::min(worst.size(), most_offenders));
  }

  void prepare() {
    named_ = &scopes_.places(rule_);
    if (!rule_.machines.empty()) chosen_ = scopes_.chosen_machines(rule_);
    if (rule_.kind != RuleKind::limit) return;
    scopes_.check_resource(rule_);
    found_.unit = roster_.units.of_resource(resource_of(rule_));
    for (std::size_t place = 0; rule_.fill && place < named_->machines.size(); ++place)
      capacities_.push_back(capacity_in(roster_, rule_, named_->machines[place]));
  }

  void judge(const JobSet& set) {
    std::vector<JobId> placed;
    Crowds crowds;
    for (const JobId job : set.jobs) {
      if (!machine_of(job)) continue;
      placed.push_back(job);
      crowds[named_->place_of[index_of(*machine_of(job))]].push_back(job);
    }
    const auto has = [&] {
      return subject(set) + " has " + counted(placed.size(), "job") +
             (rule_.in.empty() ? " on " : " in ") + counted(crowds.size(), place_kind());
    };
    if (rule_.kind == RuleKind::limit) judge_limit(set, crowds);
    if (rule_.kind == RuleKind::apart) offend(placed.size() - crowds.size(), placed, has);
    if (rule_.kind == RuleKind::near) offend(count_of(crowds) - 1, placed, has);
    if (rule_.kind == RuleKind::on || rule_.kind == RuleKind::off) judge_machines(placed);
    if (rule_.kind != RuleKind::moves) return;
    std::erase_if(placed, [&](JobId job) {
      return !roster_.home(job) || roster_.home(job) == machine_of(job);
    });
    offend(Number(placed.size()) - *rule_.max, placed,
           [&] { return subject(set) + " has " + counted(placed.size(), "move"); });
  }

  [[nodiscard]] Number load_of(const std::vector<JobId>& jobs) const {
    Number load;
    for (const JobId job : jobs) load += scopes_.amount(rule_, job);
    return load;
  }

  void judge_limit(const JobSet& set, const Crowds& crowds) {
    const Number total = load_of(set.jobs);
    for (const Crowds::value_type& crowd : crowds) {
      const Index place = crowd.first;
      const std::optional<Number> ceiling =
          ceiling_of(rule_, rule_.fill ? capacities_[place] : std::nullopt, total);
      if (!ceiling) continue;
      const Number load = load_of(crowd.second);
      offend(load - *ceiling, crowd.second, [&] {
        const std::string resource(resource_of(rule_));
        return place_kind() + " " + cited(named_->names[place]) + " holds " +
               amount_text(load, found_.unit) +
               (resource == job_count_resource ? " jobs" : " of " + resource) +
               (rule_.per.empty() ? "" : " for " + subject(set)) + ", above " +
               amount_text(*ceiling, found_.unit);
      });
    }
  }

  void judge_machines(const std::vector<JobId>& placed) {
    for (const JobId& job : placed) {
      const MachineId machine = *machine_of(job);
      if ((chosen_[index_of(machine)] != 0) == (rule_.kind == RuleKind::on)) continue;
      offend(1, {&job, 1}, [&] {
        return "job " + cited(roster_.name(job)) + " is on " + cited(roster_.name(machine));
      });
    }
  }

  void judge_links() {
    const NamedPlaces& named = scopes_.places(rule_);
    for (const Link& link : rule_.pairs) {
      const std::array ends{scopes_.job(rule_, link.first), scopes_.job(rule_, link.second)};
      if (!machine_of(ends[0]) || !machine_of(ends[1])) continue;
      const auto place = [&](int end) {
        return named.place_of[index_of(*machine_of(ends.at(end)))];
      };
      if (place(0) == place(1)) continue;
      offend(link.amount, ends, [&] {
        const char* at = rule_.in.empty() ? " on " : " in ";
        return cited(link.first) + " is" + at + cited(named.names[place(0)]) + ", and " +
               cited(link.second) + at + cited(named.names[place(1)]);
      });
    }
  }

  void judge_own() {
    std::vector<MachineId> machines(places_.size());
    found_.violation.reset();
    for (const JobId job : roster_.jobs) {
      if (!machine_of(job)) return;
      machines[index_of(job)] = *machine_of(job);
    }
    found_.violation = own_violation(*rule_.own, found_.name, Where(machines));
    if (blamed_ != nullptr && *found_.violation > 0) *blamed_ = roster_.jobs;
  }

  RuleScopes& scopes_;
  const Roster& roster_;
  const Rule& rule_;
  const Places& places_;
  std::vector<JobId>* blamed_;
  RuleFinding found_;
  const NamedPlaces* named_ = nullptr;
  std::vector<char> chosen_;                       ///< By index_of(machine).
  std::vector<std::optional<Number>> capacities_;  ///< By place.
};

inline Number violation_of(RuleScopes& scopes, const Rule& rule, const Places& places) {
  return StatedAudit(scopes, rule, places).run().violation.value_or(0);
}

inline void audit_stated_rules(const Roster& roster, const std::vector<Rule>& rules,
                               const Schedule& schedule, Evaluation& result) {
  Places places(roster.job_range());
  for (const MachineId machine : roster.machines) {
    for (const JobId job : schedule[machine]) {
      if (index_of(job) < places.size()) places[index_of(job)] = machine;
    }
  }
  const Places present = roster.present();
  RuleScopes scopes(roster);
  for (const Rule& rule : rules) {
    const RuleFinding& found = result.rules.emplace_back(StatedAudit(scopes, rule, places).run());
    const Number violation = found.violation.value_or(0);
    if (rule.kind == RuleKind::failover)
      audit_failover(scopes, rules, rule, places, schedule, result);
    result.penalty = (result.penalty + rule.weight.value_or(0) * violation).reduced();
    if (rule.weight || violation == 0) continue;
    const Number excused = roster.broken_allowed ? violation_of(scopes, rule, present) : 0;
    if (violation <= excused) continue;
    result.violations.push_back(
        the_rule(rule) + " is broken by " + amount_text(violation, found.unit) +
        (excused > 0 ? ", and at present only by " + amount_text(excused, found.unit) : "") +
        (found.worst.empty() ? "" : ": " + found.worst.front().text));
  }
  result.upkeep_with_penalty = result.upkeep + result.penalty;
}

/// See RuleBook::to_blame.
inline std::vector<JobId> movers_to_blame(const Roster& roster, const std::vector<Rule>& rules,
                                          const Places& places) {
  const Places present = roster.present();
  RuleScopes scopes(roster);
  std::vector<JobId> movers;
  for (const Rule& rule : rules) {
    if (rule.weight) continue;
    std::vector<JobId> blamed;
    const RuleFinding found = StatedAudit(scopes, rule, places, &blamed).run();
    if (blamed.empty() || *found.violation <= violation_of(scopes, rule, present)) continue;
    for (const JobId job : blamed) {
      if (places[index_of(job)] != roster.home(job)) movers.push_back(job);
    }
  }
  return movers;
}

/// See RuleBook::first_too_fast.
inline std::optional<std::string> first_too_fast(const Roster& roster,
                                                 const std::vector<Rule>& rules,
                                                 const std::vector<Move>& moves,
                                                 const std::vector<int>& waves) {
  std::map<JobId, int> wave_of;
  for (std::size_t move = 0; move < moves.size(); ++move) wave_of[moves[move].job] = waves[move];
  RuleScopes scopes(roster);
  for (const Rule& rule : rules) {
    if (rule.kind != RuleKind::pace) continue;
    for (const JobSet& set : scopes.sets(rule)) {
      std::map<int, int> counts;
      std::set<std::string_view> counted_sets;
      for (const JobId job : set.jobs) {
        const auto wave = wave_of.find(job);
        const std::string& together = roster.together(job);
        if (wave == wave_of.end() || (!together.empty() && !counted_sets.insert(together).second))
          continue;
        if (++counts[wave->second] > *rule.max)
          return "wave " + std::to_string(wave->second) + ": " + the_rule(rule) +
                 " is broken: more than " + counted(counts[wave->second] - 1, "job") +
                 (rule.per.empty() ? "" : " of " + set_words(rule, set.value)) + " would move";
      }
    }
  }
  return std::nullopt;
}

}  // namespace resched::detail
