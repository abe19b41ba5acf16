// The differential test has the random starts.
#include "resched/search/run.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

namespace {

Schedule schedule_of(const std::vector<std::vector<int>>& queues) {
  Schedule schedule;
  for (const auto& queue : queues) {
    schedule.queues.emplace_back();
    for (const int job : queue) schedule.queues.back().push_back(JobId{job});
  }
  return schedule;
}

/// Longest first ends at 7, and the best at 6.
Instance<> five_jobs() { return placed(2, {3, 3, 2, 2, 2}, {0, 0, 0, 0, 0}); }

}  // namespace

TEST_CASE("a search that is stopped at once still has its start") {
  Random random(1);
  const auto instance = Case::draw(random, job_prices, 200, 70, 1000).instance();
  const Result first =
      solve(instance, Objective::makespan, {}, {.time_limit = std::chrono::milliseconds(100)});
  const StopSource stop;
  StopSource(stop).request_stop();
  const auto stopped = [&](const std::optional<Schedule>& start) {
    return solve(instance, Objective::makespan, {}, {.stop = stop.get_token(), .start = start});
  };
  CHECK(stopped(std::nullopt).value > first.value);
  CHECK(stopped(first.schedule).value == first.value);
  CHECK(stopped(first.schedule).cost <= first.cost);
}

TEST_CASE("a heuristic gives way to a better start") {
  const Options options{.start = schedule_of({{2, 3, 4}, {0, 1}})};
  CHECK(solve(five_jobs(), Objective::makespan, {}, {}, Algorithm::lpt).value == 7);
  const Result result = solve(five_jobs(), Objective::makespan, {}, options, Algorithm::lpt);
  CHECK(result.value == 6);
  CHECK(result.moves.size() == 2);
}

TEST_CASE("a start that is of no use is passed over, and the reason says why") {
  const Options options{.start = schedule_of({{2, 3, 4}, {0, 1}})};
  const auto reason = [&](const Instance<>& instance, const Goal& goal) {
    const Result result = solve(instance, Objective::makespan, goal, options);
    CHECK(evaluate(instance, result.schedule).valid());
    return result.reason;
  };
  CHECK(reason(five_jobs(), {}).empty());
  CHECK(mentions(reason(five_jobs(), {.budget = 1}), "it costs 2, which is over the budget"));
  Instance<> changed = five_jobs();
  changed.set_capacity("m1", {{"jobs", 1}});
  CHECK(mentions(reason(changed, {}), "passed over: machine 'm1' holds 2 jobs"));
  changed.remove_machine("m1");
  CHECK(mentions(reason(changed, {}), "job 'j0' may not run"));
}

TEST_CASE("a start outlives jobs that come and go") {
  Random random(1);
  auto instance = Case::draw(random, job_prices, 200, 70, 1000).instance();
  for (const JobId job : instance.jobs())
    instance.set_group(instance.name(job), name("g", index_of(job)));
  const Result first = solve(instance, Objective::makespan, {.epsilon = 0.02});
  instance.remove_job("j7");
  const JobId stays = instance.add_job({.id = "stays", .machine = "m3"});
  const JobId twin = instance.add_job({.id = "twin", .group = "g0"});
  instance.set_together("j1", "pair");
  const JobId joins = instance.add_job({.id = "joins", .together = "pair"});
  StopSource stop;
  stop.request_stop();
  Options stopped{.stop = stop.get_token()};
  CHECK(solve(instance, Objective::makespan, {}, stopped).value > first.value);
  stopped.start = first.schedule;
  const Result next = solve(instance, Objective::makespan, {}, stopped);
  CHECK((next.value <= first.value && next.reason.empty() &&
         evaluate(instance, next.schedule).valid()));
  CHECK(next.machine_of(stays) == instance.home(stays));
  CHECK(next.machine_of(twin) != next.machine_of(JobId{0}));
  CHECK(next.machine_of(joins) == next.machine_of(JobId{1}));
}

TEST_CASE("the verdict lets no plan through that misses its budget or target") {
  const Instance<> instance = five_jobs();
  const auto answer = [&](const Goal& goal) {
    const detail::Lowered lowered = detail::lower(instance);
    detail::Search search{lowered.problem, Objective::makespan, detail::aim_of(goal, lowered),
                          detail::Control()};
    search.take({0, 1, 0, 1, 0});
    return detail::conclude(lowered, search, goal).status;
  };
  CHECK(answer({.target = 7}) == Status::feasible);
  CHECK(answer({.target = 6}) == Status::unknown);
  CHECK(answer({.budget = 2}) == Status::feasible);
  CHECK(answer({.budget = 1}) == Status::unknown);
}

TEST_CASE("a start must not have a job twice, or one that never was") {
  const auto from = [](const std::vector<std::vector<int>>& queues) {
    return solve(five_jobs(), Objective::flow_time, {}, {.start = schedule_of(queues)});
  };
  CHECK_THROWS_WITH(from({{2, 3, 4}, {0, 1, 2}}), "start: job 'j2' is in it twice");
  CHECK_THROWS_WITH(from({{2, 3, 4}, {0, 1, 5}}), "start: it has a job that the instance lacks");
  CHECK_THROWS_WITH(from({{2, 3, 4}, {0}, {1}}), "start: it has more machines than the instance");
}
