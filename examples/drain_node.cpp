// Empty one node, and use what is left of a budget in bytes to even out the others.
#include <cstdint>
#include <iostream>

#include "resched/solve.hpp"

int main() {
  using enum resched::Objective;
  constexpr std::int64_t gigabyte = 1'000'000'000;
  resched::Instance<> cluster{"n1", "n2", "n3"};
  const auto add_shard = [&](const char* id, std::int64_t size, const char* node) {
    cluster.add_job(
        {.id = id, .length = size * gigabyte, .machine = node, .cost = size * gigabyte});
  };
  add_shard("logs", 52, "n1");
  add_shard("carts", 12, "n1");
  add_shard("photos", 38, "n2");
  add_shard("search", 17, "n2");
  add_shard("events", 46, "n3");
  cluster.remove_machine("n3");

  const resched::Result drain = solve(cluster, makespan, {.least_budget = true});
  const resched::Result plan = solve(cluster, makespan, {.budget = 70 * gigabyte, .epsilon = 0.01});
  std::cout << "a bare drain leaves " << drain.value / gigabyte << " GB on the fullest node\n"
            << "with 70 GB to move: " << plan.value / gigabyte << " GB, moving "
            << plan.forced_cost / gigabyte << " GB by force and " << plan.optional_cost() / gigabyte
            << " GB by choice\n";
}
