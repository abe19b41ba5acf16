// Numbers that do not fit 61 bits. The differential test has the random cases.
#include <array>

#include "resched/frontier.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

namespace {

constexpr std::array<Int, 12> hundredths = {100, 300, 101, 103, 107, 109,
                                            113, 127, 131, 137, 139, 202};

Instance<Number, Number> on_two_decimal_speeds(std::size_t open) {
  Instance<Number, Number> instance;
  for (std::size_t machine = 0; machine < hundredths.size(); ++machine)
    instance.add_machine({.id = name("m", static_cast<Int>(machine)),
                          .speed = Number::fraction(hundredths.at(machine), 100),
                          .closed = machine >= open});
  return instance;
}

}  // namespace

TEST_CASE("a tie between two speeds stays a tie") {
  auto instance = on_two_decimal_speeds(2);
  instance.add_job(
      {.id = "j", .machine = GENERATE("m0", "m1"), .length_on = {{"m0", 100}, {"m1", 300}}});
  for (const Goal& goal : {Goal{}, Goal{.target = 100}, Goal{.budget = 1}}) {
    const Result result = solve(instance, Objective::makespan, goal);
    CHECK(result.rounded);
    CHECK(result.status == Status::optimal);
    CHECK(result.value == 100);
    CHECK(result.cost == 0);
  }
  CHECK(!solve(instance, Objective::makespan, {.target = Number::parse("99.99999999999999999999")})
             .has_schedule());
  CHECK(frontier(instance, Objective::makespan).complete);
}

TEST_CASE("the least flow time on two-decimal speeds moves only the jobs that are out of place") {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    auto instance = on_two_decimal_speeds(hundredths.size());
    // Longest first, each job takes the place of the least count / speed. Ties go either way.
    std::array<Int, hundredths.size()> counts{};
    const int misplaced = seed % 3;
    for (int job = 0; job < 300; ++job) {
      std::size_t best = random.below(12);
      for (std::size_t machine = 0; machine < counts.size(); ++machine) {
        if ((counts.at(machine) + 1) * hundredths.at(best) <
            (counts.at(best) + 1) * hundredths.at(machine))
          best = machine;
      }
      ++counts.at(best);
      const std::size_t home = job < misplaced ? 11 - best : best;
      instance.add_job({.id = name("j", job),
                        .length = 3000 - 7 * job,
                        .machine = name("m", static_cast<Int>(home))});
    }
    const Result result = solve(instance, Objective::flow_time);
    CAPTURE(seed);
    CHECK(result.rounded);
    CHECK(result.status == Status::optimal);
    CHECK(result.cost == misplaced);
    CHECK(solve(instance, Objective::flow_time, {.epsilon = 0.01}).status != Status::feasible);
  }
}

TEST_CASE("one huge price does not make the others free") {
  Instance<double, double> instance{"a", "b"};
  instance.add_job({.id = "big", .length = 1, .machine = "a", .cost = 1e19});
  for (const char* id : {"w", "x", "y", "z"})
    instance.add_job({.id = id, .length = 5, .machine = "a", .cost = 0.5});
  for (const auto& [budget, value] : {std::pair{0.0, 21}, {0.5, 16}, {1.0, 11}}) {
    const Result result = solve(instance, Objective::makespan, {.budget = budget});
    CHECK(result.cost == budget);
    CHECK(result.value == value);
    CHECK(result.status == Status::optimal);
  }
  CHECK(solve(instance, Objective::makespan).status == Status::feasible);
}

TEST_CASE("epsilon is proven for durations with every digit of a double") {
  Random random(1);
  Instance<double, double> instance{"a", "b", "c", "d"};
  for (int job = 0; job < 400; ++job) {
    const double length = std::pow(1000, random.fraction()) / 1000;
    instance.add_job({.id = name("j", job),
                      .length = 100 * length * length,
                      .machine = job % 2 == 0 ? "a" : "b"});
  }
  for (const Objective objective : {Objective::flow_time, Objective::makespan}) {
    const Result result = solve(instance, objective, {.epsilon = 0.01});
    CHECK(result.rounded);
    CHECK(result.status == Status::guaranteed);
    CHECK(result.value <= result.value_bound * 1.01);
  }
  CHECK(solve(instance, Objective::flow_time).status == Status::optimal);
}

TEST_CASE("rounding does not swallow the gains of many jobs on speeds and start times") {
  Random random(1);
  Instance<Number, Number> instance;
  for (Int machine = 0; machine < 74; ++machine)
    instance.add_machine({.id = name("m", machine),
                          .speed = Number::fraction(51 + 4 * (machine % 37), 100),
                          .available = random.between(0, 2000)});
  for (Int job = 0; job < 20'000; ++job)
    instance.add_job({.id = name("j", job),
                      .length = Number::fraction(random.between(1, 3'000'000), 1000),
                      .machine = name("m", random.between(0, 66))});
  const Result result = solve(instance, Objective::flow_time);
  CHECK(result.rounded);
  CHECK(result.value <= result.value_bound * 1.0001);
  CHECK(frontier(instance, Objective::flow_time, 2).points.back().value <= result.value);
  instance.adopt(result.schedule);
  CHECK(solve(instance, Objective::flow_time).cost == 0);
}
