// Reruns the experiments of Iwanir and Tamir (section 6): the published heuristics beside `auto`
// and its proven bound. Each cell is the mean value, and cost, over the instances.
// Usage: experiments [INSTANCES [SECONDS]], by default 5 instances and 0.5 s for each search.
#include <chrono>
#include <iomanip>
#include <iostream>
#include <string>
#include <vector>

#include "resched/model/generate.hpp"
#include "resched/solve.hpp"

namespace {

using resched::Algorithm;
using resched::Objective;

struct Experiment {
  Objective objective;
  resched::InstanceTemplate shape;
  int budget;  ///< Beyond what a removal forces; 0 for no limit.
};

std::vector<Algorithm> rivals(Objective objective) {
  if (objective == Objective::makespan)
    return {Algorithm::lpt_moves, Algorithm::load_moves, Algorithm::genetic, Algorithm::automatic};
  return {Algorithm::greedy_reversion, Algorithm::cyclic_reversion, Algorithm::spt_like,
          Algorithm::genetic, Algorithm::automatic};
}

void run(Experiment experiment, int instances, const resched::Options& options) {
  const resched::InstanceTemplate& shape = experiment.shape;
  std::cout << name_of(experiment.objective) << ", " << shape.jobs << " jobs, " << shape.machines
            << " -> " << shape.machines + shape.added - shape.removed << " machines, budget "
            << (experiment.budget > 0 ? std::to_string(experiment.budget) : "unlimited")
            << (shape.removed > 0 && experiment.budget > 0 ? " beyond the forced cost\n" : "\n");
  for (const Algorithm algorithm : rivals(experiment.objective)) {
    double value = 0;
    double cost = 0;
    double bound = 0;
    for (int seed = 0; seed < instances; ++seed) {
      experiment.shape.seed = seed;
      const resched::Instance<> instance = resched::generate(shape);
      resched::Goal goal;
      if (experiment.budget > 0)
        goal.budget =
            solve(instance, resched::Objective::makespan, {}, {}, Algorithm::list).forced_cost +
            experiment.budget;
      const resched::Result result =
          resched::solve(instance, experiment.objective, goal, options, algorithm);
      value += result.value.to_double() / instances;
      cost += result.cost.to_double() / instances;
      bound += result.value_bound.to_double() / instances;
    }
    std::cout << std::setw(18) << name_of(algorithm) << std::setw(10) << value << "  (" << cost
              << ")\n";
    if (algorithm == Algorithm::automatic)
      std::cout << std::setw(18) << "bound" << std::setw(10) << bound << "\n\n";
  }
}

}  // namespace

int main(int count, char** words) {
  const int instances = count > 1 ? std::stoi(words[1]) : 5;
  const resched::Options options{
      .time_limit = std::chrono::duration<double>(count > 2 ? std::stod(words[2]) : 0.5)};
  std::cout << std::fixed << std::setprecision(1);
  for (const Objective objective : {Objective::flow_time, Objective::makespan}) {
    const int jobs = objective == Objective::flow_time ? 300 : 500;
    const int machines = objective == Objective::flow_time ? 15 : 30;
    for (const int budget : {50, 150, 0})
      run({objective, {.jobs = jobs, .machines = machines, .added = machines / 2}, budget},
          instances, options);
    run({objective, {.jobs = 20, .machines = 4, .added = 2}, 20}, instances, options);
    for (const int removed : {2, 5}) {
      for (const int budget : {100, 0})
        run({objective, {.jobs = jobs, .machines = machines, .removed = removed}, budget},
            instances, options);
    }
  }
}
