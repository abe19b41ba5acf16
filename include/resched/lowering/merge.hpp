// Makes one job of each set that stays together, and puts the jobs in the order of their sizes.
#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <utility>
#include <vector>

#include "resched/lowering/tabulate.hpp"
#include "resched/support/radix_order.hpp"

namespace resched::detail {

class Merger {
 public:
  /// `sets` lists every job of `singles` once.
  Merger(const Problem& singles, const Lists& sets) : singles_(singles) {
    std::vector<Ticks> sizes = singles.objective->counts_time() ? works(sets) : shares(sets);
    for (const Index set : descending_order(sizes)) {
      for (const Index part : sets[set]) parts.add(part);
      parts.end_list();
      sizes_.push_back(sizes[set]);
    }
    copy_machines();
    merged.jobs = parts.size();
    for (Index job = 0; job < merged.jobs; ++job) merged.home.push_back(common_home(job));
    for (Index job = 0; job < merged.jobs && stranded < 0; ++job) intersect_choices(job);
    if (stranded >= 0) return;
    merge_work();
    merged.move_price = summed(singles.move_price, [&](Index part, Index machine) {
      return machine == every_machine ? singles.move_price.usual[part]
                                      : singles.price(part, machine);
    });
    if (merged.jobs < singles.jobs)
      merged.move_counts = summed({}, [&](Index part, Index machine) -> Ticks {
        return singles.home[part] != no_home && singles.home[part] != machine ? 1 : 0;
      });
    merge_resources();
    for (const std::shared_ptr<const Term>& term : singles.terms)
      merged.terms.emplace_back(term->merged(parts).release(), &dispose);
    merged.summarise();
  }

  Problem merged;
  Lists parts;  ///< By merged job.
  Index stranded =
      -1;  ///< A job whose parts have no machine in common. `merged` is then incomplete.

 private:
  /// The home of a set that is apart now: like a removed machine, it is no place to stay.
  static constexpr Index scattered = no_home - 1;

  /// With the usual deleter, g++ goes through the code of every kind of term in each file that
  /// destroys any shared pointer, in search of virtual calls to resolve.
  static void dispose(const Term* term) { delete term; }

  [[nodiscard]] std::vector<Ticks> works(const Lists& sets) const {
    std::vector<Ticks> sizes(sets.size());
    for (Index set = 0; set < sets.size(); ++set) {
      for (const Index part : sets[set]) sizes[set] += singles_.least_work(part);
    }
    return sizes;
  }

  /// Each set's share of all that is demanded, added up over the resources and the terms.
  [[nodiscard]] std::vector<Ticks> shares(const Lists& sets) const {
    constexpr double whole = 1e12;
    const Resources& resources = singles_.resources;
    std::vector<Ticks> sizes(sets.size());
    for (Index resource = 0; resource < resources.count; ++resource) {
      double total = 1;
      for (Index job = 0; job < singles_.jobs; ++job)
        total += static_cast<double>(resources.demands[resources.cell(job, resource)]);
      for (Index set = 0; set < sets.size(); ++set) {
        for (const Index part : sets[set]) {
          const auto demand =
              static_cast<double>(resources.demands[resources.cell(part, resource)]);
          sizes[set] += static_cast<Ticks>(demand / total * whole);
        }
      }
    }
    for (const std::shared_ptr<const Term>& term : singles_.terms) {
      for (Index set = 0; set < sets.size(); ++set) {
        for (const Index part : sets[set])
          sizes[set] += static_cast<Ticks>(term->size_of(part) * whole);
      }
    }
    return sizes;
  }

  void copy_machines() {
    merged.machines = singles_.machines;
    merged.closed = singles_.closed;
    merged.open = singles_.open;
    merged.pace = singles_.pace;
    merged.ready = singles_.ready;
    merged.rounding = singles_.rounding;
    merged.listed = singles_.listed;
    merged.objective = singles_.objective;
    merged.stated = singles_.stated;
    if (merged.objective->counts_time()) return;
    merged.pace.assign(merged.machines, 1);
    merged.ready.assign(merged.machines, 0);
    merged.rounding.paces = false;
    merged.rounding.work = merged.objective->rounding_slack() > 0;
  }

  [[nodiscard]] Index common_home(Index job) const {
    Index home = no_home;
    for (const Index part : parts[job]) {
      const Index own = singles_.home[part];
      if (own != no_home) home = home == no_home || home == own ? own : scattered;
    }
    return home;
  }

  void intersect_choices(Index job) {
    const std::span<const Index> own = parts[job];
    const auto listed =
        std::find_if(own.begin(), own.end(), [&](Index part) { return singles_.has_list(part); });
    if (own.size() == 1 && listed != own.end()) {
      merged.confine(job, singles_.lists[own.front()]);
      return;
    }
    const bool home_is_closed = merged.home[job] >= 0 && merged.closed[merged.home[job]] != 0;
    if (listed != own.end() || (home_is_closed && own.size() > 1)) {
      std::vector<Index> choices;
      singles_.for_each_choice(listed != own.end() ? *listed : own.front(), [&](Index machine) {
        const auto allows = [&](Index part) { return singles_.allows(part, machine); };
        if (std::all_of(own.begin(), own.end(), allows)) choices.push_back(machine);
      });
      sort_by(choices, std::less<>());
      if (count_of(choices) < merged.choice_count(job)) merged.confine(job, choices);
    }
    if (merged.choice_count(job) == 0) stranded = job;
  }

  /// amount(part, every_machine) is what holds away from the part's home, but for the exceptions
  /// that `source` has.
  template <std::invocable<Index, Index> Amount>
  [[nodiscard]] Table summed(const Table& source, const Amount& amount) const {
    const bool any_scattered = merged.jobs < singles_.jobs &&
                               std::count(merged.home.begin(), merged.home.end(), scattered) > 0;
    std::vector<Index> unusual = indices(merged.machines);
    return tabulate(merged, source.by_machine() || any_scattered, [&](Index job, const auto& put) {
      const auto sum = [&](Index machine) {
        Ticks total = 0;
        for (const Index part : parts[job]) total += amount(part, machine);
        return total;
      };
      const Ticks usual = sum(every_machine);
      put(every_machine, usual);
      if (source.columns == 0) list_unusual(job, source, unusual);
      for (const Index machine : unusual) {
        if (const Ticks there = sum(machine); there != usual) put(machine, there);
      }
    });
  }

  /// The machines on which the job's sum may differ from its usual one, in order.
  void list_unusual(Index job, const Table& source, std::vector<Index>& machines) const {
    machines.clear();
    for (const Index part : parts[job]) {
      if (merged.home[job] == scattered && singles_.home[part] >= 0)
        machines.push_back(singles_.home[part]);
      for (const auto& [machine, amount] : source.exceptions_of(part)) machines.push_back(machine);
    }
    std::sort(machines.begin(), machines.end());
    machines.erase(std::unique(machines.begin(), machines.end()), machines.end());
  }

  void merge_work() {
    if (!merged.objective->counts_time()) {
      merged.away_work.usual = merged.home_work = sizes_;
      return;
    }
    merged.away_work = summed(singles_.away_work, [&](Index part, Index machine) {
      return machine == every_machine ? singles_.away_work.usual[part]
                                      : singles_.work(part, machine);
    });
    merged.home_work = merged.away_work.usual;
    for (Index job = 0; job < merged.jobs; ++job) {
      if (merged.home[job] < 0) continue;
      merged.home_work[job] = 0;
      for (const Index part : parts[job])
        merged.home_work[job] += singles_.work(part, merged.home[job]);
    }
  }

  void merge_resources() {
    const Resources& each = singles_.resources;
    Resources& resources = merged.resources = each;
    resources.demands.assign(resources.cell(merged.jobs, 0), 0);
    for (Index job = 0; job < merged.jobs; ++job) {
      for (const Index part : parts[job]) {
        for (Index resource = 0; resource < each.count; ++resource)
          resources.demands[each.cell(job, resource)] += each.demands[each.cell(part, resource)];
      }
    }
    if (each.varying < 0) return;
    resources.lengths = full_table(merged.jobs, merged.machines, [&](Index job, Index machine) {
      Ticks total = 0;
      for (const Index part : parts[job]) total += each.lengths(part, machine);
      return total;
    });
  }

  const Problem& singles_;
  std::vector<Ticks> sizes_;
};

}  // namespace resched::detail
