// Placement rules in files: JSON, tables, the machine file, and what is written about them.
#include "resched/io/csv.hpp"
#include "resched/io/html.hpp"
#include "resched/io/json.hpp"
#include "resched/io/table.hpp"
#include "resched/io/verify.hpp"
#include "resched/solve.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

constexpr const char* two_hosts = R"({"spread": ["rack", {"label": "zone", "max": 2}],
  "machines": [{"id": "a", "capacity": {"cpu": 32, "memory": "256GiB"}, "labels": {"rack": "r2", "zone": 1}},
               {"id": "b", "capacity": {"cpu": 64, "memory": "512GiB", "jobs": 9}, "labels": {"rack": "r1", "zone": 1}}],
  "jobs": [{"id": "db.0", "machine": "a", "demand": {"cpu": 8, "memory": "160GiB"}, "group": "db", "together": "x"},
           {"id": "db.1", "machine": "a", "demand": {"cpu": 24, "memory": "160GiB"}, "group": "db"}]})";

std::string refusal_with(const std::string& text, const io::ReadOptions& options) {
  return error_of<InvalidInput>([&] { read_text(text, options); });
}

Number capacity_of(const io::FileInstance& instance, const char* machine, const char* resource) {
  const Number* found = detail::value_named(
      instance.machine(instance.find_machine(machine).value()).capacity, resource);
  return found != nullptr ? *found : -1;
}

}  // namespace

TEST_CASE("a problem file holds every rule") {
  const auto cluster = read_text(two_hosts, {.lengths_optional = true});
  CHECK(capacity_of(cluster, "a", "memory") == 256LL << 30);
  CHECK(cluster.spread().at(1).max == 2);
  CHECK(cluster.together({}) == "x");
  CHECK(
      evaluate(cluster, cluster.present()).violations ==
      std::vector<std::string>{"machine 'a' holds 320 GiB of memory, above its capacity of 256 GiB",
                               "group 'db' has 2 jobs on machine 'a', and may have 1",
                               "group 'db' has 2 jobs in rack 'r2', and may have 1"});
  CHECK(mentions(refusal(two_hosts), "the length is empty"));
  CHECK(capacity_of(read_text(R"({"machines": [{"id": "a", "capacity": 7}], "jobs": []})"), "a",
                    "length") == 7);
  CHECK(digest(R"({"spread": 3})", {.machines = 1}) == "spread:3@ | m0");
  for (const char* bad :
       {R"({"machines": [{"id": "a", "capacity": [1]}], "jobs": []})",
        R"({"machines": [{"id": "a", "capacity": {"cpu": 1, "cpu": 2}}], "jobs": []})",
        R"({"machines": [{"id": "a", "labels": "r1"}], "jobs": []})",
        R"({"machines": ["a"], "jobs": [{"id": "x", "length": 1, "demand": 3}]})",
        R"({"machines": ["a"], "spread": [{"label": "rack", "max": 0}], "jobs": []})",
        R"({"machines": ["a"], "spread": [{"lable": "rack"}], "jobs": []})",
        R"({"machines": ["a"], "spread": "rack", "jobs": []})"})
    CHECK(mentions(refusal(bad), "line 1"));
}

TEST_CASE("a table's rules are read unasked only from their own headings") {
  const std::string stored = "id,length,machine,group,together\nx,1,a,g,t\n";
  CHECK(read_text(stored).group({}).empty());
  CHECK(mentions(remarks(stored), "--columns group=group"));
  CHECK(read_text(stored, {.columns = {{"group", "group"}}}).group({}) == "g");
  const auto named = read_text(
      "id,length,replica_group,stay_together,demand.cpu,demand.disk "
      "(GB)\nx,1,g,t,2,3\ny,1,-,,,500mb\n",
      {.machines = 1});
  CHECK((named.group({}) == "g" && named.together({}) == "t" && named.group(JobId{1}).empty()));
  CHECK(named.demand({}) == ByResource{{"cpu", 2}, {"disk", 3}});
  CHECK(named.demand(JobId{1}) == ByResource{{"disk", 0.5}});
}

TEST_CASE("named columns come before recognised ones") {
  const std::string table = "id,VM Name,on,size,cores\n7,web,a,5,2\n";
  CHECK(digest(table, {.columns = {{"id", "vm_name"}, {"machine", "on"}, {"cost", "size"}}}) ==
        "web:5@a | a");
  CHECK(read_text("vm,host,cores\nweb,a,2\n",
                  {.columns = {{"id", "vm"}, {"demand.cpu", "cores"}}, .lengths_optional = true})
            .demand({}) == ByResource{{"cpu", 2}});
  CHECK(mentions(refusal_with(table, {.columns = {{"cost", "price"}}}),
                 "'price', and the table has 'id', 'VM Name'"));
  CHECK(mentions(refusal_with(table, {.columns = {{"lenght", "size"}}}), "did you mean 'length'"));
  CHECK(
      mentions(refusal_with(two_hosts, {.columns = {{"id", "name"}}}), "--columns is for tables"));
}

TEST_CASE("a machine file describes machines and adds the new ones") {
  const std::string jobs = "id,size (GB),host\nx,100,a\n";
  io::ReadOptions options{.machine_file =
                              "\xef\xbb\xbf# hosts\r\nid;speed;capacity "
                              "(TB);capacity.jobs;rack\r\na;1,5;2;;r1\r\nb;;500 GB;3;r2\r\n"};
  const auto cluster = read_text(jobs, options);
  CHECK(cluster.machine(cluster.find_machine("a").value()).speed == 1.5);
  CHECK(cluster.machine(cluster.find_machine("b").value()).labels == Labels{{"rack", "r2"}});
  CHECK(capacity_of(cluster, "a", "length") == 2000);
  CHECK(capacity_of(cluster, "a", "jobs") == -1);
  CHECK(capacity_of(cluster, "b", "length") == 500);
  CHECK(mentions(remarks(jobs + "y,1,c\n", options), "warning: no capacity is given for 'c'"));
  options.add_named = {"c"};
  CHECK(mentions(refusal_with(jobs, options), "none is given for the new 'c'"));
  options.machine_file = "id,capacity,disk\na,200,1tb\n";
  CHECK(capacity_of(read_text(jobs, options), "c", "length") == 200);
  CHECK(mentions(remarks(jobs, options), "as a limit it would be 'capacity.disk'"));
  for (const auto& [file, cause] :
       {std::pair{"id,capcity\na,1\n", "line 1: column 'capcity' would be a label"},
        {"id,capacity\na,1\na,2\n", "line 3: machine 'a' has a row already"},
        {"id,capacity\na,2h\n", "line 2: '2h' mixes sizes with times"},
        {"id,speed\na,0\n", "line 2: machine 'a': speed must be positive"},
        {"id,capacity\na,1\nb,2\nTotal,3\n", "line 4: 'Total' looks like the sum"},
        {"rack\nr1\n", "line 1: found no header with a column for 'id'; the headings are 'rack'"}})
    CHECK(mentions(refusal_with(jobs, {.machine_file = file}),
                   std::string("the machine file: ") + cause));
}

TEST_CASE("answers show the resources, and read back with their rules") {
  auto cluster = read_text(two_hosts, {.lengths_optional = true});
  cluster.set_balanced({"cpu"});
  const Result result = solve(cluster, Objective::utilization);
  std::ostringstream table;
  io::write_table(table, cluster, result);
  CHECK(mentions(table.str(), "utilization  100% -> 37.5%"));
  CHECK(mentions(table.str(), "125% -> 62.5% of 256 GiB"));
  CHECK(table.str().find("\nr1 ") < table.str().find("\nr2 "));
  std::ostringstream page;
  io::write_html(page, cluster, result);
  CHECK(mentions(page.str(), "<title>a: 125% of 256 GiB</title>"));

  std::stringstream json;
  io::write_json(json, cluster, result);
  io::Plan plan = io::read_plan(json);
  CHECK((plan.balanced == cluster.balanced() && io::verify(cluster, plan).valid()));
  plan.schedule = {{"b", {"db.0", "db.1"}}};
  CHECK(
      mentions(io::verify(cluster, plan).violations.at(0), "group 'db' has 2 jobs on machine 'b'"));

  std::ostringstream csv;
  io::write_csv(csv, cluster, result);
  const auto again = read_text(csv.str());
  const JobId job = again.find_job("db.0").value();
  CHECK((again.demand(job) == cluster.demand({}) && again.group(job) == "db" &&
         again.together(job) == "x"));
  CHECK(io::lost_in_csv(cluster) == std::vector<std::string>{"capacity", "labels", "spread"});
}
