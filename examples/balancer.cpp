// A balancer that runs for ever: solve, carry the plan out, take in what has changed, and again.
#include <iostream>
#include <string>

#include "resched/solve.hpp"

int main() {
  resched::Instance<> cluster{"a", "b", "c", "d"};
  cluster.price_by_length();
  const auto shard = [](int number) { return "shard" + std::to_string(number); };
  int oldest = 0;
  int next = 0;
  for (; next < 60; ++next) cluster.add_job({.id = shard(next), .length = 10 + next * 7 % 40});

  for (int round = 1; round <= 6; ++round) {
    if (round == 2) cluster.remove_machine("c");
    if (round == 4) cluster.restore_machine("c");
    const resched::Result plan = solve(cluster, resched::Objective::makespan, {.epsilon = 0.05});
    std::cout << "round " << round << ": " << plan.moves.size() << " moves of " << plan.cost
              << " GB, " << plan.placements.size() << " placed, fullest " << plan.value << " GB\n";

    // The cluster does not stand still while the plan is made and carried out.
    cluster.remove_job(shard(oldest++));
    cluster.add_job({.id = shard(next++), .length = 25});
    cluster.resize_job(shard(oldest + 10), 60);
    cluster.adopt_remaining(plan.schedule);
    cluster.compact();  // The plan's ids end here.
  }
  std::cout << cluster.jobs().size() << " jobs\n";
}
