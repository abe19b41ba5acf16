// What would each further move buy?
#include "resched/frontier.hpp"

#include <iostream>

int main() {
  resched::Instance<> shop{"old", "new"};
  for (int length = 1; length <= 6; ++length)
    shop.add_job({.id = "job" + std::to_string(length), .length = length, .machine = "old"});
  for (const resched::Result& plan : resched::frontier(shop, resched::Objective::flow_time).points)
    std::cout << plan.cost << " moves: flow time " << plan.value << '\n';
}
