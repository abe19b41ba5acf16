// Stated rules in files and flags, and what is written about them.
#include <fstream>

#include "resched/io/html.hpp"
#include "resched/io/problem.hpp"
#include "resched/io/table.hpp"
#include "resched/io/verify.hpp"
#include "resched/solve.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

std::string stored_text(const std::string& file) {
  std::ostringstream text;
  text << std::ifstream(RESCHED_TEST_FILES "/version-1/" + file).rdbuf();
  return text.str();
}

io::FileInstance stated_problem(const std::string& text = stored_text("stated-problem.json")) {
  return read_text(text, {.lengths_optional = true});
}

std::string as_file(const io::FileInstance& instance) {
  std::ostringstream out;
  io::write_problem(out, instance);
  return out.str();
}

std::string refusal_of_rule(const std::string& rule) {
  return refusal(R"({"machines": ["a"], "jobs": [{"id": "x", "length": 1}],)"
                 "\n"
                 R"("rules": [)" +
                 rule + "]}");
}

}  // namespace

TEST_CASE("stored files with stated rules keep their meaning") {
  const io::FileInstance cluster = stated_problem();
  std::vector<Number> before;
  for (const RuleFinding& found : evaluate(cluster, cluster.present()).rules)
    before.push_back(found.violation.value());
  CHECK(before == std::vector<Number>{Number(12) * (1 << 30), 0, 1, 1, 5, 1, 0, 0, 0});
  std::istringstream file(stored_text("stated-plan.json"));
  const io::Plan plan = io::read_plan(file);
  CHECK(io::verify(cluster, plan).valid());
  io::Plan boastful = plan;
  boastful.total = plan.total.value() - 1;
  CHECK(mentions(io::verify(cluster, boastful).violations.at(0), "total"));
}

TEST_CASE("a stored amendment with refuges keeps its meaning") {
  const io::FileInstance cluster = stated_problem(stored_text("failover-problem.json"));
  std::istringstream file(stored_text("failover-plan.json"));
  io::Plan plan = io::read_plan(file);
  CHECK(io::verify(cluster, plan).valid());
  plan.failover.reset();
  CHECK(mentions(io::verify(cluster, plan).violations.at(0), "refuges"));
}

TEST_CASE("stated rules are written as they were read, however the file was saved") {
  const std::string written = as_file(stated_problem());
  CHECK(rules_of(stated_problem(written)).size() == 9);
  CHECK(as_file(stated_problem(written)) == written);
  for (const std::string& text : everyday_variations(stored_text("stated-problem.json")))
    CHECK(as_file(stated_problem(text)) == written);
  CHECK(digest(R"({"rules": 3})", {.machines = 1}) == "rules:3@ | m0");
}

TEST_CASE("a malformed rule is refused with its line") {
  for (const char* bad :
       {"3", R"({"per": "x"})", R"({"rule": "aprat"})", R"({"rule": "own"})",
        R"({"rule": "apart", "wieght": 1})", R"({"rule": "apart", "weight": -1})",
        R"({"rule": "apart", "weight": "2gb"})", R"({"rule": "apart", "jobs": []})",
        R"({"rule": "apart", "jobs": "x"})", R"({"rule": "limit", "fill": 70})",
        R"({"rule": "limit", "share": 2})", R"({"rule": "links"})",
        R"({"rule": "links", "pairs": [["x", "x"]]})", R"({"rule": "links", "pairs": 1})",
        R"({"rule": "apart", "pairs": [["x", "x", 1]]})"}) {
    CAPTURE(bad);
    CHECK(mentions(refusal_of_rule(bad), "line 2"));
  }
}

TEST_CASE("the table and the page show each rule, and its name stays text") {
  io::FileInstance cluster = stated_problem();
  add_rule(cluster, {.kind = RuleKind::near, .name = "<b>all</b>", .weight = 0.5});
  const Result plan = solve(cluster, Objective::penalty, {.budget = 0});
  std::ostringstream table;
  io::write_table(table, cluster, plan);
  CHECK(mentions(table.str(), "violation before"));
  CHECK(mentions(table.str(), "machine 'a' holds 60 GiB of memory, above 48 GiB"));
  std::ostringstream page;
  io::write_html(page, cluster, plan);
  CHECK(mentions(page.str(), "&#60;b&#62;all"));
  CHECK_FALSE(mentions(page.str(), "<b>all"));
}
