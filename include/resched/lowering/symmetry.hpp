// Which machines, and which jobs, the rules and the value cannot tell apart. A search that skips a
// machine as the twin of another claims a proof, so this is the one place that decides it.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// By machine: a number that it shares with those that the rules and the value treat alike. Speeds,
/// homes, prices and lists of allowed machines are the caller's to compare.
[[gnu::noinline]] inline std::vector<Index> kinds_by_rules(const Problem& problem) {
  // Nothing is known of what `confirm` reads.
  if (problem.confirm) return indices(problem.machines);
  MachineTraits traits(problem.machines);
  problem.objective->describe(traits);
  for (const std::shared_ptr<const Term>& term : problem.terms) term->describe(problem, traits);
  const auto before = [&](Index left, Index right) { return traits[left] < traits[right]; };
  std::vector<Index> kinds(problem.machines);
  for (const std::vector<Index>& alike : groups_by(problem.machines, before)) {
    for (const Index machine : alike) kinds[machine] = alike.front();
  }
  return kinds;
}

/// By job: whether some rule reads more of it than what it adds to its machine's loads.
inline std::vector<char> marked_jobs(const Problem& problem) {
  std::vector<char> marked(problem.jobs);
  for (const std::shared_ptr<const Term>& term : problem.terms) {
    for (Index job = 0; job < problem.jobs; ++job) {
      if (term->marks(job)) marked[job] = 1;
    }
  }
  return marked;
}

/// Whether the two could change places in any schedule, and nothing else would change.
inline bool are_alike(const Problem& problem, Index job, Index other) {
  if (problem.confirm || problem.doubt_of_value || problem.resources.varying >= 0) return false;
  if (problem.home[job] != problem.home[other]) return false;
  if (problem.home_work[job] != problem.home_work[other]) return false;
  for (const Table* table : {&problem.away_work, &problem.move_price, &problem.move_counts}) {
    if (table->usual.empty()) continue;
    if (table->by_machine(job) || table->by_machine(other)) return false;
    if (table->usual[job] != table->usual[other]) return false;
  }
  for (Index dimension = 1; dimension < problem.dimensions(); ++dimension) {
    if (problem.least_size(job, dimension) != problem.least_size(other, dimension)) return false;
  }
  if (problem.has_list(job) != problem.has_list(other)) return false;
  if (problem.has_list(job) && !std::ranges::equal(problem.list(job), problem.list(other)))
    return false;
  return std::ranges::all_of(problem.terms, [&](const std::shared_ptr<const Term>& term) {
    return term->confuses(job, other);
  });
}

}  // namespace resched::detail
