// Bounds that take one pass over the jobs.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resched/sequence/bounds/facts.hpp"

namespace resched::detail {

/// By job: no plan ends it sooner.
inline std::vector<Ticks> earliest_ends(const Problem& problem) {
  const Ticks soonest = *std::min_element(problem.ready.begin(), problem.ready.end());
  const Ticks fastest = *std::min_element(problem.pace.begin(), problem.pace.end());
  std::vector<Ticks> ends(problem.jobs, no_limit);
  for (Index job = 0; job < problem.jobs; ++job) {
    const Ticks release = problem.sequence->orders[job].release;
    if (!problem.has_list(job)) {
      ends[job] = std::max(soonest, release) + problem.least_work(job) * fastest;
      continue;
    }
    for (const Index machine : problem.list(job)) {
      // A job that may go on has what remains as its work at home.
      ends[job] = std::min(
          ends[job], std::max(problem.ready[machine], release) + problem.duration(job, machine));
    }
  }
  return ends;
}

/// The time that all machines together spend on changeovers, at least. Each family that no machine
/// is set up for needs one, unless it comes first on a machine without a set-up.
inline double least_changeovers(const Problem& problem) {
  const Sequencing& sequence = *problem.sequence;
  std::vector<Ticks> needs(sequence.families);
  for (const Sequencing::Order& order : sequence.orders) {
    if (order.family != no_family)
      needs[order.family] = sequence.table.empty() ? sequence.usual_changeover : no_limit;
  }
  for (Index to = 0; to < sequence.families && !sequence.table.empty(); ++to) {
    for (Index from = 0; from < sequence.families; ++from) {
      if (from != to) needs[to] = std::min(needs[to], sequence.changeover(from, to));
    }
    if (sequence.families == 1) needs[to] = 0;
  }
  std::size_t free = 0;
  for (const Sequencing::Line& line : sequence.lines) {
    const Index running = line.running < 0 ? no_family : sequence.orders[line.running].family;
    if (line.family != no_family) needs[line.family] = 0;
    if (running != no_family) needs[running] = 0;
    free += line.family == no_family ? 1 : 0;
  }
  sort_descending(needs);
  double total = 0;
  for (std::size_t place = free; place < needs.size(); ++place)
    total += static_cast<double>(needs[place]);
  return total;
}

/// The makespan holds all work and changeovers, and the work that is released from any moment on
/// lies after that moment.
inline void prove_makespan_volume(Search& search) {
  const Problem& problem = search.problem;
  const Sequencing& sequence = *problem.sequence;
  const auto soonest =
      static_cast<double>(*std::min_element(problem.ready.begin(), problem.ready.end()));
  const auto slowest =
      static_cast<double>(*std::max_element(problem.pace.begin(), problem.pace.end()));
  double speed = 0;
  for (const Ticks pace : problem.pace) speed += 1 / static_cast<double>(pace);
  const auto is_later = [&](Index left, Index right) {
    return sequence.orders[left].release > sequence.orders[right].release;
  };
  long double work = 0;
  double most = 0;
  for (const Index job :
       problem.release.empty() ? indices(problem.jobs) : order_by(problem.jobs, is_later)) {
    work += problem.least_work(job);
    most = std::max(most, static_cast<double>(sequence.orders[job].release + work / speed));
  }
  CarefulSum bound;
  bound.add(std::max(
      most, soonest + static_cast<double>(work + least_changeovers(problem) / slowest) / speed));
  prove_line(search, bound.at_least(), 0, no_limit);
}

/// Every job alone.
inline void prove_earliest_ends(Search& search) {
  const Sequencing& sequence = *search.problem.sequence;
  const std::vector<Ticks> ends = earliest_ends(search.problem);
  Wide bound = 0;
  for (Index job = 0; job < search.problem.jobs; ++job)
    bound = sequence.is_peak ? std::max<Wide>(bound, ends[job])
                             : bound + sequence.penalty(job, ends[job]);
  search.proof.value_at_least(bound);
}

}  // namespace resched::detail
