// Tables of more job fields, and the flags that veto a move or add to its price.
#include "resched/io/problem.hpp"
#include "resched/io/reader.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

constexpr const char* partitions =
    "id,size,machine,replica_group,label.topic\n"
    "a-0@1,2gb,1,a-0,a\na-0@2,2gb,2,a-0,a\nb-0@1,5gb,1,b-0,b\n";

io::FileInstance joined(const std::string& table, const io::Flags& flags = {}) {
  io::ProblemReader reader(flags, Objective::makespan);
  std::istringstream fields(table);
  if (!table.empty()) reader.add_job_fields(fields, "more.csv");
  std::istringstream problem(partitions);
  reader.read_problem(problem);
  return std::move(reader).finish().instance;
}

std::vector<Number> traffic_of(const io::FileInstance& instance) {
  std::vector<Number> amounts;
  for (const JobId job : instance.jobs()) amounts.push_back(instance.demand(job, {}, "traffic"));
  return amounts;
}

std::string refusal_of_join(const std::string& table, const io::Flags& flags = {}) {
  return error_of<InvalidInput>([&] { joined(table, flags); });
}

}  // namespace

TEST_CASE("a job file is joined by ids, groups or a label") {
  CHECK(traffic_of(joined("job,demand.traffic\na-0@2,7\n")) == std::vector<Number>{0, 7, 0});
  CHECK(traffic_of(joined("partition,demand.traffic\na-0,7\nb-0,\n")) ==
        std::vector<Number>{7, 7, 0});
  CHECK(traffic_of(
            joined("Topic;Out\nb;1,5\na;2\n", {.columns = {"demand.traffic=Out,length=size"}})) ==
        std::vector<Number>{2, 2, 1.5});
  CHECK(traffic_of(joined(R"([{"topic": "b", "demand": {"traffic": "2kb"}}])")) ==
        std::vector<Number>{0, 0, 2000});
}

TEST_CASE("a job file reads alike however it was saved") {
  for (const std::string& text :
       everyday_variations("topic,demand.traffic,label.team\na,3,é\nb,4,x\n")) {
    const io::FileInstance cluster = joined(text);
    CHECK(traffic_of(cluster) == std::vector<Number>{3, 3, 4});
    CHECK(*detail::value_named(cluster.labels({}), "team") == "é");
  }
}

TEST_CASE(
    "a job file's amounts count in the problem's units, and its other columns change nothing") {
  const io::FileInstance cluster =
      joined("id,length (mb),pinned,host\nb-0@1,300,yes,9\n", {.cost = "length"});
  const JobId job = cluster.find_job("b-0@1").value();
  CHECK(cluster.length(job, {}) == 300'000'000);
  CHECK(cluster.prices().usual(job) == 300'000'000);
  CHECK(cluster.pinned(job));
  CHECK(cluster.machines().size() == 2);
  CHECK(joined("id,size,pinned\nb-0@1,1,no\n").length(job, {}) == 5'000'000'000);
}

TEST_CASE("a job file that does not fit says why") {
  CHECK(mentions(refusal_of_join("topic,out\na,1\n"), "--columns demand.out=out"));
  CHECK(mentions(refusal_of_join("topic,demand.traffic\nc,1\n"),
                 "names no job, group or value of a label"));
  CHECK(mentions(refusal_of_join("topic,demand.traffic\na,1\na,2\n"),
                 "line 3: 'a' has a row already"));
  CHECK(mentions(refusal_of_join("topic,demand.traffic\na,fast\n"), "more.csv: line 2"));
  CHECK(mentions(refusal_of_join("topic,demand.traffic\na,-1\n"), "more.csv: line 2"));
  CHECK(mentions(refusal_of_join("topic,rank\na,5min\n", {.columns = {"weight=rank"}}),
                 "the weight '5min' must be a plain number"));
  CHECK(mentions(refusal_of_join("topic\na\n"), "needs a header"));
  std::string warned;
  joined("topic,demand.traffic\na,1\ngone,2\n",
         {.on_warning = [&](const std::string& text) { warned += text; }});
  CHECK(mentions(warned, "no job fits 1 row, such as 'gone'"));
}

TEST_CASE("flags pin jobs, close machines and add to every price") {
  const io::FileInstance cluster =
      joined("", {.cost = "length", .pin = {"a-0@1"}, .close = {"2"}, .overhead = "1gb"});
  CHECK(cluster.pinned({}));
  CHECK(cluster.machine(cluster.find_machine("2").value()).closed);
  CHECK(cluster.prices().usual({}) == 3'000'000'000);
  CHECK(mentions(refusal_of_join("", {.pin = {"a-0"}}), "--pin: job 'a-0': no such job"));
  CHECK(mentions(refusal_of_join("", {.overhead = "1gb"}), "add --cost length"));
}

TEST_CASE("an overhead adds to prices of every kind") {
  Instance<> shop{"a", "b", "c"};
  const JobId job = shop.add_job({.id = "x", .machine = "a", .cost = 2, .cost_to = {{"c", 5}}});
  const auto prices = [&] {
    return std::pair(shop.prices()(job, {}, MachineId{1}), shop.prices()(job, {}, MachineId{2}));
  };
  add_overhead(shop, 10);
  CHECK(prices() == std::pair<std::int64_t, std::int64_t>(12, 15));
  CHECK_THROWS_AS(add_overhead(shop, INT64_MAX - 13), InvalidInput);
  CHECK(prices() == std::pair<std::int64_t, std::int64_t>(12, 15));
  shop.set_prices(PriceList<std::int64_t>::from_function(
      [](JobId, MachineId, MachineId to) { return static_cast<int>(to); }));
  add_overhead(shop, 10);
  CHECK(prices() == std::pair<std::int64_t, std::int64_t>(11, 12));
}
