// The faults that users of other balancers report, as properties of both objectives.
#include <map>

#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/clusters.hpp"

using namespace resched;
using namespace testing;

namespace {

std::map<std::string, std::vector<std::string>> by_name(const Instance<>& instance,
                                                        const Result& result) {
  std::map<std::string, std::vector<std::string>> named;
  for (const MachineId machine : instance.machines()) {
    for (const JobId job : result.schedule[machine])
      named[instance.name(machine)].push_back(instance.name(job));
  }
  return named;
}

}  // namespace

TEST_CASE("replacing a machine moves only its jobs, wherever the new name sorts") {
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    auto instance = Case::draw(random, 0, 14, 4, 20).instance();
    instance.adopt(solve(instance, objective).schedule);
    const auto lost = instance.present()[MachineId{2}].size();
    instance.remove_machine("m2");
    instance.add_machine({.id = "a-first"});
    const Result result = solve(instance, objective);
    CHECK(result.moves.size() == lost);
    CHECK(result.optional_cost() == 0);
  }
}

TEST_CASE("adding a machine to equal jobs moves only its share") {
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  std::vector<int> homes(120);
  for (int job = 0; job < 120; ++job) homes[job] = job % 5;
  auto instance = placed(5, std::vector<Int>(120, 7), homes);
  instance.add_machine({.id = "a-first"});
  CHECK(solve(instance, objective).moves.size() == 20);
}

TEST_CASE("solving an optimal plan again moves nothing") {
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const unsigned fields = Case::any_fields(random) | pins;
    auto instance = Case::draw(random, fields, 1 + seed % 7, 1 + seed % 5, 9).instance();
    const Result first = solve(instance, objective);
    if (!first.has_schedule()) continue;
    instance.adopt(first.schedule);
    const Result second = solve(instance, objective);
    CAPTURE(seed);
    CHECK(second.moves.empty());
    CHECK(second.value == first.value);
  }
}

TEST_CASE("empty and free jobs stay, and new empty jobs spread out") {
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  auto instance = placed(4, {5, 5, 5, 0, 0, 0}, {0, 1, 2, 0, 0, 0});
  instance.set_prices(PriceList<Int>(0));
  for (int job = 0; job < 34; ++job) instance.add_job({.id = name("new", job)});
  const Result result = solve(instance, objective);
  CHECK(result.moves.empty());
  for (const auto& queue : result.schedule.queues) CHECK(queue.size() == 10);
}

TEST_CASE("a drain moves nothing between healthy machines") {
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    auto instance = Case::draw(random, seed % 2 == 0 ? speeds : extensions, 16, 4, 20).instance();
    instance.remove_machine("m0");
    const Result drain = solve(instance, objective, {.least_budget = true});
    for (const Move& move : drain.moves) CHECK(instance.name(move.from) == "m0");
    CHECK(drain.forced_cost == instance.present()[MachineId{0}].size());
    const Result best = solve(instance, objective);
    CHECK(best.forced_cost == drain.cost);
    CHECK(best.optional_cost() == best.moves.size() - drain.moves.size());
  }
}

TEST_CASE("the plan depends on neither the order of the rows nor the threads", "[threads]") {
  const auto objective = GENERATE(Objective::flow_time, Objective::makespan);
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const Case drawn = Case::draw(random, Case::any_fields(random) & ~unsigned{running}, 18, 4, 50);
    const auto plain = drawn.instance();
    const auto shuffled = drawn.instance(1, &random);
    const auto algorithm = seed % 2 == 0 ? Algorithm::automatic : Algorithm::branch_and_bound;
    const Goal goal{.budget = seed % 2 == 0 ? 12 : 5};
    CAPTURE(seed);
    CHECK(by_name(plain, solve(plain, objective, goal, {.threads = 1}, algorithm)) ==
          by_name(shuffled, solve(shuffled, objective, goal, {.threads = 3}, algorithm)));
  }
}

TEST_CASE("lengths and prices near 10^15 are exact", "[long]") {
  constexpr Int peta = 1'000'000'000'000'000;
  Instance<> instance{"a", "b"};
  for (int job = 0; job < 200; ++job)
    instance.add_job(
        {.id = name("j", job), .length = peta + job % 2, .machine = "a", .cost = peta + job % 2});
  const Result flow = solve(instance, Objective::flow_time);
  CHECK(flow.value == Number(peta) * 10100 + 2550);
  CHECK(flow.cost == 100 * peta + 50);
  const Result span = solve(instance, Objective::makespan, {.target = 100 * peta + 100});
  CHECK(span.moves.size() == 100);
  CHECK(span.cost_bound == 200 * peta + 100 - span.value);  // All that has to leave a.
  CHECK(span.cost == evaluate(instance, span.schedule).cost);
  CHECK(span.value == evaluate(instance, span.schedule).makespan);
  CHECK(span.value <= 100 * peta + 100);
}

TEST_CASE("a tight cluster is repaired alike on any number of threads", "[threads]") {
  const Instance<> cluster = scrambled_hosts(4, 3, 900, 2);
  const Goal quick{.budget = 40, .epsilon = 0.2, .waves = 2};
  const Result alone = solve(cluster, Objective::utilization, quick, {.threads = 1});
  REQUIRE(alone.has_schedule());
  CHECK(evaluate(cluster, alone.schedule).valid());
  CHECK(alone.value_bound == 0.9);
  CHECK(solve(cluster, Objective::utilization, quick, {.threads = 3}).schedule.queues ==
        alone.schedule.queues);
}

TEST_CASE("an imbalance depends on neither the order of the rows nor the threads", "[threads]") {
  const auto cluster_in_order = [](int stride) {
    constexpr int jobs = 91;
    Instance<> cluster;
    for (int row = 0; row < 7; ++row) cluster.add_machine({.id = name("m", row * stride % 7)});
    for (int row = 0; row < jobs; ++row) {
      const int job = row * stride % jobs;
      const Int size = 1 + job * job * 37 % 500;
      cluster.add_job({.id = name("j", job),
                       .length = size,
                       .machine = name("m", job % 5),
                       .cost = size,
                       .group = name("g", job / 2),
                       .labels = {{"topic", name("t", job / 16)}}});
    }
    cluster.set_even({{.of = "length", .tolerance = 0.05}, {.of = "jobs", .per = "topic"}});
    return cluster;
  };
  const Instance<> plain = cluster_in_order(1);
  const Instance<> shuffled = cluster_in_order(10);
  const Goal goal{.budget = 1500, .epsilon = 0.05};
  const Result alone = solve(plain, Objective::imbalance, goal, {.threads = 1});
  REQUIRE(!alone.moves.empty());
  CHECK(by_name(plain, alone) ==
        by_name(shuffled, solve(shuffled, Objective::imbalance, goal, {.threads = 3})));
}
