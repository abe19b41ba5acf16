// Turns an instance's demands and capacities into whole ticks, one resource at a time.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "resched/audit/rules.hpp"
#include "resched/lowering/grid.hpp"
#include "resched/lowering/lowered.hpp"
#include "resched/lowering/tabulate.hpp"
#include "resched/rules/capacities/obstacles.hpp"

namespace resched::detail {

/// The capacities that a value is measured against.
struct MeasuredCapacities {
  std::vector<Ticks> ticks{};      ///< By machine and resource; 0 where one does not count.
  Ticks least_rounded = no_limit;  ///< Of those that count and were rounded.
};

template <Scalar Time, Scalar Cost>
class ResourceLowering {
 public:
  /// It fills in `measured`, unless that is null.
  ResourceLowering(const Instance<Time, Cost>& instance, Lowered& lowered,
                   MeasuredCapacities* measured)
      : instance_(instance),
        lowered_(lowered),
        problem_(lowered.problem),
        resources_(problem_.resources),
        names_(instance.resources()),
        measured_(measured) {}

  std::vector<ResourceName> run() {
    resources_.count = count_of(names_);
    resources_.demands.resize(resources_.cell(problem_.jobs, 0));
    resources_.limits.resize(resources_.cell(problem_.machines, 0), no_limit);
    if (measured_ != nullptr) measured_->ticks.resize(resources_.limits.size());
    excused_ =
        usage_in(instance_, instance_.broken_allowed() ? instance_.present() : Schedule(), names_);
    std::vector<ResourceName> named;
    for (Index resource = 0; resource < resources_.count; ++resource) {
      Grid grid;
      const double demanded = survey_demands(resource, grid);
      const double largest = survey_capacities(resource, demanded, grid);
      const bool exact = grid.fit(std::max(demanded, largest), 0.999 * tick_range);
      problem_.rounding.demands = problem_.rounding.demands || !exact;
      fill_demands(resource, grid);
      fill_limits(resource, demanded, grid, exact);
      named.push_back(
          {names_[resource], instance_.units().of_resource(names_[resource]), grid.unit()});
    }
    return named;
  }

 private:
  [[nodiscard]] bool varies(Index resource) const {
    return names_[resource] == length_resource && by_machine(instance_.lengths());
  }
  [[nodiscard]] Number demand(Index job, Index machine, Index resource) const {
    return instance_.demand(lowered_.job_ids[job], lowered_.machine_ids[machine], names_[resource]);
  }
  [[nodiscard]] bool counts(Index resource) const {
    return measured_ != nullptr && is_balanced(instance_, names_[resource]);
  }
  /// Null if there is none, or if it is so large that it plays no part.
  [[nodiscard]] const Number* capacity(Index machine, Index resource, double demanded) const {
    const Number* stated =
        value_named(instance_.machine(lowered_.machine_ids[machine]).capacity, names_[resource]);
    const bool idle = stated != nullptr && !counts(resource) && stated->to_double() > 2 * demanded;
    return idle ? nullptr : stated;
  }

  /// Gives the most that all the jobs can demand together.
  double survey_demands(Index resource, Grid& grid) const {
    const Index machines = varies(resource) ? problem_.machines : 1;
    double total = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      double most = 0;
      for (Index machine = 0; machine < machines; ++machine) {
        const Number amount = demand(job, machine, resource);
        grid.see(amount);
        most = std::max(most, amount.to_double());
      }
      total += most;
    }
    return total;
  }

  double survey_capacities(Index resource, double demanded, Grid& grid) const {
    double largest = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const Number* stated = capacity(machine, resource, demanded);
      if (stated == nullptr) continue;
      grid.see(*stated);
      largest = std::max(largest, stated->to_double());
    }
    return largest;
  }

  void fill_demands(Index resource, const Grid& grid) {
    const auto ticks = [&](Index job, Index machine) {
      return grid.ticks(demand(job, machine, resource));
    };
    if (varies(resource)) {
      resources_.varying = resource;
      resources_.lengths = full_table(problem_.jobs, problem_.machines, ticks);
    }
    for (Index job = 0; job < problem_.jobs; ++job) {
      Ticks& least = resources_.demands[resources_.cell(job, resource)];
      if (resource != resources_.varying) {
        least = ticks(job, 0);
        continue;
      }
      least = no_limit;
      problem_.for_each_choice(
          job, [&](Index machine) { least = std::min(least, resources_.lengths(job, machine)); });
    }
  }

  void fill_limits(Index resource, double demanded, const Grid& grid, bool exact) {
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const Number* stated = capacity(machine, resource, demanded);
      if (stated == nullptr) continue;
      const std::size_t cell = resources_.cell(machine, resource);
      const MachineId id = lowered_.machine_ids[machine];
      resources_.limits[cell] =
          grid.ticks(std::max(usable(names_[resource], *stated), excused_[index_of(id)][resource]));
      if (!counts(resource) || *stated == 0) continue;
      const Ticks below = grid.ticks(*stated);
      if (below == 0)
        throw InvalidInput("machine '" + instance_.name(id) + "': overflow: its capacity for '" +
                           names_[resource] + "' is less than 2^-61 of the largest amounts");
      // A capacity that is rounded up keeps every bound on the utilization true.
      measured_->ticks[cell] = exact ? below : below + 1;
      if (!exact) measured_->least_rounded = std::min(measured_->least_rounded, below);
    }
  }

  const Instance<Time, Cost>& instance_;
  Lowered& lowered_;
  Problem& problem_;
  Resources& resources_;
  std::vector<std::string> names_;
  MeasuredCapacities* measured_;
  std::vector<std::vector<Number>> excused_;
};

}  // namespace resched::detail
