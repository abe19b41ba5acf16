#include <Eigen/Core>
#include <cmath>

#include "resched/flow_time/solve.hpp"
#include "resched/makespan/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("a bad job is refused by name and field, and changes nothing") {
  Instance<double, double> instance{"a"};
  instance.add_job({.id = "x", .length = 2, .machine = "a", .remaining = 1});
  const auto refusal = [&](const Job<double, double>& job) {
    return error_of<InvalidInput>([&] { instance.add_job(job); });
  };
  CHECK(refusal({.id = "x"}) == "job 'x': duplicate id");
  CHECK(refusal({.id = "y", .length = -1}) == "job 'y': length must be finite and not negative");
  CHECK(mentions(refusal({.id = "y", .cost = NAN}), "cost"));
  CHECK(mentions(refusal({.id = "y", .machine = "b"}), "unknown machine 'b'"));
  CHECK(mentions(refusal({.id = "y", .cost_to = {{"a", 1}, {"a", 2}}}), "twice"));
  CHECK(mentions(refusal({.id = "y", .pinned = true}), "needs a machine"));
  CHECK(mentions(refusal({.id = "y", .length = 1, .machine = "a", .remaining = 1}),
                 "already runs 'x'"));
  CHECK_THROWS_AS(instance.add_machine({.id = "b", .speed = 0}), InvalidInput);
  CHECK(instance.jobs().size() == 1);
  CHECK(instance.machines().size() == 1);
}

TEST_CASE("ids survive changes") {
  auto instance = placed(2, {1, 2, 3}, {0, 0, 1});
  instance.remove_job("j0");
  instance.resize_job("j2", 9);
  CHECK(instance.add_job({.id = "j0", .length = 4}) == JobId{3});
  CHECK(instance.jobs() == std::vector{JobId{3}, JobId{1}, JobId{2}});
  CHECK(flow_time::solve(instance).value == 2 + 6 + 9);
}

TEST_CASE("advancing finishes jobs and leaves one running") {
  Instance<> instance{"a"};
  instance.add_machine({.id = "b", .speed = 2, .available = 3});
  instance.add_machine({.id = "late", .available = 9});
  for (const Job<>& job :
       {Job<>{"x", 2, "a"}, Job<>{"y", 3, "a"}, Job<>{"z", 1, "a"}, Job<>{"w", 7, "b"}})
    instance.add_job(job);
  instance.advance(5);
  CHECK(instance.jobs().size() == 2);
  CHECK(!instance.remaining(JobId{2}));
  CHECK(instance.remaining(JobId{3}) == 3);
  CHECK(instance.machine(MachineId{2}).available == 4);
  instance.resize_job("w", 10);
  CHECK(instance.remaining(JobId{3}) == 6);

  instance.remove_machine("b");
  const Result stuck = flow_time::solve(instance);
  CHECK(stuck.status == Status::infeasible);
  CHECK(stuck.reason ==
        "job 'w' is running on 'b', which is removed, and restarts are not allowed");
  instance.allow_restarts();
  CHECK(flow_time::solve(instance).value == 1 + 11);
}

TEST_CASE("prices as a matrix, a function and by name give one plan") {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Case drawn = Case::draw(random, matrix, 12, 4, 9);
    const Result named = flow_time::solve(drawn.instance());
    Eigen::Matrix<Int, Eigen::Dynamic, Eigen::Dynamic> prices(12, 4);
    for (int cell = 0; cell < 48; ++cell)
      prices(cell / 4, cell % 4) = drawn.jobs[cell / 4].price[cell % 4];
    drawn.fields = 0;
    auto instance = drawn.instance();
    instance.set_prices(PriceList<Int>::per_destination(prices));
    CHECK(flow_time::solve(instance).schedule == named.schedule);
    instance.set_prices(PriceList<Int>::from_function([&](JobId job, MachineId, MachineId to) {
      return prices(static_cast<int>(job), static_cast<int>(to));
    }));
    CHECK(instance.prices().kind() == PriceKind::function);
    CHECK(flow_time::solve(instance).schedule == named.schedule);
    CHECK_THROWS_AS(instance.set_prices(PriceList<Int>::per_job({1, 2})), InvalidInput);
  }
}

TEST_CASE("a few exceptions among many machines are honoured") {
  auto instance = placed(1500, {}, {});
  for (int job = 0; job < 1000; ++job)
    instance.add_job({.id = name("j", job),
                      .length = 5,
                      .machine = "m0",
                      .cost = 9,
                      .extension = 1,
                      .cost_to = {{name("m", job + 1), 2}},
                      .extension_to = {{name("m", job + 1), 0}}});
  REQUIRE(!detail::lower(instance).problem.move_price.exceptions.empty());
  const Result result = flow_time::solve(instance);
  CHECK(result.value == 5000);
  CHECK(result.cost == 999 * 2);
}

TEST_CASE("an infinite time means that the job cannot run there") {
  Instance<double> instance{"a", "b"};
  instance.add_job({.id = "x"});
  instance.add_job({.id = "y"});
  instance.set_lengths(Eigen::Matrix2d{{HUGE_VAL, 4.5}, {3, 1}});
  CHECK(makespan::solve(instance).value == 4.5);
  instance.set_lengths(Eigen::Matrix2d{{1, 1}, {HUGE_VAL, HUGE_VAL}});
  CHECK(mentions(makespan::solve(instance).reason, "job 'y' can run nowhere"));
}

TEST_CASE("past the range, integers are refused and reals are rounded") {
  const auto instance = placed(2, {INT64_MAX, INT64_MAX - 1}, {0, 0});
  CHECK(
      mentions(error_of<InvalidInput>([&] { flow_time::solve(instance); }), "job 'j1': overflow"));
  Instance<double> real;
  for (int machine = 0; machine < 30; ++machine)
    real.add_machine({.id = name("m", machine), .speed = std::sqrt(machine + 2)});
  for (int job = 0; job < 90; ++job)
    real.add_job({.id = name("j", job), .length = 1e20 * std::cbrt(job + 1), .machine = "m0"});
  const Result result = flow_time::solve(real);
  CHECK(result.rounded);
  CHECK(result.value_bound <= result.value);
  CHECK(result.value_bound.to_double() == Approx(result.value.to_double()).epsilon(1e-7));
}

TEST_CASE("the evaluator names each broken rule") {
  Instance<> instance{"a", "b", "c"};
  instance.add_job({.id = "x", .length = 1, .machine = "a", .pinned = true});
  instance.add_job({.id = "y", .length = 2, .machine = "a", .allowed = {{"a"}}, .remaining = 1});
  instance.add_job({.id = "z", .length = 3});
  instance.remove_machine("b");
  instance.close_machine("c");
  std::string all;
  for (const auto& violation :
       evaluate(instance, {{{JobId{0}}, {JobId{0}}, {JobId{1}}}}).violations)
    all += violation;
  for (const char* rule : {"removed", "pinned", "closed", "not allowed", "running",
                           "'x' is scheduled more than once", "'z' is not scheduled"})
    CHECK(mentions(all, rule));
}
