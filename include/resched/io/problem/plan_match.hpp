// Finds each job of a stored plan in a problem that may be a later listing.
//
// A listing names a copy by its broker, or by its rank among its group's nodes, so names change as
// moves are done. Where a group's names no longer fit the plan, its copies are matched by their
// places.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "resched/io/plan.hpp"

namespace resched::detail {

/// It refers to the instance and the plan, and must not outlive them.
class PlanMatch {
 public:
  /// One job of the plan's schedule.
  struct Entry {
    std::string_view name;
    std::string_view origin;  ///< Where it was then; empty if the plan does not say.
    std::string_view planned;
    Index move = -1;             ///< Its place in the plan's list of moves.
    std::optional<JobId> job{};  ///< Nothing if it has gone.
  };

  std::vector<Entry> entries;  ///< In the order of the schedule.
  std::vector<JobId> come;     ///< Those that the plan lacks, by name.
  /// The plan has each job once, and its moves end where its schedule has them.
  bool is_coherent = true;

  PlanMatch(const io::FileInstance& instance, const io::Plan& plan)
      : instance_(instance), is_taken_(numbering_of(instance).issued()) {
    read(plan);
    match_by_name();
    come = instance.jobs();
    match_by_place();
    std::erase_if(come, [&](JobId job) { return is_taken_[index_of(job)] != 0; });
  }

  /// Where its job is now; empty for one that is not placed.
  [[nodiscard]] std::string_view home_of(const Entry& entry) const {
    return home_of(entry.job.value());
  }
  /// Whether something else than the plan has moved its job.
  [[nodiscard]] bool has_strayed(const Entry& entry) const {
    const std::string_view home = home_of(entry);
    return !entry.origin.empty() && !home.empty() && home != entry.origin && home != entry.planned;
  }

 private:
  struct Group {
    std::vector<Entry*> entries;
    std::vector<JobId> jobs;
  };

  [[nodiscard]] std::string_view home_of(JobId job) const {
    const std::optional<MachineId> home = instance_.home(job);
    return home ? std::string_view(instance_.name(*home)) : "";
  }

  void read(const io::Plan& plan) {
    const Index listed = plan.moves ? count_of(*plan.moves) : 0;
    std::unordered_map<std::string_view, Index> moves(listed);
    for (Index move = 0; move < listed; ++move) moves.emplace((*plan.moves)[move].job, move);
    Index agreeing = 0;
    for (const auto& [machine, names] : plan.schedule) {
      for (const std::string& name : names) {
        Entry& entry =
            entries.emplace_back(Entry{name, plan.moves ? std::string_view(machine) : "", machine});
        const auto move = moves.find(name);
        if (move == moves.end()) continue;
        entry.move = move->second;
        entry.origin = (*plan.moves)[entry.move].from;
        agreeing += (*plan.moves)[entry.move].to == machine && entry.origin != machine ? 1 : 0;
      }
    }
    is_coherent = agreeing == listed;
  }

  void match_by_name() {
    for (Entry& entry : entries) {
      entry.job = instance_.find_job(entry.name);
      if (entry.job && std::exchange(is_taken_[index_of(*entry.job)], 1) != 0) is_coherent = false;
    }
  }

  /// A copy that has lost its name, "orders-0@1" or "logs/0/r2", still shows its group in it.
  [[nodiscard]] std::string_view group_of(const Entry& entry) const {
    if (entry.job) return instance_.group(*entry.job);
    const std::size_t cut = entry.name.find_last_of("@/");
    return cut == std::string_view::npos ? "" : entry.name.substr(0, cut);
  }

  void match_by_place() {
    std::unordered_map<std::string_view, Group> doubtful;
    for (const Entry& entry : entries) {
      if ((!entry.job || has_strayed(entry)) && !group_of(entry).empty()) doubtful[group_of(entry)];
    }
    if (doubtful.empty() || !is_coherent) return;
    for (Entry& entry : entries) {
      if (const auto group = doubtful.find(group_of(entry)); group != doubtful.end())
        group->second.entries.push_back(&entry);
    }
    for (const JobId job : come) {
      if (const auto group = doubtful.find(instance_.group(job)); group != doubtful.end())
        group->second.jobs.push_back(job);
    }
    for (const auto& [name, group] : doubtful) match(group);
  }

  /// First what is done, or was to stay, then what is still to move, and then the rest.
  void match(const Group& group) {
    for (Entry* const entry : group.entries) entry->job.reset();
    for (const JobId job : group.jobs) is_taken_[index_of(job)] = 0;
    const auto is_named = [&](const Entry& entry, JobId job) {
      return instance_.name(job) == entry.name;
    };
    for (const auto place : {&Entry::planned, &Entry::origin}) {
      pair_up(group, [&](const Entry& entry, JobId job) {
        return is_named(entry, job) && home_of(job) == entry.*place;
      });
      pair_up(group, [&](const Entry& entry, JobId job) {
        return !home_of(job).empty() && home_of(job) == entry.*place;
      });
    }
    pair_up(group, is_named);
    pair_up(group, [](const Entry& /*entry*/, JobId /*job*/) { return true; });
  }

  void pair_up(const Group& group, const std::function<bool(const Entry&, JobId)>& fits) {
    for (Entry* const entry : group.entries) {
      for (const JobId job : group.jobs) {
        if (entry->job) break;
        if (is_taken_[index_of(job)] != 0 || !fits(*entry, job)) continue;
        entry->job = job;
        is_taken_[index_of(job)] = 1;
      }
    }
  }

  const io::FileInstance& instance_;
  std::vector<char> is_taken_;  ///< By index_of(job).
};

}  // namespace resched::detail
