#include "resched/flow_time/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("restarts: the bounds hold for every set of choices, and the best set is found") {
  int bounded = 0;
  const int cases = setting("RESCHED_CASES", 2000) / 16;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    const unsigned fields = Case::any_fields(random) | restarts | running;
    const int jobs = 3 + random.below(40);
    const int machines = 1 + random.below(5);
    const auto instance =
        Case::draw(random, fields, jobs, machines, seed % 2 == 0 ? 20 : 5000).instance();
    const auto lowered = detail::lower(instance);
    if (!lowered.impossible.empty()) continue;
    CAPTURE(seed);
    const detail::Problem& problem = lowered.problem;
    const detail::RestartBound bound(problem, detail::Control());
    bounded += bound.empty() ? 0 : 1;
    std::optional<detail::Score> best;
    for (unsigned resuming = 0; resuming < 1U << problem.restartable.size(); ++resuming) {
      detail::Problem decided = problem;
      auto bounds = bound.before_any_choice();
      unsigned bits = resuming;
      for (const detail::Restartable& job : std::exchange(decided.restartable, {})) {
        detail::resume_or_restart(decided, job, bits % 2 == 1);
        bounds = bound.after(bounds, problem.home[job.job], bits % 2 == 1);
        bits /= 2;
      }
      decided.summarise();
      detail::Search exact{decided, Objective::flow_time, {}, detail::Control()};
      detail::solve_on_ladder<detail::Wide>(exact, detail::lexicographic_weights(decided));
      for (const detail::Wide least : bounds) CHECK((least <= exact.best->value));
      if (exact.aim.improves(*exact.best, best)) best = exact.best;
    }
    const Result result = flow_time::solve(instance);
    CHECK(result.status == Status::optimal);
    CHECK(result.value == lowered.as_time(best->value));
    CHECK(result.cost == lowered.as_cost(best->cost));
  }
  CHECK(bounded > cases / 2);
}

TEST_CASE("restarts on a hundred machines are proven") {
  for (const Int longest : {20, 100'000}) {
    Random random(longest);
    Case drawn = Case::draw(random, restarts | running, 1000, 100, longest);
    const Result result = flow_time::solve(drawn.instance());
    CHECK(result.status == Status::optimal);
    CHECK(result.value * twelfths == drawn.outcome_of(result.schedule, Objective::flow_time).value);
  }
}
