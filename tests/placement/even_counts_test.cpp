#include "resched/placement/peak/even_counts.hpp"

#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("short tests do not pile up on one runner") {
  Random random(GENERATE(1, 2, 3));
  Instance<> suite;
  Int total = 0;
  for (int runner = 0; runner < 8; ++runner) suite.add_machine({.id = name("m", runner)});
  for (int test = 0; test < 2000; ++test) {
    const int scale = random.below(4) == 0 ? random.below(12) : random.below(4);
    const Int length = random.between(1, Int{40} << scale);
    suite.add_job({.id = name("t", test), .length = length});
    total += length;
  }
  const Result result = solve(suite, Objective::makespan);
  CHECK(result.status == Status::optimal);
  CHECK(evaluate(suite, result.schedule).makespan == (total + 7) / 8);
  for (const auto& queue : result.schedule.queues) CHECK(queue.size() == 250);
}

TEST_CASE("evening out keeps the makespan, the cost and every job's own rules") {
  int evened = 0;
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    auto instance = Case::draw(random, Case::any_fields(random), 6, 4, 30).instance();
    for (int job = 0; job < 30; ++job)
      instance.add_job({.id = name("new", job), .length = random.between(0, job < 4 ? 90 : 6)});
    const detail::Lowered lowered = detail::lower(instance, {});
    if (!lowered.impossible.empty()) continue;
    const detail::Problem& problem = lowered.problem;
    const auto squares = [&](const detail::Assignment& assignment) {
      std::size_t sum = 0;
      for (const auto& queue : detail::group_by_machine(problem, assignment))
        sum += queue.size() * queue.size();
      return sum;
    };
    const detail::Assignment start = detail::cheapest_assignment(problem);
    const auto horizon = static_cast<Int>(score_of(problem, Objective::makespan, start).value);
    const detail::Assignment even = detail::CountLeveller(problem, start, horizon).run();
    const Evaluation before = evaluate(instance, lowered.schedule(Objective::makespan, start));
    const Evaluation after = evaluate(instance, lowered.schedule(Objective::makespan, even));
    CAPTURE(seed);
    CHECK((after.valid() && after.makespan <= before.makespan && after.cost == before.cost));
    CHECK(squares(even) <= squares(start));
    evened += squares(even) < squares(start) ? 1 : 0;
  }
  CHECK(evened > 100);
}
