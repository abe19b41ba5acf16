// Placement rules beyond what the differential test draws: large problems,
// and the words of refusals.
#include "resched/detail/frontier_search.hpp"
#include "resched/frontier.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/preemptive/solve.hpp"
#include "resched/solve.hpp"
#include "support/catch.hpp"
#include "support/clusters.hpp"
#include "support/parts.hpp"

namespace {

using namespace resched;
using namespace testing;

std::string reason_for(const Instance<>& instance, const Goal& goal = {}) {
  const Result result = solve(instance, Objective::makespan, goal);
  return std::string(name_of(result.status)) + ": " + result.reason;
}

Instance<> hosts_of(const std::vector<Int>& capacities, const std::vector<Int>& demands) {
  Instance<> cluster;
  for (int host = 0; host < std::ssize(capacities); ++host)
    cluster.add_machine({.id = name("h", host + 1), .capacity = {{"memory", capacities[host]}}});
  for (int job = 0; job < std::ssize(demands); ++job)
    cluster.add_job({.id = name("v", job), .machine = "h1", .demand = {{"memory", demands[job]}}});
  return cluster;
}

}  // namespace

TEST_CASE("a packing counts clashes as a plain count does, in small groups and large") {
  const int group_size = GENERATE(3, 20);
  Instance<> cluster = scrambled_hosts(20, 2, 800, group_size);
  for (int host = 0; host < 20; ++host)
    cluster.set_labels(name("h", host), {{"rack", name("r", host % 4)}});
  cluster.set_spread({{"rack"}});
  const auto lowered = detail::lower_with_rules(cluster, Objective::makespan);
  const detail::Problem& problem = lowered.problem;
  detail::Packing packing(problem, problem.home);
  Random random(1);
  for (int step = 0; step < 300; ++step) {
    packing.move(random.below(problem.jobs), random.below(20));
    const int job = random.below(problem.jobs);
    const int host = random.below(20);
    int size = 0;
    int on_host = 0;
    int in_rack = 0;
    for (int other = 0; other < problem.jobs; ++other) {
      if (cluster.group(lowered.job_ids[other]) != cluster.group(lowered.job_ids[job])) continue;
      ++size;
      on_host += other != job && packing.machine_of(other) == host ? 1 : 0;
      in_rack += other != job && packing.machine_of(other) % 4 == host % 4 ? 1 : 0;
    }
    REQUIRE(packing.clashes(job, host) ==
            (on_host >= 1 ? 1 : 0) + (in_rack >= (size + 3) / 4 ? 1 : 0));
  }
}

TEST_CASE("a search refuses a schedule that breaks a rule") {
  const Instance<> cluster = hosts_of({10, 10}, {6, 6});
  const auto lowered = detail::lower_with_rules(cluster, Objective::makespan);
  detail::Search search{lowered.problem, Objective::makespan, {}, detail::Control()};
  CHECK(!search.offer({0, 0}));
  CHECK(!search.take({1, 1}));
  CHECK(search.offer({0, 1}));
}

TEST_CASE("an impossible problem says why, and what would do") {
  Instance<> small = hosts_of({256, 128, 256}, {200, 110, 100});
  small.set_units({.resources = {{"memory", {Dimension::size, 1 << 30, true}}}});
  small.remove_machine("h3");
  CHECK(reason_for(small) ==
        "infeasible: memory: 410 GiB demanded, 384 GiB left without h3; it takes at least 26 GiB "
        "more");
  CHECK(mentions(reason_for(hosts_of({5, 5}, {6})),
                 "job 'v0' demands 6, and no machine that it may use has more than 5"));
  CHECK(mentions(reason_for(hosts_of({10, 10}, {6, 6, 6})),
                 "infeasible: no placement keeps all the rules: in the best attempt, machine 'h"));
  CHECK(reason_for(hosts_of({10, 10, 10}, {6, 6, 6}), {.budget = 1}) ==
        "infeasible: the budget is too small: the least that would do is 2");

  Instance<> racks = brokers(30, 6, 6);
  racks.set_capacity("b0", {{"jobs", 20}});
  racks.remove_machine("b3");
  CHECK(mentions(
      reason_for(racks),
      "rack 'r0' must hold 30, and it has 20 without b3; it takes at least 10 more there"));

  Instance<> replicas = brokers(1, 3, 3);
  replicas.remove_machine("b2");
  CHECK(mentions(reason_for(replicas),
                 "group 'g0' has 3 jobs and only 2 machines can take them without b2"));
  replicas.add_machine({.id = "b3", .labels = {{"rack", "r0"}}});
  CHECK(solve(replicas, Objective::makespan).moves.size() == 1);
  replicas.set_spread({{"rack", 1}});
  CHECK(mentions(reason_for(replicas), "add a machine in another rack"));
  CHECK(mentions(frontier(replicas, Objective::makespan).reason, "group 'g0'"));
}

TEST_CASE("the bounds see that no host takes three jobs") {
  const Instance<> cluster = hosts_of(std::vector<Int>(40, 100), std::vector<Int>(81, 40));
  CHECK(solve(cluster, Objective::utilization).status == Status::infeasible);
}

TEST_CASE("without a plan or a proof, the reason names what the best attempt broke") {
  // No host takes three of these jobs, and with the bounds switched off nothing can show that.
  Instance<> cluster;
  for (int host = 0; host < 40; ++host)
    cluster.add_machine({.id = name("h", host), .capacity = {{"cpu", 100}, {"memory", 100}}});
  for (int job = 0; job < 81; ++job)
    cluster.add_job({.id = name("j", job), .demand = {{"cpu", 33}, {"memory", 34}}});
  const Options brief{.time_limit = std::chrono::milliseconds(50)};
  const Result result = solve_by_parts(cluster, Objective::utilization, {}, brief, {"exchanges"});
  CHECK(result.status == Status::unknown);
  CHECK(mentions(result.reason, "of memory, above its capacity of 100"));
  const detail::Lowered lowered = detail::lower_with_rules(cluster, Objective::utilization);
  detail::Search search{lowered.problem, Objective::utilization, {}, detail::Control(brief)};
  allow_only(search, {"exchanges"});
  Frontier found;
  detail::fill_frontier(lowered, search, 5, found);
  CHECK(found.undecided);
}

TEST_CASE("what does not keep the rules refuses them by name") {
  const Instance<> cluster = brokers(2, 3, 3);
  CHECK(mentions(error_of<Unsupported>([&] { solve(cluster, Objective::flow_time); }), "'group'"));
  CHECK(
      mentions(error_of<Unsupported>([&] { frontier(cluster, Objective::flow_time); }), "'group'"));
  CHECK(mentions(error_of<Unsupported>([&] { preemptive::solve(cluster); }), "'group'"));
  CHECK(error_of<Unsupported>([&] {
          solve(cluster, Objective::makespan, {}, {}, Algorithm::lpt);
        }) == "lpt needs a problem without placement rules, and this one has 'group'; use auto");
  CHECK(mentions(error_of<InvalidInput>([&] { solve(cluster, Objective::utilization); }),
                 "no machine has a capacity"));
}

TEST_CASE("a slip in the rules is an error") {
  Instance<> cluster = hosts_of({10}, {1});
  cluster.set_demand("v0", {{"memroy", 1}});
  CHECK(mentions(error_of<InvalidInput>([&] { solve(cluster, Objective::makespan); }),
                 "job 'v0', demand: no machine has a capacity for 'memroy'"));
  CHECK(mentions(error_of<InvalidInput>([&] {
                   cluster.set_demand("v0", {{"jobs", 2}});
                 }),
                 "built in"));
  CHECK(mentions(error_of<InvalidInput>([&] {
                   cluster.set_capacity("h1", {{"cpu", -1}});
                 }),
                 "negative"));
  cluster.set_demand("v0", {});
  cluster.set_spread({{"rack"}});
  CHECK(mentions(error_of<InvalidInput>([&] { solve(cluster, Objective::makespan); }),
                 "machine 'h1' has no label 'rack'"));
}

TEST_CASE("the rules follow their jobs through changes") {
  Instance<> cluster = brokers(3, 3, 4);
  cluster.remove_job("p0");
  cluster.compact();
  CHECK(cluster.group(cluster.find_job("p3").value()) == "g1");
  cluster.move_job("p3", "b1");
  CHECK(mentions(evaluate(cluster, cluster.present()).violations.at(0),
                 "group 'g1' has 2 jobs on machine 'b1'"));
}

TEST_CASE("an excess that rounding hides is still repaired") {
  Instance<> cluster = hosts_of({10, 10}, {5, 5});
  cluster.set_demand("v0", {{"memory", Number::parse("5.0000000000000000000000001").value()}});
  const Result result = solve(cluster, Objective::makespan);
  CHECK(result.rounded);
  CHECK(result.moves.size() == 1);
}

TEST_CASE("capacities in bytes keep a target exact") {
  constexpr Int large = 4'000'000'000'037;
  Instance<> cluster = hosts_of({large, large - 2}, {large / 2 + 1});
  const Result stays =
      solve(cluster, Objective::utilization, {.target = Number(large / 2 + 1) / large});
  CHECK((stays.status == Status::optimal && stays.moves.empty()));
  CHECK(!solve(cluster, Objective::utilization, {.target = 0.5}).has_schedule());
}

TEST_CASE("a target just below the highest makespan is kept") {
  constexpr Int huge = Int{1} << 58;
  Instance<> cluster{"a"};
  cluster.set_capacity("a", {{"jobs", 2}});
  cluster.add_job({.id = "x", .length = huge});
  cluster.add_job({.id = "y", .length = 1});
  CHECK(solve(cluster, Objective::makespan, {.target = huge}).status == Status::infeasible);
}

TEST_CASE("new brokers in one rack relieve that rack alone") {
  Instance<> cluster = brokers(300, 9, 9);
  for (const char* id : {"c1", "c2", "c3"})
    cluster.add_machine({.id = id, .labels = {{"rack", "r0"}}});
  const Result result = solve(cluster, Objective::makespan, {.epsilon = 0.01});
  CHECK(evaluate(cluster, result.schedule).valid());
  CHECK(result.value_bound * 9 >= evaluate(cluster, cluster.present()).finish[1] * 3);
  CHECK(result.value <= result.value_bound * 1.01);
}

TEST_CASE("more machines than one scan looks at", "[long]") {
  Instance<> cluster = brokers(6000, 600, 660);
  cluster.remove_machine("b7");
  const Result result = solve(cluster, Objective::makespan, {.budget = 600'000, .epsilon = 0.01});
  CHECK(result.value <= result.value_bound * 1.01);
  CHECK(evaluate(cluster, result.schedule).valid());
}
