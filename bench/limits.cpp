// How far each algorithm runs past its time limit.
#include <cstdlib>
#include <iostream>
#include <map>

#include "cluster_workloads.hpp"
#include "resched/drop.hpp"
#include "resched/frontier.hpp"
#include "resched/preemptive/solve.hpp"

namespace bench {
namespace {

using resched::Goal;
using resched::Objective;

double lateness(double limit, const std::function<void()>& step) {
  return seconds_once(step) - limit;
}

std::string late_text(double late) { return duration(std::max(late, 0.0)); }

double frontier_overrun(const Instance<>& plain, const Instance<>& extended, double limit) {
  double worst = -limit;
  for (const Instance<>* instance : {&plain, &extended}) {
    for (const Objective objective : {Objective::flow_time, Objective::makespan})
      worst = std::max(worst,
                       lateness(limit, [&] { frontier(*instance, objective, 20, within(limit)); }));
  }
  return worst;
}

/// Twice as much work arrives as the machines can do, so that all jobs are one part.
void preemptive_overrun(Report& report, int jobs, double limit) {
  Random random(1);
  Instance<> instance;
  for (int machine = 0; machine < 60; ++machine)
    instance.add_machine(
        {.id = name("m", machine), .speed = resched::Number::fraction(100 + machine, 100)});
  for (int job = 0; job < jobs; ++job)
    instance.add_job(
        {.id = name("j", job), .length = 1550, .release = random.between(0, Int{10} * jobs)});
  resched::Timetable timetable;
  double late = 0;
  const double bytes = peak_bytes([&] {
    late =
        lateness(limit, [&] { timetable = resched::preemptive::solve(instance, within(limit)); });
  });
  require(timetable.has_schedule(), "no timetable");
  report.set_time(limit + late);
  report.add("`preemptive`, " + figure(jobs) + " jobs on 60 speeds, " + duration(limit),
             {{"Late by", late_text(late)},
              {"Pieces", figure(static_cast<double>(timetable.pieces.size()))},
              {"Memory", figure(bytes / 1e6) + " MB"}});
}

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
      for (std::size_t number = 0; number < 2 * resched::algorithm_names.size(); ++number) {
        const auto algorithm = static_cast<resched::Algorithm>(number / 2);
        const Objective objective = number % 2 == 0 ? Objective::flow_time : Objective::makespan;
        if (goal.epsilon && objective == Objective::flow_time) continue;
        double late = 0;
        try {
          late =
              lateness(limit, [&] { solve(*instance, objective, goal, within(limit), algorithm); });
        } catch (const resched::Unsupported&) {
          continue;
        }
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
  report.add(figure(jobs) + " jobs, a limit of " + duration(limit),
             {{"Runs", figure(runs)},
              {"Late by at most", late_text(worst)},
              {"Slowest to stop", culprit},
              {"`frontier` late by", late_text(frontier_overrun(plain, extended, limit))}});
}

void leaders_overrun(Report& report) {
  constexpr double limit = 1;
  const Instance<> ring = Topics{30'000, 9999, 9999, true}.make();
  resched::Result result;
  const double late = lateness(limit, [&] {
    result = solve(ring, makespan, {.budget = 0, .even_leaders = true}, within(limit));
  });
  require(result.leaders.has_value(), "no leaders were chosen");
  report.add("Even leaders for " + figure(static_cast<double>(ring.jobs().size())) +
                 " replicas on 9999 brokers, " + duration(limit),
             {{"Late by", late_text(late)}});
}

void dropping_overrun(Report& report) {
  constexpr double limit = 2;
  const Instance<> cluster = Topics{10'400, 300, 300, false}.make();
  std::map<std::string, int> sizes;
  for (const resched::JobId job : cluster.jobs()) sizes[cluster.group(job)] = 2;
  Instance<> shrunk = cluster;
  resched::Result result;
  const double late = lateness(
      limit, [&] { result = solve_dropping(shrunk, sizes, imbalance, {}, within(limit)); });
  require(evaluate(shrunk, result.schedule).valid(), "a plan that drops copies breaks a rule");
  report.add("From three copies to two for " + figure(static_cast<double>(cluster.jobs().size())) +
                 " replicas, " + duration(limit),
             {{"Late by", late_text(late)}});
}

}  // namespace

void add_limit_rows() {
  add_rows("limits/copies", [](Report& report) {
    leaders_overrun(report);
    dropping_overrun(report);
  });
  for (const auto& [jobs, limit] :
       {std::pair(100, 0.05), {10'000, 0.1}, {100'000, 0.3}, {1'000'000, 1.0}}) {
    add_rows(name("limits/", jobs),
             [jobs = jobs, limit = limit](Report& report) { overrun(report, jobs, limit); });
  }
  add_rows("limits/preemptive", [](Report& report) {
    preemptive_overrun(report, 1000, 0.1);
    preemptive_overrun(report, 10'000, 1);
  });
}

}  // namespace bench
