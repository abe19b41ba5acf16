// An instance that is written as a problem file is read back as the same problem.
#include "resched/io/problem.hpp"

#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

template <class T>
std::string problem_text(const Instance<T, T>& instance) {
  std::ostringstream out;
  io::write_problem(out, instance);
  return out.str();
}

/// By name, since the ids differ.
std::string answer_to(const io::FileInstance& instance, Objective objective) {
  Result result = solve(instance, objective, {}, {.threads = 1});
  result.seconds = 0;
  std::ostringstream out;
  io::write_json(out, instance, result);
  return out.str();
}

TEST_CASE("a problem that is written and read again has the same answer") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 10; ++seed) {
    Random random(seed);
    Case drawn = Case::draw(random, Case::any_fields(random), 5, 3, 20);
    Objective objective = Objective::makespan;
    if (seed % 4 == 0) drawn.draw_releases(random);
    if (seed % 4 > 0) drawn.draw_rules(random);
    if (seed % 4 == 1 && drawn.rules.has_capacity()) objective = Objective::utilization;
    if (seed % 4 == 2) drawn.draw_evenness(random);
    if (seed % 4 == 2) objective = Objective::imbalance;
    if (seed % 4 == 3) drawn.draw_upkeep(random);
    if (seed % 4 == 3) objective = Objective::machines;
    drawn.rules.keep_spread = seed % 3 == 0;
    const auto instance = drawn.instance<Number>(seed % 5 == 0 ? Number(1) / 3 : 0.1);
    const std::string text = problem_text(instance);
    CAPTURE(seed, text);
    const io::FileInstance again = read_text(text);
    CHECK(answer_to(again, objective) == answer_to(instance, objective));
    CHECK(problem_text(again) == text);
  }
}

TEST_CASE("a problem file holds a price function, the queues' order and the units") {
  Instance<> instance{"a", "b \"x\"", "c"};
  for (const char* id : {"z", "y"}) instance.add_job({.id = id, .length = 7, .machine = "a"});
  instance.set_prices(PriceList<Int>::from_function([](JobId job, MachineId, MachineId to) {
    return static_cast<Int>(10 * index_of(job) + index_of(to));
  }));
  instance.set_units({.length = {Dimension::time, 60}, .cost = {Dimension::size, 1024, true}});
  const io::FileInstance again = read_text(problem_text(instance));
  const JobId last = again.present()[MachineId{0}].back();
  CHECK((again.name(last) == "y" && again.prices()(last, {}, MachineId{2}) == 12));
  CHECK(io::read_amount_in(again.units().length, "2h") == 120);
  CHECK(detail::amount_text(2048, again.units().cost) == "2 MiB");
  for (const auto& [units, cause] :
       {std::pair{R"({"length": {"bytes": 1}})", "has a unit here and another"},
        {R"({"cost": {"bytes": 0}})", "must be such as"},
        {R"({"cost": "gb"})", "must be such as"},
        {R"({"cpu": {"bytes": 1}})", "not 'cpu'"}})
    CHECK(
        mentions(refusal(R"({"machines": ["a"], "jobs": [{"id": "x", "length": "1s"}], "units": )" +
                         std::string(units) + "}"),
                 cause));
}

}  // namespace
