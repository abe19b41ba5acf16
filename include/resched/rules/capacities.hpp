// Capacities: a machine holds at most so much of each resource. Each resource is one dimension of
// the problem's loads, which the engines keep anyway, so this term has no counter.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "resched/rules/capacities/lowering.hpp"
#include "resched/waves/traffic.hpp"

namespace resched::detail {

class CapacityTerm final : public Term {
 public:
  static constexpr std::string_view kind = "capacities";

  explicit CapacityTerm(std::vector<ResourceName> names) : names_(std::move(names)) {}

  [[nodiscard]] std::string_view name() const override { return kind; }
  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& /*parts*/) const override {
    return std::make_unique<const CapacityTerm>(*this);
  }

  /// Each excess counts as a part of its load.
  [[nodiscard]] double breach(const Problem& problem, const Assignment& assignment) const override {
    const std::vector<Ticks> usage = usage_of(problem, assignment);
    double total = 0;
    for (std::size_t cell = 0; cell < usage.size(); ++cell) {
      const Ticks excess = usage[cell] - problem.resources.limits[cell];
      if (excess > 0) total += static_cast<double>(excess) / static_cast<double>(usage[cell]);
    }
    return total;
  }

  void describe(const Problem& problem, MachineTraits& traits) const override {
    const Resources& resources = problem.resources;
    for (Index machine = 0; machine < problem.machines; ++machine) {
      for (Index resource = 0; resource < resources.count; ++resource)
        traits[machine].push_back(resources.limits[resources.cell(machine, resource)]);
      if (resources.varying >= 0) traits[machine].push_back(machine);
    }
  }
  [[nodiscard]] bool marks(Index /*job*/) const override { return false; }

  [[nodiscard]] std::string obstacle(const Problem& problem, const Wording& words) const override {
    return CapacityObstacles(problem, names_, words).first();
  }

  [[nodiscard]] bool binds_on_the_way(bool in_waves) const override { return in_waves; }
  void add_berths(Traffic& traffic) const override {
    for (Index resource = 0; resource < count_of(names_); ++resource)
      add_resource(traffic, resource);
  }

 private:
  static void add_resource(Traffic& traffic, Index resource) {
    const Problem& problem = traffic.singles();
    // A rounded demand counts one tick more, so that an order is safe for the instance's own
    // numbers.
    const auto demand = [&](Index job, Index machine) {
      return problem.resources.demand(job, machine, resource) + (problem.rounding.demands ? 1 : 0);
    };
    std::vector<Ticks> room(problem.machines);
    for (Index machine = 0; machine < problem.machines; ++machine)
      room[machine] = problem.resources.limits[problem.resources.cell(machine, resource)];
    for (Index job = 0; job < problem.jobs; ++job) {
      if (const Index home = problem.home[job]; home >= 0) room[home] -= demand(job, home);
    }
    std::vector<Ticks> arriving(problem.machines);
    std::vector<Index> berths(problem.machines, -1);
    for (Index transfer = 0; transfer < traffic.count(); ++transfer) {
      const Index to = traffic.destinations[transfer];
      for (const Index job : traffic.movers[transfer]) arriving[to] += demand(job, to);
      if (berths[to] < 0 && arriving[to] > std::max<Ticks>(room[to], 0))
        berths[to] = traffic.add_berth(room[to]);
    }
    const auto add = [&](Uses& uses, Index transfer, Index job, Index machine) {
      if (machine >= 0 && berths[machine] >= 0 && demand(job, machine) > 0)
        uses.add({transfer, berths[machine], demand(job, machine)});
    };
    for (Index transfer = 0; transfer < traffic.count(); ++transfer) {
      for (const Index job : traffic.movers[transfer]) {
        add(traffic.claims, transfer, job, traffic.destinations[transfer]);
        add(traffic.releases, transfer, job, problem.home[job]);
      }
    }
  }

  std::vector<ResourceName> names_;
};

template <Scalar Time, Scalar Cost>
void lower_capacities(const Instance<Time, Cost>& instance, Lowered& lowered,
                      MeasuredCapacities* measured) {
  std::vector<ResourceName> names = ResourceLowering<Time, Cost>(instance, lowered, measured).run();
  if (!names.empty())
    lowered.problem.terms.push_back(std::make_shared<const CapacityTerm>(std::move(names)));
}

}  // namespace resched::detail
