#include "resched/flow_time/solve.hpp"
#include "resched/flow_time/spt.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("BT's first example takes three moves to reach 34") {
  const auto instance = placed(2, {1, 2, 3, 4, 5, 6}, {0, 0, 0, 0, 0, 0});
  for (const Result& result :
       {flow_time::solve(instance), flow_time::matching(instance), flow_time::rounds(instance)}) {
    CHECK(result.value == 34);
    CHECK(result.cost == 3);
    CHECK(result.status == Status::optimal);
  }
  CHECK(flow_time::spt(instance).value == 34);
}

TEST_CASE("correction: BT's greedy pass would move a job that can stay") {
  CHECK(flow_time::rounds(placed(2, {3, 2, 2}, {1, 0, 1})).moves.empty());
}

TEST_CASE("correction: the least budget counts the partial round") {
  CHECK(flow_time::least_moves(5, 1, 3) == 3);
  CHECK(!flow_time::least_moves(5, 3, 4));
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const int few = 1 + random.below(4);
    const bool adding = seed % 2 == 0;
    const int before = adding ? few : few * (2 + random.below(2));
    const int after = adding ? 2 * few + random.below(4) : few;
    std::vector<Int> lengths(1 + random.below(30));
    for (Int& length : lengths) length = random.between(1, seed % 3 == 0 ? 1000 : 5);
    std::sort(lengths.begin(), lengths.end());
    std::vector<int> homes(lengths.size());
    for (int job = 0; job < std::ssize(homes); ++job) homes[job] = job % before;
    auto instance = placed(std::max(before, after), lengths, homes);
    for (int machine = after; machine < before; ++machine)
      instance.remove_machine(name("m", machine));
    const auto displaced =
        std::count_if(homes.begin(), homes.end(), [&](int home) { return home >= after; });
    const auto lowered = detail::lower(instance);
    const auto reference =
        on_boost(lowered, detail::position_network(lowered.problem, lowered.problem.jobs));
    CAPTURE(seed);
    CHECK(flow_time::least_moves(std::ssize(lengths), before, after, displaced) ==
          detail::score_of(lowered.problem, Objective::flow_time, reference).moves);
    CHECK(std::ssize(flow_time::rounds(instance).moves) ==
          flow_time::least_moves(std::ssize(lengths), before, after, displaced));
  }
}

TEST_CASE("correction: a running job behind a shorter one pays its full length") {
  Instance<> instance{"a"};
  instance.add_job({.id = "running", .length = 10, .machine = "a", .remaining = 4});
  instance.add_job({.id = "short", .length = 1, .machine = "a"});
  instance.allow_restarts();
  CHECK(flow_time::matching(instance).value == 4 + 5);  // BT's weights would give 1 + 5.
  for (int job = 0; job < 3; ++job)
    instance.add_job({.id = name("more", job), .length = 1, .machine = "a"});
  CHECK(flow_time::matching(instance).value == 1 + 2 + 3 + 4 + 14);
}

TEST_CASE("the tuned paths agree with the paper's graph") {
  for (int seed = 0; seed < 150; ++seed) {
    Random random(seed);
    const unsigned fields = Case::any_fields(random) & ~unsigned{restarts};
    const auto instance =
        Case::draw(random, fields, 10 + seed % 25, 2 + seed % 5, seed % 3 == 0 ? 300 : 5)
            .instance();
    const auto lowered = detail::lower(instance);
    if (!lowered.impossible.empty()) continue;
    const auto wanted = detail::score_of(
        lowered.problem, Objective::flow_time,
        on_boost(lowered, detail::position_network(lowered.problem, lowered.problem.jobs)));
    const Result result = flow_time::matching(instance);
    CAPTURE(seed);
    CHECK(result.value == Number::fraction(wanted.value) * lowered.time_unit);
    CHECK(result.cost == lowered.cost_unit * wanted.cost);
  }
}

TEST_CASE("rounds and the ladder agree where ties cross many rounds") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 8; ++seed) {
    Random random(seed);
    const unsigned fields =
        Case::any_fields(random) & (speeds | removed | job_prices | matrix | fresh | zeros);
    const int jobs = 20 + random.below(250);
    const int machines = 2 + random.below(12);
    const auto lowered =
        detail::lower(Case::draw(random, fields, jobs, machines, 1 + random.below(60)).instance());
    detail::Search by_rounds{lowered.problem, Objective::flow_time, {}, detail::Control()};
    detail::Search by_ladder = by_rounds;
    REQUIRE(detail::has_rounds(lowered.problem));
    detail::solve_by_any_rounds(by_rounds);
    detail::solve_on_ladder<detail::Wide>(by_ladder,
                                          detail::lexicographic_weights(lowered.problem));
    CAPTURE(seed);
    CHECK((by_rounds.best == by_ladder.best));
  }
}

TEST_CASE("rounds on two threads give the plan of one", "[threads]") {
  Random random(1);
  const auto instance = Case::draw(random, matrix, 5000, 8, 20'000).instance();
  CHECK((flow_time::solve(instance, {}, {.threads = 1}).schedule ==
         flow_time::solve(instance, {}, {.threads = 2}).schedule));
}
