// Which moves of an older plan today's placement rules still permit.
//
// Moves that swap jobs keep the rules only together, so all are made first. Then, wherever a limit
// is exceeded, arrivals go back until it holds. One that goes back may crowd its home, which is
// then looked at in turn. No job goes back twice, so the time is nearly linear.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/model/detail/pool_of.hpp"

namespace resched::detail {

/// By index_of(job): the machine that it ends up on, if any.
using Places = std::vector<std::optional<MachineId>>;

template <Scalar Time, Scalar Cost>
class PermittedMoves {
 public:
  /// `wanted` has the plan's places, and the present one of each job that the plan lacks.
  PermittedMoves(const Instance<Time, Cost>& instance, Places wanted)
      : instance_(instance), jobs_(instance.jobs()), places_(std::move(wanted)) {}

  Places run() && {
    for (const JobId job : jobs_) {
      if (moves(job) && !may_enter(job)) place(job) = instance_.home(job);
      if (!instance_.group(job).empty()) ++group_sizes_[instance_.group(job)];
      if (!instance_.together(job).empty()) sets_[instance_.together(job)].push_back(job);
    }
    for (const auto& [name, jobs] : sets_) keep_together(jobs);
    count_label_values();
    for (const JobId job : jobs_) enter(job);
    for (auto& [key, limit] : limits_) doubtful_.push_back(&limit);
    while (!doubtful_.empty()) {
      Limit& limit = *doubtful_.back();
      doubtful_.pop_back();
      relieve(limit);
    }
    return std::move(places_);
  }

 private:
  /// One resource on one machine, or one group on one machine or under one value of a label.
  struct Limit {
    Number most;
    Number before{};
    Number held{};
    std::vector<JobId> arrivals{};
  };
  /// The group or nothing; the resource, the label or nothing; the machine or the label's value.
  using Key = std::tuple<std::string_view, std::string_view, std::string_view>;
  using Claims = std::vector<std::pair<Limit*, Number>>;

  std::optional<MachineId>& place(JobId job) { return places_[index_of(job)]; }
  [[nodiscard]] bool moves(JobId job) const {
    return places_[index_of(job)] != instance_.home(job);
  }

  bool may_enter(JobId job) {
    const MachineId machine = place(job).value();
    const std::string* pool = pool_of(instance_, job);
    const std::string* there = value_named(instance_.machine(machine).labels, instance_.within());
    const bool leaves_pool = pool != nullptr && (there == nullptr || *there != *pool);
    return instance_.may_run(job, machine) && !leaves_pool;
  }

  void keep_together(const std::vector<JobId>& jobs) {
    std::set<MachineId> machines;
    for (const JobId job : jobs) {
      if (place(job)) machines.insert(*place(job));
    }
    if (machines.size() < 2) return;
    for (const JobId job : jobs) place(job) = instance_.home(job);
  }

  void count_label_values() {
    for (const Spread& rule : instance_.spread()) {
      std::set<std::string_view> values;
      for (const MachineId id : instance_.machines()) {
        const std::string* value = value_named(instance_.machine(id).labels, rule.label);
        if (value != nullptr && !instance_.machine(id).removed) values.insert(*value);
      }
      label_values_[rule.label] = std::max<Wide>(1, std::ssize(values));
    }
  }

  /// What the job takes of each limit there.
  Claims claims(JobId job, std::optional<MachineId> id) {
    Claims found;
    if (!id) return found;
    const auto claim = [&](const Key& key, const Number& most, const Number& amount) {
      if (amount > 0)
        found.emplace_back(&limits_.try_emplace(key, Limit{most}).first->second, amount);
    };
    const Machine<Time>& machine = instance_.machine(*id);
    for (const auto& [resource, most] : machine.capacity)
      claim({"", resource, machine.id}, most, instance_.demand(job, *id, resource));
    const std::string& group = instance_.group(job);
    if (group.empty()) return found;
    claim({group, "", machine.id}, 1, 1);
    for (const Spread& rule : instance_.spread()) {
      const auto usual = static_cast<int>(ceil_div(group_sizes_[group], label_values_[rule.label]));
      if (const std::string* value = value_named(machine.labels, rule.label))
        claim({group, rule.label, *value}, rule.max.value_or(usual), 1);
    }
    return found;
  }

  void enter(JobId job) {
    const Claims at_home = claims(job, instance_.home(job));
    for (const auto& [limit, amount] : at_home) limit->before += amount;
    for (const auto& claim : claims(job, place(job))) {
      claim.first->held += claim.second;
      // A move within a rack is no arrival in it.
      if (std::find(at_home.begin(), at_home.end(), claim) == at_home.end())
        claim.first->arrivals.push_back(job);
    }
  }

  void relieve(Limit& limit) {
    const Number most =
        instance_.broken_allowed() ? std::max(limit.most, limit.before) : limit.most;
    for (; limit.held > most && !limit.arrivals.empty(); limit.arrivals.pop_back()) {
      const JobId job = limit.arrivals.back();
      if (!moves(job)) continue;
      const std::string& set = instance_.together(job);
      for (const JobId member : set.empty() ? std::vector{job} : sets_[set]) send_back(member);
    }
  }

  void send_back(JobId job) {
    for (const auto& [limit, amount] : claims(job, place(job))) limit->held = limit->held - amount;
    place(job) = instance_.home(job);
    for (const auto& [limit, amount] : claims(job, place(job))) {
      limit->held += amount;
      doubtful_.push_back(limit);
    }
  }

  const Instance<Time, Cost>& instance_;
  std::vector<JobId> jobs_;
  Places places_;
  std::map<std::string_view, Wide> group_sizes_;
  std::map<std::string_view, Wide> label_values_;
  std::map<std::string_view, std::vector<JobId>> sets_;
  std::map<Key, Limit> limits_;
  std::vector<Limit*> doubtful_;
};

}  // namespace resched::detail
