// Ordering a plan's moves into waves, beside finding them.
#include <map>

#include "cluster_workloads.hpp"
#include "resched/io/report/wave_rows.hpp"
#include "resched/wave_size.hpp"
#include "resched/waves/planner.hpp"

namespace bench {
namespace {

using resched::Goal;
using resched::Result;

/// The waves that the machine with the most moves in or out needs.
Int waves_of_busiest(const Result& result, int most) {
  std::map<std::pair<resched::MachineId, bool>, Int> counts;
  Int highest = 0;
  for (const resched::Move& move : result.moves)
    highest = std::max({highest, ++counts[{move.from, false}], ++counts[{move.to, true}]});
  return (highest + most - 1) / most;
}

void order(Report& report, const std::string& work, const Instance<>& instance,
           resched::Objective objective, const Goal& goal) {
  Result result;
  const double finding = seconds([&] { result = solve(instance, objective, goal); });
  const resched::detail::Lowered lowered =
      resched::detail::lower_with_rules(instance, objective, goal);
  const resched::detail::Assignment assignment = lowered.machines_in(result.schedule, "the plan");
  for (const int most : {1, 4}) {
    std::vector<int> waves;
    const double ordering =
        seconds([&] { waves = resched::detail::WavePlanner(lowered, assignment, most).run(); });
    report.set_time(report.time() + ordering);
    report.add(work + name(", K = ", most),
               {{"Moves", figure(static_cast<double>(result.moves.size()))},
                {"Found in", duration(finding)},
                {"Ordered in", duration(ordering)},
                {"Waves", figure(*std::max_element(waves.begin(), waves.end()))},
                {"Needed", figure(static_cast<double>(waves_of_busiest(result, most)))}});
  }
}

void tight(Report& report, int jobs) {
  const Instance<> instance = crowded(jobs, 12);
  const Result free = solve(instance, utilization, {.budget = jobs / 10}, within(5));
  const Result safe = solve(instance, utilization, {.budget = jobs / 10, .waves = 2}, within(5));
  report.set_time(safe.seconds);
  report.add("12 resources, " + figure(jobs) + " jobs, K = 2",
             {{"Utilization", percent(100 * safe.value.to_double())},
              {"Waves", figure(safe.wave_count())},
              {"Without waves", percent(100 * free.value.to_double())}});
}

/// At one rate, a wave lasts as long as its busiest machine needs.
void sized(Report& report, const std::string& work, const Instance<>& instance,
           resched::Objective objective) {
  constexpr int most = 4;
  Result result = solve(instance, objective, {.waves = most}, within(5));
  const auto slowness = [&] {
    const resched::detail::WaveLoads loads(instance, result);
    return ratio((loads.in_turn / loads.all.most).to_double());
  };
  const std::string unsized = slowness();
  const resched::Number mean =
      resched::detail::WaveLoads(instance, result).all.length / result.moves.size();
  for (const int means : {2, 16}) {
    const double ordering = seconds([&] { limit_wave_size(instance, result, mean * means); });
    report.add(work + name(", the size of ", means) + " mean moves",
               {{"Moves", figure(static_cast<double>(result.moves.size()))},
                {"Waves", figure(result.wave_count())},
                {"Dealt in", duration(ordering)},
                {"Time", slowness()},
                {"Without a size", unsized}});
  }
}

}  // namespace

void add_wave_rows() {
  add_rows("waves/sized", [](Report& report) {
    sized(report, "6,000 replicas, 12 → 15 brokers", Topics{210, 12, 15, true}.make(), imbalance);
    sized(report, "10^5 replicas, 90 → 102 brokers", Topics{3500, 90, 102, true}.make(), imbalance);
  });
  add_rows("waves/replicas", [](Report& report) {
    Instance<> instance = replicated(333'334, 999, 1098);
    for (int machine = 0; machine < 99; ++machine) instance.remove_machine(name("b", machine));
    order(report, "10^6 replicas in 3 racks, 99 of 999 machines replaced, ε = 0.01", instance,
          makespan, {.epsilon = 0.01, .least_budget = true});
  });
  add_rows("waves/drain", [](Report& report) {
    order(report, "10^6 jobs, 1 of 10 machines removed, ε = 0.01",
          Workload{1'000'000, 10, 9, log_normal}.make(), makespan,
          {.epsilon = 0.01, .least_budget = true});
  });
  add_rows("waves/rounds", [](Report& report) {
    order(report, "Best flow time, 250,000 distinct lengths, 1,000 → 1,100 machines",
          Workload{250'000, 1000, 1100, distinct}.make(), flow_time, {});
  });
  for (const int jobs : {1000, 10'000})
    add_rows(name("waves/tight/", jobs), [=](Report& report) { tight(report, jobs); });
}

}  // namespace bench
