// Keep tests on their runners, so that caches stay warm, until the slowest runner is too slow.
#include <iostream>

#include "resched/solve.hpp"

int main() {
  using enum resched::Objective;
  resched::Instance<double> suite{"runner1", "runner2", "runner3"};
  for (int test = 1; test <= 30; ++test)
    suite.add_job({.id = "test" + std::to_string(test), .length = 0.5 * test});
  suite.adopt(solve(suite, makespan, {.epsilon = 0.01}).schedule);

  const auto reshard = [&](const char* change) {
    const resched::Result plan = solve(suite, makespan, {.target = 85});
    std::cout << change << ": " << plan.moves.size() << " moved, done in " << plan.value << " s\n";
    if (plan.has_schedule()) suite.adopt(plan.schedule);
  };
  suite.add_job({.id = "test31", .length = 1.25});
  reshard("a new test");
  suite.resize_job("test5", 15);
  reshard("a slower test");
}
