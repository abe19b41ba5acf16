// Prices from a function: a move between racks costs ten times one within a rack.
#include <cstdint>
#include <iostream>

#include "resched/solve.hpp"

int main() {
  using enum resched::Objective;
  resched::Instance<> cluster{"east-1", "east-2", "west-1", "west-2"};
  for (int number = 1; number <= 8; ++number)
    cluster.add_job({.id = "task" + std::to_string(number),
                     .length = number,
                     .machine = number % 2 == 0 ? "east-1" : "west-1"});
  const auto price = [&](resched::JobId /*job*/, resched::MachineId from,
                         resched::MachineId to) -> std::int64_t {
    return cluster.name(from).front() == cluster.name(to).front() ? 1 : 10;
  };
  cluster.set_prices(resched::PriceList<std::int64_t>::from_function(price));

  const resched::Result plan = solve(cluster, flow_time);
  std::cout << plan.moves.size() << " moves at cost " << plan.cost << '\n';
}
