// The imbalance beyond the reach of brute force, its reasons and errors, and the choice of leaders.
#include <numeric>

#include "resched/frontier.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/parts.hpp"

namespace {

using namespace resched;
using namespace testing;

/// Every machine has one job of each of six topics, and their sizes are alike on all machines. Then
/// some jobs are put elsewhere, and `planted_cost` takes them back.
struct Disturbed {
  Instance<> instance;
  Int planted_cost = 0;

  Disturbed(int seed, int machines, int pools) {
    Random random(seed);
    for (int machine = 0; machine < machines; ++machine)
      instance.add_machine(
          {.id = name("m", machine), .labels = {{"tier", name("t", machine % pools)}}});
    for (int job = 0; job < 6 * machines; ++job) {
      const Int size = 100 * (1 + job / machines) + random.between(0, 20);
      const int even = job % machines;
      const int other = (even + pools * random.below(machines / pools)) % machines;
      const int home = random.below(8) == 0 ? other : even;
      planted_cost += home == even ? 0 : size;
      instance.add_job({.id = name("j", job),
                        .length = size,
                        .machine = name("m", home),
                        .cost = size,
                        .labels = {{"topic", name("p", job / machines)}}});
    }
    instance.set_within("tier");
    instance.set_even(
        {{.of = "length", .tolerance = 0.05}, {.of = "jobs"}, {.of = "jobs", .per = "topic"}});
  }
};

std::string why_uneven(const Instance<>& instance, const Goal& goal = {}) {
  return solve(instance, Objective::imbalance, goal).reason;
}

std::string even_error(const std::vector<Even>& measures) {
  return error_of<InvalidInput>([&] {
    Instance<> instance{"a"};
    instance.add_job({.id = "x", .length = 1, .labels = {{"topic", "t"}}});
    instance.set_even(measures);
    solve(instance, Objective::imbalance);
  });
}

/// Over every way to deal out the jobs from `next` on, which are equal, among the machines from
/// `machine` on.
Number least_imbalance(const Instance<>& instance, Schedule& schedule, int next, int machine) {
  const int jobs = static_cast<int>(instance.jobs().size());
  if (next == jobs) return evaluate(instance, schedule).imbalance;
  Number least = 1000;
  for (; machine < std::ssize(schedule.queues); ++machine) {
    schedule.queues[machine].push_back(static_cast<JobId>(next));
    least = std::min(least, least_imbalance(instance, schedule, next + 1, machine));
    schedule.queues[machine].pop_back();
  }
  return least;
}

/// The least sum of squares, and then of changes, over every choice of one job in each group.
std::pair<int, int> best_leaders(const std::vector<std::vector<int>>& groups, std::size_t next,
                                 std::vector<int>& counts) {
  if (next == groups.size())
    return {std::inner_product(counts.begin(), counts.end(), counts.begin(), 0), 0};
  std::pair best{INT32_MAX, 0};
  for (const int machine : groups[next]) {
    ++counts[machine];
    const auto [squares, changes] = best_leaders(groups, next + 1, counts);
    best = std::min(best, {squares, changes + (machine == groups[next].front() ? 0 : 1)});
    --counts[machine];
  }
  return best;
}

}  // namespace

TEST_CASE("a disturbed cluster is evened out for no more than undoing that costs", "[long]") {
  // Beyond 32 machines, the bound lumps them together.
  const auto [machines, pools] = GENERATE(std::pair(12, 1), std::pair(12, 3), std::pair(40, 2));
  Disturbed cluster(machines, machines, pools);
  const Result result = solve(cluster.instance, Objective::imbalance);
  const Evaluation found = evaluate(cluster.instance, result.schedule);
  CHECK((found.valid() && found.imbalance == 0 && result.value == 0));
  CHECK(result.cost <= cluster.planted_cost);
  CHECK(result.cost_bound >= result.cost * Number(0.8));

  cluster.instance.adopt(result.schedule);
  CHECK(solve(cluster.instance, Objective::imbalance).moves.empty());
}

TEST_CASE("no bound on the imbalance rules out a planted plan", "[long]") {
  for (int seed = 0; seed < 12; ++seed) {
    const Disturbed cluster(seed, 36 + 6 * (seed % 3), 1 + seed % 3);
    const auto bounds_for = [&](const Goal& goal) {
      return solve_by_parts(cluster.instance, Objective::imbalance, goal, {.threads = 1},
                            {"volume", "shedding", "band prices"}, 100);
    };
    CAPTURE(seed);
    CHECK(bounds_for({.budget = cluster.planted_cost}).value_bound == 0);
    CHECK(bounds_for({.budget = cluster.planted_cost / 3}).value_bound > 0);
  }
}

TEST_CASE("for equal jobs, the first bound on the imbalance is the best value") {
  int uneven = 0;
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 20; ++seed) {
    Random random(seed);
    Instance<> instance;
    for (int machine = 2 + random.below(3); machine > 0; --machine)
      instance.add_machine(
          {.id = name("m", machine), .capacity = {{"length", 2000 * random.between(1, 3)}}});
    const Int length = random.between(1, 100);
    for (int job = 1 + random.below(12); job > 0; --job)
      instance.add_job({.id = name("j", job), .length = length, .machine = "m1"});
    instance.set_even({{.of = "length", .tolerance = Number(random.below(4)) / 20}});
    Schedule empty = instance.present();
    for (std::vector<JobId>& queue : empty.queues) queue.clear();
    const Number least = least_imbalance(instance, empty, 0, 0);
    const Number bound =
        solve_by_parts(instance, Objective::imbalance, {}, {}, {"volume"}).value_bound;
    CAPTURE(seed);
    CHECK((bound <= least && bound >= least - Number(1e-11)));
    uneven += least > 0 ? 1 : 0;
  }
  CHECK(uneven > 0);
}

TEST_CASE("the annealing swaps two copies that are in each other's way") {
  Instance<> instance{"a", "b"};
  for (const std::string group : {"x", "y"}) {
    instance.add_job({.id = group + "@a", .length = 30, .machine = "a", .group = group});
    instance.add_job({.id = group + "@b", .length = 10, .machine = "b", .group = group});
  }
  const Result result = solve_by_parts(instance, Objective::imbalance, {}, {}, {"annealing"}, 10);
  CHECK(result.value == 0);
  CHECK(result.cost == 2);
}

TEST_CASE("the tree alone proves a plan for many equal jobs") {
  // 25 are too many for 4 machines to hold equally many, and all start on the first two.
  std::vector<int> homes(25, 0);
  std::fill_n(homes.begin(), 10, 1);
  Instance<> instance = placed(4, std::vector<Int>(25, 5), homes);
  instance.set_even({{.of = "length", .tolerance = 0.01}});
  const Result result = solve_by_parts(instance, Objective::imbalance, {}, {}, {"tree"});
  CHECK(result.status == Status::optimal);
  CHECK(result.cost == 12);
}

TEST_CASE("the frontier of a few jobs on many machines that nearly tie is complete") {
  Instance<> instance;
  for (int machine = 0; machine < 20; ++machine)
    instance.add_machine({.id = name("m", machine), .capacity = {{"length", 300 + 7 * machine}}});
  for (int job = 0; job < 9; ++job) {
    const Int length = 20 + job * job;
    instance.add_job(
        {.id = name("j", job), .length = length, .machine = name("m", job % 2), .cost = length});
  }
  const Frontier found = frontier(instance, Objective::imbalance);
  CHECK(found.complete);
  REQUIRE(found.points.size() > 10);
  for (const Result& point : found.points) {
    CHECK(evaluate(instance, point.schedule).value(Objective::imbalance) == point.value);
    const Result annealed = solve_by_parts(instance, Objective::imbalance, {.budget = point.cost},
                                           {.threads = 1}, {"annealing"}, 1000);
    CHECK(annealed.value >= point.value);
  }
}

TEST_CASE("the sweeps alone fill new machines in all measures, for little more than they take") {
  const bool pays_by_length = GENERATE(false, true);
  Random random(1);
  Instance<> instance = placed(12, {}, {});
  Int total = 0;
  constexpr int jobs = 6000;
  for (int job = 0; job < jobs; ++job) {
    const Int length = random.between(1, 30) * random.between(1, 30);
    total += length;
    instance.add_job({.id = name("j", job),
                      .length = length,
                      .machine = name("m", job % 9),
                      .cost = pays_by_length ? length : 1,
                      .group = name("g", job / 3),
                      .labels = {{"topic", name("t", job / 6)}}});
  }
  instance.set_even({{.of = "length", .tolerance = 0.05},
                     {.of = "jobs", .tolerance = 0.02},
                     {.of = "jobs", .per = "topic"}});
  const Result result = solve_by_parts(instance, Objective::imbalance, {}, {}, {"sweeps"});
  const Evaluation found = evaluate(instance, result.schedule);
  CHECK(found.valid());
  CHECK(found.value(Objective::imbalance) == 0);
  // The three new machines must get a quarter of everything, less the tolerance.
  const double least = pays_by_length ? 0.95 * static_cast<double>(total) / 4 : 0.98 * jobs / 4;
  CHECK(result.cost.to_double() < 1.03 * least);
}

TEST_CASE("an imbalance that is not 0 says which band is missed, and why") {
  Instance<> giant = placed(3, {90, 5, 5}, {0, 1, 2});
  CHECK(mentions(why_uneven(giant), "no plan evens out length: one job is 90% of it"));

  Instance<> racks;
  for (int machine = 0; machine < 4; ++machine)
    racks.add_machine(
        {.id = name("m", machine), .labels = {{"rack", machine == 0 ? "small" : "big"}}});
  for (int job = 0; job < 12; ++job)
    racks.add_job(
        {.id = name("j", job), .machine = name("m", job % 2), .group = name("g", job / 2)});
  racks.set_spread({{"rack"}});
  racks.set_even({{.of = "jobs"}});
  CHECK(mentions(why_uneven(racks),
                 "must hold 50% of it, and the band of its 1 machine ends at 25%"));

  CHECK(why_uneven(placed(2, {10, 10, 10}, {0, 0, 0})) ==
        "no plan evens out length: the bands are too narrow for whole jobs");

  const Instance<> crowd = placed(2, {1, 1, 1, 1}, {0, 0, 0, 0});
  CHECK(why_uneven(crowd, {.budget = 1}) ==
        "outside the bands: length; no plan within the budget meets them all");
  CHECK(why_uneven(crowd).empty());
}

TEST_CASE("a slip in a measure, a pool or a leader is named") {
  CHECK(mentions(even_error({{.of = "lenght"}}), "no job or machine has 'lenght'"));
  CHECK(mentions(even_error({{.of = "jobs", .per = "topics"}}), "label 'topics'; there are topic"));
  CHECK(mentions(even_error({{.of = "jobs", .tolerance = -1}}), "tolerance"));
  CHECK(mentions(even_error({{.of = "jobs", .weight = -1}}), "weight"));

  Instance<> twins{"a", "b"};
  twins.add_job({.id = "x", .machine = "a", .group = "g", .leader = true});
  Instance<> pooled = twins;
  pooled.set_within("tier");
  CHECK(mentions(error_of<InvalidInput>([&] { solve(pooled, Objective::makespan); }),
                 "machine 'a' has no label 'tier'"));
  twins.add_job({.id = "y", .machine = "b", .group = "g", .leader = true});
  CHECK(mentions(error_of<InvalidInput>([&] { solve(twins, Objective::imbalance); }),
                 "group 'g' has two leaders, 'x' and 'y'"));
}

TEST_CASE("leaders are as even as can be, and then change least") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 8; ++seed) {
    Random random(seed);
    const int machines = 2 + random.below(5);
    Instance<> instance = placed(machines, {}, {});
    std::vector<std::vector<int>> groups(random.below(8));
    for (int group = 0; group < std::ssize(groups); ++group) {
      groups[group] = detail::indices(2 + random.below(machines - 1));
      random.shuffle(groups[group]);
      groups[group].resize(1 +
                           random.below(std::min<int>(3, static_cast<int>(groups[group].size()))));
      for (const int machine : groups[group])
        instance.add_job({.id = name("j", 10 * group + machine),
                          .length = 1,
                          .machine = name("m", machine),
                          .group = name("g", group),
                          .leader = machine == groups[group].front()});
    }
    const Result result =
        solve(instance, Objective::imbalance, {.budget = 0, .even_leaders = true});
    std::vector<int> counts(machines);
    const std::pair wanted = best_leaders(groups, 0, counts);
    int changes = 0;
    for (const JobId job : result.leaders.value()) {
      ++counts[index_of(result.machine_of(job).value())];
      changes += instance.leads(job) ? 0 : 1;
    }
    CAPTURE(seed);
    CHECK(std::pair(best_leaders({}, 0, counts).first, changes) == wanted);
    CHECK(result.leaders->size() == groups.size());
    CHECK_NOTHROW(instance.set_leaders(*result.leaders));
  }
}

TEST_CASE("leaders that are stopped early are valid, and claim nothing", "[long]") {
  // Topics are placed in turn, so leaderships have a long way to go around the ring of machines.
  constexpr int machines = 6000;
  constexpr int groups = 72'000;
  Random random(1);
  Instance<> instance = placed(machines, {}, {});
  for (int group = 0, first = 0; group < groups; ++group) {
    first = group % 12 == 0 ? random.below(machines) : first + 1;
    for (const int step : {0, 1, 2})
      instance.add_job({.id = name("j", 3 * group + step),
                        .length = 1,
                        .machine = name("m", (first + step) % machines),
                        .group = name("g", group),
                        .leader = step == 0});
  }
  const StopSource stop;
  stop.request_stop();
  const Result result = solve(instance, Objective::makespan, {.budget = 0, .even_leaders = true},
                              {.stop = stop.get_token()});
  CHECK(result.status == Status::feasible);
  CHECK(mentions(result.reason, "stopped before the leaders"));
  CHECK(std::ssize(result.leaders.value()) == groups);
  CHECK_NOTHROW(instance.set_leaders(*result.leaders));
}
