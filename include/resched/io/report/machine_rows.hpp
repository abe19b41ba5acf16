// What the table and the report both say about the machines, before and after.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/report/band_rows.hpp"
#include "resched/io/report/rule_rows.hpp"
#include "resched/model/detail/known_names.hpp"

namespace resched::detail {

/// Never shows a share above 1 as 100%.
inline std::string percent_text(const Number& share) {
  return brief(rounded_to(share * 100, 1, share > 1 ? Round::up : Round::nearest)) + "%";
}

/// The machines that can go. A long list ends in a count.
template <Scalar Time, Scalar Cost>
std::string empty_machine_words(const Comparison<Time, Cost>& both) {
  constexpr std::size_t most_named = 40;
  std::vector<std::string> names;
  for (const MachineId id : both.machines) {
    if (both.can_go(id)) names.push_back(both.instance.name(id));
  }
  const std::size_t more = names.size() - std::min(names.size(), most_named);
  names.resize(names.size() - more);
  return joined(names) +
         (more > 0 ? " and " + std::to_string(more) + " more; JSON and CSV list them all" : "");
}

/// How far the capacities may be filled. The value of a utilization is a share of those limits.
inline std::string fill_words(const Units& units, Objective objective) {
  std::vector<std::string> limits;
  limits.reserve(units.fill.size());
  for (const auto& [resource, share] : units.fill)
    limits.push_back(resource + " up to " + percent_text(share));
  return joined(limits) +
         (objective == Objective::utilization
              ? "; the utilization is a share of that, and those below are of the whole capacity"
              : " of the capacity");
}

/// The status and the claims, and what was wrong with the present placement.
template <Scalar Time, Scalar Cost>
TextRows summary_rows(const Comparison<Time, Cost>& both) {
  TextRows rows =
      summary_rows(both.result, both.before, result_units(both.instance, both.result.objective),
                   both.instance.units().length);
  if (!both.instance.units().fill.empty())
    rows.push_back({"fill", fill_words(both.instance.units(), both.result.objective)});
  if (const std::string names = empty_machine_words(both); !names.empty())
    rows.push_back({"empty", names});
  if (const std::optional<std::string> label = failover_label(both.instance);
      label && both.result.has_schedule())
    rows.push_back({"failover", failover_words(both.result.schedule, *label)});
  if (!both.standby.empty())
    rows.push_back({"standing by", listed(names_of(both.instance, both.standby))});
  if (both.result.leaders) rows.push_back({"leaders", leader_words(both)});
  const std::vector<std::string>& broken = both.broken_before;
  if (both.result.has_schedule() && !broken.empty())
    rows.push_back(
        {"repaired",
         broken.front() +
             (broken.size() > 1 ? " (and " + std::to_string(broken.size() - 1) + " more)" : "")});
  return rows;
}

/// A header, then a row for each resource.
template <Scalar Time, Scalar Cost>
TextRows resource_rows(const Comparison<Time, Cost>& both) {
  TextRows rows{{"resource", "in use", "capacity", "fullest before", "fullest after"}};
  for (std::size_t resource = 0; resource < both.resources.size(); ++resource) {
    const auto fullest = [&](bool after) -> std::string {
      const auto emptier = [&](MachineId left, MachineId right) {
        return both.share(left, resource, after) < both.share(right, resource, after);
      };
      const MachineId id = *std::max_element(both.machines.begin(), both.machines.end(), emptier);
      const std::optional<Number> share = both.share(id, resource, after);
      return share > 0
                 ? percent_text(*share) + " on " + both.short_names(both.instance.name(id), 24)
                 : "-";
    };
    Number used;
    Number total;
    bool limited = true;
    for (const MachineId id : both.machines) {
      if (both.instance.machine(id).removed || both.can_go(id)) continue;
      const std::optional<Number> capacity = both.capacity(id, resource);
      used += both.after.usage[index_of(id)][resource];
      total += capacity.value_or(0);
      limited = limited && capacity.has_value();
    }
    const Unit unit = both.instance.units().of_resource(both.resources[resource]);
    rows.push_back({both.resources[resource], amount_text(used, unit),
                    limited ? amount_text(total, unit) : "no limit", fullest(false),
                    fullest(true)});
  }
  return rows;
}

template <Scalar Time, Scalar Cost>
class MachineRows {
 public:
  /// For the first `most` machines.
  MachineRows(const Comparison<Time, Cost>& both, std::size_t most)
      : both_(both),
        shown_(both.machines.data(), std::min(most, both.machines.size())),
        unit_(value_unit(both.instance)) {}

  /// The columns that name a machine.
  [[nodiscard]] std::size_t name_columns() const { return both_.labels.size() + 1; }

  /// Each has a header. Many resources take several tables, so that each fits a screen.
  [[nodiscard]] std::vector<TextRows> tables() const {
    constexpr std::size_t resources_in_first = 2;
    constexpr std::size_t resources_in_others = 3;
    std::vector<TextRows> made{names()};
    add_jobs(made.back());
    std::size_t free = is_timed(both_.result.objective) ? resources_in_first : resources_in_others;
    const auto with_room = [&]() -> TextRows& {
      if (free == 0) {
        made.push_back(names());
        free = resources_in_others;
      }
      --free;
      return made.back();
    };
    for (const MachineLoads& loads : both_.machine_loads) {
      if (loads.of_what != job_count_resource)
        add(with_room(), loads.of_what, [&](MachineId id) { return load(id, loads); });
    }
    const char* suffix = both_.machine_loads.empty() ? "" : " in use";
    for (std::size_t resource = 0; resource < both_.resources.size(); ++resource)
      add(with_room(), both_.resources[resource] + suffix,
          [&](MachineId id) { return usage(id, resource); });
    return made;
  }

 private:
  template <std::invocable<MachineId> Cell>
  void add(TextRows& rows, const std::string& heading, const Cell& cell) const {
    rows.resize(shown_.size() + 1);
    rows.front().push_back(heading);
    for (std::size_t row = 0; row < shown_.size(); ++row)
      rows[row + 1].push_back(cell(shown_[row]));
  }

  [[nodiscard]] TextRows names() const {
    TextRows rows;
    for (const std::string& label : both_.labels)
      add(rows, label, [&](MachineId id) { return both_.label(id, label); });
    add(rows, "machine", [&](MachineId id) {
      if (both_.can_go(id)) return both_.instance.name(id) + " (empty)";
      return both_.instance.name(id) + (both_.instance.machine(id).removed ? " (removed)" : "");
    });
    return rows;
  }

  /// Beside resources or measures, before and after share a column.
  template <std::invocable<MachineId, bool> Cell>
  void add_both(TextRows& rows, const std::string& heading, const Cell& cell) const {
    if (!both_.resources.empty() || !both_.even_after.empty()) {
      add(rows, heading, [&](MachineId id) { return cell(id, false) + " -> " + cell(id, true); });
      return;
    }
    add(rows, heading + " before", [&](MachineId id) { return cell(id, false); });
    add(rows, heading + " after", [&](MachineId id) { return cell(id, true); });
  }

  void add_jobs(TextRows& rows) const {
    add_both(rows, "jobs", [&](MachineId id, bool after) {
      return std::to_string(both_.schedule(after)[id].size());
    });
    if (both_.result.leaders)
      add_both(rows, "leaders", [&](MachineId id, bool after) {
        return std::to_string(both_.leaders_on(id, after));
      });
    if (!is_timed(both_.result.objective)) return;
    add_both(rows, "finish", [&](MachineId id, bool after) {
      return amount_text(both_.state(after).finish[index_of(id)], unit_);
    });
  }

  [[nodiscard]] std::string load(MachineId id, const MachineLoads& loads) const {
    const Unit unit = both_.instance.units().of_resource(loads.of_what);
    const LoadInBand& after = loads.of(id, true);
    const Number outside = after.outside();
    const char* side = after.load > after.high ? " over)" : " short)";
    return amount_text(loads.of(id, false).load, unit) + " -> " + amount_text(after.load, unit) +
           (outside > 0 ? " (" + load_text(outside, unit) + side : "");
  }

  [[nodiscard]] std::string usage(MachineId id, std::size_t resource) const {
    const Unit unit = both_.instance.units().of_resource(both_.resources[resource]);
    const auto text = [&](bool after) {
      const std::optional<Number> share = both_.share(id, resource, after);
      return share ? percent_text(*share)
                   : amount_text(both_.state(after).usage[index_of(id)][resource], unit);
    };
    const std::optional<Number> capacity = both_.capacity(id, resource);
    return text(false) + " -> " + text(true) +
           (capacity ? " of " + amount_text(*capacity, unit) : ", no limit");
  }

  const Comparison<Time, Cost>& both_;
  std::span<const MachineId> shown_;
  Unit unit_;
};

}  // namespace resched::detail
