// Makespan with so many (job, machine) choices that the LP lists only some.
#include "resched/makespan/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("a shortlist finds the few machines that suit each job") {
  // Each job takes 10 on one machine and at least 12 elsewhere, and those machines share the jobs
  // equally. So the least makespan is known, and no job is there now.
  constexpr int machines = 130;
  constexpr int each = 16;
  Random random(1);
  Instance<> instance = placed(machines, {}, {});
  Eigen::Matrix<Int, Eigen::Dynamic, Eigen::Dynamic> lengths(machines * each, machines);
  for (int job = 0; job < machines * each; ++job) {
    instance.add_job({.id = name("j", job), .machine = name("m", (job + 1) % machines)});
    for (int machine = 0; machine < machines; ++machine)
      lengths(job, machine) = machine == job % machines ? 10 : random.between(12, 40);
  }
  instance.set_lengths(lengths);
  REQUIRE(detail::Shortlist::pays(detail::lower(instance).problem));
  const Result result = makespan::solve(instance, {.budget = machines * each, .epsilon = 0.001});
  CHECK(result.value == 10 * each);
  CHECK(result.value_bound == 10 * each);
}

TEST_CASE("epsilon is proven for thousands of jobs that take longer once moved", "[long]") {
  Random random(1);
  Instance<> instance = placed(66, {}, {});
  for (int job = 0; job < 6000; ++job) {
    const Int length = random.between(1, 100) * random.between(1, 100);
    instance.add_job({.id = name("j", job),
                      .length = length,
                      .machine = name("m", random.below(60)),
                      .extension = random.between(0, length / 2)});
  }
  const Result result = makespan::solve(instance, {.epsilon = 0.01});
  CHECK(result.status == Status::guaranteed);
  CHECK(evaluate(instance, result.schedule).value(Objective::makespan) == result.value);
}

TEST_CASE("a job that leaves its group and the jobs that are shed add up in the bound") {
  // The pair must part, and that alone leaves the first machine above the target.
  Instance<> instance = placed(3, {}, {});
  for (int job = 0; job < 4; ++job)
    instance.add_job({.id = name("j", job),
                      .length = job < 2 ? 1 : 10,
                      .machine = "m0",
                      .group = job < 2 ? "pair" : ""});
  const auto lowered = detail::lower_with_rules(instance, Objective::makespan);
  CHECK(detail::Shedding(lowered.problem).cost_bound(12) == 2);
  CHECK(detail::Shedding(lowered.problem).cost_bound(21) == 1);
}

TEST_CASE("a few prices by destination among many choices are merged and summed up right") {
  constexpr int machines = 1100;
  Random random(1);
  Instance<> instance = placed(machines, {}, {});
  instance.close_machine("m0");
  for (int job = 0; job < 1300; ++job) {
    // All that differs lies on four machines, so that exceptions meet homes, lists and each other.
    Job<> next{.id = name("j", job),
               .length = 1,
               .machine = name("m", random.below(4)),
               .cost = random.between(0, 9),
               .together = job < 400 ? name("t", job / 2) : ""};
    if (job % 3 == 0) next.allowed = {"m1", "m2", "m3"};
    for (int machine = 0; machine < 4; ++machine) {
      if (random.below(2) == 0) next.cost_to.emplace_back(name("m", machine), random.between(0, 9));
    }
    instance.add_job(next);
  }
  const detail::Lowered lowered = detail::lower_with_rules(instance, Objective::makespan);
  const detail::Problem& problem = lowered.problem;
  REQUIRE(!problem.move_price.exceptions.empty());
  Int most_in_all = 0;
  for (int job = 0; job < problem.jobs; ++job) {
    Int least = detail::no_limit;
    Int most = 0;
    bool sums_up = true;
    problem.for_each_choice(job, [&](int machine) {
      Int price = 0;
      for (const int part : lowered.parts_of(job)) price += lowered.singles().price(part, machine);
      sums_up = sums_up && problem.price(job, machine) == price;
      if (machine != problem.home[job]) least = std::min(least, price);
      most = std::max(most, price);
    });
    CHECK(sums_up);
    CHECK(problem.leaving_price(job) == least);
    most_in_all += most;
  }
  CHECK(problem.total_price == most_in_all);
}
