// Stopping early. These check what comes back, never how long it took; bench/ measures that.
#include <chrono>

#include "resched/algorithms.hpp"
#include "resched/frontier.hpp"
#include "resched/model/generate.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/clusters.hpp"

using namespace resched;

TEST_CASE("a search that is stopped at once still gives a valid plan and true bounds",
          "[threads]") {
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  const bool extensions = GENERATE(false, true);
  const auto instance = generate({.jobs = 3000,
                                  .machines = 20,
                                  .added = 4,
                                  .removed = 1,
                                  .longest = 1000,
                                  .price_by_destination = false,
                                  .extensions = extensions});
  const StopSource stop;
  stop.request_stop();
  int answered = 0;
  for (const Goal& goal : {Goal{}, Goal{.budget = 900}, Goal{.epsilon = 0.01}}) {
    for (const auto& label : algorithm_names) {
      CAPTURE(label);
      try {
        const Result result = solve(instance, objective, goal, {.stop = stop.get_token()},
                                    algorithm_named(label).value());
        const Evaluation found = evaluate(instance, result.schedule);
        CHECK(found.valid());
        CHECK(found.value(objective) == result.value);
        CHECK(result.value_bound <= result.value);
        CHECK(result.cost <= goal.budget.value_or(result.cost));
        ++answered;
      } catch (const Unsupported&) {
        continue;
      }
    }
  }
  CHECK(answered > 20);
}

TEST_CASE("progress only improves, and can stop the search", "[threads]") {
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  const auto instance = generate({.jobs = 300, .added = 7, .longest = 1'000'000});
  const StopSource stop;
  std::vector<Progress> seen;
  const auto watch = [&](const Progress& progress) {
    seen.push_back(progress);
    if (seen.size() == 12) stop.request_stop();
  };
  const Result result =
      solve(instance, objective, {.budget = 60},
            {.time_limit = std::chrono::hours(1), .stop = stop.get_token(), .on_progress = watch});
  REQUIRE(!seen.empty());
  for (std::size_t index = 1; index < seen.size(); ++index)
    CHECK(seen[index].value <= seen[index - 1].value);
  // The answer may give up a last slight gain.
  CHECK(seen.back().value <= result.value);
  CHECK(result.value <=
        seen.back().value.value() * (objective == Objective::makespan ? 1.00002 : 1));
  CHECK(seen.back().value_bound <= result.value_bound);
}

TEST_CASE("a large frontier has at most the points asked for, from the cheapest plan on") {
  auto instance =
      generate({.jobs = 60, .machines = 4, .added = 2, .dearest = 1, .extensions = false});
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  if (GENERATE(false, true)) {
    for (int machine = 0; machine < 4; ++machine)
      instance.close_machine(testing::name("m", machine));
  }
  const Frontier found = frontier(instance, objective, 5);
  REQUIRE(found.points.size() >= 3);
  CHECK(found.points.size() <= 5);
  CHECK(!found.complete);
  CHECK(found.points.front().cost == 0);
  for (const Result& point : found.points)
    CHECK(point.value == solve(instance, objective, {.budget = point.cost}).value);
  CHECK(found.points.back().value == solve(instance, objective).value);
}

TEST_CASE("goals and options that make no sense are refused") {
  const auto instance = testing::placed(2, {1, 2}, {0, 0});
  for (const Goal& goal : {Goal{.budget = -1}, Goal{.epsilon = 0}, Goal{.budget = 1, .target = 1},
                           Goal{.budget = 1, .least_budget = true}})
    CHECK_THROWS_AS(solve(instance, Objective::makespan, goal), InvalidInput);
  CHECK_THROWS_AS(solve(instance, Objective::makespan, {}, {.time_limit = std::chrono::seconds(0)}),
                  InvalidInput);
  CHECK(mentions(
      error_of<Unsupported>([&] { solve(instance, Objective::makespan, {}, {}, Algorithm::spt); }),
      "use auto"));
}

TEST_CASE("flow time that is stopped at once has a quick plan, with or without a budget") {
  const auto instance = generate({.jobs = 100'000,
                                  .machines = 100,
                                  .added = 10,
                                  .longest = 100,
                                  .dearest = 1,
                                  .extensions = false});
  const StopSource stop;
  stop.request_stop();
  const Number before = evaluate(instance, instance.present()).flow_time;
  const Number least = flow_time::spt(instance).value;
  for (const Options& options :
       {Options{.stop = stop.get_token()}, Options{.time_limit = std::chrono::nanoseconds(1)}}) {
    const Result result = solve(instance, Objective::flow_time, {}, options);
    CHECK(result.value == least);
    CHECK(result.cost < 40'000);
    const Result partly = solve(instance, Objective::flow_time, {.budget = 5000}, options);
    CHECK(partly.cost <= 5000);
    CHECK(partly.value < (before + least) / 2);
  }
}

TEST_CASE("enumerate counts the sets of every size before it accepts a budget") {
  auto instance = testing::placed(4, {}, {});
  for (int job = 0; job < 100; ++job)
    instance.add_job({.id = testing::name("j", job),
                      .length = 1 + 7 * job,
                      .machine = "m0",
                      .cost = job < 98 ? 1 : 40});
  for (const int budget : {10, 98})
    CHECK(
        mentions(error_of<Unsupported>([&] { flow_time::enumerate(instance, {.budget = budget}); }),
                 "a smaller budget"));
  CHECK(flow_time::enumerate(instance, {.budget = 150}).value == flow_time::spt(instance).value);
}

TEST_CASE("under rules, a search that is stopped at once gives a valid plan and true bounds",
          "[threads]") {
  const auto objective =
      GENERATE(Objective::utilization, Objective::imbalance, Objective::machines);
  Instance<> cluster = testing::brokers(200, 9, 12);
  for (const MachineId id : cluster.machines())
    cluster.set_capacity(cluster.name(id), {{"length", 90'000}});
  cluster.remove_machine("b0");
  const StopSource stop;
  stop.request_stop();
  for (const Algorithm algorithm :
       {Algorithm::automatic, Algorithm::local_search, Algorithm::branch_and_bound}) {
    for (const Goal& goal :
         {Goal{}, Goal{.least_budget = true}, Goal{.epsilon = 0.01, .waves = 2}}) {
      CAPTURE(name_of(objective), name_of(algorithm));
      const Result result = solve(cluster, objective, goal, {.stop = stop.get_token()}, algorithm);
      REQUIRE(result.has_schedule());
      const Evaluation found = evaluate(cluster, result.schedule);
      CHECK((found.valid() && found.cost == result.cost));
      CHECK(std::abs((found.value(objective) - result.value).to_double()) < 1e-9);
      CHECK((result.value_bound <= result.value && result.cost_bound <= result.cost));
    }
  }
}
