// Upkeep, --capacity and the machines that can go, in files, flags, tables and pages.
#include <fstream>
#include <sstream>

#include "resched/io/html.hpp"
#include "resched/io/problem/capacity_flags.hpp"
#include "resched/io/table.hpp"
#include "resched/io/verify.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

io::FileInstance stored_upkeep_problem() {
  std::ifstream file(RESCHED_TEST_FILES "/version-1/upkeep-problem.json");
  return io::read_problem(file, {.lengths_optional = true});
}

}  // namespace

TEST_CASE("a stored problem and plan for the fewest machines still open") {
  std::ifstream file(RESCHED_TEST_FILES "/version-1/upkeep-plan.json");
  io::Plan plan = io::read_plan(file);
  CHECK(plan.objective == Objective::machines);
  CHECK(io::verify(stored_upkeep_problem(), plan).valid());
  plan.value = 2;
  CHECK(mentions(io::verify(stored_upkeep_problem(), plan).violations.at(0), "but it is 1"));
}

TEST_CASE("the table and the page show the machines that can go") {
  const io::FileInstance instance = stored_upkeep_problem();
  const Result result = solve(instance, Objective::machines);
  std::ostringstream table;
  io::write_table(table, instance, result);
  CHECK(mentions(table.str(), "machines  2.25 -> 1\n"));
  CHECK(mentions(table.str(), "empty     c\n"));
  std::ostringstream page;
  io::write_html(page, instance, result);
  CHECK(mentions(page.str(), "c: empty in the end"));
  CHECK_FALSE(mentions(page.str(), "b: empty in the end"));
}

TEST_CASE("a machine file's upkeep is a label under the other objectives") {
  const std::string jobs = "id,length,machine\nx,1,a\n";
  const auto machine = [&](const std::string& file, bool counts) {
    return read_text(jobs, {.machine_file = file, .counts_machines = counts}).machine({});
  };
  CHECK(machine("id,Upkeep\na,2.5\n", true).upkeep == 2.5);
  CHECK(machine("id;upkeep\na;2,5\n", true).upkeep == 2.5);
  CHECK(mentions(remarks(jobs, {.machine_file = "id,upkeep\na,\n", .counts_machines = true}),
                 "warning: the machine file has no upkeep for 'a'"));
  CHECK(machine("id,upkeep\na,high\n", false).labels == Labels{{"upkeep", "high"}});
  const auto refused = [&](const std::string& file) {
    return error_of<InvalidInput>([&] { machine(file, true); });
  };
  CHECK(mentions(refused("id,upkeep\na,high\n"), "line 2"));
  CHECK(mentions(refused("id,upkeep\na,-1\n"), "must not be negative"));
  CHECK(mentions(refused("id,upkeep\na,2h\n"), "must be a plain number"));
  CHECK(mentions(refused("id,upkep\na,2\n"), "name an upkeep 'upkeep'"));
}

TEST_CASE("--capacity is read in the units of the file") {
  const io::FileInstance instance =
      read_text("id,length (min),machine,demand.cpu,demand.memory\nx,3,a,2,1gib\n");
  const auto read = [&](const std::string& text) {
    return detail::capacity_from(text, instance, [](const std::string&) {});
  };
  CHECK(read("length=2h, cpu=500m,memory=2kib,jobs=3") ==
        ByResource{{"length", 120}, {"cpu", 0.5}, {"memory", 2048}, {"jobs", 3}});
  CHECK(read("0:10:00") == ByResource{{"length", 10}});
  const auto refused = [&](const std::string& text) {
    return error_of<InvalidInput>([&] { read(text); });
  };
  CHECK(mentions(refused("cpus=3"), "'cpu'"));
  CHECK(mentions(refused("cpu"), "expected such as"));
  CHECK(mentions(refused("cpu=1,cpu=2"), "twice"));
  CHECK(mentions(refused("cpu=-1"), "negative"));
  CHECK(mentions(refused("length=1gb"), "where a time is needed"));
  CHECK(mentions(refused("jobs=1h"), "counts jobs"));
}

TEST_CASE("the spare machines are never too few") {
  const ByResource capacity{{"cpu", 10}, {"length", 10}};
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    io::FileInstance instance;
    const Int largest = random.between(1, 10);
    for (int job = 0; job < 9; ++job)
      instance.add_job({.id = name("j", job),
                        .length = random.between(0, largest),
                        .demand = {{"cpu", random.between(0, largest)}},
                        .group = random.below(2) == 0 ? "" : name("g", random.below(2))});
    add_spare_machines(instance, capacity);
    CAPTURE(seed);
    CHECK(solve(instance, Objective::machines, {.least_budget = true}).has_schedule());
  }
}
