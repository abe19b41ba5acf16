// What a refuge has to keep to, in the problem's own numbers. A guest is a job that needs a refuge.
// Of jobs that stay together only some may need one, and the others are lost with their place.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/rules/stated/drafts.hpp"

namespace resched::detail {

/// Jobs of which no two may share a machine, or that may not use some machines.
struct Restriction {
  static constexpr Index group = -1;

  /// The number of the stated rule, whose violation a loss must not raise; or `group`.
  Index rule = group;
  /// By machine: whether an `on` or `off` rules it out. Null for jobs that keep apart.
  std::shared_ptr<const std::vector<char>> is_wrong{};
};

class Guests {
 public:
  std::shared_ptr<const PlaceMap> places;
  Resources resources;  ///< Of the jobs before they were merged.
  std::vector<Restriction> restrictions;
  /// By job, with one entry for each part. The second has only the parts that need a refuge.
  Lists restrictions_of;
  Lists guest_restrictions_of;
  Lists restricted;  ///< By restriction: its jobs.

  /// The problem's jobs must not be merged yet. merge() has to follow.
  Guests(const std::vector<Rule>& rules, const Rule& rule, Drafts& drafts)
      : places(drafts.places(rule)),
        resources(drafts.lowered.problem.resources),
        closed_(drafts.lowered.problem.closed),
        singles_(drafts.lowered.problem.jobs) {
    const Roster& roster = drafts.scopes.roster;
    read_machines(roster, drafts.lowered);
    for (const JobId job : drafts.scopes.needing_refuge(rule))
      read_guest(roster, job, singles_[drafts.number(job)]);
    read_groups(roster, drafts);
    for (Index number = 0; number < count_of(rules); ++number) {
      if (binds_refuges(rules[number])) read_rule(rules[number], number, drafts);
    }
  }

  void merge(const Lowered& lowered) {
    const Lists restrictions_of_single = members_.inverse(count_of(singles_));
    demands_.resize(resources.cell(lowered.problem.jobs, 0));
    for (Index job = 0; job < lowered.problem.jobs; ++job) {
      for (const Index part : lowered.parts_of(job))
        add_part(job, part, restrictions_of_single[part]);
      for (Lists* lists : {&parts_, &guest_parts_, &restrictions_of, &guest_restrictions_of})
        lists->end_list();
    }
    restricted = restrictions_of.inverse(count_of(restrictions));
    members_ = {};
    measure_sizes();
  }

  [[nodiscard]] Index jobs() const { return parts_.size(); }
  [[nodiscard]] Index machines() const { return count_of(closed_); }
  [[nodiscard]] Index place_of(Index machine) const { return places->place_of[machine]; }
  [[nodiscard]] bool is_closed(Index machine) const { return closed_[machine] != 0; }
  [[nodiscard]] bool is_guest(Index job) const { return !guest_parts_[job].empty(); }
  /// Jobs as they were before merging.
  [[nodiscard]] std::span<const Index> guest_parts(Index job) const { return guest_parts_[job]; }

  /// Takes the job's own demands, with all its parts, out of `rooms`, which is by machine and
  /// resource. A `sign` of -1 gives them back.
  void occupy(std::vector<Ticks>& rooms, Index job, Index machine, Index sign) const {
    for (const Index part : parts_[job]) {
      for (Index resource = 0; resource < resources.count; ++resource)
        rooms[resources.cell(machine, resource)] -=
            sign * resources.demand(part, machine, resource);
    }
  }

  /// What the guest takes of a refuge.
  [[nodiscard]] Ticks demand(Index job, Index machine, Index resource) const {
    if (resource != resources.varying) return demands_[resources.cell(job, resource)];
    Ticks sum = 0;
    for (const Index part : guest_parts_[job]) sum += resources.lengths(part, machine);
    return sum;
  }
  /// On any machine; 0 for a length that differs by machine.
  [[nodiscard]] Ticks least_demand(Index job, Index resource) const {
    return demands_[resources.cell(job, resource)];
  }
  /// What a tick of the resource is, in average jobs.
  [[nodiscard]] double scale(Index resource) const { return scales_[resource]; }
  /// In average jobs, added up over the resources.
  [[nodiscard]] double size(Index job) const {
    double sum = 0;
    for (Index resource = 0; resource < resources.count; ++resource)
      sum += scale(resource) * static_cast<double>(least_demand(job, resource));
    return sum;
  }

  /// Whether its lists and its pool let the guest use the machine, whatever else is there.
  [[nodiscard]] bool may_use(Index job, Index machine) const {
    return !is_closed(machine) &&
           (!has_lists_ || std::ranges::all_of(guest_parts_[job], [&](Index part) {
             const Single& single = singles_[part];
             return single.pool == pools_[machine] &&
                    (single.list < 0 || std::ranges::binary_search(lists_[single.list], machine));
           }));
  }
  /// How many jobs of a group may be on the machine.
  [[nodiscard]] Index most_of(Index restriction, Index machine) const {
    const auto found = raised_.find({restriction, machine});
    return found != raised_.end() ? found->second : 1;
  }

 private:
  struct Single {
    bool is_guest = false;
    Index pool = 0;
    Index list = -1;
  };

  void read_machines(const Roster& roster, const Lowered& lowered) {
    numbers_.assign(roster.machines.size(), -1);
    for (const MachineId id : lowered.machine_ids) {
      numbers_[index_of(id)] = count_of(pools_);
      pools_.push_back(pool_names_.number_of(std::string(roster.pool(id))));
    }
  }

  void read_guest(const Roster& roster, JobId job, Single& single) {
    single = {true, pool_names_.number_of(std::string(roster.pool(job)))};
    has_lists_ = has_lists_ || pool_names_.size() > 1 || roster.allowed(job);
    if (!roster.allowed(job)) return;
    std::vector<Index> machines;
    for (const MachineId id : *roster.allowed(job)) {
      if (numbers_[index_of(id)] >= 0) machines.push_back(numbers_[index_of(id)]);
    }
    std::sort(machines.begin(), machines.end());
    single.list = lists_.size();
    for (const Index machine : machines) lists_.add(machine);
    lists_.end_list();
  }

  void read_groups(const Roster& roster, const Drafts& drafts) {
    NameIndex names;
    Lists group_of;
    std::map<std::pair<Index, Index>, Index> present;
    for (const JobId job : drafts.lowered.job_ids) {
      if (!roster.group(job).empty()) {
        const Index group = names.number_of(roster.group(job));
        group_of.add(group);
        if (roster.broken_allowed && roster.home(job))
          ++present[{group, numbers_[index_of(*roster.home(job))]}];
      }
      group_of.end_list();
    }
    members_ = group_of.inverse(names.size());
    restrictions.resize(names.size());
    std::erase_if(present, [](const auto& entry) { return entry.second == 1; });
    raised_ = std::move(present);
  }

  void read_rule(const Rule& rule, Index number, Drafts& drafts) {
    Restriction restriction{number};
    if (rule.kind != RuleKind::apart) {
      const std::vector<char> chosen = drafts.scopes.chosen_machines(rule);
      std::vector<char> is_wrong;
      is_wrong.reserve(drafts.lowered.machine_ids.size());
      for (const MachineId id : drafts.lowered.machine_ids)
        is_wrong.push_back((chosen[index_of(id)] != 0) == (rule.kind == RuleKind::off) ? 1 : 0);
      restriction.is_wrong = std::make_shared<const std::vector<char>>(std::move(is_wrong));
    }
    for (const JobSet& set : drafts.scopes.sets(rule)) {
      for (const JobId job : set.jobs) members_.add(drafts.number(job));
      members_.end_list();
      restrictions.push_back(restriction);
    }
  }

  void add_part(Index job, Index part, std::span<const Index> own_restrictions) {
    parts_.add(part);
    for (const Index restriction : own_restrictions) restrictions_of.add(restriction);
    if (!singles_[part].is_guest) return;
    guest_parts_.add(part);
    for (const Index restriction : own_restrictions) guest_restrictions_of.add(restriction);
    for (Index resource = 0; resource < resources.count; ++resource) {
      if (resource != resources.varying)
        demands_[resources.cell(job, resource)] += resources.demand(part, 0, resource);
    }
  }

  void measure_sizes() {
    for (Index resource = 0; resource < resources.count; ++resource) {
      double total = 1;
      for (Index part = 0; part < count_of(singles_); ++part)
        total += static_cast<double>(resources.demands[resources.cell(part, resource)]);
      scales_.push_back(jobs() / total);
    }
  }

  std::vector<char> closed_;
  std::vector<Single> singles_;
  std::vector<Index> numbers_;  ///< By index_of(machine); -1 for a removed one.
  NameIndex pool_names_;
  std::vector<Index> pools_;  ///< By machine.
  Lists lists_;
  bool has_lists_ = false;
  Lists members_;                                    ///< By restriction, until the jobs are merged.
  std::map<std::pair<Index, Index>, Index> raised_;  ///< By group and machine: what is excused.
  Lists parts_;
  Lists guest_parts_;
  std::vector<Ticks> demands_;  ///< By job and resource.
  std::vector<double> scales_;
};

}  // namespace resched::detail
