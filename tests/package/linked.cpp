#include "resched/solve.hpp"

int main() {
  resched::Instance<double> shop{"a", "b"};
  for (const char* id : {"x", "y"}) shop.add_job({.id = id, .length = 1.5, .machine = "a"});
  return solve(shop, resched::Objective::makespan).value == 1.5 ? 0 : 1;
}
