// The rules `on` and `off`: the jobs that are not on some machines, or that are.
//
// A hard one only shortens the jobs' lists of machines, which every engine and bound then sees.
// Otherwise there are two places, and the wrong one has a ceiling of 0.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/rules/stated/drafts.hpp"

namespace resched::detail {

/// `is_wrong` is by machine. Jobs that share a list go on sharing one.
inline void keep_off(const Rule& rule, const std::vector<Index>& is_wrong, Drafts& drafts) {
  Problem& problem = drafts.lowered.problem;
  std::map<std::tuple<std::size_t, Index, Index>, Problem::List> shortened;
  for (const JobSet& set : drafts.scopes.sets(rule)) {
    for (const JobId id : set.jobs) {
      const Index job = drafts.number(id);
      const Index home = problem.home[job];
      const Problem::List list = problem.has_list(job) ? problem.lists[job] : Problem::List();
      const Index closed_home =
          list.count < 0 && home >= 0 && problem.closed[home] != 0 ? home : -1;
      const auto [entry, is_new] = shortened.try_emplace({list.first, list.count, closed_home});
      if (is_new) {
        std::vector<Index> choices;
        problem.for_each_choice(job, [&](Index machine) {
          if (is_wrong[machine] == 0) choices.push_back(machine);
        });
        sort_by(choices, std::less<>());
        entry->second = problem.add_list(choices);
      }
      if (entry->second.count == 0 && drafts.lowered.impossible.empty())
        drafts.lowered.impossible = the_rule(rule) + " leaves job " +
                                    cited(drafts.scopes.roster.name(id)) +
                                    " no machine: the job is pinned or running, or the rule's "
                                    "machines are removed, closed, or ruled out for it";
      if (entry->second.count < problem.choice_count(job)) problem.confine(job, entry->second);
    }
  }
}

inline void draft_on_or_off(const Rule& rule, Drafts& drafts) {
  const std::vector<char> chosen = drafts.scopes.chosen_machines(rule);
  std::vector<Index> is_wrong;
  is_wrong.reserve(drafts.lowered.machine_ids.size());
  for (const MachineId id : drafts.lowered.machine_ids)
    is_wrong.push_back((chosen[index_of(id)] != 0) == (rule.kind == RuleKind::off) ? 1 : 0);
  if (!rule.weight && drafts.excused(rule) == 0) {
    keep_off(rule, is_wrong, drafts);
    return;
  }
  drafts.add_counts(
      rule,
      {.places = std::make_shared<const PlaceMap>(std::move(is_wrong), 2),
       .ceilings = std::make_shared<const std::vector<Ticks>>(std::vector<Ticks>{no_limit, 0})});
}

}  // namespace resched::detail
