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

}  // namespace resched::detail
