// Makes a problem of the output of kafka-log-dirs, or of an assignment.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/detail/builder.hpp"
#include "resched/io/detail/kafka_assignment.hpp"
#include "resched/io/detail/kafka_names.hpp"
#include "resched/model/detail/surplus.hpp"

namespace resched::detail {

/// What goes with a Kafka problem, beside its instance.
struct KafkaCluster {
  Replicas current{};                    ///< As given, or else as the problem's file has it.
  std::map<std::string, int> factors{};  ///< By topic: the copies to end up with.
  bool disks = false;                    ///< Each folder is a machine.
  GroupSizes shrinking{};  ///< The partitions that are to lose copies, once it is read.
};

class KafkaListing {
 public:
  KafkaListing(const io::ReadOptions& options, KafkaCluster& cluster)
      : builder_(options), cluster_(cluster) {
    const std::string kind = "a listing of Kafka's partitions";
    refuse_columns(options, kind);
    refuse_for_cluster(options, kind);
    if (options.from && !cluster.factors.empty())
      throw InvalidInput(
          "with --replicas, --from must be the current assignment, and not an earlier plan");
    if (cluster.disks && !cluster.factors.empty())
      throw InvalidInput(
          "--replicas moves copies between brokers, and --disks only within them; do one after the "
          "other");
  }

  io::FileInstance read(Decoder& input) && {
    read_copies(input);
    check_agreement();
    check_topics();
    builder_.costs().state(builder_.lengths().unit());
    builder_.machines().end_list(false);
    for (const auto& [broker, folders] : listing_.brokers) {
      for (const std::string& folder : folders)
        builder_.machines().ensure(machine_of(broker, folder));
    }
    for (const auto& [partition, copies] : listing_.partitions) add_partition(partition, copies);
    if (!unlisted_.empty())
      builder_.note("pinned, since the current assignment leaves them out: " + listed(unlisted_));
    if (!busy_.empty())
      builder_.note("pinned, since they are moving between a broker's folders: " + listed(busy_));
    builder_.instance().set_even(cluster_measures("topic"));
    io::FileInstance instance = builder_.finish(input.guessed());
    instance.keep_spread();
    if (cluster_.disks) pool_folders(instance);
    return instance;
  }

 private:
  using Copies = std::map<std::string, LogDirs::Copy>;

  void read_copies(Decoder& input) {
    if (!is_assignment(input)) {
      listing_ = LogDirs(input);
      builder_.lengths().state({Dimension::size, 1});
      return;
    }
    if (cluster_.disks)
      throw InvalidInput("--disks needs the output of kafka-log-dirs, and this is an assignment");
    Replicas assignment = read_assignment(input);
    const Number size = builder_.default_for_all();
    builder_.note("the sizes are unknown, so each copy counts as " + size.to_string() +
                  "; the output of kafka-log-dirs has them");
    for (const auto& [partition, brokers] : assignment) {
      for (const std::string& broker : brokers) {
        listing_.brokers[broker].insert("");
        listing_.partitions[partition][broker].size = size;
      }
    }
    if (cluster_.current.empty()) cluster_.current = std::move(assignment);
  }

  /// A broker that is down, or a reassignment under way, makes the two files disagree.
  void check_agreement() const {
    for (auto [partition, stated] : cluster_.current) {
      std::vector<std::string> found;
      if (const auto copies = listing_.partitions.find(partition);
          copies != listing_.partitions.end()) {
        for (const auto& [broker, copy] : copies->second) found.push_back(broker);
      }
      std::sort(stated.begin(), stated.end());
      if (found != stated)
        throw InvalidInput(
            "partition " + cited(partition) + " is on " +
            (found.empty() ? "no broker" : listed(found)) + " here, and on " + listed(stated) +
            " in the current assignment; take both anew, with every broker up and no "
            "reassignment running");
    }
  }

  void check_topics() const {
    std::set<std::string> topics;
    for (const auto& [partition, copies] : listing_.partitions)
      topics.insert(split_partition(partition).first);
    for (const auto& [topic, factor] : cluster_.factors)
      check_known("--replicas", "topic", topic, {topics.begin(), topics.end()});
  }

  [[nodiscard]] std::string machine_of(const std::string& broker, const std::string& folder) const {
    return cluster_.disks ? broker + ":" + folder : broker;
  }

  void add_partition(const std::string& partition, const Copies& copies) {
    const std::string topic = split_partition(partition).first;
    const auto order = cluster_.current.find(partition);
    const bool has_order = order != cluster_.current.end();
    const bool is_unlisted = !has_order && !cluster_.current.empty();
    if (is_unlisted) unlisted_.push_back(partition);
    const auto factor = cluster_.factors.find(topic);
    const int now = static_cast<int>(copies.size());
    const int wanted = factor == cluster_.factors.end() ? now : factor->second;
    Number largest;
    for (const auto& [broker, copy] : copies) largest = std::max(largest, copy.size);
    const auto job_of = [&](const std::string& place, const Number& size) {
      return Builder::FileJob{.id = partition + "@" + place,
                              .length = size,
                              .cost = size,
                              .group = partition,
                              .labels = {{"topic", topic}}};
    };
    for (const auto& [broker, copy] : copies) {
      // Copies of which any may be dropped count alike, or the smallest would be kept.
      Builder::FileJob job = job_of(broker, wanted < now ? largest : copy.size);
      job.machine = machine_of(broker, copy.folder);
      job.pinned = copy.busy || is_unlisted;
      job.leader = has_order && order->second.front() == broker;
      if (copy.busy) busy_.push_back(job.id);
      if (job.pinned && wanted != now)
        throw InvalidInput("--replicas: partition " + cited(partition) +
                           (is_unlisted ? " is not in the current assignment"
                                        : " is moving between folders; let that finish"));
      builder_.add_job(std::move(job));
    }
    for (int added = 1; now + added <= wanted; ++added)
      builder_.add_job(job_of("new" + std::to_string(added), largest));
    if (wanted < now) cluster_.shrinking[partition] = wanted;
  }

  static void pool_folders(io::FileInstance& instance) {
    for (const MachineId id : instance.machines()) {
      Labels labels = instance.machine(id).labels;
      set_named(labels, broker_label, KafkaPlace(instance.name(id), true).broker);
      instance.set_labels(instance.name(id), std::move(labels));
    }
    instance.set_within(broker_label);
  }

  Builder builder_;
  KafkaCluster& cluster_;
  LogDirs listing_;
  std::vector<std::string> unlisted_;
  std::vector<std::string> busy_;
};

}  // namespace resched::detail
