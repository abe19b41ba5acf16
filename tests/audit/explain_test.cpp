#include "resched/explain.hpp"

#include <algorithm>

#include "resched/solve.hpp"
#include "support/catch.hpp"
#include "support/draws.hpp"

namespace {

using namespace resched;
using namespace testing;

/// The plan so changed, with the jobs that go along at each place of their new queue in turn.
std::vector<Schedule> changed_plans(const Instance<>& instance, const Schedule& plan,
                                    const Move& move) {
  const auto goes = [&](JobId job) {
    return job == move.job || (!instance.together(job).empty() &&
                               instance.together(job) == instance.together(move.job));
  };
  Schedule without{plan.queues, {}, plan.refuges};
  std::erase_if(without.queues[index_of(move.from)], goes);
  std::vector<Schedule> plans;
  for (std::size_t place = 0; place <= plan[move.to].size(); ++place) {
    std::vector<JobId>& queue = plans.emplace_back(without).queues[index_of(move.to)];
    std::ranges::copy_if(plan[move.from],
                         std::inserter(queue, queue.begin() + static_cast<std::ptrdiff_t>(place)),
                         goes);
  }
  return plans;
}

void check_against_evaluate(const Instance<>& instance, const Result& plan,
                            const Explanation& found) {
  CHECK((found.value == plan.value && found.cost == plan.cost));
  for (const WhatIf& trial : found.trials) {
    CAPTURE(instance.name(trial.move.job), instance.name(trial.move.to), trial.broken);
    CHECK(plan.machine_of(trial.move.job) == trial.move.from);
    CHECK(std::ranges::any_of(
        changed_plans(instance, plan.schedule, trial.move), [&](const Schedule& changed) {
          const Evaluation truth = evaluate(instance, changed);
          // A trial does not ask whether the job itself would still have a refuge.
          const bool agrees =
              truth.valid() == trial.broken.empty() || (plan.schedule.refuges && !truth.valid());
          return agrees && truth.cost == trial.cost && truth.value(plan.objective) == trial.value;
        }));
    if (trial.value > found.value) CHECK(trial.worse.size() + trial.broken.size() > 0);
    for (const Move& move : trial.crowded_out) CHECK(std::ranges::count(plan.moves, move) == 1);
  }
}

}  // namespace

TEST_CASE("each figure of an explanation is what the evaluator gives", "[differential]") {
  constexpr std::array extras = {Extra::nothing, Extra::nothing, Extra::releases, Extra::measures,
                                 Extra::upkeep};
  const int first = setting("RESCHED_FIRST_SEED", 0);
  std::size_t trials = 0;
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 2; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Extra extra = extras.at(seed % 5);
    const auto [drawn, question] =
        draw_both(seed, random, false, Rounded::nothing, extra,
                  {.rules = seed % 7 < 4 && extra != Extra::releases,
                   .failover = seed % 9 == 0 && extra != Extra::releases});
    const Instance<> instance = drawn.instance();
    const Result plan =
        solve(instance, question.objective, {.least_budget = seed % 3 == 0}, {.threads = 1});
    if (!plan.has_schedule()) continue;
    for (const JobId job : instance.jobs()) {
      const Explanation found = explain(instance, plan.schedule, plan.objective, job);
      check_against_evaluate(instance, plan, found);
      trials += found.trials.size();
    }
    for (const MachineId machine : instance.machines())
      check_against_evaluate(instance, plan,
                             explain(instance, plan.schedule, plan.objective, machine));
  }
  CHECK(trials > 0);
}

TEST_CASE("an explanation names the rule, the loss, and the move that needs the room") {
  Instance<> hosts;
  for (const char* id : {"a", "b", "c", "old"})
    hosts.add_machine({.id = id, .capacity = {{"memory", 8}}});
  hosts.remove_machine("old");
  const JobId small =
      hosts.add_job({.id = "small", .length = 1, .machine = "a", .demand = {{"memory", 2}}});
  const JobId large =
      hosts.add_job({.id = "large", .length = 7, .machine = "old", .demand = {{"memory", 7}}});
  const JobId one = hosts.add_job(
      {.id = "one", .length = 4, .machine = "b", .demand = {{"memory", 4}}, .group = "g"});
  const JobId two = hosts.add_job(
      {.id = "two", .length = 7, .machine = "c", .demand = {{"memory", 3}}, .group = "g"});
  const Schedule plan{{{large}, {small, one}, {two}}};

  const WhatIf stays = explain(hosts, plan, Objective::makespan, small).trials.at(0);
  CHECK(stays.broken ==
        std::vector<std::string>(1, "the machine would hold 9 of memory, above its capacity of 8"));
  CHECK(stays.worse == std::vector<std::string>(1, "finish on 'a': 7 -> 8"));
  CHECK((stays.crowded_out.size() == 1 && stays.crowded_out.at(0).job == large));

  const Explanation held = explain(hosts, plan, Objective::makespan, one);
  REQUIRE(held.trials.size() == 2);
  CHECK(mentions(held.trials[0].broken.at(0), "11 of memory"));
  CHECK(mentions(held.trials[1].broken.at(0), "group 'g' would have 2 jobs on the machine"));
  CHECK_THROWS_AS(explain(hosts, hosts.present(), Objective::makespan, one), InvalidInput);
}
