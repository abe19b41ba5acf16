// Leaders, replication factors and folders: the written files are applied to random clusters, one
// after another, as Kafka would apply them.
#include "resched/io/kafka.hpp"

#include <bit>
#include <map>
#include <set>
#include <sstream>
#include <tuple>

#include "resched/drop.hpp"
#include "resched/io/read.hpp"
#include "resched/io/verify.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace {

using namespace resched;
using namespace testing;

/// Broker n is in rack n % 2, and has two folders. Partition n is of topic "t" and n % 2.
struct Brokers {
  struct Partition {
    Int size;
    std::vector<int> brokers;
    std::map<int, std::string> folders;
  };
  int count;
  std::vector<Partition> partitions;

  Brokers(Random& random, int brokers, int most_partitions) : count(brokers) {
    for (int left = 2 + random.below(most_partitions - 1); left > 0; --left) {
      const int first = random.below(count);
      Partition& made = partitions.emplace_back(Partition{random.between(1, 9), {}, {}});
      for (int copy = 2 + random.below(2); copy > 0; --copy) {
        made.brokers.push_back((first + copy) % count);
        made.folders[made.brokers.back()] = random.below(4) == 0 ? "/b" : "/a";
      }
    }
  }

  static std::string name_of(int index) { return name("t", index % 2) + name("-", index); }

  [[nodiscard]] Int held(int broker, const std::string& folder = "") const {
    Int total = 0;
    for (const Partition& partition : partitions) {
      const auto found = partition.folders.find(broker);
      if (found != partition.folders.end() && (folder.empty() || found->second == folder))
        total += partition.size;
    }
    return total;
  }

  io::FileInstance read(detail::KafkaCluster& cluster, const io::ReadOptions& options) const {
    nlohmann::json listing;
    for (int broker = 0; broker < count; ++broker) {
      nlohmann::json folders;
      for (const std::string folder : {"/a", "/b"}) {
        nlohmann::json copies = nlohmann::json::array();
        for (int index = 0; index < std::ssize(partitions); ++index) {
          const auto found = partitions[index].folders.find(broker);
          if (found != partitions[index].folders.end() && found->second == folder)
            copies.push_back({{"partition", name_of(index)}, {"size", partitions[index].size}});
        }
        folders.push_back({{"logDir", folder}, {"partitions", copies}});
      }
      listing["brokers"].push_back({{"broker", broker}, {"logDirs", folders}});
    }
    for (int index = 0; index < std::ssize(partitions); ++index) {
      for (const int broker : partitions[index].brokers)
        cluster.current[name_of(index)].push_back(name("", broker));
    }
    std::istringstream in(listing.dump());
    detail::Decoder input(in);
    return detail::KafkaListing(options, cluster).read(input);
  }

  /// Gives the bytes that are copied. What arrives must fit beside all that is there.
  Int apply(const std::string& file, Int capacity) {
    const Brokers before = *this;
    std::map<int, Int> arriving;
    Int copied = 0;
    const nlohmann::json entries = nlohmann::json::parse(file).at("partitions");
    for (const nlohmann::json& entry : entries) {
      Partition& partition = partitions.at(entry.at("partition").get<int>());
      const Partition old = partition;
      partition.brokers = entry.at("replicas").get<std::vector<int>>();
      partition.folders.clear();
      for (std::size_t place = 0; place < partition.brokers.size(); ++place) {
        const int broker = partition.brokers[place];
        const std::string now = old.folders.contains(broker) ? old.folders.at(broker) : "";
        std::string folder = entry.contains("log_dirs") ? entry["log_dirs"].at(place) : "any";
        if (folder == "any") folder = now.empty() ? "/a" : now;
        REQUIRE((broker < count && partition.folders.emplace(broker, folder).second));
        copied += folder == now ? 0 : partition.size;
        if (now.empty())
          REQUIRE(before.held(broker) + (arriving[broker] += partition.size) <= capacity);
      }
      REQUIRE((partition.brokers != old.brokers || partition.folders != old.folders));
    }
    return copied;
  }
};

Result solve_for_kafka(io::FileInstance& instance, const detail::KafkaCluster& cluster,
                       const Goal& goal) {
  return solve_dropping(instance, cluster.shrinking, Objective::imbalance, goal, {.threads = 1});
}

struct KafkaRun {
  Brokers start;
  detail::KafkaCluster cluster{};
  Goal goal{};
  Int capacity = 1000;

  [[nodiscard]] int wanted(int index) const {
    const auto found = cluster.factors.find(name("t", index % 2));
    return found != cluster.factors.end()
               ? found->second
               : static_cast<int>(start.partitions[index].brokers.size());
  }

  [[nodiscard]] io::FileInstance read() {
    std::string racks = "id,rack,capacity\n";
    for (int broker = 0; broker < start.count; ++broker)
      racks += name("", broker) + name(",r", broker % 2) + name(",", capacity) + "\n";
    cluster.current.clear();
    io::FileInstance instance = start.read(
        cluster, cluster.disks ? io::ReadOptions() : io::ReadOptions{.machine_file = racks});
    if (!cluster.disks) instance.set_spread({{"rack"}});
    return instance;
  }

  /// From the stored plan, as `export` does. Gives the cluster at the end.
  Brokers carry_out(const io::FileInstance& solved, const Result& result) {
    std::stringstream stored;
    io::write_json(stored, solved, result);
    const io::Plan plan = io::read_plan(stored);
    io::FileInstance instance = read();
    io::drop_as_planned(instance, cluster.shrinking, plan);
    REQUIRE(resched::detail::joined(io::verify(instance, plan).violations).empty());
    const Result steps = io::result_of(instance, plan);
    const detail::Reassignment files(instance, steps, cluster);
    Brokers now = start;
    Int copied = 0;
    for (int file = 1; file <= files.files(); ++file) {
      std::ostringstream out;
      files.write(out, file);
      const Brokers before = now;
      copied += now.apply(out.str(), capacity);
      for (int index = 0; index < std::ssize(now.partitions); ++index)
        check_step(index, before.partitions[index].brokers, now.partitions[index].brokers,
                   file == files.files());
    }
    for (int index = 0; index < std::ssize(now.partitions); ++index) {
      const std::vector<int>& brokers = now.partitions[index].brokers;
      const auto odd =
          std::count_if(brokers.begin(), brokers.end(), [](int broker) { return broker % 2 == 1; });
      CHECK((std::ssize(brokers) == wanted(index) && std::abs(2 * odd - wanted(index)) <= 1));
      copied -= std::max<Int>(0, wanted(index) - std::ssize(start.partitions[index].brokers)) *
                now.partitions[index].size;
    }
    CHECK(result.cost == copied);
    return now;
  }

  void check_step(int index, const std::vector<int>& before, const std::vector<int>& after,
                  bool is_last) const {
    const auto has = [](const std::vector<int>& brokers, int broker) {
      return std::count(brokers.begin(), brokers.end(), broker) > 0;
    };
    CHECK(std::ssize(after) >=
          std::min<Int>(wanted(index), std::ssize(start.partitions[index].brokers)));
    if (!goal.even_leaders && has(after, before.front())) CHECK(after.front() == before.front());
    if (before != after &&
        std::is_permutation(before.begin(), before.end(), after.begin(), after.end()))
      CHECK(is_last);
  }
};

/// The least (imbalance, cost, leaders dropped) over all sets of brokers that each partition may
/// end up on.
std::tuple<Number, Int, int> best_sets(const KafkaRun& run, const Brokers& chosen, int index,
                                       Int cost, int lost) {
  if (index == std::ssize(chosen.partitions)) {
    detail::KafkaCluster plain;
    const io::FileInstance instance = chosen.read(plain, {});
    return {evaluate(instance, instance.present()).imbalance, cost, lost};
  }
  std::tuple<Number, Int, int> best{1000, 0, 0};
  for (unsigned set = 1; set < 1U << chosen.count; ++set) {
    if (std::popcount(set) != run.wanted(index) ||
        std::abs(2 * std::popcount(set & 0b1010U) - run.wanted(index)) > 1)
      continue;
    Brokers next = chosen;
    Brokers::Partition& partition =
        next.partitions[index] = {chosen.partitions[index].size, {}, {}};
    Int paid = cost;
    for (int broker = 0; broker < chosen.count; ++broker) {
      if ((set >> broker & 1U) == 0) continue;
      partition.brokers.push_back(broker);
      partition.folders[broker] = "/a";
      paid += chosen.partitions[index].folders.contains(broker) ? 0 : partition.size;
    }
    const bool keeps_leader = partition.folders.contains(chosen.partitions[index].brokers.front());
    best = std::min(best, best_sets(run, next, index + 1, paid, lost + (keeps_leader ? 0 : 1)));
  }
  return best;
}

}  // namespace

TEST_CASE("Kafka's files break no rule on the way, with leaders, replication factors and folders") {
  const int cases = setting("RESCHED_CASES", 2000) / 16;
  int staged = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    KafkaRun run{Brokers(random, 4 + 2 * random.below(2), 4)};
    run.goal = {.least_budget = random.below(3) == 0, .waves = 1 + random.below(2)};
    run.cluster.disks = seed % 5 == 0;
    run.goal.even_leaders = !run.cluster.disks && random.below(2) == 0;
    for (const char* topic : {"t0", "t1"}) {
      if (!run.cluster.disks && random.below(2) == 0)
        run.cluster.factors[topic] = 1 + random.below(4);
    }
    run.capacity = 0;
    for (int broker = 0; broker < run.start.count; ++broker)
      run.capacity = std::max(run.capacity, run.start.held(broker) + 2);
    CAPTURE(seed);
    io::FileInstance instance = run.read();
    const Result result = solve_for_kafka(instance, run.cluster, run.goal);
    if (!result.has_schedule()) continue;
    const Brokers end = run.carry_out(instance, result);
    staged += result.wave_count() > 0 ? 1 : 0;
    for (const JobId job : result.leaders.value_or(std::vector<JobId>())) {
      const int index = std::stoi(instance.group(job).substr(3));
      CHECK(name("", end.partitions[index].brokers.front()) ==
            instance.name(result.machine_of(job).value()));
    }
    for (int broker = 0; run.cluster.disks && broker < end.count; ++broker) {
      Int planned = 0;
      for (const JobId job :
           result.schedule[instance.find_machine(name("", broker) + ":/b").value()])
        planned += static_cast<Int>(instance.length(job, {}).floor());
      CHECK((end.held(broker) == run.start.held(broker) && end.held(broker, "/b") == planned));
    }
  }
  CHECK(staged >= cases / 4);
}

TEST_CASE("the copies that are dropped are the best to drop, and spare the leaders", "[long]") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 80; ++seed) {
    Random random(seed);
    KafkaRun run{Brokers(random, 4, 4)};
    run.cluster.factors = {{"t0", 1}, {"t1", 1 + random.below(2)}};
    run.goal.waves = 1;
    io::FileInstance instance = run.read();
    const Result result = solve_for_kafka(instance, run.cluster, run.goal);
    const Brokers end = run.carry_out(instance, result);
    int lost = 0;
    for (std::size_t index = 0; index < end.partitions.size(); ++index)
      lost += end.partitions[index].folders.contains(run.start.partitions[index].brokers.front())
                  ? 0
                  : 1;
    const auto [value, cost, least_lost] = best_sets(run, run.start, 0, 0, 0);
    CAPTURE(seed);
    CHECK((result.status == Status::optimal && result.value == value && result.cost == cost));
    // Beside real moves, leaders are spared only as far as those allow.
    if (cost == 0) CHECK(lost == least_lost);
  }
}

TEST_CASE("copies that lag are dropped first, and no copy moves into the place of one") {
  std::istringstream in(
      "Topic: t Partition: 0 Leader: 1 Replicas: 3,1,2 Isr: 1,2\n"
      "Topic: t Partition: 1 Leader: 1 Replicas: 1,2,3 Isr: 1,2\n"
      "Topic: u Partition: 0 Leader: 3 Replicas: 3 Isr: 3\n");
  detail::Decoder input(in);
  detail::KafkaCluster cluster{.factors = {{"t", 2}}};
  io::FileInstance instance = detail::KafkaListing(io::ReadOptions(), cluster).read(input);
  const Result result = solve_for_kafka(instance, cluster, {});
  std::ostringstream out;
  detail::Reassignment(instance, result, cluster).write(out, {});
  const nlohmann::json written = nlohmann::json::parse(out.str()).at("partitions");
  for (const int partition : {0, 1})
    CHECK(written.at(partition).at("replicas") == nlohmann::json{1, 2});
}

TEST_CASE("a broker that is down is planned for, though kafka-log-dirs cannot list it") {
  std::istringstream described("Topic: t Partition: 0 Leader: 1 Replicas: 3,1 Isr: 1\n");
  std::istringstream folders(
      R"({"brokers": [{"broker": 1, "logDirs": [{"partitions": [{"partition": "t-0", "size": 7}]}]}]})");
  detail::Decoder assignment(described);
  detail::Decoder input(folders);
  detail::KafkaCluster cluster;
  cluster.take(detail::read_assignment(assignment));
  const io::FileInstance instance = detail::KafkaListing({}, cluster).read(input);
  const JobId lost = instance.find_job("t-0@3").value();
  CHECK((instance.length(lost, {}) == 7 && instance.machine(instance.home(lost).value()).closed));
  CHECK(!instance.leads(lost));
}

TEST_CASE("new copies move no old one under the least budget, and need a broker each") {
  Random random(1);
  KafkaRun run{Brokers(random, 6, 8), {.factors = {{"t0", 4}}}, {.least_budget = true}};
  io::FileInstance instance = run.read();
  const Result result = solve_for_kafka(instance, run.cluster, run.goal);
  CHECK((result.moves.empty() && !result.placements.empty()));

  run.cluster.factors = {{"t0", 7}};
  instance = run.read();
  const Result refused = solve_for_kafka(instance, run.cluster, run.goal);
  CHECK((refused.status == Status::infeasible && mentions(refused.reason, "7 jobs")));
  run.cluster.factors = {{"T1", 2}};
  CHECK(mentions(error_of<InvalidInput>([&] { instance = run.read(); }),
                 "unknown topic 'T1'; did you mean 't1'?"));
}
