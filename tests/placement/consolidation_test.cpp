// The fewest machines, and the bounds that see all resources at once.
#include "resched/frontier.hpp"
#include "resched/placement/consolidation/resettle.hpp"
#include "resched/placement/lower.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/parts.hpp"

using namespace resched;
using namespace testing;

namespace {

/// Up to ten items in three dimensions.
struct VectorItems {
  static constexpr int dimensions = 3;
  std::vector<Int> prices;
  std::vector<Int> sizes;

  explicit VectorItems(Random& random) {
    for (int item = random.below(11); item > 0; --item) {
      prices.push_back(random.between(1, 4));
      for (int dimension = 0; dimension < dimensions; ++dimension)
        sizes.push_back(3 * random.between(0, 3));
    }
  }

  /// The set's sizes, and then its price.
  [[nodiscard]] std::array<Int, dimensions + 1> sums(unsigned set) const {
    std::array<Int, dimensions + 1> total{};
    for (int item = 0; item < std::ssize(prices); ++item) {
      if ((set >> item & 1U) == 0) continue;
      for (int dimension = 0; dimension < dimensions; ++dimension)
        total.at(dimension) += sizes[item * dimensions + dimension];
      total.back() += prices[item];
    }
    return total;
  }
};

Instance<> alike_hosts(int count, const ByResource& capacity) {
  Instance<> instance;
  for (int host = 0; host < count; ++host)
    instance.add_machine({.id = name("h", host), .capacity = capacity});
  return instance;
}

/// Each of `full` hosts is cut into three guests in each resource, so exactly that many will do.
Instance<> triplets(int full, int hosts) {
  Random random(1);
  Instance<> instance = alike_hosts(hosts, {{"a", 100}, {"b", 100}, {"c", 100}});
  for (int host = 0; host < full; ++host) {
    std::array<ByResource, 3> demands;
    for (const char* resource : {"a", "b", "c"}) {
      const Int first = random.between(26, 48);
      const Int second = random.between(26, 74 - first);
      demands[0].emplace_back(resource, first);
      demands[1].emplace_back(resource, second);
      demands[2].emplace_back(resource, 100 - first - second);
    }
    for (int guest = 0; guest < 3; ++guest)
      instance.add_job({.id = name("v", 3 * host + guest), .demand = demands.at(guest)});
  }
  return instance;
}

}  // namespace

TEST_CASE("a cover in several dimensions is the cheapest of all sets") {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const VectorItems items(random);
    std::vector<Int> needs{random.between(-5, 20), random.between(-5, 20), random.between(-5, 20)};
    const unsigned barred = random.below(4);
    Int least = 9;
    for (unsigned set = 0; set < 1U << items.prices.size(); ++set) {
      const auto sums = items.sums(set);
      if ((set & barred) == 0 &&
          std::equal(needs.begin(), needs.end(), sums.begin(), std::less_equal<>()))
        least = std::min(least, sums.back());
    }
    detail::VectorCover::Request request{needs, barred, 9, 10'000};
    CAPTURE(seed);
    CHECK(detail::VectorCover(3, items.prices, items.sizes).least_price(request) == least);
  }
}

TEST_CASE("a knapsack in several dimensions finds the best set, or bounds it if cut short") {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const VectorItems items(random);
    const std::vector<Int> room{random.between(9, 25), random.between(9, 25),
                                random.between(9, 25)};
    Int best = 0;
    for (unsigned set = 0; set < 1U << items.prices.size(); ++set) {
      const auto sums = items.sums(set);
      if (std::equal(room.begin(), room.end(), sums.begin(), std::greater_equal<>()))
        best = std::max(best, sums.back());
    }
    detail::VectorKnapsack knapsack(room);
    for (int item = 0; item < std::ssize(items.prices); ++item)
      knapsack.add(item, items.prices[item], std::span(items.sizes).subspan(3 * item, 3));
    CAPTURE(seed);
    CHECK(knapsack.solve(0, 1, 1'000'000) >= best);
    CHECK(knapsack.solve(0, 1'000'000, 1) >= best);
    CHECK(knapsack.solve(0, 1'000'000, 1'000'000) == best);
    for (const auto& [profit, tags] : knapsack.sets()) {
      unsigned set = 0;
      for (const int tag : tags) set |= 1U << tag;
      const auto sums = items.sums(set);
      CHECK(sums.back() == profit);
      CHECK(std::equal(room.begin(), room.end(), sums.begin(), std::greater_equal<>()));
    }
  }
}

TEST_CASE("a perfect packing is found, on the first machines by name") {
  const Instance<> instance = triplets(12, 20);
  const Result result = solve(instance, Objective::machines);
  CHECK(result.status == Status::optimal);
  CHECK(result.value == 12);
  for (int host = 0; host < 20; ++host)
    CHECK(result.schedule[MachineId{host}].size() == (host < 12 ? 3U : 0U));
}

TEST_CASE("thousands of nearly empty hosts with one resource are drained", "[long]") {
  Random random(1);
  constexpr int hosts = 4000;
  Instance<> instance = alike_hosts(hosts, {{"cpu", 6400}});
  for (int guest = 0; guest < 5 * hosts; ++guest)
    instance.add_job({.id = name("v", guest),
                      .machine = name("h", random.below(hosts)),
                      .demand = {{"cpu", random.between(20, 360)}}});
  const Result result =
      solve_by_parts(instance, Objective::machines, {}, {}, {"volume", "shedding", "draining"}, 10);
  CHECK(evaluate(instance, result.schedule).valid());
  CHECK(result.value.to_double() <= 1.01 * result.value_bound.to_double());
}

TEST_CASE("the configuration LP sees jobs that clash in different resources") {
  // Each two kinds clash in one resource. No resource alone needs more than 20 hosts.
  Instance<> instance = alike_hosts(40, {{"a", 100}, {"b", 100}, {"c", 100}});
  const std::array<const char*, 4> resources = {"a", "b", "c", "a"};
  for (int job = 0; job < 30; ++job)
    instance.add_job(
        {.id = name("v", job),
         .demand = {{resources.at(job % 3), 51 + job}, {resources.at(job % 3 + 1), 51}}});
  const Result result = solve_by_parts(instance, Objective::machines, {}, {},
                                       {"repacking", "draining", "configuration lp"});
  CHECK(result.value == 30);
  CHECK(result.status == Status::optimal);
}

TEST_CASE("a machine sheds for all its resources at once") {
  Instance<> instance = alike_hosts(60, {{"cpu", 10}, {"memory", 10}});
  for (int job = 0; job < 120; ++job)
    instance.add_job({.id = name("v", job),
                      .machine = name("h", job / 4),
                      .demand = {{job % 2 == 0 ? "cpu" : "memory", 4}}});
  const Result result = solve_by_parts(instance, Objective::utilization, {.target = 0.5}, {},
                                       {"shedding", "repacking"});
  CHECK(result.cost_bound == 60);
}

TEST_CASE("each pool and rack keeps the machines that it needs", "[threads]") {
  // In each of two pools and three racks, ten hosts hold what four can.
  Instance<> instance;
  for (int host = 0; host < 60; ++host)
    instance.add_machine(
        {.id = name("h", host),
         .capacity = {{"cpu", 10}},
         .labels = {{"rack", name("r", host % 3)}, {"tier", name("t", host / 30)}}});
  for (int job = 0; job < 240; ++job)
    instance.add_job({.id = name("v", job),
                      .machine = name("h", job % 60),
                      .demand = {{"cpu", 1}},
                      .group = name("g", job / 3)});
  instance.set_spread({{"rack"}});
  instance.set_within("tier");
  const Result result = solve(instance, Objective::machines, {}, {.threads = 2});
  CHECK(evaluate(instance, result.schedule).valid());
  CHECK(result.status == Status::optimal);
  CHECK(result.value == 24);
  CHECK(result.cost == 36 * 4);
  CHECK(solve(instance, Objective::machines, {}, {.threads = 1}).schedule.queues ==
        result.schedule.queues);
}

TEST_CASE("the frontier of a larger cluster has a point for each machine saved") {
  Instance<> instance = alike_hosts(12, {{"cpu", 100}});
  for (int host = 0, job = 0; host < 12; ++host) {
    for (int guest = 0; guest <= host; ++guest)
      instance.add_job(
          {.id = name("v", job++), .machine = name("h", host), .demand = {{"cpu", 4}}});
  }
  const Frontier found = frontier(instance, Objective::machines);
  REQUIRE(found.points.size() == 9);
  for (int saved = 0; saved < 9; ++saved) {
    CHECK(found.points[saved].value == 12 - saved);
    CHECK(found.points[saved].cost == saved * (saved + 1) / 2);
  }
  CHECK(found.complete);
}

TEST_CASE("resettling relieves a host that stays and is overfull now") {
  Instance<> instance = alike_hosts(3, {{"cpu", 100}});
  for (int guest = 0; guest < 3; ++guest)
    instance.add_job({.id = name("v", guest), .machine = "h0", .demand = {{"cpu", 40}}});
  const detail::Lowered lowered = detail::lower_with_rules(instance, Objective::machines);
  const std::vector<char> none_shut(3);
  detail::Random random(1);
  detail::Effort effort = 0;
  detail::Resettler resettler(lowered.problem, none_shut, random, effort);
  resettler.keep_homes(0);
  CHECK(resettler.settle(detail::Control()) == 0);
  CHECK(std::ranges::count(resettler.assignment(), lowered.problem.home.front()) == 2);
}

TEST_CASE("what keeps the machines from being fewer is named") {
  Instance<> instance = triplets(3, 5);
  CHECK(mentions(solve(instance, Objective::machines, {.target = 2}).reason, "at least 3"));
  instance.add_job({.id = "huge", .demand = {{"b", 101}}});
  CHECK(mentions(solve(instance, Objective::machines).reason, "job 'huge' demands 101"));
  CHECK(mentions(error_of<InvalidInput>([&] { instance.set_upkeep("h1", -1); }), "'h1': upkeep"));
  CHECK(mentions(error_of<InvalidInput>([&] { instance.add_machine({.id = "x", .upkeep = -1}); }),
                 "'x': upkeep"));
}
