// The fewest machines at scale, beside two usual heuristics.
#include "cluster_workloads.hpp"
#include "resched/placement/state/packing.hpp"

namespace bench {
namespace {

namespace detail = resched::detail;
using detail::Index;

/// Each machine's capacities as parts of all the machines', added up.
std::vector<double> machine_sizes(const detail::Problem& problem) {
  std::vector<double> sizes(problem.machines);
  for (Index dimension = 1; dimension < problem.dimensions(); ++dimension) {
    const auto limit = [&](Index machine) {
      return static_cast<double>(problem.limit(machine, dimension, 0));
    };
    double total = 0;
    for (Index machine = 0; machine < problem.machines; ++machine) total += limit(machine);
    for (Index machine = 0; machine < problem.machines; ++machine)
      sizes[machine] += limit(machine) / total;
  }
  return sizes;
}

/// The largest job first, on the largest machine that has room. Jobs come in that order.
detail::Assignment first_fit_decreasing(const detail::Problem& problem) {
  const std::vector<double> sizes = machine_sizes(problem);
  const std::vector<Index> order = detail::order_by(
      problem.machines, [&](Index left, Index right) { return sizes[left] > sizes[right]; });
  detail::Packing packing(problem);
  for (Index job = 0; job < problem.jobs; ++job) {
    const auto found = std::find_if(order.begin(), order.end(),
                                    [&](Index machine) { return packing.fits(job, machine); });
    require(found != order.end(), "first fit finds no machine");
    packing.put(job, *found);
  }
  return packing.assignment();
}

/// As a cluster's autoscaler does: it takes the hosts from the emptiest on, and drains each whose
/// jobs all fit elsewhere, on the fullest hosts first.
detail::Assignment emptiest_first(const detail::Problem& problem) {
  detail::Packing packing(problem, problem.home);
  detail::Queues members = group_by_machine(problem, problem.home);
  std::vector<Int> loads(problem.machines);
  for (Index job = 0; job < problem.jobs; ++job) loads[problem.home[job]] += problem.home_work[job];
  std::vector<Index> kept = detail::order_by(
      problem.machines, [&](Index left, Index right) { return loads[left] > loads[right]; });
  for (Index place = problem.machines - 1; place >= 0; --place) {
    const Index host = kept[place];
    std::vector<Index>& jobs = members[host];
    std::sort(jobs.begin(), jobs.end());
    const auto leaves = [&](Index job) {
      const auto found = std::find_if(kept.begin(), kept.end(), [&](Index other) {
        return other != host && packing.fits(job, other);
      });
      if (found != kept.end()) packing.move(job, *found);
      return found != kept.end();
    };
    const bool drained = std::all_of(jobs.begin(), jobs.end(), leaves);
    for (const Index job : jobs)
      drained ? members[packing.machine_of(job)].push_back(job) : packing.move(job, host);
    if (drained) kept.erase(kept.begin() + place);
  }
  return packing.assignment();
}

void consolidate(Report& report, int guests) {
  const Instance<> instance = half_empty(guests);
  const resched::Objective objective = resched::Objective::machines;
  const auto add = [&](const std::string& method, const std::string& hosts,
                       const std::string& moves) {
    report.add(figure(guests) + " guests: " + method, {{"Hosts", hosts}, {"Moves", moves}});
  };
  const auto add_plan = [&](const std::string& method, const resched::Schedule& schedule) {
    const resched::Evaluation found = evaluate(instance, schedule);
    require(found.valid(), "a consolidated plan breaks a rule");
    add(method, found.upkeep.to_string(), found.cost.to_string());
  };
  const resched::Result result = solve(instance, objective, {}, within(5));
  const detail::Lowered lowered = detail::lower_with_rules(instance, objective);
  const auto baseline = [&](detail::Assignment (*method)(const detail::Problem&)) {
    return lowered.schedule(objective, lowered.split(method(lowered.problem)));
  };
  report.set_time(result.seconds);
  add_plan("resched", result.schedule);
  add("its bounds", result.value_bound.to_string(), result.cost_bound.to_string());
  add_plan("first-fit decreasing", baseline(first_fit_decreasing));
  add_plan("emptiest first", baseline(emptiest_first));
}

/// Equal hosts with one resource are 15% full, and a tenth of them are empty.
void drain_nearly_empty(Report& report, int guests, double limit) {
  constexpr Int capacity = 6400;
  const int hosts = guests / 10;
  Random random(1);
  Instance<> instance;
  for (int host = 0; host < hosts; ++host)
    instance.add_machine({.id = name("host-", host), .capacity = {{"cpu", capacity}}});
  for (int guest = 0; guest < guests; ++guest)
    instance.add_job(
        {.id = name("guest-", guest),
         .machine = name("host-", random.below(hosts - hosts / 10)),
         .demand = {{"cpu", 1 + std::min(capacity / 4, log_normal(random, 0) / 17'500)}}});
  const resched::Result result = solve(instance, resched::Objective::machines, {}, within(limit));
  require(evaluate(instance, result.schedule).valid(), "a drained plan breaks a rule");
  report.add(figure(guests) + " guests on " + figure(hosts) + " hosts, " + duration(limit),
             {{"Hosts", result.value.to_string()},
              {"Their bound", result.value_bound.to_string()},
              {"Gap", percent(gap(result))}});
}

}  // namespace

void add_consolidation_rows() {
  add_rows("consolidation/empty", [](Report& report) {
    drain_nearly_empty(report, 10'000, 0.5);
    drain_nearly_empty(report, 100'000, 5);
    drain_nearly_empty(report, 1'000'000, 60);
  });
  for (const int guests : {1000, 10'000, 100'000})
    add_rows(name("consolidation/", guests), [=](Report& report) { consolidate(report, guests); });
}

}  // namespace bench
