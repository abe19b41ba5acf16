// Google's machine reassignment problem, from the ROADEF/EURO challenge of 2012, as stated rules.
//
// Usage: reassignment MODEL PRESENT SECONDS. It prints the machine of each process.
#include <algorithm>
#include <chrono>
#include <cstddef>
#include <exception>
#include <iostream>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "reassignment/rules.hpp"
#include "resched/rules.hpp"
#include "resched/solve.hpp"

namespace reassignment {

/// A limit's ceiling is a fill of a capacity. So each resource has a twin for its load, whose
/// capacity is so many times the safe level that it never binds. A pinned job with a load of 1 on
/// each machine keeps that capacity above 0.
constexpr Amount roominess = 10'000'000'000'000'000;

std::string resource_name(std::size_t resource) { return "resource " + std::to_string(resource); }
std::string load_name(std::size_t resource) { return "load " + std::to_string(resource); }

/// Ids count from 0 in the order of adding, and so are the problem's own numbers.
resched::Instance<> cluster_of(const Model& model) {
  resched::Instance<> cluster;
  for (std::size_t number = 0; number < model.machines.size(); ++number) {
    const Machine& machine = model.machines[number];
    resched::ByResource capacity;
    for (std::size_t resource = 0; resource < model.resources.size(); ++resource) {
      capacity.emplace_back(resource_name(resource), machine.capacity[resource]);

      capacity.emplace_back(load_name(resource),
                            resched::Number(machine.safe[resource] + 1) * roominess);
    }
    cluster.add_machine({.id = std::to_string(number), .capacity = capacity});
  }
  for (std::size_t number = 0; number < model.processes.size(); ++number) {
    const Process& process = model.processes[number];
    resched::ByResource demand;
    for (std::size_t resource = 0; resource < model.resources.size(); ++resource) {
      demand.emplace_back(resource_name(resource), process.demand[resource]);
      demand.emplace_back(load_name(resource), process.demand[resource]);
    }
    cluster.add_job({.id = std::to_string(number),
                     .machine = std::to_string(process.home),
                     .cost = process.move_cost,
                     .demand = demand,
                     .group = std::to_string(process.service)});
  }
  resched::ByResource ballast;
  for (std::size_t resource = 0; resource < model.resources.size(); ++resource)
    ballast.emplace_back(load_name(resource), 1);
  for (const resched::MachineId id : cluster.machines())
    cluster.add_job({.id = "ballast " + cluster.name(id),
                     .machine = cluster.name(id),
                     .pinned = true,
                     .demand = ballast});
  return cluster;
}

void add_rules(resched::Instance<>& cluster, const Model& model) {
  for (std::size_t resource = 0; resource < model.resources.size(); ++resource)
    add_rule(cluster, {.kind = resched::RuleKind::limit,
                       .of = load_name(resource),
                       .fill = resched::Number(1) / roominess,
                       .weight = model.resources[resource].load_weight});
  for (const Balance& balance : model.balances)
    add_rule(cluster, "balance", Unbalanced(model, balance), balance.weight);
  add_rule(cluster, "service moves", MostMoves(model), model.service_weight);
  add_rule(cluster, "machine moves", Distances{&model}, model.machine_weight);
  if (const Transients transients(model); transients.any())
    add_rule(cluster, "transient", transients);
  add_rule(cluster, "spread", Spread(model));
  add_rule(cluster, "dependencies", Dependencies(model));
}

}  // namespace reassignment

int main(int count, char** arguments) try {
  if (count != 4) throw std::invalid_argument("usage: reassignment MODEL PRESENT SECONDS");
  const auto began = std::chrono::steady_clock::now();
  const std::optional<resched::Number> seconds = resched::Number::parse(arguments[3]);
  if (!seconds || *seconds <= 0) throw std::invalid_argument("SECONDS must be a positive number");
  const reassignment::Model model = reassignment::read_model(arguments[1], arguments[2]);
  resched::Instance<> cluster = reassignment::cluster_of(model);
  reassignment::add_rules(cluster, model);

  const std::chrono::duration<double> allowed(seconds->to_double());
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
  const std::chrono::duration<double> left = std::max(allowed - spent, allowed / 10);
  const resched::Result plan = solve(cluster, resched::Objective::penalty,
                                     {.cost_weight = model.process_weight}, {.time_limit = left});
  if (!plan.has_schedule()) throw std::runtime_error(plan.reason);
  for (std::size_t process = 0; process < model.processes.size(); ++process)
    std::cout << index_of(plan.machine_of(reassignment::job_id(process)).value()) << ' ';
  std::cout << '\n';
  std::cerr << "total " << plan.total() << ", and none is below " << plan.total_bound << '\n';

  return 0;
} catch (const std::exception& error) {
  std::cerr << "reassignment: " << error.what() << '\n';
  return 2;
}
