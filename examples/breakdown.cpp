// A machine breaks down in the middle of a job.
#include <iostream>

#include "resched/solve.hpp"

int main() {
  using enum resched::Objective;
  resched::Instance<> shop{"lathe1", "lathe2", "lathe3"};
  for (int length = 2; length <= 10; ++length)
    shop.add_job({.id = "part" + std::to_string(length), .length = length});
  shop.adopt(solve(shop, flow_time).schedule);

  shop.advance(5);
  shop.remove_machine("lathe2");
  std::cout << solve(shop, flow_time).reason << '\n';

  shop.allow_restarts();
  const resched::Result plan = solve(shop, flow_time);
  std::cout << "with restarts: " << name_of(plan.status) << ", flow time " << plan.value << '\n';
}
