// The warning about machines that have a share of a measure, and can take none of its jobs. The
// others are then above their bands however the jobs lie, so nothing evens them out.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/detail/even_checks.hpp"
#include "resched/model/detail/known_names.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/warning.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class BarredMachines {
 public:
  explicit BarredMachines(const Instance<Time, Cost>& instance)
      : instance_(instance), jobs_(instance.jobs()) {
    for (const MachineId id : instance.machines()) {
      const Machine<Time>& machine = instance.machine(id);
      if (machine.removed) continue;
      Pool& pool = pools_[pool_name(value_named(machine.labels, instance.within()))];
      pool.all.push_back(id);
      if (machine.closed) pool.closed.push_back(id);
      is_restricted_ = is_restricted_ || machine.closed;
    }
    for (const JobId job : jobs_) is_restricted_ = is_restricted_ || instance.allowed(job);
  }

  /// About the first set of jobs that has such machines.
  [[nodiscard]] std::optional<Warning> first() const {
    if (!is_restricted_) return std::nullopt;
    for (const Even& measure : measures_of(instance_, jobs_)) {
      for (const auto& [names, jobs] : sets_of(measure)) {
        const std::vector<MachineId> barred = barred_from(names.first, jobs, shared_by(measure));
        if (!barred.empty()) return warning(measure, names.second, barred);
      }
    }
    return std::nullopt;
  }

 private:
  struct Pool {
    std::vector<MachineId> all;
    std::vector<MachineId> closed;
  };
  /// By pool and by the value of the measure's label.
  using Sets = std::map<std::pair<std::string_view, std::string_view>, std::vector<JobId>>;

  static std::string_view pool_name(const std::string* name) {
    return name != nullptr ? *name : std::string_view();
  }

  [[nodiscard]] Sets sets_of(const Even& measure) const {
    Sets sets;
    for (const JobId job : jobs_) {
      const std::string* value = value_named(instance_.labels(job), measure.per);
      if ((value != nullptr || measure.per.empty()) &&
          measured_amount(instance_, job, measure.of) > 0)
        sets[{pool_name(pool_of(instance_, job)), pool_name(value)}].push_back(job);
    }
    return sets;
  }

  [[nodiscard]] std::vector<MachineId> barred_from(std::string_view pool_name,
                                                   const std::vector<JobId>& jobs,
                                                   const std::string& resource) const {
    std::set<MachineId> reached;
    bool may_move = false;
    bool is_free = false;
    for (const JobId job : jobs) {
      if (instance_.home(job)) reached.insert(*instance_.home(job));
      if (instance_.pinned(job)) continue;
      may_move = true;
      is_free = is_free || !instance_.allowed(job);
      for (const MachineId id : instance_.allowed(job).value_or(std::vector<MachineId>())) {
        if (instance_.may_run(job, id)) reached.insert(id);
      }
    }
    const auto pool = pools_.find(pool_name);
    std::vector<MachineId> barred;
    if (!may_move || pool == pools_.end()) return barred;
    for (const MachineId id : is_free ? pool->second.closed : pool->second.all) {
      const Number* capacity = value_named(instance_.machine(id).capacity, resource);
      if (!reached.contains(id) && (capacity == nullptr || *capacity > 0)) barred.push_back(id);
    }
    return barred;
  }

  [[nodiscard]] Warning warning(const Even& measure, std::string_view value,
                                const std::vector<MachineId>& barred) const {
    const std::string set =
        measure.of + (measure.per.empty() ? "" : " of " + measure.per + " " + cited(value));
    return {Warning::Kind::barred_machines,
            counted(barred.size(), "machine") + " (" + listed(names_of(instance_, barred)) +
                (barred.size() == 1 ? ") has" : ") have") + " a share of the " + set +
                " and can take none of these jobs, so the others may stay uneven; pools mend "
                "that: set such machines apart by a label, and give it to --within",
            barred};
  }

  const Instance<Time, Cost>& instance_;
  std::vector<JobId> jobs_;
  std::map<std::string_view, Pool> pools_;
  bool is_restricted_ = false;
};

}  // namespace resched::detail
