// Looks for cliffs. It solves one seeded problem for each objective, size, number of machines,
// share of equal jobs and kind of rule, and lists the runs that a user would be let down by.
#include <algorithm>
#include <optional>

#include "sweep_workloads.hpp"

namespace bench::cliffs {
namespace {

using resched::Objective;
using resched::Result;

/// A run without a time limit should end in so many seconds.
constexpr double untimed_seconds = 2;
/// A run is late by this part of its limit, and early if it takes less than that part.
constexpr double late_part = 0.25;
constexpr double early_part = 0.5;
constexpr double wide_gap = 0.1;
/// A run stands out if it takes so many times as long as each neighbour, and long enough to notice.
constexpr double slow_ratio = 30;
constexpr double noticeable_seconds = 0.5;

struct Run {
  Shape shape;
  resched::Status status;
  double seconds;
  double gap;  ///< As a part of the value. For the imbalance, which is a part already, as it is.
};

Run run_once(const Shape& shape) {
  const Instance<> instance = Maker(shape).make();
  const resched::Goal goal = goal_of(shape, instance);
  const std::optional<double> limit = shape.limit();
  Result result;
  const double taken = seconds_once([&] {
    result = solve(instance, shape.objective, goal, limit ? within(*limit) : resched::Options());
  });
  require(!result.has_schedule() || evaluate(instance, result.schedule).valid(),
          shape.title() + ": the plan breaks a rule");
  const double value = result.total().to_double();
  const double open =
      value - (goal.cost_weight ? result.total_bound : result.value_bound).to_double();
  const bool is_relative = shape.objective != imbalance && open > 0;
  return {shape, result.status, taken, is_relative ? open / value : open};
}

/// Empty if nothing is wrong with the run.
std::string fault_of(const Run& run, const std::vector<Run>& all) {
  const std::optional<double> limit = run.shape.limit();
  if (!limit && run.seconds > untimed_seconds) return "runs long without a limit";
  if (limit && run.seconds > *limit * (1 + late_part)) return "overruns its limit";
  if (run.status == resched::Status::unknown) return "finds neither plan nor proof";
  if (limit && run.seconds < *limit * early_part && run.gap > wide_gap) return "stops early";
  const auto is_near = [&](const Run& other) {
    return run.shape.borders(other.shape) && slow_ratio * other.seconds > run.seconds;
  };
  const bool stands_out = run.seconds > noticeable_seconds && std::ranges::none_of(all, is_near);
  return stands_out ? "takes 30 times its neighbours" : "";
}

void sweep(Report& report, Objective objective, int jobs) {
  std::vector<Run> runs;
  for (const int jobs_per_machine : {2, jobs > untimed_jobs ? 100 : 10}) {
    for (const int equal_percent : {0, 90}) {
      for (std::size_t kind = 0; kind < kind_names.size(); ++kind) {
        const Shape shape{objective, jobs, jobs_per_machine, equal_percent,
                          static_cast<Kind>(kind)};
        if (shape.is_supported()) runs.push_back(run_once(shape));
      }
    }
  }
  double longest = 0;
  int listed = 0;
  for (const Run& run : runs) {
    longest = std::max(longest, run.seconds);
    const std::string fault = fault_of(run, runs);
    if (fault.empty()) continue;
    ++listed;
    report.add(
        run.shape.title(),
        {{"Cliff", fault}, {"Time", duration(run.seconds)}, {"Gap", percent(100 * run.gap)}});
  }
  const auto proven = std::ranges::count(runs, resched::Status::optimal, &Run::status);
  report.add(std::string(name_of(objective)) + name(", ", jobs) + " jobs",
             {{"Runs", name("", std::ssize(runs))},
              {"Optimal", name("", proven)},
              {"Cliffs", name("", listed)},
              {"Longest", duration(longest)}});
}

}  // namespace
}  // namespace bench::cliffs

void bench::add_sweep_rows() {
  for (const int jobs : {12, 20, 100, 1000, 10'000, 100'000}) {
    for (const resched::Objective objective :
         {flow_time, weighted_flow_time, tardiness, makespan, utilization, imbalance, machines,
          resched::Objective::penalty})
      add_rows(name("sweep/", jobs) + "/" + std::string(name_of(objective)),
               [=](Report& report) { cliffs::sweep(report, objective, jobs); });
  }
}
