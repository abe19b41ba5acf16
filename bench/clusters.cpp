// Placement rules: many resources at once, and replicas in racks at scale.
#include "cluster_workloads.hpp"
#include "resched/placement/state/packing.hpp"

namespace bench {
namespace {

using resched::Goal;
using resched::Result;
using resched::detail::Index;

/// The baseline: the fullest machine hands one job to wherever leaves both of them emptiest, until
/// no move lowers it or the budget is spent. Gives the utilization.
double by_single_moves(const Instance<>& instance, Int budget) {
  const resched::detail::Lowered lowered = resched::detail::lower_with_rules(instance, utilization);
  const resched::detail::Problem& problem = lowered.problem;
  resched::detail::Packing packing(problem, problem.home);
  const auto peak = [&](Index machine, Index job, Int sign) {
    double highest = 0;
    for (Index resource = 0; resource < problem.resources.count; ++resource) {
      const Int load =
          packing.load(machine, resource + 1) + sign * problem.size(job, machine, resource + 1);
      const Int capacity = problem.resources.limits[problem.resources.cell(machine, resource)];
      highest = std::max(highest, static_cast<double>(load) / static_cast<double>(capacity));
    }
    return highest;
  };
  for (Int cost = 0;;) {
    Index fullest = 0;
    for (Index machine = 1; machine < problem.machines; ++machine)
      fullest = peak(machine, 0, 0) > peak(fullest, 0, 0) ? machine : fullest;
    std::tuple<double, Index, Index> best{peak(fullest, 0, 0), -1, -1};
    for (Index job = 0; job < problem.jobs; ++job) {
      if (packing.machine_of(job) != fullest) continue;
      for (Index to = 0; to < problem.machines; ++to) {
        const bool affordable =
            cost + problem.price(job, to) - problem.price(job, fullest) <= budget;
        if (to != fullest && affordable && packing.fits(job, to))
          best = std::min(best, {std::max(peak(fullest, job, -1), peak(to, job, 1)), job, to});
      }
    }
    const auto [value, job, to] = best;
    if (job < 0) return value;
    cost += problem.price(job, to) - problem.price(job, fullest);
    packing.move(job, to);
  }
}

void many_resources(Report& report, int jobs) {
  const Instance<> instance = crowded(jobs, 12);
  const Result result = solve(instance, utilization, {.budget = jobs / 10}, within(5));
  require(evaluate(instance, result.schedule).valid(), "a crowded plan breaks a rule");
  const double single = by_single_moves(instance, jobs / 10);
  const double value = result.value.to_double();
  const double bound = result.value_bound.to_double();
  report.set_time(result.seconds);
  report.add(figure(jobs) + " jobs",
             {{"resched", percent(100 * value)},
              {"Single moves", percent(100 * single)},
              {"Bound", percent(100 * bound)},
              {"Gap closed", percent(100 * (single - value) / (single - bound))}});
}

void replicas(Report& report, int partitions) {
  const int before = partitions / 1000 * 9;
  const double limit = partitions / 20'000.0;
  Instance<> instance;
  Goal goal{.epsilon = 0.01};
  Result quick;
  const double memory = peak_bytes([&] {
    instance = replicated(partitions, before, before / 10 * 11);
    goal.budget = total_length(instance) / 20;
    quick = solve(instance, makespan, goal, within(limit));
  });
  require(quick.status <= resched::Status::guaranteed, "1% is not proven for the replicas");
  report.set_time(seconds([&] { solve(instance, makespan, goal, within(limit)); }));
  const Result result = solve(instance, makespan, {.budget = goal.budget}, within(5));
  require(evaluate(instance, result.schedule).valid(), "a plan for the replicas breaks a rule");
  report.add(figure(partitions) + " partitions, " + figure(before) + " → " + figure(1.1 * before) +
                 " machines",
             {{"1% proven in", duration(report.time())},
              {"Bytes a job", figure(memory / 3 / partitions)},
              {"Gap after 5 s", percent(gap(result))}});
}

}  // namespace

void add_cluster_rows() {
  for (const int jobs : {1000, 5000, 10'000, 40'000})
    add_rows(name("clusters/crowded/", jobs),
             [=](Report& report) { many_resources(report, jobs); });
  add_rows("clusters/replicas", [](Report& report) {
    for (const int partitions : {100'000, 1'000'000}) replicas(report, partitions);
  });
}

}  // namespace bench
