// What stated rules read of an instance, whatever its number types. So their code is no template,
// and is compiled once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/detail/known_names.hpp"
#include "resched/model/detail/pool_of.hpp"
#include "resched/model/instance.hpp"

namespace resched::detail {

class Roster {
 public:
  std::vector<JobId> jobs;          ///< In the order of their names, as are the machines.
  std::vector<MachineId> machines;  ///< Removed ones included.
  Units units;
  bool broken_allowed = false;

  virtual ~Roster() = default;

  [[nodiscard]] virtual const std::string& name(JobId job) const = 0;
  [[nodiscard]] virtual const std::string& name(MachineId machine) const = 0;
  [[nodiscard]] virtual std::optional<JobId> find_job(std::string_view id) const = 0;
  [[nodiscard]] virtual std::optional<MachineId> find_machine(std::string_view id) const = 0;
  [[nodiscard]] virtual const Labels& labels(JobId job) const = 0;
  [[nodiscard]] virtual const Labels& labels(MachineId machine) const = 0;
  [[nodiscard]] virtual std::optional<MachineId> home(JobId job) const = 0;
  [[nodiscard]] virtual const std::string& together(JobId job) const = 0;
  /// Nothing for a length that differs by machine.
  [[nodiscard]] virtual std::optional<Number> demand(JobId job,
                                                     std::string_view resource) const = 0;
  [[nodiscard]] virtual const ByResource& capacity(MachineId machine) const = 0;
  [[nodiscard]] virtual bool is_removed(MachineId machine) const = 0;
  /// The built-in ones, and those that some job demands or some machine limits.
  [[nodiscard]] virtual std::vector<std::string> resources() const = 0;

  // Only a failover reads these.

  [[nodiscard]] virtual bool is_pinned(JobId job) const = 0;
  [[nodiscard]] virtual const std::string& group(JobId job) const = 0;
  [[nodiscard]] virtual const std::optional<std::vector<MachineId>>& allowed(JobId job) const = 0;
  [[nodiscard]] virtual Number demand_on(JobId job, MachineId machine,
                                         std::string_view resource) const = 0;
  /// Both are empty without pools.
  [[nodiscard]] virtual std::string_view pool(JobId job) const = 0;
  [[nodiscard]] virtual std::string_view pool(MachineId machine) const = 0;
  [[nodiscard]] virtual bool is_closed(MachineId machine) const = 0;
  [[nodiscard]] virtual const Number& upkeep(MachineId machine) const = 0;
  /// Those that some machine limits.
  [[nodiscard]] virtual std::vector<std::string> limited_resources() const = 0;

  /// Above index_of() of every job.
  [[nodiscard]] std::size_t job_range() const {
    return jobs.empty() ? 0 : index_of(*std::ranges::max_element(jobs)) + 1;
  }
  /// Where the jobs are now, by index_of(job).
  [[nodiscard]] Places present() const {
    Places places(job_range());
    for (const JobId job : jobs) places[index_of(job)] = home(job);
    return places;
  }
};

/// It refers to the instance, and must not outlive it.
template <Scalar Time, Scalar Cost>
class RosterOf final : public Roster {
 public:
  explicit RosterOf(const Instance<Time, Cost>& instance) : instance_(instance) {
    jobs = instance.jobs();
    machines = instance.machines();
    units = instance.units();
    broken_allowed = instance.broken_allowed();
  }

  [[nodiscard]] const std::string& name(JobId job) const override { return instance_.name(job); }
  [[nodiscard]] const std::string& name(MachineId id) const override { return instance_.name(id); }
  [[nodiscard]] std::optional<JobId> find_job(std::string_view id) const override {
    return instance_.find_job(id);
  }
  [[nodiscard]] std::optional<MachineId> find_machine(std::string_view id) const override {
    return instance_.find_machine(id);
  }
  [[nodiscard]] const Labels& labels(JobId job) const override { return instance_.labels(job); }
  [[nodiscard]] const Labels& labels(MachineId id) const override {
    return instance_.machine(id).labels;
  }
  [[nodiscard]] std::optional<MachineId> home(JobId job) const override {
    return instance_.home(job);
  }
  [[nodiscard]] const std::string& together(JobId job) const override {
    return instance_.together(job);
  }
  [[nodiscard]] std::optional<Number> demand(JobId job, std::string_view resource) const override {
    if (resource != length_resource) return instance_.demand(job, {}, resource);
    const Time& usual = instance_.lengths().usual(job);
    for (const auto& [machine, length] : instance_.lengths().entries(job)) {
      if (length != usual) return std::nullopt;
    }
    return usual;
  }
  [[nodiscard]] const ByResource& capacity(MachineId id) const override {
    return instance_.machine(id).capacity;
  }
  [[nodiscard]] bool is_removed(MachineId id) const override {
    return instance_.machine(id).removed;
  }
  [[nodiscard]] std::vector<std::string> resources() const override {
    return known_resources(instance_);
  }

  [[nodiscard]] bool is_pinned(JobId job) const override { return instance_.pinned(job); }
  [[nodiscard]] const std::string& group(JobId job) const override { return instance_.group(job); }
  [[nodiscard]] const std::optional<std::vector<MachineId>>& allowed(JobId job) const override {
    return instance_.allowed(job);
  }
  [[nodiscard]] Number demand_on(JobId job, MachineId id,
                                 std::string_view resource) const override {
    return instance_.demand(job, id, resource);
  }
  [[nodiscard]] std::string_view pool(JobId job) const override {
    return pool_name(pool_of(instance_, job));
  }
  [[nodiscard]] std::string_view pool(MachineId id) const override {
    return pool_name(value_named(labels(id), instance_.within()));
  }
  [[nodiscard]] bool is_closed(MachineId id) const override { return instance_.machine(id).closed; }
  [[nodiscard]] const Number& upkeep(MachineId id) const override {
    return instance_.machine(id).upkeep;
  }
  [[nodiscard]] std::vector<std::string> limited_resources() const override {
    return instance_.resources();
  }

 private:
  [[nodiscard]] std::string_view pool_name(const std::string* name) const {
    return instance_.within().empty() || name == nullptr ? std::string_view() : *name;
  }

  const Instance<Time, Cost>& instance_;
};

}  // namespace resched::detail
