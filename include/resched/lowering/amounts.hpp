// Reads an instance's lengths, prices and extensions by the machine numbers of its Problem.
#pragma once

#include <concepts>
#include <string>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/model/instance.hpp"

namespace resched::detail {

/// Stands for a machine in the amount that holds wherever a job has no exception.
inline constexpr Index every_machine = -1;

template <Scalar Amount>
bool by_machine(const PriceList<Amount>& list) {
  return list.kind() >= PriceKind::per_destination;
}

template <Scalar Time, Scalar Cost>
struct Amounts {
  const Instance<Time, Cost>& instance;
  std::vector<MachineId> live{};     ///< By number.
  std::vector<MachineId> removed{};  ///< Numbered downwards from no_home - 1.
  std::vector<Index> numbers{};      ///< By index_of(machine).

  explicit Amounts(const Instance<Time, Cost>& source) : instance(source) {
    const std::vector<MachineId> all = instance.machines();
    numbers.resize(all.size());
    for (const MachineId id : all) {
      const bool gone = instance.machine(id).removed;
      numbers[index_of(id)] = gone ? no_home - 1 - count_of(removed) : count_of(live);
      (gone ? removed : live).push_back(id);
    }
  }

  [[nodiscard]] Index number(MachineId machine) const { return numbers[index_of(machine)]; }

  /// The order of names scatters jobs over memory, so a pass over them asks for each one early.
  [[gnu::always_inline]] void prefetch_after(const std::vector<JobId>& jobs,
                                             std::size_t place) const {
    constexpr std::size_t lead = 16;  // Enough to hide a fetch, and few enough to stay cached.
    if (place + lead >= jobs.size()) return;
    const JobId job = jobs[place + lead];
    __builtin_prefetch(&instance.states_[index_of(job)]);
    prefetch(instance.lengths().usual(job));
    prefetch(instance.prices().usual(job));
  }

  [[noreturn]] void fail(JobId job, const std::string& cause) const {
    throw InvalidInput("job '" + instance.name(job) + "': " + cause);
  }

  [[noreturn]] void refuse_amount(JobId job, MachineId machine) const {
    fail(job, "its price or extension to '" + instance.name(machine) +
                  "' must be finite and not negative");
  }

  /// Calls visit(every_machine, usual amount), then visit(machine, amount) for each exception.
  template <Scalar Amount, std::invocable<Index, const Amount&> Visit>
  void for_each(const PriceList<Amount>& list, JobId job, MachineId home,
                const Visit& visit) const {
    if (!list.is_dense(job)) {
      visit(every_machine, list.usual(job));
      for (const auto& [machine, amount] : list.entries(job)) {
        if (number(machine) >= 0) visit(number(machine), amount);
      }
      return;
    }
    for (const MachineId machine : live) {
      if (machine == home) continue;
      const Amount amount = list(job, home, machine);
      if (!is_amount(amount)) refuse_amount(job, machine);
      visit(number(machine), amount);
    }
  }
};

}  // namespace resched::detail
