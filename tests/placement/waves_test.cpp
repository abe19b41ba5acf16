#include "resched/audit/waves.hpp"

#include <map>

#include "resched/solve.hpp"
#include "support/catch.hpp"
#include "support/clusters.hpp"

namespace {

using namespace resched;
using namespace testing;

std::string unsafe_in(const Instance<>& instance, const std::vector<Move>& moves,
                      const std::vector<int>& waves, int most) {
  return detail::WaveAudit<Int, Int>(instance, most, false).first_unsafe(moves, waves).value_or("");
}

/// Two full hosts, which are better off with a swap.
Instance<> full_pair() {
  Instance<> cluster;
  for (const char* id : {"a", "b"}) cluster.add_machine({.id = id, .capacity = {{"jobs", 2}}});
  for (const auto& [id, length, home] :
       {std::tuple{"w", 9, "a"}, {"x", 9, "a"}, {"y", 1, "b"}, {"z", 1, "b"}})
    cluster.add_job({.id = id, .length = length, .machine = home});
  return cluster;
}

/// Each job has to go to one random other machine. Copies of a group never meet.
Instance<> forced_moves(Random& random, int moves, int machines, int group_size) {
  Instance<> cluster = placed(machines, {}, {});
  std::vector<int> order = detail::indices(machines);
  for (int job = 0; job < moves; ++job) {
    const int copy = job % group_size;
    if (copy == 0) random.shuffle(order);
    cluster.add_job({.id = name("j", job),
                     .length = 1,
                     .machine = name("m", order[2 * copy]),
                     .allowed = {{name("m", order[2 * copy + 1])}},
                     .group = name("g", job / group_size)});
  }
  return cluster;
}

int busiest(const Result& result, int most) {
  std::map<std::pair<MachineId, bool>, int> counts;
  int highest = 0;
  for (const Move& move : result.moves)
    highest = std::max({highest, ++counts[{move.from, false}], ++counts[{move.to, true}]});
  return (highest + most - 1) / most;
}

}  // namespace

TEST_CASE("a swap between full machines has no waves, until there is room for one job") {
  Instance<> cluster = full_pair();
  CHECK(solve(cluster, Objective::makespan).value == 10);
  const Result stuck = solve(cluster, Objective::makespan, {.waves = 5});
  CHECK((stuck.status == Status::optimal && stuck.value_bound == 18 && stuck.moves.empty()));
  CHECK(mentions(solve(cluster, Objective::makespan, {.target = 10, .waves = 5}).reason,
                 "no schedule with safe waves"));
  cluster.set_capacity("a", {{"jobs", 3}});
  const Result free = solve(cluster, Objective::makespan, {.waves = 5});
  CHECK((free.value == 10 && free.wave_count() == 2));
  CHECK(mentions(error_of<InvalidInput>([&] { solve(cluster, Objective::makespan, {.waves = 0}); }),
                 "waves"));
}

TEST_CASE("a repair that can only deadlock is impossible, and says so") {
  Instance<> cluster = full_pair();
  cluster.set_allowed("w", {{"b"}});
  const Result result = solve(cluster, Objective::makespan, {.waves = 1});
  CHECK(result.status == Status::infeasible);
  CHECK(mentions(result.reason, "can be reached in safe waves: in the best attempt, "));
  CHECK(mentions(result.reason, "wait for each other's room"));
}

TEST_CASE("the audit of waves names the first move that is not safe") {
  Instance<> cluster = full_pair();
  cluster.add_machine({.id = "c"});
  cluster.add_job({.id = "p", .machine = "c", .group = "g", .together = "t"});
  cluster.add_job({.id = "q", .machine = "c", .together = "t"});
  cluster.add_machine({.id = "d"});
  cluster.add_job({.id = "r", .machine = "d", .group = "g"});
  cluster.add_machine({.id = "e"});
  const auto move = [&](const char* job, const char* to) {
    const JobId id = cluster.find_job(job).value();
    return Move{id, cluster.home(id).value(), cluster.find_machine(to).value()};
  };
  CHECK(unsafe_in(cluster, {move("y", "c"), move("w", "b")}, {1, 2}, 1).empty());
  CHECK(unsafe_in(cluster, {move("y", "c"), move("w", "b")}, {1, 1}, 1) ==
        "wave 1: moving 'w' from 'a' to 'b' is not safe: it would hold 3 jobs, above its capacity "
        "of 2");
  CHECK(mentions(unsafe_in(cluster, {move("w", "c"), move("x", "d")}, {1, 1}, 1),
                 "more than 1 move would leave 'a'"));
  CHECK(
      mentions(unsafe_in(cluster, {move("w", "c"), move("y", "c")}, {1, 1}, 1), "would enter 'c'"));
  CHECK(mentions(unsafe_in(cluster, {move("w", "c")}, {2}, 1), "without a gap"));
  CHECK(unsafe_in(cluster, {move("p", "e"), move("q", "e"), move("r", "c")}, {1, 1, 2}, 1).empty());
  CHECK(mentions(unsafe_in(cluster, {move("p", "e"), move("q", "e")}, {1, 2}, 1),
                 "the other jobs of 't' move in wave 1"));
  CHECK(mentions(unsafe_in(cluster, {move("p", "e"), move("r", "c")}, {1, 1}, 1),
                 "another job of group 'g' moves"));
  CHECK(
      mentions(unsafe_in(cluster, {move("r", "c")}, {1}, 1), "a job of group 'g' is still there"));
}

TEST_CASE(
    "with room to spare, waves are within a tenth and one of what the busiest machine needs") {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const int machines = std::array{6, 12, 60}.at(seed % 3);
    const int most = 1 + random.below(3);
    const int group_size = 1 + 2 * (seed / 3 % 2);
    const Instance<> cluster =
        forced_moves(random, machines * (1 + random.below(12)) * most, machines, group_size);
    const Result result = solve(cluster, Objective::makespan, {.waves = most}, {.threads = 1});
    CAPTURE(seed);
    CHECK(unsafe_in(cluster, result.moves, result.waves, most).empty());
    CHECK(10 * result.wave_count() <= 11 * std::max(busiest(result, most), group_size) + 10);
  }
}

TEST_CASE("a circle of many full machines turns through one free place") {
  constexpr int machines = 200;
  Instance<> cluster;
  for (int machine = 0; machine < machines; ++machine)
    cluster.add_machine({.id = name("m", machine), .capacity = {{"jobs", machine == 77 ? 2 : 1}}});
  for (int job = 0; job < machines; ++job)
    cluster.add_job({.id = name("j", job),
                     .length = 1,
                     .machine = name("m", job),
                     .allowed = {{name("m", (job + 1) % machines)}}});
  const Result result = solve(cluster, Objective::makespan, {.waves = 3});
  CHECK(result.wave_count() == machines);
  CHECK(unsafe_in(cluster, result.moves, result.waves, 3).empty());
}

TEST_CASE("a tight cluster that is too large for the tree gets safe waves", "[long]") {
  const Instance<> cluster = scrambled_hosts(10, 2, 900, 5);
  const Result result =
      solve(cluster, Objective::utilization, {.budget = 100, .epsilon = 0.05, .waves = 2});
  REQUIRE(result.has_schedule());
  CHECK(evaluate(cluster, result.schedule).valid());
  CHECK(unsafe_in(cluster, result.moves, result.waves, 2).empty());
}
