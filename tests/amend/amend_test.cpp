#include "resched/amend.hpp"

#include <algorithm>
#include <optional>

#include "resched/audit/waves.hpp"
#include "resched/solve.hpp"
#include "support/catch.hpp"
#include "support/draws.hpp"

namespace {

using namespace resched;
using namespace testing;

/// By job; -1 for one that the schedule lacks.
std::vector<int> machines_by_job(const Case& drawn, const Schedule& schedule) {
  std::vector<int> machines(drawn.jobs.size(), -1);
  for (int machine = 0; machine < std::ssize(schedule.queues); ++machine) {
    for (const JobId job : schedule.queues[machine]) machines[index_of(job)] = machine;
  }
  return machines;
}

/// The fewest jobs that any valid placement within the limits has elsewhere than `planned`.
std::optional<int> fewest_amendments(const Case& drawn, Objective objective,
                                     const std::vector<int>& planned, Int most_value,
                                     Int most_cost) {
  const int machines = static_cast<int>(drawn.machines.size());
  std::optional<int> fewest;
  Rules::Placement placement(drawn.jobs.size());
  for (std::size_t digit = 0; digit < placement.size();) {
    std::vector<unsigned> sets(machines);
    int amended = 0;
    for (int job = 0; job < std::ssize(placement); ++job) {
      sets[placement[job]] |= 1U << job;
      amended += placement[job] != planned[job] ? 1 : 0;
    }
    Outcome outcome{amended < fewest.value_or(INT32_MAX) ? 0 : -1};
    for (int machine = 0; machine < machines && outcome.value >= 0; ++machine)
      outcome =
          Case::combined(outcome, drawn.best_order(machine, sets[machine], objective), objective);
    outcome = drawn.under_rules(outcome, placement, objective);
    if (outcome.value >= 0 && outcome.value <= most_value && outcome.cost <= most_cost)
      fewest = amended;
    for (digit = 0; digit < placement.size() && ++placement[digit] == machines;)
      placement[digit++] = 0;
  }
  return fewest;
}

/// Forbids one of the plan's moves, or else closes a machine.
void veto(Random& random, Case& drawn, const Result& plan) {
  if (plan.moves.empty() || random.below(3) == 0) {
    drawn.machines[random.below(static_cast<int>(drawn.machines.size()))].closed = true;
    return;
  }
  const Move& move = plan.moves[random.below(static_cast<int>(plan.moves.size()))];
  drawn.jobs[index_of(move.job)].pinned = !drawn.machines[index_of(move.from)].removed;
}

}  // namespace

TEST_CASE("an amendment is as good as its plan where it can be, and claims nothing untrue",
          "[differential]") {
  constexpr std::array extras = {Extra::nothing, Extra::nothing, Extra::releases, Extra::measures,
                                 Extra::upkeep};
  const int first = setting("RESCHED_FIRST_SEED", 0);
  int amendments = 0;
  int needless = 0;
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 4; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Extra extra = extras.at(seed % 5);
    auto [drawn, question] = draw_both(seed, random, false, Rounded::nothing, extra,
                                       {.rules = seed % 7 < 2 && extra != Extra::releases,
                                        .failover = seed % 9 == 0 && extra != Extra::releases});
    const Objective objective = question.objective;
    const Goal goal = Judge(drawn, question, 1, Rounded::nothing).goal();
    const Result plan = solve(drawn.instance(), objective, goal, {.threads = 1});
    if (!plan.has_schedule() || drawn.jobs.empty()) continue;
    const Int old_value = drawn.outcome_of(plan.schedule, objective).value;
    const Schedule earlier{plan.schedule.queues};
    CHECK(amend(drawn.instance(), {earlier, plan.value}, objective, goal, {.threads = 1}).amended ==
          std::optional(std::vector<JobId>()));

    veto(random, drawn, plan);
    const Instance<> instance = drawn.instance();
    const Result result = amend(instance, {earlier, plan.value}, objective, goal, {.threads = 1});
    CHECK(Judge(drawn, question, 1, Rounded::nothing).fault(result, Algorithm::genetic).empty());
    if (!result.has_schedule()) continue;
    if (question.waves)
      CHECK_FALSE(detail::WaveAudit<Int, Int>(instance, question.waves, instance.spread_kept())
                      .first_unsafe(result.moves, result.waves));
    const std::vector<int> planned = machines_by_job(drawn, earlier);
    const std::vector<int> placed = machines_by_job(drawn, result.schedule);
    std::vector<JobId> otherwise = instance.jobs();
    std::erase_if(otherwise,
                  [&](JobId job) { return planned[index_of(job)] == placed[index_of(job)]; });
    CHECK(result.amended.value() == otherwise);

    const Outcome got = drawn.outcome_of(result.schedule, objective);
    const Int budget = question.least_budget ? got.cost : question.budget.value_or(INT64_MAX);
    const std::optional<int> fewest =
        fewest_amendments(drawn, objective, planned, old_value, budget);
    CHECK(mentions(result.reason, "the earlier plan's value") == (got.value > old_value));
    if (!fewest) continue;
    CHECK(got.value <= old_value);
    // The searches of an order take no terms, and so cannot count amendments within a budget.
    if (budget == INT64_MAX || (objective != Objective::flow_time && !drawn.has_releases()))
      CHECK(std::ssize(otherwise) == *fewest);
    amendments += *fewest;
    needless += static_cast<int>(otherwise.size()) - *fewest;
  }
  CHECK(amendments > 0);
  CHECK(20 * needless <= amendments);
}

TEST_CASE("an amendment passes over what has gone and is done, and places what has come") {
  Instance<> shop = placed(3, {6, 5, 4, 3, 2, 1}, {0, 0, 0, 0, 1, 1});
  const Result plan = solve(shop, Objective::makespan);
  REQUIRE(plan.value == 7);
  const Move done = plan.moves.front();
  shop.move_job(shop.name(done.job), shop.name(done.to));
  shop.remove_job("j5");
  const JobId fresh = shop.add_job({.id = "new", .length = 1});
  const Result result = amend(shop, {plan.schedule}, Objective::makespan);
  CHECK(result.value == 7);
  CHECK(result.amended.value().empty());
  CHECK(result.placements.at(0).job == fresh);
  CHECK(std::ranges::count(result.moves, done) == 0);
  CHECK_THROWS_AS(amend(shop, {plan.schedule}, Objective::makespan, {}, {.start = plan.schedule}),
                  InvalidInput);
}
