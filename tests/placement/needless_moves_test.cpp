#include "resched/frontier.hpp"
#include "resched/placement/bounds/shedding.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

namespace {

/// Four machines within a few millionths of each other, too finely cut for any proof.
Instance<> nearly_balanced() {
  Random random(5);
  auto instance = placed(4, {}, {});
  for (int machine = 0; machine < 4; ++machine) {
    Int left = 30'000'000'000 + 20'000 * Int{machine};
    for (int job = 0; job < 20; ++job) {
      const Int length = job == 19 ? left : random.between(500'000'000, 1'500'000'000);
      left -= length;
      instance.add_job(
          {.id = name("j", 20 * machine + job), .length = length, .machine = name("m", machine)});
    }
  }
  return instance;
}

}  // namespace

TEST_CASE("a present schedule is left alone for a gain below 0.01%") {
  const auto instance = nearly_balanced();
  const Options brief{.time_limit = std::chrono::milliseconds(100)};
  for (const Algorithm algorithm : {Algorithm::automatic, Algorithm::local_search, Algorithm::lpt})
    CHECK(solve(instance, Objective::makespan, {}, brief, algorithm).moves.empty());
  CHECK(frontier(instance, Objective::makespan, 4, brief).points.size() == 1);
}

TEST_CASE("a plan that has to move something does not pay for a gain below 0.001%") {
  auto instance = nearly_balanced();
  instance.add_machine({.id = "lost", .removed = true});
  instance.add_job({.id = "tiny", .length = 10, .machine = "lost"});
  const Result result =
      solve(instance, Objective::makespan, {}, {.time_limit = std::chrono::milliseconds(100)});
  CHECK(result.moves.size() == 1);
}

TEST_CASE("a proven optimum pays for any gain") {
  const Result result =
      solve(placed(2, {1'000'000'000, 1'000'000'000, 1, 1}, {0, 1, 0, 0}), Objective::makespan);
  CHECK(result.status == Status::optimal);
  CHECK(result.value == 1'000'000'001);
}

TEST_CASE("a much cheaper plan that is nearly as good is mentioned, with the goal that gives it") {
  std::vector<Int> lengths(12, 1);
  lengths.insert(lengths.end(), {1000, 1000, 1000});
  std::vector<int> homes(14, 0);
  homes.push_back(1);
  const auto instance = placed(3, lengths, homes);
  for (const Goal& goal : {Goal{}, Goal{.budget = 20}}) {
    const Result result = solve(instance, Objective::makespan, goal);
    CHECK(result.value == 1004);
    CHECK(result.cost == 9);
    REQUIRE(result.cheaper);
    CHECK(result.cheaper->value == 1012);
    CHECK(result.cheaper->cost == 1);
    CHECK(solve(instance, Objective::makespan, result.cheaper->goal).cost == 1);
  }
  CHECK(!solve(placed(2, {1000, 1000}, {0, 0}), Objective::makespan).cheaper);
}

TEST_CASE("an epsilon that cannot be proven still lowers the cost", "[long]") {
  const auto instance = placed(
      12, {415, 976, 616, 925, 525, 363, 584, 499, 937, 666, 340, 311, 947, 501, 385,
           411, 552, 623, 563, 609, 810, 490, 851, 922, 700, 934, 750, 499, 837, 524},
      {7, 4, 7, 5, 7, 6, 5, 1, 8, 8, 0, 1, 0, 7, 9, 5, 4, 5, 7, 6, 7, 6, 8, 1, 9, 1, 9, 0, 1, 8});
  CHECK(solve(instance, Objective::makespan, {.epsilon = 0.01}, {}, Algorithm::local_search).cost <=
        17);
}

TEST_CASE("making room for long new jobs is proven to cost something") {
  std::vector<int> homes(400);
  for (int job = 0; job < 400; ++job) homes[job] = job % 4;
  auto instance = placed(4, std::vector<Int>(400, 10), homes);
  instance.price_by_length();
  for (const char* id : {"x", "y"}) instance.add_job({.id = id, .length = 200});
  // The mean is 1,100, so each of them finds a room of 100 and pushes out as much again.
  const auto lowered = detail::lower(instance);
  const auto horizon = static_cast<detail::Ticks>((1100 / lowered.time_unit).floor());
  CHECK(lowered.as_cost(detail::Shedding(lowered.problem).cost_bound(horizon)) == 200);
  CHECK(solve(instance, Objective::makespan).cost == 200);
}
