// The counter of the measures, against a plain count.
#include <map>

#include "resched/placement/lower.hpp"
#include "resched/placement/state/packing.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("the loads of small tallies survive collisions and deletions in their hash tables") {
  // With so many machines, a topic of a few jobs has a table of 4 to 16 slots.
  constexpr int machines = 120;
  Random random(7);
  Instance<> instance;
  for (int machine = 0; machine < machines; ++machine)
    instance.add_machine({.id = name("m", machine)});
  for (int topic = 0; topic < 7; ++topic) {
    for (int copy = 0; copy < topic + 2; ++copy)
      instance.add_job({.id = name("j", 10 * topic + copy),
                        .length = 1 + copy,
                        .machine = "m0",
                        .labels = {{"topic", name("t", topic)}}});
  }
  instance.set_even({{.of = "length", .per = "topic"}, {.of = "jobs"}});
  const detail::Lowered lowered = detail::lower_with_rules(instance, Objective::imbalance);
  const detail::Problem& problem = lowered.problem;
  const detail::Tallies& tallies = detail::tallies_of(problem);
  detail::Packing packing(problem, problem.home);
  for (int step = 0; step < 600; ++step) {
    // Few machines make jobs share a slot, and many make slots collide.
    const int job = random.below(problem.jobs);
    packing.move(job, random.below(step % 200 < 50 ? 4 : machines));
    std::map<std::pair<int, int>, Int> expected;
    for (int each = 0; each < problem.jobs; ++each) {
      for (const auto& [amount, tally] : tallies.of(each))
        expected[{tally, packing.machine_of(each)}] += amount;
    }
    const auto& loads = packing.counters().get<detail::TallyLoads>();
    int wrong = 0;
    for (const auto& [amount, tally] : tallies.of(job)) {
      for (int machine = 0; machine < machines; ++machine)
        wrong += loads.load(tally, machine) == expected[{tally, machine}] ? 0 : 1;
    }
    CAPTURE(step);
    REQUIRE(wrong == 0);
    REQUIRE(loads.value() == problem.objective->value(problem, packing.assignment()));
  }
}
