// An unassigned replica that no node can take must not make the whole problem infeasible: the
// cluster lives with it, and shows yellow. It is left out only if counting proves that there is no
// place for it, so one for which moves can make room stays in the plan.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "resched/io/problem/machine_roster.hpp"

namespace resched::detail {

class UnassignedReplicas {
 public:
  /// The instance must have all its machines and rules.
  explicit UnassignedReplicas(io::FileInstance& instance) : instance_(instance) {
    for (const MachineId id : instance.machines()) {
      if (!instance.machine(id).removed) nodes_.push_back(id);
    }
  }

  void leave_out_homeless(const io::ReadOptions& options) {
    const std::vector<JobId> jobs = instance_.jobs();
    std::map<std::string, std::vector<JobId>> shards;
    for (const JobId job : jobs) {
      if (!instance_.home(job)) shards[instance_.group(job)];
    }
    if (shards.empty()) return;
    for (const JobId job : jobs) {
      if (const auto found = shards.find(instance_.group(job)); found != shards.end())
        found->second.push_back(job);
    }
    count_room(jobs);
    std::vector<std::string> left_out;
    for (auto& [group, copies] : shards) fit_shard(copies, left_out);
    if (!left_out.empty())
      warn_of(options, "no node can take " + listed(left_out) + ", so " +
                           counted(left_out.size(), "replica") +
                           " will stay unassigned; add a node, or lower the number of replicas");
  }

 private:
  [[nodiscard]] std::string pool(JobId job) const {
    const std::string* name = pool_of(instance_, job);
    return name != nullptr ? *name : "";
  }
  [[nodiscard]] std::string label(MachineId node, const std::string& name) const {
    const std::string* value = value_named(instance_.machine(node).labels, name);
    return value != nullptr ? *value : "";
  }
  [[nodiscard]] const Number* disk(MachineId node) const {
    return value_named(instance_.machine(node).capacity, length_resource);
  }

  /// What the assigned copies leave of each pool's disks.
  void count_room(const std::vector<JobId>& jobs) {
    std::vector<Number> held(instance_.machines().size());
    for (const JobId job : jobs) {
      if (!instance_.home(job)) continue;
      held[index_of(*instance_.home(job))] += instance_.lengths().usual(job);
      room_[pool(job)] = room_[pool(job)] - instance_.lengths().usual(job);
    }
    for (const MachineId node : nodes_) {
      const std::string name = label(node, instance_.within());
      const Number excused = instance_.broken_allowed() ? held[index_of(node)] : 0;
      if (disk(node) == nullptr) {
        unlimited_.insert(name);
      } else {
        room_[name] += std::max(*disk(node), excused);
      }
    }
  }

  /// The nodes that hold a copy, or could take this one if they were empty.
  [[nodiscard]] std::vector<MachineId> usable_by(const std::vector<JobId>& copies,
                                                 JobId replica) const {
    std::vector<MachineId> usable;
    const std::string own_pool = pool(replica);
    for (const MachineId node : nodes_) {
      const auto is_there = [&](JobId copy) { return instance_.home(copy) == node; };
      const bool takes_it =
          instance_.may_run(replica, node) && label(node, instance_.within()) == own_pool &&
          (disk(node) == nullptr || *disk(node) >= instance_.lengths().usual(replica));
      if (takes_it || std::ranges::any_of(copies, is_there)) usable.push_back(node);
    }
    return usable;
  }

  [[nodiscard]] bool has_places(const std::vector<JobId>& copies, JobId replica) const {
    const std::vector<MachineId> usable = usable_by(copies, replica);
    Wide places = std::ssize(usable);
    for (const Spread& rule : instance_.spread()) {
      std::map<std::string, Wide> nodes_in;
      std::map<std::string, Wide> excused;
      for (const MachineId node : nodes_) nodes_in[label(node, rule.label)];
      for (const MachineId node : usable) ++nodes_in[label(node, rule.label)];
      for (const JobId copy : copies) {
        if (instance_.broken_allowed() && instance_.home(copy))
          ++excused[label(*instance_.home(copy), rule.label)];
      }
      const Wide most = rule.max
                            ? *rule.max
                            : ceil_div(std::ssize(copies), std::max<Wide>(1, std::ssize(nodes_in)));
      Wide spread_places = 0;
      for (const auto& [value, count] : nodes_in)
        spread_places += std::min(count, std::max(most, excused[value]));
      places = std::min(places, spread_places);
    }
    return places >= std::ssize(copies);
  }

  void fit_shard(std::vector<JobId> copies, std::vector<std::string>& left_out) {
    std::vector<JobId> waiting = copies;
    std::erase_if(waiting, [&](JobId copy) { return instance_.home(copy).has_value(); });
    const std::string name = pool(waiting.front());
    const Number size = instance_.lengths().usual(waiting.front());
    const auto has_room = [&] {
      return unlimited_.contains(name) || room_[name] >= size * count_of(waiting);
    };
    for (; !waiting.empty() && !(has_room() && has_places(copies, waiting.back()));
         waiting.pop_back()) {
      left_out.push_back(instance_.name(waiting.back()));
      instance_.remove_job(left_out.back());
      std::erase(copies, waiting.back());
    }
    room_[name] = room_[name] - size * count_of(waiting);
  }

  io::FileInstance& instance_;
  std::vector<MachineId> nodes_;        ///< Those not removed.
  std::map<std::string, Number> room_;  ///< By pool.
  std::set<std::string> unlimited_;     ///< The pools in which some node has no disk size.
};

}  // namespace resched::detail
