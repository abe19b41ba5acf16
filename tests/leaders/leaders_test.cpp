#include "resched/leaders.hpp"

#include <algorithm>
#include <utility>

#include "support/cases.hpp"
#include "support/catch.hpp"

namespace {

using namespace resched;
using namespace testing;

/// Seven groups of two copies, in two topics and none, on four machines of which one is faster.
Instance<> led_groups(Random& random) {
  Instance<> cluster;
  for (int machine = 0; machine < 4; ++machine)
    cluster.add_machine(
        {.id = name("m", machine), .speed = machine == 0 ? random.between(1, 2) : 1});
  for (int group = 0; group < 7; ++group) {
    const int first = random.below(1 + random.below(4));
    const int topic = group == 0 ? 0 : random.below(3);
    const Int traffic = random.between(1, 9);
    for (const int machine : {first, (first + 1 + random.below(3)) % 4})
      cluster.add_job({.id = name("g", group) + name("@", machine),
                       .length = 1,
                       .machine = name("m", machine),
                       .demand = {{"traffic", traffic}},
                       .group = name("g", group),
                       .labels = topic < 2 ? Labels{{"topic", name("t", topic)}} : Labels(),
                       .leader = machine == first});
  }
  cluster.set_even({{.of = "traffic"}});
  return cluster;
}

/// The imbalance of a cluster that has only these jobs, and how many of them do not lead now.
std::pair<Number, int> judge_leaders(Instance<> cluster, const std::vector<JobId>& leaders,
                                     const std::vector<Even>& measures) {
  int changes = 0;
  for (const JobId job : cluster.jobs()) {
    const bool is_chosen = std::ranges::count(leaders, job) > 0;
    changes += is_chosen && !cluster.leads(job) ? 1 : 0;
    if (!is_chosen) cluster.remove_job(std::string(cluster.name(job)));
  }
  cluster.set_leader_even({{.of = "traffic"}});
  cluster.set_even(measures);
  return {evaluate(cluster, cluster.present()).imbalance, changes};
}

}  // namespace

TEST_CASE("leaders have the least imbalance, and then the fewest changes") {
  const std::vector<std::vector<Even>> asked{
      {{.of = "jobs"}, {.of = "jobs", .per = "topic"}},
      {{.of = "jobs", .per = "topic"}},
      {{.of = "jobs"}, {.of = "jobs", .per = "topic", .weight = 3}},
      {{.of = "jobs"}, {.of = "traffic", .tolerance = 0.1}}};
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 25; ++seed) {
    Random random(seed);
    Instance<> cluster = led_groups(random);
    const std::vector<Even>& measures = asked[seed % asked.size()];
    cluster.set_leader_even(measures);
    const std::vector<JobId> jobs = cluster.jobs();
    std::pair<Number, int> best{100, 0};
    for (unsigned choice = 0; choice < 1U << 7U; ++choice) {
      std::vector<JobId> leaders(7);
      for (unsigned group = 0; group < 7; ++group)
        leaders[group] = jobs[2 * group + (choice >> group & 1U)];
      best = std::min(best, judge_leaders(cluster, leaders, measures));
    }
    Result result = solve(cluster, Objective::makespan, {.budget = 0});
    choose_leaders(cluster, result, {.threads = 1});
    CAPTURE(seed);
    CHECK(result.leaders.value().size() == 7);
    CHECK(judge_leaders(cluster, *result.leaders, measures) == best);
    CHECK(result.leader_imbalance == best.first);
  }
}

TEST_CASE("leaders need measures that the jobs have") {
  Random random(1);
  Instance<> cluster = led_groups(random);
  Result result = solve(cluster, Objective::makespan, {.budget = 0});
  CHECK_THROWS_AS(choose_leaders(cluster, result), InvalidInput);
  cluster.set_leader_even({{.of = "reads"}});
  CHECK(mentions(error_of<InvalidInput>([&] { choose_leaders(cluster, result); }),
                 "leaders: even 'reads'"));
}
