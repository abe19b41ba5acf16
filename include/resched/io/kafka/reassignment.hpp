// Turns a plan into files for kafka-reassign-partitions.
//
// Copies are dropped in the first file, and added in one after the last move. A new leader comes to
// the front with its partition's last move or new copy, or else in the last file. Where brokers
// have capacities, the moves start only after the drops, whose room they may need.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "resched/io/json.hpp"
#include "resched/io/kafka/listing.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class Reassignment {
 public:
  Reassignment(const Instance<Time, Cost>& instance, const Result& result,
               const KafkaCluster& cluster)
      : instance_(instance), result_(result), cluster_(cluster) {
    numbering_of(instance).check(result.schedule);
    add_drops();
    const int files_before_moves = has_capacities() ? files_ : 0;
    for (const std::size_t index : moves_in_order(result)) {
      const auto [job, from, to] = result.moves[index];
      const int file = result.waves.empty() ? 1 : files_before_moves + result.waves[index];
      add(instance.group(job), {Kind::move, file, present_broker(job, from), place_of(to)});
    }
    const int after_moves = result.wave_limit || !result.waves.empty() ? files_ + 1 : 1;
    for (const auto& [job, machine] : result.placements) {
      if (!cluster.current.contains(instance.group(job)))
        throw InvalidInput("the current assignment has no partition for the new job " +
                           cited(instance.name(job)));
      add(instance.group(job), {Kind::add, after_moves, "", place_of(machine)});
    }
    if (result.leaders) add_leaders(result);
  }

  /// How many files it takes, one after another. 0 if nothing changes.
  [[nodiscard]] int files() const { return files_; }

  /// The partitions that change; with `file`, those that change in it, as they stand after it.
  void write(std::ostream& out, std::optional<int> file) const {
    check_wave(result_, file, files_);
    out << R"({"version": 1, "partitions": [)";
    JsonList list(out);
    for (const auto& [partition, steps] : steps_) {
      const auto is_due = [&](const Step& step) { return !file || step.file == *file; };
      if (std::none_of(steps.begin(), steps.end(), is_due)) continue;
      std::vector<std::string> brokers;
      std::vector<std::string> folders;
      for (const KafkaPlace& place : replicas_after(partition, file.value_or(files_))) {
        brokers.push_back(place.broker);
        folders.push_back(json_string(place.folder));
      }
      const auto [topic, number] = split_partition(partition);
      list.next() << "{\"topic\": " << json_string(topic) << ", \"partition\": " << number
                  << ", \"replicas\": [" << joined(brokers);
      if (cluster_.disks) out << "], \"log_dirs\": [" << joined(folders);
      out << "]}";
    }
    out << "]}\n";
  }

 private:
  enum class Kind { drop, move, add, lead };
  struct Step {
    Kind kind;
    int file;
    std::string broker;  ///< Before the plan, or for a leader after it. Empty for a new copy.
    std::optional<KafkaPlace> to{};
  };

  void add(const std::string& partition, Step step) {
    files_ = std::max(files_, step.file);
    steps_[partition].push_back(std::move(step));
  }

  [[nodiscard]] bool has_capacities() const { return !instance_.resources().empty(); }

  [[nodiscard]] KafkaPlace place_of(MachineId machine) const {
    return {instance_.name(machine), cluster_.disks};
  }

  [[nodiscard]] std::string present_broker(JobId job, MachineId home) const {
    std::string broker = cluster_.disks ? place_of(home).broker : instance_.name(home);
    const auto found = cluster_.current.find(instance_.group(job));
    if (found == cluster_.current.end() ||
        std::count(found->second.begin(), found->second.end(), broker) == 0)
      throw InvalidInput("the current assignment has no replica for job " +
                         cited(instance_.name(job)) + " on " + cited(instance_.name(home)));
    return broker;
  }

  /// The copies that the instance no longer has.
  void add_drops() {
    for (const auto& [partition, size] : cluster_.shrinking) {
      for (const std::string& broker : cluster_.current.at(partition)) {
        if (!instance_.find_job(std::string(partition).append("@").append(broker)))
          add(partition, {Kind::drop, 1, broker});
      }
    }
  }

  void add_leaders(const Result& result) {
    std::map<JobId, MachineId> places;
    for (const MachineId machine : instance_.machines()) {
      for (const JobId job : result.schedule[machine]) places.emplace(job, machine);
    }
    const int last_file = std::max(files_, 1);
    for (const JobId job : result.leaders.value()) {
      const std::string& partition = instance_.group(job);
      const std::string broker = place_of(places.at(job)).broker;
      if (!cluster_.current.contains(partition))
        throw InvalidInput("the current assignment has no partition for the leader " +
                           cited(instance_.name(job)));
      if (replicas_after(partition, last_file).front().broker == broker) continue;
      const std::vector<Step>& steps = steps_[partition];
      const bool copies_data = !steps.empty() && steps.back().kind != Kind::drop;
      add(partition, {Kind::lead, copies_data ? steps.back().file : last_file, broker});
    }
  }

  [[nodiscard]] std::vector<KafkaPlace> replicas_after(const std::string& partition,
                                                       int file) const {
    std::vector<std::string> before = cluster_.current.at(partition);
    std::vector<KafkaPlace> places;
    places.reserve(before.size());
    for (const std::string& broker : before) places.emplace_back(broker, false);
    const auto found = steps_.find(partition);
    if (found == steps_.end()) return places;
    for (const Step& step : found->second) {
      if (step.file > file) continue;
      const auto slot = std::find(before.begin(), before.end(), step.broker) - before.begin();
      if (step.kind == Kind::drop) {
        places.erase(places.begin() + slot);
        before.erase(before.begin() + slot);
      } else if (step.kind == Kind::move) {
        places[slot] = step.to.value();
      } else if (step.kind == Kind::add) {
        places.push_back(step.to.value());
      } else {
        std::stable_partition(places.begin(), places.end(),
                              [&](const KafkaPlace& place) { return place.broker == step.broker; });
      }
    }
    return places;
  }

  const Instance<Time, Cost>& instance_;
  const Result& result_;
  const KafkaCluster& cluster_;
  std::map<std::string, std::vector<Step>> steps_;  ///< By partition, in their order.
  int files_ = 0;
};

}  // namespace resched::detail
