// What the command does, done through the public API.
#include "resched/io/reader.hpp"

#include <sstream>

#include "resched/drop.hpp"
#include "resched/io/junit.hpp"
#include "resched/io/verify.hpp"
#include "support/catch.hpp"

namespace {

using namespace resched;

io::FileProblem problem_from(const std::string& text, const io::Flags& flags, Objective objective) {
  io::ProblemReader reader(flags, objective);
  std::istringstream in(text);
  reader.read_problem(in);
  return std::move(reader).finish();
}

Instance<> three_copies() {
  Instance<> cluster{"a", "b", "c"};
  for (const char* machine : {"a", "b", "c"})
    cluster.add_job(
        {.id = std::string("x@") + machine, .length = 5, .machine = machine, .group = "x"});
  cluster.add_job({.id = "y", .length = 9, .machine = "b", .pinned = true});
  return cluster;
}

}  // namespace

TEST_CASE("a reader takes the command's flags, and offers as many runners as may be needed") {
  const io::Flags flags{.capacity = "length=10s", .fill = "80%", .time_limit = "2min"};
  const io::FileProblem problem =
      problem_from(R"({"a": 5, "b": 4, "c": 4})", flags, Objective::machines);
  const Result result = solve(problem.instance, Objective::machines,
                              flags.goal(problem.instance, Objective::machines));
  CHECK((result.value == 2 && problem.spares.size() >= 2 && flags.time_allowed()->count() == 120));
  const std::string first =
      problem.text_of({.format = io::Steps::Format::jobs, .machine = "m0"}, result);
  CHECK((first == "a\n" || first.size() == 4));
  CHECK(mentions(
      error_of<InvalidInput>([] { problem_from("{}", {.cost = "bytes"}, Objective::makespan); }),
      "--cost"));
}

TEST_CASE("a reader adds up several reports, and takes no file once it has the problem") {
  io::ProblemReader reader({.machines = "1"}, Objective::makespan, io::expat());
  const auto add = [&] {
    std::istringstream in(R"(<testsuite><testcase classname="A" name="b" time="2"/></testsuite>)");
    reader.add_report(in, "report.xml");
  };
  add();
  add();
  CHECK(solve(reader.as_read(), Objective::makespan).value == 4);
  CHECK(mentions(error_of<InvalidInput>(add), "has been read"));
}

TEST_CASE("the copy that is dropped is the one that helps most, and a stored plan drops the same") {
  Instance<> cluster = three_copies();
  const Result result = solve_dropping(cluster, {{"x", 2}}, Objective::makespan);
  CHECK((result.status == Status::optimal && result.value == 9 && result.moves.empty() &&
         !cluster.find_job("x@b")));
  std::stringstream stored;
  io::write_json(stored, cluster, result);
  const io::Plan plan = io::read_plan(stored);
  Instance<> again = three_copies();
  CHECK(mentions(error_of<InvalidInput>([&] { io::result_of(again, plan); }),
                 "'x@b' is not scheduled"));
  io::drop_as_planned(again, {{"x", 2}}, plan);
  CHECK(io::result_of(again, plan).value == 9);
}

TEST_CASE("only jobs that are alike and free can be dropped") {
  const auto error = [](Instance<> cluster, const std::string& group, int size) {
    return error_of<InvalidInput>([&] {
      solve_dropping(cluster, {{group, size}}, Objective::makespan);
    });
  };
  Instance<> cluster = three_copies();
  CHECK(mentions(error(cluster, "x", 4), "cannot keep 4"));
  CHECK(mentions(error(cluster, "z", 1), "group 'z'"));
  cluster.resize_job("x@c", 6);
  CHECK(mentions(error(cluster, "x", 2), "job 'x@c'"));
}

TEST_CASE("a second fill scales the first, and the true capacity is still known") {
  Instance<> cluster;
  cluster.add_machine({.id = "a", .capacity = {{"cpu", 100}, {"disk", 10}}});
  apply_fill(cluster, {{"cpu", 0.8}});
  apply_fill(cluster, {{"cpu", 0.5}});
  CHECK(cluster.machine(MachineId{0}).capacity == ByResource{{"cpu", 40}, {"disk", 10}});
  CHECK(cluster.units().fill_of("cpu") == 0.4);
  CHECK_THROWS_AS(apply_fill(cluster, {{"memory", 0.5}}), InvalidInput);
}
