// Measures, labels, pools and leaders in files, flags, tables and pages.
#include <fstream>
#include <sstream>

#include "resched/io/csv.hpp"
#include "resched/io/elasticsearch.hpp"
#include "resched/io/html.hpp"
#include "resched/io/kafka.hpp"
#include "resched/io/problem/flag_values.hpp"
#include "resched/io/table.hpp"
#include "resched/io/verify.hpp"
#include "resched/solve.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

io::FileInstance stored_even_problem() {
  std::ifstream file(RESCHED_TEST_FILES "/version-1/even-problem.json");
  return io::read_problem(file);
}

}  // namespace

TEST_CASE("a stored problem and plan for the imbalance still open") {
  const io::FileInstance instance = stored_even_problem();
  std::ifstream file(RESCHED_TEST_FILES "/version-1/even-plan.json");
  io::Plan plan = io::read_plan(file);
  CHECK(plan.even == instance.even());
  CHECK(io::verify(instance, plan).valid());
  // The hot loads are 40, 50 and 30, and their band is 36 to 44. All lengths add up to 200.
  CHECK(solve(instance, Objective::imbalance).value == Number(12) / 200);

  const auto fault = [&] { return io::verify(instance, plan).violations.at(0); };
  plan.leaders = {{"pay-0@a"}};
  CHECK(fault() == "the plan has no leader for group 'pay-1'");
  plan.leaders = {{"pay-0@a", "pay-0@b"}};
  CHECK(mentions(fault(), "its group has another"));
  plan.leaders = {{"nobody"}};
  CHECK(mentions(fault(), "unknown leader 'nobody'"));
  plan.value = 0;
  CHECK(fault() == "the plan gives its value as 0, but it is 0.06");
  plan.schedule.at(2).first = "d";
  CHECK(mentions(fault(), "tier"));
}

TEST_CASE("the table and the page show each measure with its band") {
  const io::FileInstance instance = stored_even_problem();
  const Result result = solve(instance, Objective::imbalance, {.even_leaders = true});
  std::ostringstream table;
  io::write_table(table, instance, result);
  for (const char* text : {"36 to 44", "0 to 70", "30 to 50", "pay in hot", "(6 over)", "(6 short)",
                           "1 of 1 uneven", "0 to 2 -> 0 to 1 on a machine"})
    CHECK(mentions(table.str(), text));
  std::ostringstream page;
  io::write_html(page, instance, result);
  for (const char* text : {"<h2>Measures</h2>", "band 36 to 44", "ends of the band"})
    CHECK(mentions(page.str(), text));
  std::stringstream json;
  io::write_json(json, instance, result);
  CHECK(io::verify(instance, io::read_plan(json)).valid());
}

TEST_CASE("a table gives labels unasked, and leaders if asked") {
  const std::string text =
      "id,length,machine,replica_group,label.topic,first,owner\nx,1,a,g,pay,yes,ann\ny,1,b,g,-,no,"
      "\n";
  for (const std::string& variation : everyday_variations(text)) {
    const io::FileInstance instance =
        read_text(variation, {.columns = {{"leader", "first"}, {"label.team", "owner"}}});
    CHECK(instance.labels(JobId{0}).size() == 2);
    CHECK((instance.labels(JobId{1}).empty() && instance.leads(JobId{0}) &&
           !instance.leads(JobId{1})));
  }
  CHECK_FALSE(read_text("id,length,machine,replica_group,leader\nx,1,a,g,yes\n").leads(JobId{0}));
  CHECK(mentions(error_of<InvalidInput>([&] {
                   read_text(text, {.columns = {{"leader", "owner"}}});
                 }),
                 "leader must be true or false, not 'ann'"));
  CHECK(mentions(error_of<InvalidInput>([&] {
                   read_text(text, {.columns = {{"label", "owner"}}});
                 }),
                 "label.NAME"));

  const io::FileInstance instance = stored_even_problem();
  std::ostringstream csv;
  io::write_csv(csv, instance, solve(instance, Objective::imbalance));
  const io::FileInstance again = read_text(csv.str());
  CHECK(again.labels(again.find_job("pay-1@b").value()) == Labels{{"topic", "pay"}});
  CHECK(io::lost_in_csv(instance) ==
        std::vector<std::string>{"labels", "within", "even", "leader"});
}

TEST_CASE("--even takes measures with tolerances, and a cluster's listing has its own") {
  std::istringstream assignment(
      R"({"partitions": [{"topic": "a-b", "partition": 0, "replicas": [2, 1]}]})");
  const io::FileInstance kafka = io::read_kafka(assignment);
  const auto measures = [&](const char* text) {
    return detail::even_from_flag("--even", text, kafka);
  };
  const std::vector<Even> usual = measures("length=5%, jobs@length,jobs/topic@length=0");
  CHECK(measures("Jobs@length/TOPIC") == std::vector{usual.back()});
  const JobId first = kafka.find_job("a-b-0@2").value();
  CHECK((kafka.even() == usual && kafka.leads(first) &&
         kafka.labels(first) == Labels{{"topic", "a-b"}}));
  std::istringstream shards("logs 0 p STARTED 5 1b 192.0.2.1 es-1\n");
  const io::FileInstance search = io::read_elasticsearch(shards);
  CHECK((search.even().back().per == "index" &&
         search.labels(JobId{0}) == Labels{{"index", "logs"}, {"primary", "true"}}));
  for (const char* slip : {"length=5", "jobs/", "=1%", "length=x", "jobs,,length", "jobs@"})
    CHECK(mentions(error_of<InvalidInput>([&] { measures(slip); }), "--even"));
  const auto odd = read_text("id,length,machine,demand.a@b\nx,1,m,1\n");
  CHECK(detail::even_from_flag("--even", "a@b", odd) == std::vector<Even>{{.of = "a@b"}});
}
