// Makes a problem of the output of kafka-log-dirs, or of an assignment.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/kafka/assignment.hpp"
#include "resched/io/kafka/names.hpp"
#include "resched/io/problem/builder.hpp"
#include "resched/model/detail/surplus.hpp"

namespace resched::detail {

/// What goes with a Kafka problem, beside its instance.
struct KafkaCluster {
  Replicas current{};                    ///< As given, or else as the problem's file has it.
  std::map<std::string, int> factors{};  ///< By topic: the copies to end up with.
  bool disks = false;                    ///< Each folder is a machine.
  GroupSizes shrinking{};  ///< The partitions that are to lose copies, once it is read.
  CopyStates states{};

  void take(KafkaAssignment assignment) {
    current = std::move(assignment.replicas);
    states = std::move(assignment.states);
  }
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
    add_offline_copies();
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
    report_states();
    builder_.instance().set_even(cluster_measures("topic"));
    io::FileInstance instance = builder_.finish(input.guessed());
    instance.keep_spread();
    bar_arrivals(instance);
    if (!cluster_.disks) pin_unsettled(instance);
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
    KafkaAssignment assignment = read_assignment(input);
    const Number size = builder_.default_for_all();
    builder_.note("the sizes are unknown, so each copy counts as " + size.to_string() +
                  "; the output of kafka-log-dirs has them");
    for (const auto& [partition, brokers] : assignment.replicas) {
      for (const std::string& broker : brokers) {
        listing_.brokers[broker].insert("");
        listing_.partitions[partition][broker].size = size;
      }
    }
    if (cluster_.current.empty()) {
      cluster_.take(std::move(assignment));
    } else if (assignment.states.is_known) {
      cluster_.states = std::move(assignment.states);
    }
  }

  /// kafka-log-dirs cannot list a broker that is down. Its copies get their sizes later.
  void add_offline_copies() {
    for (const std::string& broker : cluster_.states.offline) {
      if (cluster_.disks || !listing_.brokers.try_emplace(broker, std::set<std::string>{""}).second)
        continue;
      for (const auto& [partition, lagging] : cluster_.states.lagging) {
        if (lagging.contains(broker)) listing_.partitions[partition][broker];
      }
    }
  }

  [[nodiscard]] bool is_leaving(const std::string& broker) const {
    return std::ranges::count(builder_.options().remove_machines, broker) > 0;
  }

  /// The copies that are not in sync are dropped before any that is, and those of brokers that are
  /// leaving or offline first. Gives their brokers.
  std::vector<std::string> drop_lagging(const std::string& partition, Copies& copies,
                                        int wanted) const {
    std::vector<std::string> dropped;
    for (const auto& [broker, copy] : copies) {
      if (cluster_.states.lags(partition, broker)) dropped.push_back(broker);
    }
    std::ranges::stable_sort(dropped, std::greater<>(), [&](const std::string& broker) {
      return std::pair(is_leaving(broker), cluster_.states.offline.contains(broker));
    });
    dropped.resize(std::clamp(count_of(copies) - wanted, 0, count_of(dropped)));
    for (const std::string& broker : dropped) copies.erase(broker);
    return dropped;
  }

  /// An offline broker takes nothing. Nor may a copy that is in sync move to where its partition
  /// drops one that lags, since Kafka would just keep that one in its place.
  void bar_arrivals(io::FileInstance& instance) const {
    for (const MachineId id : instance.machines()) {
      const std::string& name = instance.name(id);
      if (cluster_.states.offline.contains(name.substr(0, name.find(':'))))
        instance.close_machine(name);
    }
    for (const auto& [job, barred] : barred_) {
      std::vector<std::string> others = names_of(instance, instance.machines());
      for (const std::string& broker : barred) std::erase(others, broker);
      instance.set_allowed(job, std::move(others));
    }
  }

  /// A reassignment ends only once all the copies that it keeps are in sync. So a partition with
  /// one that lags makes no move but those that it must.
  void pin_unsettled(io::FileInstance& instance) const {
    for (const auto& [partition, lagging] : cluster_.states.lagging) {
      const auto copies = listing_.partitions.find(partition);
      if (copies == listing_.partitions.end() || cluster_.shrinking.contains(partition)) continue;
      for (const auto& [broker, copy] : copies->second) {
        const std::string name = std::string(partition).append("@").append(broker);
        const MachineId home = instance.home(instance.find_job(name).value()).value();
        if (!instance.machine(home).removed) instance.pin_job(name);
      }
    }
  }

  void report_states() const {
    const CopyStates& states = cluster_.states;
    for (const std::string& broker : states.offline) {
      if (!is_leaving(broker))
        builder_.warn(("broker " + broker)
                          .append(" is offline, or in sync for none of its copies, so it takes no "
                                  "more; --remove-machines ")
                          .append(broker)
                          .append(" replaces those that it has"));
    }
    if (!leaderless_.empty())
      builder_.warn("pinned, since they have no leader to copy from: " + listed(leaderless_));
    if (!behind_.empty())
      builder_.note(counted(behind_.size(), "partition") +
                    " with a copy that is not in sync, such as " + cited(behind_.front()) +
                    "; a move would wait for that copy, so their copies and leaders stay unless a "
                    "broker is removed");
    if (!states.is_known && !cluster_.shrinking.empty())
      builder_.warn(
          "this assignment does not say which copies are in sync, so those may be the ones "
          "dropped; "
          "the output of kafka-topics --describe does");
    for (const auto& [topic, factor] : cluster_.factors) {
      const auto least = states.least_in_sync.find(topic);
      if (least != states.least_in_sync.end() && factor < least->second)
        builder_.warn("--replicas " + topic + "=" + std::to_string(factor) +
                      " is below the topic's min.insync.replicas of " +
                      std::to_string(least->second) +
                      ", so writes with acks=all may fail; lower that first");
    }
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

  /// Throws unless the partition's number of copies can be changed now.
  static void check_settled(const std::string& partition, const Copies& copies, bool is_unlisted,
                            bool has_no_leader) {
    const std::string place = "--replicas: partition " + cited(partition);
    if (is_unlisted) throw InvalidInput(place + " is not in the current assignment");
    if (has_no_leader)
      throw InvalidInput(place + " has no leader; bring one of its brokers back first");
    for (const auto& [broker, copy] : copies) {
      if (copy.busy) throw InvalidInput(place + " is moving between folders; let that finish");
    }
  }

  void add_partition(const std::string& partition, Copies copies) {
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
    const auto lags = [&](const std::string& broker) {
      return cluster_.states.lags(partition, broker);
    };
    const auto job_of = [&](const std::string& place, const Number& size) {
      return Builder::FileJob{.id = partition + "@" + place,
                              .length = size,
                              .cost = size,
                              .group = partition,
                              .labels = {{"topic", topic}}};
    };
    const bool has_no_leader = std::ranges::all_of(copies, lags, &Copies::value_type::first);
    if (has_no_leader) leaderless_.push_back(partition);
    if (wanted != now) check_settled(partition, copies, is_unlisted, has_no_leader);
    const std::vector<std::string> dropped = drop_lagging(partition, copies, wanted);
    // A copy that stays behind cannot lead, and the choice of leaders cannot be told so.
    const bool is_behind = std::ranges::any_of(copies, [&](const Copies::value_type& copy) {
      return lags(copy.first) && !is_leaving(copy.first);
    });
    if (is_behind && !has_no_leader) behind_.push_back(partition);
    std::string leader;
    if (has_order && !is_behind)
      leader = *std::ranges::find_if(
          order->second, [&](const std::string& broker) { return copies.contains(broker); });
    for (const auto& [broker, copy] : copies) {
      // Copies of which any may be dropped count alike, or the smallest would be kept. One that
      // lags will grow to the size of the others.
      Builder::FileJob job = job_of(broker, wanted < now || lags(broker) ? largest : copy.size);
      job.machine = machine_of(broker, copy.folder);
      job.pinned = copy.busy || is_unlisted || has_no_leader;
      job.leader = broker == leader;
      if (copy.busy) busy_.push_back(job.id);
      if (!dropped.empty()) barred_.emplace_back(job.id, dropped);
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
  std::vector<std::string> leaderless_;
  std::vector<std::string> behind_;  ///< The partitions that keep a copy which lags.
  std::vector<std::pair<std::string, std::vector<std::string>>> barred_;  ///< Jobs, and brokers.
};

}  // namespace resched::detail
