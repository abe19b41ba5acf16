// Elasticsearch and Kafka: their listings in, and their commands out.
#include "resched/io/csv.hpp"
#include "resched/io/elasticsearch.hpp"
#include "resched/io/kafka.hpp"
#include "resched/io/verify.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

io::FileInstance shards_from(const std::string& text, const io::ReadOptions& options = {}) {
  std::istringstream in(text);
  return io::read_elasticsearch(in, options);
}

io::FileInstance brokers_from(const std::string& text, const io::KafkaReplicas& current = {}) {
  std::istringstream in(text);
  return io::read_kafka(in, {}, current);
}

/// "job:length@machine" for each, with a ! if it is pinned.
std::string copies_in(const io::FileInstance& instance) {
  std::ostringstream out;
  for (const JobId job : instance.jobs())
    out << instance.name(job) << ':' << instance.length(job, {}) << '@'
        << (instance.home(job) ? instance.name(instance.home(job).value()) : "")
        << (instance.pinned(job) ? "! " : " ");
  return out.str();
}

std::string folder_with(const std::string& partitions, const std::string& error = "null") {
  return R"({"logDir": "/data", "error": )" + error + R"(, "partitions": [)" + partitions + "]}";
}

}  // namespace

TEST_CASE("every form of _cat/shards gives the same problem") {
  const std::string wanted = "a/0/p:2048@n 1 a/0/r1:2048@n2! a/0/r2:2048@ b/7/p:1536@n 3! ";
  const std::string rows =
      "b     7     p      RELOCATING     4 1.5kb   1.5kb 2001:db8::1 n2 -> 192.0.2.3 Zm9v n 3\r\n"
      "a     0     r      UNASSIGNED\r\n"
      "a     0     r      INITIALIZING                   192.0.2.2   n2\r\n"
      "a     0     p      STARTED       10   2kb     2kb 192.0.2.1   n 1\r\n";
  CHECK(copies_in(shards_from(rows)) == wanted);
  CHECK(copies_in(shards_from(
            "\xef\xbb\xbf#! a warning\nindex shard prirep state docs store dataset ip node\n\n" +
            rows)) == wanted);
  CHECK(copies_in(shards_from("i s p st           node                        store\n"
                              "a 0 p STARTED      n 1                          2048\n"
                              "a 0 r INITIALIZING n2\n"
                              "a 0 r UNASSIGNED\n"
                              "b 7 p RELOCATING   n2 -> 192.0.2.3 Zm9v n 3     1536\n")) == wanted);
  CHECK(
      copies_in(shards_from(
          R"([{"index": "a", "shard": "0", "prirep": "r", "state": "UNASSIGNED", "store": null, "node": null},
    {"index": "a", "shard": 0, "prirep": "p", "state": "STARTED", "store": "2kb", "node": "n 1"},
    {"index": "a", "shard": "0", "prirep": "r", "state": "INITIALIZING", "store": "1kb", "node": "n2"},
    {"index": "b", "shard": "7", "prirep": "p", "state": "RELOCATING", "store": "1.5kb", "node": "n2 -> 192.0.2.3 Zm9v n 3"}])")) ==
      wanted);
}

TEST_CASE("the colours that grep leaves are no part of a listing") {
  const auto found = [](const std::string& word) {
    return "\x1b[01;31m\x1b[K" + word + "\x1b[m\x1b[K";
  };
  CHECK(copies_in(shards_from(found("a") + " 0 p " + found("STARTED") + " 1 2kb 192.0.2.1 n")) ==
        "a/0/p:2048@n ");
  CHECK(copies_in(brokers_from(found("Topic") + ": " + found("t") +
                               " Partition: 0 Leader: 1 Replicas: 1 Isr: 1")) == "t-0@1:1@1 ");
}

TEST_CASE("an unassigned primary is reported and never placed") {
  std::string warned;
  const auto cluster =
      shards_from("a 0 p UNASSIGNED\na 0 r UNASSIGNED\nb 0 p STARTED 1 1kb 192.0.2.1 n\n",
                  {.on_warning = [&](const std::string& text) { warned = text; }});
  CHECK(copies_in(cluster) == "b/0/p:1024@n ");
  CHECK(mentions(warned, "'a/0'"));
}

TEST_CASE("an unassigned replica is left out only if no moves could make a place for it") {
  const std::string rows =
      "a 0 p STARTED 1 6 192.0.2.1 n1\na 0 r UNASSIGNED\nb 0 p STARTED 1 4 192.0.2.2 n2\n";
  const auto is_planned = [&](const std::string& disks) {
    return shards_from(rows, {.machine_file = "id,capacity\n" + disks})
        .find_job("a/0/r1")
        .has_value();
  };
  CHECK(is_planned("n1,10\nn2,6\n"));
  CHECK(!is_planned("n1,99\nn2,5\n"));
  CHECK(!is_planned("n1,9\nn2,6\n"));
  CHECK(!shards_from(rows, {.remove_machines = {"n1"}}).find_job("a/0/r1"));
}

TEST_CASE("beside _cat/shards, every unit is a power of 1,024") {
  const auto cluster =
      shards_from("a 0 p STARTED 192.0.2.1 n\n",
                  {.machine_file = "id,capacity (GB)\nm,2\nn,3mb\n", .default_length_text = "1kb"});
  CHECK(cluster.length({}, {}) == 1024);
  CHECK(cluster.machine(cluster.find_machine("m").value()).capacity ==
        ByResource{{"length", 2LL << 30}});
  CHECK(cluster.machine(cluster.find_machine("n").value()).capacity ==
        ByResource{{"length", 3 << 20}});
  CHECK(io::read_amount_in(cluster.units().cost, "1gb") == 1 << 30);
  CHECK(io::read_amount_in(read_text("id,size,host\nx,1GiB,a\n").units().length, "1gb") ==
        1'000'000'000);
}

TEST_CASE("a listing of shards that cannot be read names its line") {
  for (const auto& [row, cause] :
       {std::pair{"a 0 p STARTED 1 1kb n", "line 2: this is not a row"},
        {"a 0 x STARTED 1 1kb 192.0.2.1 n", "line 2: prirep"},
        {"a 0 r STARTED 1 1kb 192.0.2.1", "line 2: the copy has no node"},
        {"a 0 r RELOCATING 1 1kb 192.0.2.1 n", "line 2: a relocating copy"},
        {"a 0 r STARTED 1 1xb 192.0.2.1 n", "line 2: '1xb'"},
        {"z 0 p STARTED 1 1kb 192.0.2.2 m", "line 2: shard 'z/0' has a primary already"},
        {"index shard prirep node", "line 2: the listing needs the columns"}}) {
    const std::string text = std::string("z 0 p STARTED 1 1kb 192.0.2.1 a\n") + row;
    CHECK(mentions(error_of<InvalidInput>([&] { shards_from(text); }), cause));
  }
}

TEST_CASE("kafka-log-dirs is read past its prose, and a copy in progress is pinned") {
  const std::string text =
      "Querying brokers for log directories information\nReceived log directory information from "
      "brokers 2,1\n"
      R"({"version": 1, "brokers": [{"broker": 2, "logDirs": [)" +
      folder_with("") + R"(]}, {"broker": 1, "logDirs": [)" +
      folder_with(
          R"({"partition": "a-b-10", "size": 7, "isFuture": false}, {"partition": "c-0", "size": 5, "isFuture": false})") +
      "," + folder_with(R"({"partition": "c-0", "size": 2, "isFuture": true})") + "]}]}\n";
  CHECK(copies_in(brokers_from(text)) == "a-b-10@1:7@1 c-0@1:5@1! ");
  CHECK(brokers_from(text).machines().size() == 2);
  CHECK(copies_in(brokers_from(text, {{"c-0", {"1"}}})) == "a-b-10@1:7@1! c-0@1:5@1! ");
  CHECK(mentions(error_of<InvalidInput>([&] {
                   brokers_from(text, {{"c-0", {"1", "3"}}});
                 }),
                 "partition 'c-0' is on '1' here, and on '1', '3'"));

  std::istringstream generated(
      "Current partition replica assignment\n"
      R"({"version": 1, "partitions": [{"topic": "c", "partition": 0, "replicas": [2, 1]}]})"
      "\n\nProposed partition reassignment configuration\n{}");
  CHECK(io::read_kafka_replicas(generated) == io::KafkaReplicas{{"c-0", {"2", "1"}}});
}

TEST_CASE("a broker or a folder that fails is not an empty one") {
  const auto refusal_of = [](const std::string& broker, const std::string& prose = "") {
    return error_of<InvalidInput>(
        [&] { brokers_from(prose + R"({"brokers": [{"broker": 4, )" + broker + "}]}"); });
  };
  CHECK(
      mentions(refusal_of(R"("logDirs": [)" + folder_with("", R"("KafkaStorageException")") + "]"),
               "folder '/data' of broker 4 reports the error 'KafkaStorageException'"));
  CHECK(mentions(refusal_of(R"("error": "timeout", "logDirs": [])"),
                 "broker 4 reports the error 'timeout'"));
  CHECK(mentions(refusal_of(R"("logDirs": [])"), "broker 4 reports no folder"));
  CHECK(mentions(refusal_of(R"("logDirs": [)" + folder_with("") + "]",
                            "Received log directory information from brokers 4,5\n"),
                 "broker '5' did not answer"));
}

TEST_CASE("a plan keeps its waves in a file, and verify checks them") {
  const auto cluster = read_text("id,length,machine\n=x,3,a\ny,2,a\n",
                                 {.add_machines = 1, .remove_machines = {"a"}});
  const Result result{
      .status = Status::feasible,
      .objective = Objective::makespan,
      .schedule = {{{}, {JobId{0}, JobId{1}}}},
      .moves = {{JobId{0}, MachineId{0}, MachineId{1}}, {JobId{1}, MachineId{0}, MachineId{1}}},
      .value = 5,
      .cost = 2,
      .waves = {2, 1},
      .wave_limit = 1};
  std::ostringstream moves;
  io::write_moves(moves, cluster, result);
  CHECK(moves.str() == "job,from,to,length,cost,wave\ny,a,m0,2,1,1\n'=x,a,m0,3,1,2\n");
  CHECK(mentions(error_of<InvalidInput>([&] { io::write_moves(moves, cluster, result, 3); }),
                 "the plan has 2 waves"));
  CHECK(mentions(error_of<InvalidInput>([&] { io::write_elasticsearch(moves, cluster, result); }),
                 "not from _cat/shards"));
  std::stringstream json;
  io::write_json(json, cluster, result);
  io::Plan plan = io::read_plan(json);
  CHECK(io::verify(cluster, plan).valid());
  plan.waves = {1, 1};
  CHECK(mentions(io::verify(cluster, plan).violations.at(0), "wave 1: moving '=x'"));
  plan.waves = {1, 0};
  CHECK(mentions(io::verify(cluster, plan).violations.at(0), "not every move"));
}

TEST_CASE("an assignment is a problem whose copies count alike") {
  const std::string described =
      "Topic: schedule\tTopicId: A\tPartitionCount: 2\tReplicationFactor: 2\tConfigs: \n"
      "\tTopic: schedule\tPartition: 0\tLeader: 1\tReplicas: 2,1\tIsr: 1\tElr: \tLastKnownElr: \n"
      "\tTopic: schedule\tPartition: 1\tLeader: none\tReplicas: 3\tIsr: \tAdding Replicas: "
      "\tRemoving Replicas: \n";
  const std::string file = R"({"partitions": [{"topic": "schedule", "partition": 0,
  "replicas": [2, 1]}, {"topic": "schedule", "partition": 1, "replicas": [3]}]})";
  const std::string text = GENERATE(true, false) ? described : file;
  // Only the description shows that neither partition could finish a move.
  const std::string wanted = text == described
                                 ? "schedule-0@1:1@1! schedule-0@2:1@2! schedule-1@3:1@3! "
                                 : "schedule-0@1:1@1 schedule-0@2:1@2 schedule-1@3:1@3 ";
  for (const std::string& saved : everyday_variations(text)) {
    CHECK(copies_in(brokers_from(saved)) == wanted);
    std::istringstream in(saved);
    CHECK(io::read_kafka_replicas(in) ==
          io::KafkaReplicas{{"schedule-0", {"2", "1"}}, {"schedule-1", {"3"}}});
  }
  for (const auto& [row, cause] :
       {std::pair{"Partition: 2 Leader: 1 Replicas: 1,", "line 4: the row needs"},
        {"Partition: 2 Replicas: 1,,2 Isr: 1", "line 4: a broker or a partition"},
        {"Partition: 2 Replicas: 1,1 Isr: 1", "line 4: partition 'schedule-2' names a broker"},
        {"Partition: 1 Replicas: 1 Isr: 1", "line 4: partition 'schedule-1' stands twice"},
        {"Partition: 2 Replicas: 1,2 Isr: 1 Adding Replicas: 2", "is being reassigned"},
        {"Partition: 2 Replicas: 1 Isr: 1\nError: timed out", "line 5: this is not a row"}}) {
    const std::string bad = described + "Topic: schedule " + row;
    CHECK(mentions(error_of<InvalidInput>([&] { brokers_from(bad); }), cause));
  }
}
