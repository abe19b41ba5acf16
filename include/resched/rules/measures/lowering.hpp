// Turns an instance's measures into tallies.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/grid.hpp"
#include "resched/lowering/lowered.hpp"
#include "resched/lowering/summed_objective.hpp"
#include "resched/rules/measures/tallies.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class TallyLowering {
 public:
  /// Every job's pool must have a machine.
  TallyLowering(const Instance<Time, Cost>& instance, Lowered& lowered)
      : instance_(instance), lowered_(lowered), problem_(lowered.problem) {
    for (const MachineId id : lowered.machine_ids) {
      const std::string* name = value_named(instance.machine(id).labels, instance.within());
      const Index pool = pool_names_.number_of(name != nullptr ? *name : "");
      pools_.resize(pool_names_.size());
      layout_.place_in_pool.push_back(count_of(pools_[pool]));
      pools_[pool].push_back(count_of(layout_.pool_of));
      layout_.pool_of.push_back(pool);
    }
    layout_.pools = count_of(pools_);
  }

  /// Gives them with the range of their value, and sets the unit of that.
  std::pair<Tallies, SummedObjective::Range> run(const std::vector<Even>& measures) {
    const Wide parts = imbalance_parts(measures);
    long double top = 1;
    for (const Even& measure : measures) {
      // No measure's distances add up to more than twice its total.
      top += 2 * precise(measure.weight) * static_cast<long double>(parts);
      if (measure.weight > 0) add_measure(measure, parts);
    }
    for (Tally& tally : layout_.tallies) add_bands(tally);
    Tallies tallies(std::make_shared<const TallyLayout>(std::move(layout_)));
    for (Index job = 0; job < problem_.jobs; ++job) {
      for (const std::vector<Tallies::Entry>& column : columns_) {
        if (column[job].amount > 0) tallies.add(column[job]);
      }
      tallies.end_job();
    }
    lowered_.time_unit = Number::fraction(1, parts);
    const SummedObjective::Range range{static_cast<Ticks>(top + 1), slack_,
                                       static_cast<Ticks>(parts)};
    return {std::move(tallies), range};
  }

 private:
  /// Leaves room for the fine parts of twice the total.
  static constexpr double amount_range = 1e18;
  /// A tally keeps its bands if they are no more than this beyond its jobs.
  static constexpr Index spare_bands = 8;

  [[nodiscard]] Number amount_of(Index job, const Even& measure) const {
    const JobId id = lowered_.job_ids[job];
    if (!measure.per.empty() && value_named(instance_.labels(id), measure.per) == nullptr) return 0;
    return measured_amount(instance_, id, measure.of);
  }

  void add_measure(const Even& measure, Wide parts) {
    Grid grid;
    double sum = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Number amount = amount_of(job, measure);
      grid.see(amount);
      sum += amount.to_double();
    }
    if (sum == 0) return;
    const bool whole = grid.fit(sum, amount_range);
    bool exact = whole;
    const Index first_shares = count_of(layout_.shares);
    for (const std::vector<Index>& machines : pools_)
      layout_.shares.push_back(shares_of(measure, machines, exact));
    const Ticks total = add_tallies(measure, grid, first_shares);
    const long double price = precise(measure.weight) * static_cast<long double>(parts) / total;
    // Each amount loses less than a tick, from a load and from its total.
    const Ticks margin = whole ? 0 : 2 * Ticks{problem_.jobs} + 4;
    layout_.measures.push_back(
        {price, measure.of == job_count_resource, !measure.per.empty(), margin});
    const long double cells =
        static_cast<long double>(problem_.machines) * count_of(layout_.tallies);
    if (!exact) slack_ += 2 + static_cast<Ticks>(std::min(1e15L, 2 * price * margin * cells));
  }

  /// Gives the measure's total. Tallies are numbered as their jobs come, so by no name.
  Ticks add_tallies(const Even& measure, const Grid& grid, Index first_shares) {
    std::vector<Tallies::Entry>& column = columns_.emplace_back(problem_.jobs);
    std::vector<NameIndex> values(pools_.size());
    Queues numbers(pools_.size());
    const std::string none;
    Ticks total = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Ticks amount = grid.ticks(amount_of(job, measure));
      if (amount == 0) continue;
      const Index pool = layout_.pool_of[problem_.choice(job, 0)];
      const std::string& value =
          measure.per.empty() ? none
                              : *value_named(instance_.labels(lowered_.job_ids[job]), measure.per);
      const Index number = values[pool].number_of(value);
      if (number == count_of(numbers[pool])) {
        numbers[pool].push_back(count_of(layout_.tallies));
        layout_.tallies.push_back({count_of(layout_.measures), pool, first_shares + pool});
        layout_.names.push_back(name_of_tally(measure, pool, value));
      }
      column[job] = {amount, numbers[pool][number]};
      layout_.tallies[column[job].tally].total += amount;
      ++layout_.tallies[column[job].tally].jobs;
      total += amount;
    }
    return total;
  }

  [[nodiscard]] std::string name_of_tally(const Even& measure, Index pool,
                                          const std::string& value) const {
    std::string name = measure.of;
    if (!measure.per.empty()) name += " of " + measure.per + " '" + value + "'";
    if (!instance_.within().empty())
      name += " in " + instance_.within() + " '" + pool_names_.name(pool) + "'";
    return name;
  }

  /// Clears `exact` if a share has to be rounded.
  Shares shares_of(const Even& measure, const std::vector<Index>& machines, bool& exact) const {
    const auto capacity = [&](Index machine) {
      return value_named(instance_.machine(lowered_.machine_ids[machine]).capacity,
                         shared_by(measure));
    };
    const bool by_capacity = std::all_of(machines.begin(), machines.end(), capacity) &&
                             std::any_of(machines.begin(), machines.end(),
                                         [&](Index machine) { return *capacity(machine) > 0; });
    std::map<Number, std::vector<Index>, std::greater<>> by_size;
    Number all;
    for (const Index machine : machines) {
      const Number size =
          by_capacity ? *capacity(machine) : instance_.machine(lowered_.machine_ids[machine]).speed;
      by_size[size].push_back(machine);
      all += size;
    }
    Shares shares{machines, std::vector<Index>(problem_.machines, -1), {}};
    for (const auto& [size, alike] : by_size) {
      for (const Index machine : alike) shares.class_of[machine] = count_of(shares.classes);
      const Number share = (size / all).reduced();
      shares.classes.push_back({part_of(share * (1 - measure.tolerance), false, exact),
                                part_of(share * (1 + measure.tolerance), true, exact),
                                count_of(alike)});
    }
    return shares;
  }

  /// No load is negative, or above its total.
  static Shares::Part part_of(const Number& fraction, bool round_up, bool& exact) {
    const Number part = std::clamp<Number>(fraction, 0, 1).reduced();
    if (part.denominator() <= tick_range)
      return {static_cast<Ticks>(part.numerator()), static_cast<Ticks>(part.denominator())};
    exact = false;
    const auto over = static_cast<Ticks>(precise(part) * tick_range);
    return {std::clamp<Ticks>(round_up ? over + 2 : over - 1, 0, tick_range), tick_range};
  }

  void add_bands(Tally& tally) {
    const std::vector<Shares::Class>& classes = layout_.shares[tally.shares].classes;
    const bool keeps =
        !layout_.measures[tally.measure].has_label || count_of(classes) <= tally.jobs + spare_bands;
    if (keeps) tally.first_band = count_of(layout_.bands);
    for (Index kind = 0; kind < count_of(classes); ++kind) {
      const FineBand band = layout_.work_out(tally, kind);
      if (!keeps && band.low == 0) break;
      if (keeps) layout_.bands.push_back(band);
      tally.idle += band.low * classes[kind].machines;
    }
  }

  const Instance<Time, Cost>& instance_;
  Lowered& lowered_;
  Problem& problem_;
  NameIndex pool_names_;
  Queues pools_;
  TallyLayout layout_;
  std::vector<std::vector<Tallies::Entry>> columns_;  ///< By measure and job.
  Ticks slack_ = 0;
};

}  // namespace resched::detail
