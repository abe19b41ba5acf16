// Groups: no two jobs of a group share a machine, as for the replicas of a shard. The same term
// holds the limits by rack or zone, as further levels; rules/spread.hpp states those.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/rules/groups/berths.hpp"
#include "resched/rules/groups/lowering.hpp"
#include "resched/rules/groups/obstacles.hpp"
#include "resched/rules/groups/places.hpp"
#include "resched/rules/groups/separation.hpp"

namespace resched::detail {

class GroupTerm final : public Term {
 public:
  static constexpr std::string_view kind = "groups";

  GroupTerm(GroupLimits groups, std::function<std::string(Index)> name_of_group)
      : groups_(std::move(groups)), name_of_group_(std::move(name_of_group)) {}

  [[nodiscard]] const GroupLimits& limits() const { return groups_; }
  [[nodiscard]] std::string_view name() const override { return kind; }

  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& parts) const override {
    GroupLimits groups = groups_;
    groups.of_job = {};
    for (Index job = 0; job < parts.size(); ++job) {
      for (const Index part : parts[job]) {
        for (const Index group : groups_.of_job[part]) groups.of_job.add(group);
      }
      groups.of_job.end_list();
    }
    groups.members = groups.of_job.inverse(groups_.count());
    return std::make_unique<const GroupTerm>(std::move(groups), name_of_group_);
  }

  [[nodiscard]] double breach(const Problem& /*problem*/,
                              const Assignment& assignment) const override {
    return jobs_beyond_limits(assignment);
  }
  [[nodiscard]] Index jobs_beyond_limits(const Assignment& assignment) const {
    std::vector<Index> held(groups_.first_place.back());
    Index beyond = 0;
    for (Index group = 0; group < groups_.count(); ++group) {
      for (Index level = 0; level < groups_.levels; ++level) {
        for (const Index job : groups_.members[group]) {
          const Index place = groups_.place(assignment[job], level);
          beyond += groups_.exceeds(group, level, place, ++held[place]) ? 1 : 0;
        }
        for (const Index job : groups_.members[group])
          held[groups_.place(assignment[job], level)] = 0;
      }
    }
    return beyond;
  }

  /// Its racks, and whether a limit on the machine itself is raised.
  void describe(const Problem& problem, MachineTraits& traits) const override {
    for (Index machine = 0; machine < problem.machines; ++machine) {
      for (Index level = 1; level < groups_.levels; ++level)
        traits[machine].push_back(groups_.place(machine, level));
      traits[machine].push_back(-1);
    }
    for (const GroupLimits::Raised& raised : groups_.raised) {
      if (raised.place < problem.machines) traits[raised.place].back() = raised.place;
    }
  }
  [[nodiscard]] bool marks(Index job) const override { return groups_.has(job); }

  [[nodiscard]] std::string obstacle(const Problem& problem, const Wording& words) const override {
    return GroupObstacles(problem, groups_, words, name_of_group_).first();
  }
  [[nodiscard]] std::optional<Departures> departures(const Problem& problem) const override {
    return Separation(problem, groups_).run();
  }
  void add_divisions(Divisions& divisions) const override {
    for (Index level = 0; level < groups_.levels; ++level)
      divisions.push_back(std::make_unique<const GroupDivision>(groups_, level));
  }

  [[nodiscard]] bool binds_on_the_way(bool in_waves) const override { return in_waves; }
  void add_berths(Traffic& traffic) const override {
    const auto home = [&](Index job) { return traffic.singles().home[job]; };
    GroupBerths(groups_, 0, home).add_to(traffic);
  }
  [[nodiscard]] Turns turns() const override { return {&groups_.of_job}; }

 private:
  GroupLimits groups_;
  std::function<std::string(Index)> name_of_group_;
};

/// Each group's jobs in each place.
class GroupCounter final : public Counter {
 public:
  using Counted = GroupTerm;

  explicit GroupCounter(const Problem& problem)
      : term_(problem.term<GroupTerm>()), groups_(&term_->limits()) {
    const Index places = groups_->first_place.back();
    for (Index group = 0; group < groups_->count(); ++group) {
      const Index size = count_of(groups_->members[group]);
      if (size <= most_scanned || size < places / places_per_job) continue;
      first_count_.resize(groups_->count(), no_counts);
      first_count_[group] = static_cast<Ticks>(counts_.size());
      counts_.resize(counts_.size() + places);
    }
  }

  [[nodiscard]] std::unique_ptr<Counter> copy() const override {
    return std::make_unique<GroupCounter>(*this);
  }

  void add(Index job, Index machine, Index sign) override {
    if (counts_.empty()) return;
    for (const Index group : groups_->of_job[job]) {
      for (Index level = 0; has_counts(group) && level < groups_->levels; ++level)
        counts_[first_count_[group] + groups_->place(machine, level)] += sign;
    }
  }

  [[nodiscard]] Index clashes(const Assignment& assignment, Index job,
                              Index machine) const override {
    const std::span<const Index> own = groups_->of_job[job];
    Index found = 0;
    for (auto group = own.begin(); group != own.end(); ++group) {
      const auto copies = static_cast<Index>(std::count(own.begin(), group + 1, *group));
      for (Index level = 0; level < groups_->levels; ++level) {
        const Index place = groups_->place(machine, level);
        const Index held = others(assignment, job, *group, level, place) + copies;
        if (groups_->exceeds(*group, level, place, held)) ++found;
      }
    }
    return found;
  }
  [[nodiscard]] double breach(const Assignment& assignment) const override {
    return term_->jobs_beyond_limits(assignment);
  }

  [[nodiscard]] bool relates(Index job, Index other) const override {
    return groups_->share_one(job, other);
  }
  void blame(Index job, std::vector<Index>& jobs) const override {
    for (const Index group : groups_->of_job[job])
      jobs.insert(jobs.end(), groups_->members[group].begin(), groups_->members[group].end());
  }

 private:
  /// A group is counted by going through its jobs unless it has more than this many, and at least
  /// one for so many places. Kept counts are quicker, and take memory for every place.
  static constexpr Index most_scanned = 8;
  static constexpr Index places_per_job = 32;
  static constexpr Ticks no_counts = -1;

  [[nodiscard]] bool has_counts(Index group) const {
    return !first_count_.empty() && first_count_[group] != no_counts;
  }

  /// The group's jobs in the place, without `job`.
  [[nodiscard]] Index others(const Assignment& assignment, Index job, Index group, Index level,
                             Index place) const {
    const auto is_there = [&](Index member) {
      return assignment[member] >= 0 && groups_->place(assignment[member], level) == place;
    };
    if (has_counts(group)) {
      const std::span<const Index> own = groups_->of_job[job];
      const auto copies = is_there(job) ? std::count(own.begin(), own.end(), group) : 0;
      return counts_[first_count_[group] + place] - static_cast<Index>(copies);
    }
    Index count = 0;
    for (const Index member : groups_->members[group])
      count += member != job && is_there(member) ? 1 : 0;
    return count;
  }

  const GroupTerm* term_;
  const GroupLimits* groups_;
  std::vector<Ticks> first_count_;  ///< By group; empty if none keeps counts.
  std::vector<Index> counts_;
};

/// `further` are limits beyond the one job on each machine.
template <Scalar Time, Scalar Cost>
void lower_groups(const Instance<Time, Cost>& instance, Lowered& lowered,
                  std::vector<Spread> further) {
  further.insert(further.begin(), Spread{.max = 1});
  GroupLimits groups = group_limits_in(instance, lowered, further);
  if (groups.count() == 0) return;
  if (instance.broken_allowed()) excuse_present(groups, origins_in(instance, lowered, groups));
  const auto first_jobs = std::make_shared<std::vector<JobId>>();
  for (Index group = 0; group < groups.count(); ++group)
    first_jobs->push_back(lowered.job_ids[groups.members[group].front()]);
  const auto name_of_group = [&instance, first_jobs](Index group) {
    return instance.group((*first_jobs)[group]);
  };
  lowered.problem.terms.push_back(
      std::make_shared<const GroupTerm>(std::move(groups), name_of_group));
}

}  // namespace resched::detail
