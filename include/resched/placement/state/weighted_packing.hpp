// The local search's view of a Packing: each machine's jobs, and a weight on each of its limits.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "resched/placement/state/candidate_lists.hpp"
#include "resched/placement/state/packing.hpp"

namespace resched::detail {

struct WeightedPacking {
  const Problem& problem;
  Index first_dimension = problem.first_dimension();
  Packing packing;
  Queues members;   ///< Longest first.
  Queues arrivals;  ///< The members that have moved.
  std::optional<CandidateLists> candidates;
  Ticks cost = 0;
  std::vector<double> mean_sizes;  ///< By dimension; in time, the mean work.
  std::vector<double> weights;  ///< By cell of the packing: the penalty for each tick of overrun.
  std::vector<char> overfull;   ///< By machine: it overruns in some dimension.

  std::vector<char> shut;      ///< By machine: it takes no job.
  std::vector<Index> serving;  ///< The others.
  /// By job: the last two machines on which it was part of a deadlock. Empty while there was none.
  Array<std::array<Index, 2>> shunned;

  /// An overrun by one average job weighs as much as one average price. adopt() must follow.
  WeightedPacking(const Problem& source, const Assignment& start)
      : problem(source),
        packing(source),
        weights(packing.cell(source.machines, 0)),
        overfull(source.machines),
        shut(source.machines),
        serving(indices(source.machines)),
        guide_(source.machines) {
    for (Index dimension = 0; dimension < problem.dimensions(); ++dimension) {
      const bool is_time = dimension == time_dimension;
      double total = 0;
      for (Index job = 0; job < problem.jobs; ++job)
        total += static_cast<double>(is_time ? problem.work(job, start[job])
                                             : problem.least_size(job, dimension));
      mean_sizes.push_back(std::max(1.0, total / problem.jobs));
      for (Index machine = 0; machine < problem.machines; ++machine)
        weights[packing.cell(machine, dimension)] =
            1 / (mean_sizes.back() * static_cast<double>(is_time ? problem.pace[machine] : 1));
    }
    const bool priced = problem.total_price > 0;
    per_cost_ = priced ? problem.jobs / static_cast<double>(problem.total_price) : 0;
    per_move_ = problem.equal_prices && priced ? 0 : std::min(1e-4, priced ? per_cost_ / 8 : 1);
    // Where work depends on the machine, wasting it has a small price of its own.
    for (Index machine = 0; problem.extended && machine < problem.machines; ++machine)
      guide_[machine] = weight(machine, time_dimension) * (priced ? 0.01 : 0.5);
  }

  void adopt(const Assignment& assignment) {
    for (Index job = 0; candidates && job < problem.jobs; ++job) {
      if (packing.machine_of(job) != assignment[job])
        candidates->move(job, packing.machine_of(job), assignment[job]);
    }
    packing.replace(assignment);
    members = group_by_machine(problem, assignment);
    arrivals.assign(problem.machines, {});

    cost = 0;
    for (Index job = 0; job < problem.jobs; ++job) {
      if (problem.moves(job, assignment[job])) arrivals[assignment[job]].push_back(job);
      cost += problem.price(job, assignment[job]);
    }
  }

  void aim_at(Ticks horizon) {
    packing.aim_at(horizon);
    for (Index machine = 0; machine < problem.machines; ++machine) check(machine);
  }

  void move(Index job, Index to) {
    const Index from = packing.machine_of(job);
    packing.move(job, to);
    if (candidates) candidates->move(job, from, to);
    members[from].erase(std::lower_bound(members[from].begin(), members[from].end(), job));
    members[to].insert(std::lower_bound(members[to].begin(), members[to].end(), job), job);
    if (problem.moves(job, from)) std::erase(arrivals[from], job);
    if (problem.moves(job, to)) arrivals[to].push_back(job);
    cost += problem.price(job, to) - problem.price(job, from);
    check(from);
    check(to);
  }

  /// Keeps the job away from the machine, until it has been kept from two others.
  void shun(Index job, Index machine) {
    if (machine == problem.home[job]) return;
    shunned.resize(problem.jobs, {-1, -1});
    shunned[job] = {machine, shunned[job][0]};
  }

  [[nodiscard]] bool shuns(Index job, Index machine) const {
    return !shunned.empty() && (shunned[job][0] == machine || shunned[job][1] == machine);
  }

  /// Whether a step may take the job there, room aside.
  [[nodiscard]] bool admits(Index job, Index machine) const {
    return !shuns(job, machine) && shut[machine] == 0 && packing.admits(job, machine);
  }

  /// What a tick of cost adds to the search's measure.
  [[nodiscard]] double per_cost() const { return per_cost_; }

  /// What the move adds to the search's measure, overruns aside.
  [[nodiscard, gnu::always_inline]] double price(Index job, Index from, Index to) const {
    const Index home = problem.home[job];
    const double paid =
        per_cost_ * static_cast<double>(problem.price(job, to) - problem.price(job, from)) +
        per_move_ * ((home == from ? 1 : 0) - (home == to ? 1 : 0));
    if (!problem.extended) return paid;
    return paid + guide_[to] * static_cast<double>(problem.duration(job, to)) -
           guide_[from] * static_cast<double>(problem.duration(job, from));
  }

  /// The least that leaving home adds to that measure; 0 if the job cannot stay, or cannot leave.
  [[nodiscard]] double leaving_price(Index job) const {
    const Ticks paid = problem.leaving_price(job);
    if (!problem.may_stay(job) || paid >= no_limit) return 0;
    return per_cost_ * static_cast<double>(paid) + per_move_;
  }

  /// Negative if there is room. An idle machine never overruns, however late it is ready.
  [[nodiscard]] double overrun(Index machine, Index dimension) const {
    const Ticks limit =
        std::max(packing.limit(machine, dimension), problem.idle_load(machine, dimension));
    return static_cast<double>(packing.load(machine, dimension) - limit);
  }
  [[nodiscard]] double weight(Index machine, Index dimension) const {
    return weights[packing.cell(machine, dimension)];
  }
  [[nodiscard]] double penalty(Index machine, Index dimension) const {
    return weight(machine, dimension) * std::max(overrun(machine, dimension), 0.0);
  }
  [[nodiscard]] double penalty(Index machine) const {
    double total = 0;
    for (Index dimension = 0; overfull[machine] != 0 && dimension < packing.dimensions();
         ++dimension)
      total += penalty(machine, dimension);
    return total;
  }
  /// The one with the highest penalty.
  [[nodiscard]] Index worst_dimension(Index machine) const {
    Index worst = first_dimension;
    for (Index other = worst + 1; overfull[machine] != 0 && other < packing.dimensions(); ++other) {
      if (penalty(machine, other) > penalty(machine, worst)) worst = other;
    }
    return worst;
  }

 private:
  void check(Index machine) {
    overfull[machine] = 0;
    for (Index dimension = 0; dimension < packing.dimensions(); ++dimension) {
      if (overrun(machine, dimension) > 0) overfull[machine] = 1;
    }
  }

  double per_cost_ = 0;
  double per_move_ = 0;
  std::vector<double> guide_;
};

}  // namespace resched::detail
