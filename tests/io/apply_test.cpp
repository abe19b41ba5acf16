// Applies the written commands to random clusters, wave by wave, as the cluster itself would.
#include <map>
#include <numeric>
#include <set>
#include <sstream>

#include "resched/io/elasticsearch.hpp"
#include "resched/io/kafka.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace {

using namespace resched;
using namespace testing;
using Json = nlohmann::json;

/// Node 0 is to be emptied, and the last one is new. Node n stands in rack n % 2.
struct Cluster {
  struct Shard {
    Int size;
    std::vector<int> nodes;
    bool wants_replica = false;
  };
  struct Step {
    int shard, from, to;  ///< `from` is -1 for a new replica.
  };
  std::vector<Shard> shards;
  std::vector<Int> disks;

  Cluster(Random& random, bool with_unassigned) : disks(5 + random.below(2)) {
    for (int count = 2 + random.below(4); count > 0; --count) {
      std::vector<int> nodes = detail::indices(static_cast<int>(disks.size()) - 1);
      random.shuffle(nodes);
      nodes.resize(1 + random.below(2));
      shards.push_back({random.between(1, 9), nodes, with_unassigned && random.below(5) == 0});
    }
    for (int node = 0; node < std::ssize(disks); ++node)
      disks[node] = std::max<Int>(9, held(node) + random.below(6));
  }

  [[nodiscard]] Int held(int node) const {
    Int total = 0;
    for (const Shard& shard : shards)
      total += shard.size * std::count(shard.nodes.begin(), shard.nodes.end(), node);
    return total;
  }

  [[nodiscard]] io::ReadOptions options() const {
    std::ostringstream file;
    file << "id,rack,capacity\n";
    for (int node = 0; node < std::ssize(disks); ++node)
      file << node << ",r" << node % 2 << ',' << disks[node] << '\n';
    return {.remove_machines = {"0"}, .machine_file = file.str()};
  }

  /// A replica may be left out of the problem only if the disks cannot hold everything.
  void give_up_replicas_missing_from(const io::FileInstance& instance) {
    Int wanted = 0;
    for (const Shard& shard : shards)
      wanted += shard.size * (std::ssize(shard.nodes) + (shard.wants_replica ? 1 : 0));
    for (int index = 0; index < std::ssize(shards); ++index) {
      Shard& shard = shards[index];
      const std::string replica = name("logs/", index) + "/r" + std::to_string(shard.nodes.size());
      if (!shard.wants_replica || instance.find_job(replica)) continue;
      REQUIRE(wanted > std::accumulate(disks.begin() + 1, disks.end(), Int{0}));
      shard.wants_replica = false;
    }
  }

  void run_wave(const std::vector<Step>& steps, int most) {
    std::map<int, int> entering;
    std::map<int, int> leaving;
    std::map<int, Int> arriving;
    std::set<int> moving;
    for (const auto& [index, from, to] : steps) {
      const Shard& shard = shards.at(index);
      REQUIRE(std::count(shard.nodes.begin(), shard.nodes.end(), to) == 0);
      REQUIRE(held(to) + (arriving[to] += shard.size) <= disks.at(to));
      if (from >= 0)
        REQUIRE((moving.insert(index).second && ++entering[to] <= most && ++leaving[from] <= most));
    }
    for (const auto& [index, from, to] : steps) {
      Shard& shard = shards[index];
      const auto place = std::find(shard.nodes.begin(), shard.nodes.end(), from);
      REQUIRE((from < 0 ? std::exchange(shard.wants_replica, false) : place != shard.nodes.end()));
      from < 0 ? shard.nodes.push_back(to) : void(*place = to);
    }
  }

  void check_end(const Result& result) const {
    Int fullest = 0;
    for (int node = 0; node < std::ssize(disks); ++node) fullest = std::max(fullest, held(node));
    CHECK((held(0) == 0 && result.value == fullest));
    for (const Shard& shard : shards) {
      const auto odd = std::count_if(shard.nodes.begin(), shard.nodes.end(),
                                     [](int node) { return node % 2 == 1; });
      CHECK((!shard.wants_replica && std::abs(2 * odd - std::ssize(shard.nodes)) <= 1));
    }
  }
};

std::string cat_shards(const Cluster& cluster) {
  std::ostringstream text;
  for (int index = 0; index < std::ssize(cluster.shards); ++index) {
    const auto& [size, nodes, wants_replica] = cluster.shards[index];
    for (const int node : nodes)
      text << "logs " << index << (node == nodes.front() ? " p" : " r") << " STARTED 5 " << size
           << "b 192.0.2.1 " << node << '\n';
    if (wants_replica) text << "logs " << index << " r UNASSIGNED\n";
  }
  return text.str();
}

std::string log_dirs(const Cluster& cluster) {
  Json brokers = Json::array();
  for (int node = 0; node + 1 < std::ssize(cluster.disks); ++node) {
    Json partitions = Json::array();
    for (int index = 0; index < std::ssize(cluster.shards); ++index) {
      const std::vector<int>& nodes = cluster.shards[index].nodes;
      if (std::count(nodes.begin(), nodes.end(), node) > 0)
        partitions.push_back(
            {{"partition", name("pay-in-", index)}, {"size", cluster.shards[index].size}});
    }
    brokers.push_back({{"broker", node},
                       {"logDirs", Json::array({{{"logDir", "/d"}, {"partitions", partitions}}})}});
  }
  return Json{{"brokers", brokers}}.dump();
}

std::vector<Cluster::Step> reroute_steps(const std::string& body) {
  std::vector<Cluster::Step> steps;
  const Json commands = Json::parse(body).at("commands");
  for (const Json& command : commands) {
    const bool moves = command.contains("move");
    const Json& fields = command.at(moves ? "move" : "allocate_replica");
    const auto node = [&](const char* key) { return std::stoi(fields.at(key).get<std::string>()); };
    REQUIRE(fields.at("index") == "logs");
    steps.push_back({fields.at("shard").get<int>(), moves ? node("from_node") : -1,
                     node(moves ? "to_node" : "node")});
  }
  return steps;
}

/// A replica that differs from the one in its place is a move.
std::vector<Cluster::Step> reassignment_steps(const std::string& file, const Cluster& cluster) {
  std::vector<Cluster::Step> steps;
  const Json partitions = Json::parse(file).at("partitions");
  for (const Json& partition : partitions) {
    const int index = partition.at("partition").get<int>();
    const auto replicas = partition.at("replicas").get<std::vector<int>>();
    const std::vector<int>& before = cluster.shards.at(index).nodes;
    REQUIRE((partition.at("topic") == "pay-in" && replicas.size() == before.size() &&
             replicas != before));
    for (std::size_t place = 0; place < replicas.size(); ++place) {
      if (replicas[place] != before[place])
        steps.push_back({index, before[place], replicas[place]});
    }
  }
  return steps;
}

}  // namespace

TEST_CASE("the commands of each wave break no rule on the way") {
  const bool kafka = GENERATE(false, true);
  const int cases = setting("RESCHED_CASES", 2000) / 10;
  int staged = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    Cluster cluster(random, !kafka);
    io::KafkaReplicas current;
    for (int index = 0; index < std::ssize(cluster.shards); ++index) {
      for (const int node : cluster.shards[index].nodes)
        current[name("pay-in-", index)].push_back(std::to_string(node));
    }
    std::istringstream listing(kafka ? log_dirs(cluster) : cat_shards(cluster));
    io::FileInstance instance = kafka ? io::read_kafka(listing, cluster.options(), current)
                                      : io::read_elasticsearch(listing, cluster.options());
    cluster.give_up_replicas_missing_from(instance);
    instance.set_spread({{"rack"}});
    const int most = 1 + random.below(2);
    const Result result = solve(instance, Objective::makespan, {.waves = most}, {.threads = 1});
    if (!result.has_schedule()) continue;
    CAPTURE(kafka, seed);
    for (int wave = 1; wave <= result.wave_count() + (result.placements.empty() ? 0 : 1); ++wave) {
      std::ostringstream out;
      kafka ? io::write_kafka(out, instance, result, current, wave)
            : io::write_elasticsearch(out, instance, result, wave);
      cluster.run_wave(kafka ? reassignment_steps(out.str(), cluster) : reroute_steps(out.str()),
                       most);
    }
    cluster.check_end(result);
    staged += result.wave_count() > 1 ? 1 : 0;
  }
  CHECK(staged >= cases / 5);
}
