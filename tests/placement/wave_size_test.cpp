#include "resched/wave_size.hpp"

#include <map>
#include <set>

#include "resched/audit/waves.hpp"
#include "resched/solve.hpp"
#include "support/catch.hpp"
#include "support/clusters.hpp"

namespace {

using namespace resched;
using namespace testing;

/// By wave, machine and whether they arrive: the moves' length, and what moves as one.
std::map<std::tuple<int, MachineId, bool>, std::pair<Int, std::set<std::string>>> traffic_in(
    const Instance<>& instance, const Result& plan) {
  decltype(traffic_in(instance, plan)) ends;
  for (std::size_t move = 0; move < plan.moves.size(); ++move) {
    const auto [job, from, to] = plan.moves[move];
    for (const bool arrives : {true, false}) {
      auto& [length, movers] = ends[{plan.waves[move], arrives ? to : from, arrives}];
      length += instance.length(job, to);
      movers.insert(instance.together(job).empty() ? instance.name(job) : instance.together(job));
    }
  }
  return ends;
}

void check_sized(const Instance<>& instance, Result& plan, Int size) {
  limit_wave_size(instance, plan, size);
  for (const auto& [end, load] : traffic_in(instance, plan))
    CHECK((load.first <= size || load.second.size() == 1));
  CHECK(detail::WaveAudit<Int, Int>(instance, plan.wave_limit, instance.spread_kept(), size)
            .first_unsafe(plan.moves, plan.waves) == std::nullopt);
}

}  // namespace

TEST_CASE("waves of a limited size keep every rule on the way") {
  int with_moves = 0;
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 2; ++seed) {
    Random random(seed);
    Case drawn = Case::draw(random, Case::any_fields(random), 7, 4, 30);
    drawn.draw_rules(random, seed % 4 > 0);
    drawn.rules.keep_spread = seed % 3 == 0;
    if (seed % 5 == 0) drawn.draw_stated(random, false);
    const Instance<> instance = drawn.instance();
    Result plan = solve(instance, Objective::makespan, {.waves = 1 + seed % 3}, {.threads = 1});
    CAPTURE(seed);
    check_sized(instance, plan, random.between(1, 50));
    with_moves += plan.moves.size() > 1 ? 1 : 0;
  }
  CHECK(with_moves > setting("RESCHED_CASES", 2000) / 20);
}

TEST_CASE("waves of a limited size do not deadlock where room is tight") {
  Instance<> cluster = scrambled_hosts(12, 2, 800, 3);
  cluster.allow_broken();
  for (const JobId job : cluster.jobs())
    cluster.resize_job(cluster.name(job), 1 + static_cast<Int>(job) * 37 % 100);
  Result plan =
      solve(cluster, Objective::utilization, {.epsilon = 0.05, .waves = 4}, {.threads = 1});
  REQUIRE(plan.moves.size() > 10);
  check_sized(cluster, plan, 120);
}

TEST_CASE("waves of a limited size take little more time than the busiest machine needs") {
  const Instance<> cluster = brokers(1000, 12, 15);
  Result plan = solve(cluster, Objective::makespan, {.epsilon = 0.01, .waves = 4});
  check_sized(cluster, plan, 2500);
  std::map<int, Int> by_wave;
  std::map<std::pair<MachineId, bool>, Int> by_end;
  Int in_turn = 0;
  Int busiest = 0;
  for (const auto& [end, load] : traffic_in(cluster, plan)) {
    const auto [wave, machine, arrives] = end;
    by_wave[wave] = std::max(by_wave[wave], load.first);
    busiest = std::max(busiest, by_end[{machine, arrives}] += load.first);
  }
  for (const auto& [wave, length] : by_wave) in_turn += length;
  CHECK(10 * in_turn <= 11 * busiest);
}

TEST_CASE("a size needs waves, and a plan of the instance as it is") {
  Instance<> cluster = placed(2, {3, 3}, {0, 0});
  Result plain = solve(cluster, Objective::makespan);
  CHECK(mentions(error_of<InvalidInput>([&] { limit_wave_size(cluster, plain, 5); }), "no waves"));
  Result plan = solve(cluster, Objective::makespan, {.waves = 1});
  CHECK(mentions(error_of<InvalidInput>([&] { limit_wave_size(cluster, plan, 0); }), "above 0"));
  cluster.adopt(plan.schedule);
  CHECK(
      mentions(error_of<InvalidInput>([&] { limit_wave_size(cluster, plan, 5); }), "as it is now"));
}
