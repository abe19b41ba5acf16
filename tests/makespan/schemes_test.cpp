// The rounded search, with the shortcut off.
#include "resched/makespan/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

namespace {

detail::Approximation without_shortcut() {
  return {[](detail::Search& step) { step.offer(detail::cheapest_assignment(step.problem)); },
          detail::test_rounded};
}

template <class Method>
Result run_with(const Instance<>& instance, const Goal& goal, const Method& method) {
  return detail::run_for_makespan(instance, Algorithm::uniform_scheme, goal, {}, method);
}

}  // namespace

TEST_CASE("the rounded search alone keeps both promises") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 2; ++seed) {
    Random random(seed);
    const Case drawn = Case::draw(
        random,
        Case::any_fields(random) & (speeds | available | removed | job_prices | fresh | zeros),
        1 + seed % 8, 1 + seed % 3 + seed % 2, seed % 5 == 0 ? 6 : 200);
    const auto outcomes = drawn.outcomes(Objective::makespan);
    Goal goal{.epsilon = std::array{0.01, 0.1, 0.3, 1.0, 2.5}.at(random.below(5))};
    if (random.below(3) == 0) goal.budget = outcomes.back().cost;
    const Outcome best = *std::find_if(
        outcomes.begin(), outcomes.end(),
        [&](const Outcome& outcome) { return outcome.cost <= goal.budget.value_or(outcome.cost); });
    const Result result = run_with(drawn.instance(), goal,
                                   [](detail::Search& search) { without_shortcut().run(search); });
    const Outcome got = drawn.outcome_of(result.schedule, Objective::makespan);
    CAPTURE(seed);
    CHECK(result.status != Status::feasible);
    CHECK(got.value >= best.value);
    CHECK(got.value <= (goal.epsilon.value() + 1) * best.value);
    CHECK(got.cost <= goal.budget.value_or(best.cost));
    CHECK(result.value_bound * twelfths <= best.value);
  }
}

TEST_CASE("the removal scheme is within epsilon of the best drain") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 4; ++seed) {
    Random random(seed);
    Case drawn = Case::draw(
        random,
        (Case::any_fields(random) & (speeds | available | job_prices | fresh | zeros)) | extensions,
        8, 4, 100);
    drawn.machines[0].removed = true;
    const auto instance = drawn.instance();
    for (auto& job : drawn.jobs) job.pinned = job.home > 0;
    const Int best = drawn.outcomes(Objective::makespan).front().value;
    const Goal goal{.epsilon = seed % 2 == 0 ? 0.02 : 0.4};
    for (const Result& result : {makespan::removal_scheme(instance, goal),
                                 run_with(instance, goal, [](detail::Search& search) {
                                   detail::solve_drain(search, without_shortcut());
                                 })}) {
      const Int got = drawn.outcome_of(result.schedule, Objective::makespan).value;
      CAPTURE(seed);
      CHECK(result.status != Status::feasible);
      CHECK(got >= best);
      CHECK(got <= (goal.epsilon.value() + 1) * best);
    }
  }
}

TEST_CASE("a rounded search that runs out of work claims nothing") {
  Random random(1);
  const auto instance = Case::draw(random, job_prices, 40, 10, 1000).instance();
  detail::Approximation cramped = without_shortcut();
  cramped.test = [](detail::Search& step, const detail::Trial& trial) {
    return detail::RoundedSearch(step.problem, trial, 1000).run(step);
  };
  const Result result =
      run_with(instance, {.epsilon = 0.01}, [&](detail::Search& search) { cramped.run(search); });
  CHECK(result.status == Status::feasible);
  CHECK(evaluate(instance, result.schedule).valid());
  CHECK(mentions(result.reason, "limit of work"));
}
