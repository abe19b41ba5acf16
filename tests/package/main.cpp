// With second.cpp, this puts every header of the core into two translation units.
#include "resched/resched.hpp"

resched::Result plan_for(const resched::Instance<>& instance);

int main() {
  resched::Instance<> shop{"a", "b"};
  for (const char* id : {"x", "y"}) shop.add_job({.id = id, .length = 3, .machine = "a"});
  return evaluate(shop, plan_for(shop).schedule).flow_time == 6 ? 0 : 1;
}
