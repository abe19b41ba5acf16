// How far each algorithm runs past its time limit.
#include <cstdlib>
#include <iostream>

#include "solvers.hpp"
#include "workloads.hpp"

namespace bench {
namespace {

using resched::Goal;
using resched::Objective;

void overrun(Report& report, int jobs, double limit) {
  const int machines = std::clamp(jobs / 100, 10, 1000);
  const Instance<> plain =
      Workload{jobs, machines, machines + machines / 10, log_normal, true}.make();
  const Instance<> extended = resched::generate({.jobs = jobs,
                                                 .machines = std::min(machines, 40),
                                                 .added = 4,
                                                 .longest = 1'000'000,
                                                 .price_by_destination = jobs <= 10'000});
  double worst = -limit;
  std::string culprit;
  int runs = 0;
  for (const Instance<>* instance : {&plain, &extended}) {
    for (const Goal& goal :
         {Goal{}, Goal{.budget = instance == &plain ? total_length(plain) / 20 : jobs / 10},
          Goal{.epsilon = 1e-7}}) {
      for (std::size_t number = 0; number < 2 * resched::detail::algorithm_names.size(); ++number) {
        const auto algorithm = static_cast<resched::Algorithm>(number / 2);
        const Objective objective = number % 2 == 0 ? Objective::flow_time : Objective::makespan;
        if (goal.epsilon && objective == Objective::flow_time) continue;
        const auto began = std::chrono::steady_clock::now();
        try {
          solve(*instance, objective, goal, within(limit), algorithm);
        } catch (const resched::Unsupported&) {
          continue;
        }
        const double late =
            std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count() - limit;
        const std::string label =
            std::string(name_of(objective)) + " `" + std::string(name_of(algorithm)) + "`";
        if (late > limit / 10 + 0.05)
          std::cerr << label << (instance == &plain ? "" : " with extensions") << " was "
                    << duration(late) << " late\n";
        if (late > worst) culprit = label;
        worst = std::max(worst, late);
        ++runs;
      }
    }
  }
  report.set_time(limit + worst);
  report.add("Time limit of " + duration(limit) + ", " + figure(jobs) + " jobs, " + figure(runs) +
                 " runs over the algorithms and goals",
             "at worst " + duration(std::max(worst, 0.0)) + " late, by " + culprit,
             "≤ " + duration(limit / 10 + 0.05), worst <= limit / 10 + 0.05);
}

}  // namespace

void add_limit_goals() {
  for (const auto& [jobs, limit] :
       {std::pair(100, 0.05), {10'000, 0.1}, {100'000, 0.3}, {1'000'000, 1.0}}) {
    add_goal(name("limits/", jobs),
             [jobs = jobs, limit = limit](Report& report) { overrun(report, jobs, limit); });
  }
}

}  // namespace bench
