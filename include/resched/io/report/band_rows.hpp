// What the table and the report both say about the measures of an imbalance, and about leaders.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "resched/io/report/comparison.hpp"
#include "resched/io/report/summary.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class BandRows {
 public:
  explicit BandRows(const Units& units) : units_(units) {}

  /// A measure with many pools or values gets a row for them all, and one for each of the worst.
  void add(const MeasureReport& before, const MeasureReport& after,
           const std::string& prefix = "") {
    const std::string name = prefix + name_of(after);
    const std::string change = decimal_text(static_cast<double>(before.imbalance()), 3) + " -> " +
                               decimal_text(static_cast<double>(after.imbalance()), 3);
    const Unit unit = units_.of_resource(after.measure.of);
    if (after.sets.size() == 1 && after.measure.per.empty()) {
      add_set(name, before.sets.front(), after.sets.front(), unit);
      rows.back().back() = change;
      return;
    }
    rows.push_back({name, "", uneven_text(before), uneven_text(after), change});
    const auto badness = [&](Index set) {
      return std::pair(after.sets[set].outside, before.sets[set].outside);
    };
    std::vector<Index> worst = order_by(count_of(after.sets), [&](Index left, Index right) {
      return badness(left) > badness(right);
    });
    worst.resize(std::min(worst.size(), most_sets));
    for (const Index set : worst) {
      const SetReport& own = after.sets[set];
      const char* link = own.value.empty() || own.pool.empty() ? "" : " in ";
      add_set("  " + shortened(own.value + link + own.pool, 40), before.sets[set], own, unit);
    }
  }

  TextRows rows{{"measure", "band", "before", "after", "imbalance"}};

 private:
  static constexpr std::size_t most_sets = 5;

  /// What sets the shares is left out where they are equal anyway.
  static std::string name_of(const MeasureReport& report) {
    Even shown = report.measure;
    if (std::ranges::none_of(report.sets, &SetReport::shares_differ)) shown.by.clear();
    return measure_name(shown);
  }

  static std::string uneven_text(const MeasureReport& report) {
    const auto is_uneven = [](const SetReport& set) { return set.outside > 0; };
    return std::to_string(std::count_if(report.sets.begin(), report.sets.end(), is_uneven)) +
           " of " + std::to_string(report.sets.size()) + " uneven";
  }

  /// Where shares differ, loads can be compared only as parts of them.
  void add_set(const std::string& name, const SetReport& before, const SetReport& after,
               const Unit& unit) {
    const auto part = [](const Number& load, const LoadInBand& of) {
      return of.share > 0 ? decimal_text(100 * load.to_double() / of.share.to_double(), 4) + "%"
                          : "-";
    };
    const auto loads = [&](const SetReport& set) {
      if (set.shares_differ)
        return part(set.lowest.load, set.lowest) + " to " + part(set.highest.load, set.highest);
      return range_text(set.lowest.load, set.highest.load, unit);
    };
    const std::string band = after.shares_differ
                                 ? part(after.lowest.low, after.lowest) + " to " +
                                       part(after.highest.high, after.highest) + " of a share"
                                 : range_text(after.lowest.low, after.lowest.high, unit);
    rows.push_back({name, band, loads(before), loads(after), ""});
  }

  const Units& units_;
};

/// With a header. There is no other row unless the objective is the imbalance, or the leaders have
/// measures.
template <Scalar Time, Scalar Cost>
TextRows measure_rows(const Comparison<Time, Cost>& both) {
  BandRows table(both.instance.units());
  for (std::size_t measure = 0; measure < both.even_after.size(); ++measure) {
    if (both.even_after[measure].total > 0)
      table.add(both.even_before[measure], both.even_after[measure]);
  }
  if (!both.result.leader_imbalance) return std::move(table.rows);
  std::vector<JobId> present = both.instance.jobs();
  std::erase_if(present, [&](JobId job) { return !both.instance.leads(job); });
  const std::vector<MeasureReport> before =
      BandAudit<Time, Cost>(both.instance, present, both.present).run(both.instance.leader_even());
  const std::vector<MeasureReport> after =
      BandAudit<Time, Cost>(both.instance, both.result.leaders.value(), both.result.schedule)
          .run(both.instance.leader_even());
  for (std::size_t measure = 0; measure < after.size(); ++measure) {
    // A copy may have other labels than the one that it takes over from.
    if (after[measure].total > 0 && after[measure].sets.size() == before[measure].sets.size())
      table.add(before[measure], after[measure], "leaders' ");
  }
  return std::move(table.rows);
}

/// For a result that has leaders.
template <Scalar Time, Scalar Cost>
std::string leader_words(const Comparison<Time, Cost>& both) {
  const auto range = [&](bool after) {
    std::vector<Index> counts;
    for (const MachineId id : both.machines) {
      if (!both.instance.machine(id).removed) counts.push_back(both.leaders_on(id, after));
    }
    if (counts.empty()) return std::string("0");
    const auto [least, most] = std::minmax_element(counts.begin(), counts.end());
    return range_text(*least, *most, {});
  };
  std::unordered_map<std::string_view, std::optional<MachineId>> led_from;
  for (const JobId job : both.instance.jobs()) {
    if (both.instance.leads(job)) led_from[both.instance.group(job)] = both.instance.home(job);
  }
  std::size_t other_jobs = 0;
  std::size_t other_machines = 0;
  for (const JobId job : both.result.leaders.value()) {
    other_jobs += both.instance.leads(job) ? 0 : 1;
    other_machines += led_from[both.instance.group(job)] == both.result.machine_of(job) ? 0 : 1;
  }
  return range(false) + " -> " + range(true) + " on a machine; another job leads in " +
         counted(other_jobs, "group") + ", and another machine in " +
         std::to_string(other_machines);
}

}  // namespace resched::detail
