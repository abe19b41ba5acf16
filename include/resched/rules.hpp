// Stated rules: what must hold, and what is only preferred. resched.hpp leaves this header out, so
// that a program that states no rule compiles none of their code.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/detail/stated_book.hpp"
#include "resched/model/custom_rule.hpp"
#include "resched/model/rule.hpp"
#include "resched/support/random.hpp"

namespace resched {

/// Throws InvalidInput if the rule's fields do not suit its kind. Its names and labels are looked
/// up by each solve and evaluation, which throw if the instance then lacks one.
template <Scalar Time, Scalar Cost>
void add_rule(Instance<Time, Cost>& instance, Rule rule) {
  detail::StatedRules<Time, Cost>::add(instance, std::move(rule));
}

/// A rule of the user's own. Without a weight it is hard. It sees JobIds, so compact() ends it too.
template <Scalar Time, Scalar Cost, CustomRule Custom>
void add_rule(Instance<Time, Cost>& instance, std::string name, Custom rule,
              const std::optional<Number>& weight = std::nullopt) {
  Rule stated{.kind = RuleKind::own, .name = std::move(name), .weight = weight};
  stated.own = std::make_shared<const detail::OwnRuleOf<Custom>>(std::move(rule));
  add_rule(instance, std::move(stated));
}

/// In the order of adding.
template <Scalar Time, Scalar Cost>
const std::vector<Rule>& rules_of(const Instance<Time, Cost>& instance) {
  return detail::StatedRules<Time, Cost>::of(instance);
}

/// Replaces them all.
template <Scalar Time, Scalar Cost>
void set_rules(Instance<Time, Cost>& instance, std::vector<Rule> rules) {
  detail::StatedRules<Time, Cost>::set(instance, std::move(rules));
}

/// Tests a rule's change() against its violation(), on so many random moves from the present
/// placement. Describes the first on which they disagree; nothing if they never do.
template <Scalar Time, Scalar Cost, RuleWithChange Custom>
std::optional<std::string> first_wrong_change(const Instance<Time, Cost>& instance, Custom rule,
                                              int moves = 1000, std::uint64_t seed = 0) {
  const detail::RosterOf roster(instance);
  if (roster.jobs.empty() || roster.machines.size() < 2) return std::nullopt;
  detail::Random random(seed);
  const auto any_machine = [&] {
    return roster.machines[random.below(detail::count_of(roster.machines))];
  };
  std::vector<MachineId> machines(roster.job_range());
  for (const JobId job : roster.jobs)
    machines[index_of(job)] = instance.home(job).value_or(any_machine());
  const Where where(machines);
  detail::OwnRuleOf<Custom> own(std::move(rule));
  own.start(where);
  std::int64_t before = own.violation(where);
  JobId job = roster.jobs.front();
  for (int move = 1; move <= moves; ++move) {
    // Searches often move a job again, and often send it home.
    if (random.below(4) > 0) job = roster.jobs[random.below(detail::count_of(roster.jobs))];
    const MachineId from = where[job];
    const MachineId to = random.below(4) == 0 ? instance.home(job).value_or(from) : any_machine();
    if (to == from) continue;
    const std::int64_t claimed = own.change(where, job, to);
    own.move(where, job, to);
    machines[index_of(job)] = to;
    const std::int64_t after = own.violation(where);
    if (after - before != claimed)
      return "move " + std::to_string(move) + " takes job " + detail::cited(instance.name(job)) +
             " from " + detail::cited(instance.name(from)) + " to " +
             detail::cited(instance.name(to)) + ": change() gives " + std::to_string(claimed) +
             ", but the violation goes from " + std::to_string(before) + " to " +
             std::to_string(after);
    before = after;
  }
  return std::nullopt;
}

}  // namespace resched
