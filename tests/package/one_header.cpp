// One makespan algorithm must link by itself, with no other call to bring in its frame.
#include "resched/makespan/branch_and_bound.hpp"

int main() {
  resched::Instance<> instance;
  instance.add_machine({.id = "only"});
  instance.add_job({.id = "job", .length = 3});
  return resched::makespan::branch_and_bound(instance).value == 3 ? 0 : 1;
}
