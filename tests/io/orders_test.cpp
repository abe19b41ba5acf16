#include <fstream>
#include <sstream>

#include "resched/io/html.hpp"
#include "resched/io/problem.hpp"
#include "resched/io/reader.hpp"
#include "resched/io/table.hpp"
#include "resched/solve.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

const io::Flags monday{.now = "2026-03-02 06:00"};

io::FileInstance orders_from(const std::string& text, const io::Flags& flags = monday,
                             const std::string& changeovers = "", const std::string& lines = "",
                             Objective objective = Objective::tardiness) {
  io::ProblemReader reader(flags, objective);
  std::istringstream table(changeovers);
  if (!changeovers.empty()) reader.add_changeovers(table, "table");
  std::istringstream machines(lines);
  if (!lines.empty()) reader.add_machines(machines, "lines");
  std::istringstream in(text);
  reader.read_problem(in);
  return std::move(reader).finish().instance;
}

/// In hours, or else the error.
std::string due_of(const std::string& cell, const io::Flags& flags = monday,
                   const std::string& other = "") {
  try {
    const std::string text = "Order;Line;Hours;Due\nx;p;1;" + cell + "\ny;p;1;" + other + "\n";
    return orders_from(text, flags).due(JobId{0}).value().to_string();
  } catch (const InvalidInput& error) {
    return error.what();
  }
}

std::string problem_text(const io::FileInstance& instance) {
  std::ostringstream out;
  io::write_problem(out, instance);
  return out.str();
}

const std::string week_of_orders =
    "Order,Line,Pos,Hours,Family,Weight,Ready,Due date\n"
    "café,p,2,4,white,2,,2026-03-02 13:00\n"
    "b,p,1,1.5,red,,2026-03-01 12:00,2026-03-03\n"
    "c,,,14,red,0.5,2026-03-02 08:00,2026-03-02 05:40\n";
const std::string colour_table = "from (min),white,red\nwhite,-,30\nred,2h,0\n";

}  // namespace

TEST_CASE("dates are read as spreadsheets save them") {
  for (const char* cell :
       {"2026-03-14 18:30", "2026-03-14T18:30:00", "2026-03-14T18:30:00.000Z",
        "2026-03-14 18:30:00+01:00", "2026/3/14 18:30", "14.03.2026 18:30", "14.3.26 18:30",
        "14/03/2026 18:30", "3/14/26 6:30 PM", "3/14/2026 6:30:00\xe2\x80\xafpm", "14-Mar-26 18:30",
        "14 March 2026 18:30", "Saturday, March 14, 2026 6:30 PM", "Sat 2026-03-14 18:30", "300.5",
        "300,5", "18030min"}) {
    CAPTURE(cell);
    CHECK(due_of(cell) == "300.5");
  }
  CHECK(due_of("2026-03-02") == "18");
  CHECK(due_of("-2") == "-2");
  CHECK(due_of("03/03/2026 06:00") == "24");
  CHECK(mentions(due_of("03/04/2026"), "line 2: job 'x': '03/04/2026' is ambiguous"));
  CHECK(due_of("03/04/2026", monday, "3/31/2026") == "66");
  CHECK(due_of("04/03/2026", {.now = monday.now, .dates = "day-first"}) == "66");
  for (const char* cell : {"2026-02-30", "2026-03-14 25:00", "next week", "31/31/2026"})
    CHECK(mentions(due_of(cell), "no date"));
  CHECK(mentions(due_of("46095.5"), "spreadsheet's number for a date"));
  CHECK(mentions(due_of("2026-03-14", {}), "--now '2026-03-14 06:00'"));
  CHECK(mentions(
      error_of<InvalidInput>([] { orders_from("id,length,machine,due\nx,1,p,2026-03-14\n"); }),
      "known unit of time"));
}

TEST_CASE("shifts are read as people type them") {
  const auto week = [](const char* shift) {
    return due_of("2026-03-09 06:00", {.now = monday.now, .shift = shift});
  };
  CHECK(week("Mon-Fri 06:00-22:00") == "80");
  CHECK(week("mon–fri 6:00-14:00,14:30-22:00; Saturday 08:00-12:00") == "81.5");
  CHECK(week("Fri-Mon, Wed 22:00-06:00") == "40");
  CHECK(week("00:00-24:00") == "168");
  for (const char* shift : {"Mon-Fri", "Mo-Fr 06:00-22:00", "Mon 6-22", ""})
    CHECK(mentions(week(shift), "--shift: expected days and hours"));
  CHECK(mentions(due_of("1", {.shift = "06:00-22:00"}), "--shift needs --now"));
}

TEST_CASE("a planner's tables read alike however they were saved, and as a problem file") {
  const io::Flags flags{
      .now = monday.now, .shift = "Mon-Fri 06:00-22:00, Sun 20:00-02:00", .keep_order = true};
  const std::string lines = "Line,Family,Available\np,red,2026-03-02 07:00\n";
  const io::FileInstance shop = orders_from(week_of_orders, flags, colour_table, lines);
  CHECK((shop.changeover("white", "red") == 0.5 && shop.changeover("red", "white") == 2));
  CHECK((shop.machine({}).family == "red" && shop.machine({}).available == 1));
  CHECK((shop.weight(JobId{0}) == 2 && shop.release(JobId{1}) == 0 &&
         shop.due(JobId{1}) == Number(32)));
  CHECK(shop.present()[MachineId{0}].front() == JobId{1});
  const std::string text = problem_text(shop);
  CHECK(problem_text(read_text(text)) == text);
  for (const std::string& saved : everyday_variations(week_of_orders))
    CHECK(problem_text(orders_from(saved, flags, colour_table, lines)) == text);
  for (const std::string& saved : everyday_variations(colour_table))
    CHECK(problem_text(orders_from(week_of_orders, flags, saved, lines)) == text);
  CHECK(problem_text(orders_from(week_of_orders, flags,
                                 "From;To;Minutes\nwhite;red;30\nred;white;120\n", lines)) == text);
}

TEST_CASE("a table of changeovers must know every family") {
  const auto refusal = [](const std::string& table) {
    return error_of<InvalidInput>([&] { orders_from(week_of_orders, monday, table); });
  };
  CHECK(mentions(refusal(",white,blue\nwhite,,1\nblue,1,\n"),
                 "no row for the family 'red' of job 'b'; how long"));
  CHECK(mentions(refusal(",white,Red\nwhite,,1\nRed,1,\n"), "is that 'Red'?"));
  CHECK(mentions(refusal(",white\nwhite,\nred,1\n"), "no column for the family 'red'"));
  CHECK(mentions(refusal(",white,red\nwhite,,soon\nred,1,\n"), "line 2: 'soon'"));
  CHECK(mentions(refusal(",white,red\nwhite,,1\nwhite,1,\n"), "line 3: 'white' has a row already"));
}

TEST_CASE("stored tables and timings keep their meaning") {
  const std::string table = "id,weight,machine,due,position\nx,3,p,1,2\n";
  CHECK((digest(table) == "x:3@p | p" && !read_text(table).due(JobId{0}) &&
         !read_text(table).position(JobId{0})));
  CHECK(mentions(
      remarks(table),
      "column 'due' looks like the field 'due', and is not used; --columns due=due reads it"));
  CHECK(read_text(table, {.columns = {{"position", "position"}}}).position(JobId{0}) == 2);
  CHECK(digest(R"({"changeover": 2, "now": 3})", {.machines = 1}) == "changeover:2@ now:3@ | m0");
  CHECK(digest(R"({"changeover": 2})", {.machines = 1}) == "changeover:2@ | m0");
  CHECK(read_text(R"({"changeover": 2, "version": 1, "machines": ["p"], "jobs": []})")
            .usual_changeover() == 2);
  CHECK(orders_from(table, {}, "", "id,family\np,arm\n", Objective::makespan)
            .machine({})
            .family.empty());
}

TEST_CASE("a stored problem with every field of a sequence keeps its plan") {
  std::ifstream problem(RESCHED_TEST_FILES "/version-1/sequence-problem.json");
  std::ifstream plan(RESCHED_TEST_FILES "/version-1/sequence-plan.json");
  const Evaluation found = io::verify(io::read_problem(problem), io::read_plan(plan));
  CHECK((found.valid() && found.tardiness == 13));
}

TEST_CASE("the answers give times as dates, and the CSV is the next problem") {
  const io::Flags flags{.now = monday.now, .shift = "Mon-Fri 06:00-22:00"};
  const io::FileInstance shop = orders_from(week_of_orders, flags, colour_table);
  const Result plan = solve(shop, Objective::tardiness);
  std::ostringstream json;
  io::write_json(json, shop, plan);
  CHECK(mentions(
      json.str(),
      R"({"job": "c", "machine": "p", "start": "2026-03-02 10:30", "end": "2026-03-03 08:30", "lateness": 18.5, "changeover": 0.5})"));
  std::ostringstream table;
  io::write_table(table, shop, plan);
  CHECK((mentions(table.str(), "1 of 3 jobs; before, 1, and 1 without a machine") &&
         mentions(table.str(), "30 min      on time")));
  std::ostringstream page;
  io::write_html(page, shop, plan);
  CHECK(mentions(page.str(), "<title>c (red): Mon 2026-03-02 10:30 to Tue 2026-03-03 08:30"));
  std::ostringstream csv;
  io::write_csv(csv, shop, plan);
  const io::FileInstance next = orders_from(csv.str(), flags, colour_table);
  CHECK(evaluate(next, next.present()).tardiness == plan.value);
}
