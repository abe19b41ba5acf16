// A second machine arrives. Which jobs should move to it?
#include <iostream>

#include "resched/flow_time/matching.hpp"

int main() {
  resched::Instance<> shop{"old"};
  for (int length = 1; length <= 6; ++length)
    shop.add_job({.id = "job" + std::to_string(length), .length = length, .machine = "old"});
  shop.add_machine({.id = "new"});

  const resched::Result plan = resched::flow_time::matching(shop);
  for (const resched::Move& move : plan.moves)
    std::cout << shop.name(move.job) << " moves to " << shop.name(move.to) << '\n';
  std::cout << "flow time " << plan.value << " at cost " << plan.cost << '\n';
}
