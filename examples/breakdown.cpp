// A machine breaks down in the middle of a job.
#include <iostream>

#include "resched/flow_time/matching.hpp"

int main() {
  resched::Instance<> shop{"lathe1", "lathe2", "lathe3"};
  for (int length = 2; length <= 10; ++length)
    shop.add_job({.id = "part" + std::to_string(length), .length = length});
  shop.adopt(resched::flow_time::matching(shop).schedule);

  shop.advance(5);
  shop.remove_machine("lathe2");
  std::cout << resched::flow_time::matching(shop).reason << '\n';

  shop.allow_restarts();
  const resched::Result plan = resched::flow_time::matching(shop);
  std::cout << "with restarts: " << name_of(plan.status) << ", flow time " << plan.value << '\n';
}
