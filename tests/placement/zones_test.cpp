// The spread on the way, and ties that go to moves within a zone.
#include "resched/audit/waves.hpp"
#include "resched/frontier.hpp"
#include "resched/solve.hpp"
#include "support/catch.hpp"
#include "support/clusters.hpp"

namespace {

using namespace resched;
using namespace testing;

/// Few machines, and every job in a group, so that the spread is often what decides.
Case crowded_zones(Random& random) {
  const unsigned fields = Case::any_fields(random) & (speeds | removed | allowed | fresh);
  Case drawn = Case::draw(random, fields, 4 + random.below(3), 3 + random.below(3), 30);
  drawn.draw_rules(random);
  Rules& rules = drawn.rules;
  const int groups = 2 + random.below(2);
  for (int job = 0; job < std::ssize(rules.jobs); ++job) {
    rules.jobs[job].group = job % groups;
    rules.jobs[job].demand = {};
  }
  for (Rules::Machine& machine : rules.machines) machine.capacity = {-1, -1, -1, -1};
  rules.balanced = -1;
  rules.spread[1] = 0;
  return drawn;
}

/// Two copies of each shard, in two of three zones. The last third of the nodes is empty.
Instance<> two_of_three_zones(int shards, int nodes) {
  Random random(1);
  Instance<> cluster;
  for (int node = 0; node < nodes; ++node)
    cluster.add_machine({.id = name("n", node), .labels = {{"zone", name("z", node % 3)}}});
  cluster.set_spread({{"zone"}});
  for (int job = 0; job < 2 * shards; ++job) {
    const Int size = random.between(1, 1000);
    const int zone = (job / 2 + job % 2) % 3;
    cluster.add_job({.id = name("s", job),
                     .length = size,
                     .machine = name("n", 3 * random.below(2 * nodes / 9) + zone),
                     .cost = size,
                     .group = name("g", job / 2)});
  }
  return cluster;
}

std::ptrdiff_t crossings(const Instance<>& cluster, const Result& result) {
  return std::count_if(result.moves.begin(), result.moves.end(), [&](const Move& move) {
    return cluster.machine(move.from).labels != cluster.machine(move.to).labels;
  });
}

}  // namespace

TEST_CASE("with the spread kept on the way, the best plan is that of brute force",
          "[differential]") {
  std::array<int, 2> decided{};
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 2; ++seed) {
    Random random(seed);
    Case drawn = crowded_zones(random);
    drawn.rules.in_waves = seed % 2 == 0;
    const std::vector<Outcome> loose = drawn.outcomes(Objective::makespan);
    drawn.rules.keep_spread = true;
    const std::vector<Outcome> kept = drawn.outcomes(Objective::makespan);
    if (!loose.empty() && (kept.empty() || kept.front() != loose.front())) ++decided.at(seed % 2);

    const Instance<> cluster = drawn.instance();
    const Goal goal{.waves = drawn.rules.in_waves ? std::optional(2) : std::nullopt};
    const Result result = solve(cluster, Objective::makespan, goal, {.threads = 1});
    CAPTURE(seed);
    REQUIRE(result.status == (kept.empty() ? Status::infeasible : Status::optimal));
    if (kept.empty()) continue;
    CHECK(drawn.outcome_of(result.schedule, Objective::makespan) == kept.front());
    const std::optional<std::string> unsafe =
        goal.waves
            ? detail::WaveAudit<Int, Int>(cluster, 2, true).first_unsafe(result.moves, result.waves)
            : detail::SpreadAudit<Int, Int>(cluster).first_unsafe(result.moves);
    CHECK_FALSE(unsafe);
  }
  CHECK(std::min(decided[0], decided[1]) >= 5);
}

TEST_CASE("a job enters a zone only after the other copy has left it, which takes waves") {
  Instance<> cluster;
  for (const char* id : {"a1", "b1", "b2", "c1"})
    cluster.add_machine({.id = id, .labels = {{"zone", std::string(id, 1)}}});
  cluster.add_job({.id = "x", .machine = "a1", .allowed = {{"b2"}}, .group = "g"});
  cluster.add_job({.id = "y", .machine = "b1", .group = "g"});
  cluster.set_spread({{"zone"}});
  CHECK(solve(cluster, Objective::makespan).moves.size() == 2);

  cluster.keep_spread();
  const Result at_once = solve(cluster, Objective::makespan);
  CHECK(at_once.status == Status::infeasible);
  CHECK(mentions(at_once.reason, "while all its moves run at once"));
  const Result result = solve(cluster, Objective::makespan, {.waves = 1});
  CHECK(result.waves == std::vector{2, 1});
  CHECK(detail::WaveAudit<Int, Int>(cluster, 1, true).first_unsafe(result.moves, {1, 2}) ==
        "wave 1: moving 'x' from 'a1' to 'b2' is not safe: group 'g' would have 2 jobs in zone "
        "'b' on the way, and may have 1");
}

TEST_CASE("a large cluster that keeps its spread is balanced as well as one that does not") {
  Instance<> cluster = two_of_three_zones(3000, 18);
  cluster.keep_spread();
  const Result result = solve(cluster, Objective::makespan, {.epsilon = 0.01, .waves = 2});
  CHECK(result.status == Status::guaranteed);
  CHECK_FALSE(
      detail::WaveAudit<Int, Int>(cluster, 2, true).first_unsafe(result.moves, result.waves));
}

TEST_CASE("between equal plans, moves stay in their rack or zone") {
  const std::string label = GENERATE("zone", "Rack_ID", "topology.kubernetes.io/zone");
  const bool swapped = GENERATE(false, true);
  Instance<> cluster;
  for (const auto& [id, first] :
       {std::pair{"old1", true}, {"old2", false}, {"new1", !swapped}, {"new2", swapped}})
    cluster.add_machine({.id = id, .labels = {{label, first ? "a" : "b"}}});
  for (const auto& [id, length, home] : {std::tuple{"p", 6, "old1"},
                                         {"q", 6, "old1"},
                                         {"r", 3, "old2"},
                                         {"s", 3, "old2"},
                                         {"t", 6, "old2"}})
    cluster.add_job({.id = id, .length = length, .machine = home, .cost = length});
  cluster.pin_job("t");
  const Result result = solve(cluster, Objective::makespan);
  CHECK((result.status == Status::optimal && result.value == 6 && result.cost == 12));
  CHECK(crossings(cluster, result) == 0);
  CHECK(crossings(cluster, frontier(cluster, Objective::makespan).points.back()) == 0);
}

TEST_CASE("a drain stays in its zone unless that is worse") {
  const std::string near = GENERATE("b", "c");
  Instance<> cluster;
  for (const char* id : {"a", "b", "c"})
    cluster.add_machine({.id = id, .labels = {{"zone", id == near || *id == 'a' ? "z1" : "z2"}}});
  cluster.add_job({.id = "x", .length = 5, .machine = "a"});
  cluster.remove_machine("a");
  CHECK(crossings(cluster, solve(cluster, Objective::makespan)) == 0);
  cluster.add_job({.id = "y", .length = 1, .machine = near});
  CHECK(crossings(cluster, solve(cluster, Objective::makespan)) == 1);
}

TEST_CASE("copies of equal size keep their racks when brokers are added") {
  const Instance<> cluster = brokers(300, 9, 12);
  const Result result = solve(cluster, Objective::makespan, {.epsilon = 0.01});
  CHECK(result.moves.size() > 100);
  CHECK(crossings(cluster, result) == 0);
}
