
#include "resched/flow_time/enumerate.hpp"
#include "resched/flow_time/genetic.hpp"
#include "resched/flow_time/reversion.hpp"
#include "resched/flow_time/solve.hpp"
#include "resched/flow_time/spt_like.hpp"
#include "resched/model/generate.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("BT's first example reaches 35 with two moves") {
  auto instance = placed(2, {1, 2, 3, 4, 5, 6}, {0, 0, 0, 0, 0, 0});
  CHECK(flow_time::enumerate(instance, {.budget = 2}).value == 35);
  CHECK(flow_time::lagrangian(instance, {.target = 35}).cost == 2);
  CHECK(mentions(error_of<Unsupported>([&] { flow_time::new_machines(instance); }), "closed"));
  instance.close_machine("m0");
  CHECK(flow_time::new_machines(instance, {.budget = 2}).value == 35);
}

TEST_CASE("a budget that is too small names the least that would do") {
  auto instance = placed(2, {1, 2, 3}, {0, 0, 1});
  instance.remove_machine("m0");
  const Result result = flow_time::solve(instance, {.budget = 1});
  CHECK(result.status == Status::infeasible);
  CHECK(result.reason == "the budget is too small: the least that would do is 2");
}

TEST_CASE("enumerate refuses with the count of sets") {
  const auto instance = generate({.jobs = 100, .dearest = 1});
  CHECK(mentions(error_of<Unsupported>([&] { flow_time::enumerate(instance, {.budget = 5}); }),
                 "79375496 sets"));
}

TEST_CASE("the pooled ladder agrees with the paper's network at every budget") {
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    Case drawn =
        Case::draw(random, seed % 2 == 0 ? 0 : speeds | available | extensions | pins | running, 24,
                   3, seed % 3 == 0 ? 6 : 100);
    for (auto& machine : drawn.machines) machine.closed = true;
    auto instance = drawn.instance();
    for (int added = 0; added <= seed % 3; ++added)
      instance.add_machine({.id = name("new", added)});
    const auto lowered = detail::lower(instance);
    for (int budget = 0; budget < 16; budget += 1 + seed % 3) {
      const auto wanted = detail::score_of(
          lowered.problem, Objective::flow_time,
          on_boost(lowered, detail::new_machines_network(lowered.problem, budget)));
      const Result result = flow_time::new_machines(instance, {.budget = budget});
      CAPTURE(seed, budget);
      CHECK(evaluate(instance, result.schedule).flow_time ==
            Number::fraction(wanted.value) * lowered.time_unit);
      CHECK(result.cost == wanted.cost);
    }
  }
}

TEST_CASE("branching on the relaxation agrees with the tree search") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 40; ++seed) {
    Random random(seed);
    const auto instance = Case::draw(random, Case::any_fields(random), 13, 4, 60).instance();
    const Goal goal{.budget = 2 + seed % 9};
    const Result wanted = flow_time::branch_and_bound(instance, goal);
    const Result result = flow_time::lagrangian(instance, goal);
    CAPTURE(seed);
    CHECK(result.status == wanted.status);
    CHECK(result.value == wanted.value);
    CHECK(result.cost == wanted.cost);
  }
}

TEST_CASE("the profile bound is true and close") {
  const auto instance =
      generate({.jobs = 200, .machines = 4, .added = 1, .longest = 500, .seed = 3});
  const auto lowered = detail::lower(instance);
  const Result best = flow_time::lagrangian(instance, {.budget = 20});
  REQUIRE(best.status == Status::optimal);
  detail::ProfileBound bound(lowered.problem, detail::cheapest_assignment(lowered.problem));
  detail::Proof proof;
  for (int step = 0; step < 200; ++step) bound.step(20, proof, detail::Control());
  CHECK(Number::fraction(proof.value_bound(20)) <= best.value);
  CHECK(Number::fraction(proof.value_bound(20)) >= best.value * 0.99);
}

TEST_CASE("the reversion heuristics undo the dearest moves") {
  Instance<> instance{"a", "b", "c"};
  for (const Job<>& job : {Job<>{"x", 4, "a", 9}, Job<>{"y", 4, "a", 5}, Job<>{"z", 4, "a", 2}})
    instance.add_job(job);
  for (const Result& result : {flow_time::greedy_reversion(instance, {.budget = 6}),
                               flow_time::cyclic_reversion(instance, {.budget = 6})}) {
    CHECK(result.cost == 2);
    CHECK(result.value == 16);
  }
  CHECK(flow_time::spt_like(instance, {.budget = 7}).value == 12);
}

TEST_CASE("a cyclic reversion undoes a whole cycle") {
  auto instance = placed(2, {9, 9, 1, 1}, {0, 0, 1, 1});
  instance.set_prices(PriceList<Int>::per_job({1, 1, 2, 2}));
  CHECK(flow_time::greedy_reversion(instance, {.budget = 1}).cost == 1);
  CHECK(flow_time::cyclic_reversion(instance, {.budget = 1}).cost == 0);
}

TEST_CASE("auto is never worse than a published heuristic", "[long]") {
  const auto instance =
      generate({.jobs = 40, .machines = 5, .added = 2, .removed = GENERATE(0, 1), .seed = 5});
  for (const int budget : {15, 30, 60}) {
    const Goal goal{.budget = budget};
    const Result best = flow_time::solve(instance, goal);
    for (const Result& other :
         {flow_time::greedy_reversion(instance, goal), flow_time::cyclic_reversion(instance, goal),
          flow_time::spt_like(instance, goal), flow_time::genetic(instance, goal)})
      CHECK(best.value <= other.value);
  }
}

TEST_CASE("a small budget on many machines is guaranteed by one step of the bound") {
  const Instance<> instance = generate({.jobs = 20'000,
                                        .machines = 100,
                                        .added = 10,
                                        .longest = 1'000'000,
                                        .dearest = 1,
                                        .extensions = false});
  const Result result = flow_time::solve(instance, {.budget = 100, .epsilon = 0.001});
  CHECK(result.status == Status::guaranteed);
  CHECK(evaluate(instance, result.schedule).flow_time == result.value);
  CHECK(result.cost == 100);
  // With the old machines closed, another method is exact, and can only do worse.
  Instance<> closed = instance;
  for (int machine = 0; machine < 100; ++machine) closed.close_machine(name("m", machine));
  const Result rival = flow_time::new_machines(closed, {.budget = 100});
  CHECK(result.value_bound <= rival.value);
  CHECK(result.value <= rival.value * Number::fraction(10'001, 10'000));
}
