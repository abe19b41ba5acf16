// The evaluator's reading of the imbalance. Like the rest of it, it shares no code with the
// solvers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/even_checks.hpp"

namespace resched::detail {

/// A share is seldom a round number, so without a unit it is cut to a few digits.
inline std::string load_text(const Number& load, const Unit& unit) {
  constexpr int whole_from = 1000;
  if (unit.known() || load.is_whole()) return amount_text(load, unit);
  return load >= whole_from ? brief(rounded_to(load, 0, Round::nearest))
                            : decimal_text(load.to_double(), 4);
}

inline std::string range_text(const Number& low, const Number& high, const Unit& unit) {
  return low == high ? load_text(low, unit) : load_text(low, unit) + " to " + load_text(high, unit);
}

struct LoadInBand {
  MachineId machine{};
  Number load{};
  Number share{};
  Number low{};
  Number high{};

  [[nodiscard]] Number outside() const { return std::max({Number(), low - load, load - high}); }
};

/// The jobs that a measure spreads by themselves: those of one pool, and of one value of its label.
struct SetReport {
  std::string pool{};
  std::string value{};
  Number total{};
  Number outside{};  ///< All distances from a load to its band.
  /// The machines that hold least and most for their share.
  LoadInBand lowest{};
  LoadInBand highest{};
  bool shares_differ = false;
  std::vector<LoadInBand> loads{};  ///< Of every machine, unless the measure has a label.
};

struct MeasureReport {
  Even measure;
  std::vector<SetReport> sets{};
  Number total{};
  Number outside{};

  /// Without its weight.
  [[nodiscard]] long double imbalance() const {
    return total > 0 ? precise(outside) / precise(total) : 0;
  }
};

inline Number imbalance_of(const std::vector<MeasureReport>& reports) {
  std::vector<Even> measures;
  long double sum = 0;
  for (const MeasureReport& report : reports) {
    measures.push_back(report.measure);
    sum += precise(report.measure.weight) * report.imbalance();
  }
  const Wide parts = imbalance_parts(measures);
  if (sum == 0) return 0;
  return Number::fraction(rounded_imbalance(sum * static_cast<long double>(parts)), parts)
      .reduced();
}

/// The job's pool, and its value of the measure's label. Nothing if it lacks that label.
template <Scalar Time, Scalar Cost>
std::optional<std::pair<std::string_view, std::string_view>> set_of(
    const Instance<Time, Cost>& instance, const Even& measure, JobId job) {
  const std::string* value =
      measure.per.empty() ? &measure.per : value_named(instance.labels(job), measure.per);
  if (value == nullptr) return std::nullopt;
  return {{instance.within().empty() ? instance.within() : *pool_of(instance, job), *value}};
}

template <Scalar Time, Scalar Cost>
class BandAudit {
 public:
  /// The instance must have passed check_rules().
  BandAudit(const Instance<Time, Cost>& instance, const std::vector<JobId>& jobs,
            const Schedule& schedule)
      : instance_(instance), jobs_(jobs), machines_(instance.machines()), loads_(machines_.size()) {
    for (const MachineId machine : machines_) {
      for (const JobId job : schedule[machine]) {
        if (!instance.contains(job)) continue;
        places_.resize(std::max(places_.size(), index_of(job) + 1), nowhere);
        places_[index_of(job)] = machine;
      }
    }
  }

  std::vector<MeasureReport> run(const std::vector<Even>& measures) {
    std::vector<MeasureReport> reports;
    for (const Even& measure : measures) {
      MeasureReport& report = reports.emplace_back(MeasureReport{measure});
      for (const auto& [name, by_value] : sets_of(measure)) {
        const Pool pool = pool_named(name, shared_by(measure));
        for (const auto& [value, jobs] : by_value) {
          SetReport& set =
              report.sets.emplace_back(SetReport{std::string(name), std::string(value)});
          audit(measure, pool, jobs, measure.per.empty(), set);
          report.total += set.total;
          report.outside += set.outside;
        }
      }
    }
    return reports;
  }

  /// One set's load on every machine of its pool.
  std::vector<LoadInBand> loads_in(const Even& measure, const std::string& pool,
                                   const std::string& value) {
    std::vector<JobId> jobs;
    for (const JobId job : jobs_) {
      if (set_of(instance_, measure, job) ==
          std::pair<std::string_view, std::string_view>(pool, value))
        jobs.push_back(job);
    }
    SetReport set;
    audit(measure, pool_named(pool, shared_by(measure)), jobs, true, set);
    return std::move(set.loads);
  }

 private:
  static constexpr MachineId nowhere{-1};

  /// Its machines by their part of the total, so that a band is worked out once for each part.
  using Pool = std::map<Number, std::vector<MachineId>>;
  using Sets = std::map<std::string_view, std::map<std::string_view, std::vector<JobId>>>;

  [[nodiscard]] Sets sets_of(const Even& measure) const {
    Sets sets;
    for (const JobId job : jobs_) {
      if (const auto set = set_of(instance_, measure, job))
        sets[set->first][set->second].push_back(job);
    }
    return sets;
  }

  [[nodiscard]] Pool pool_named(std::string_view name, const std::string& resource) const {
    std::vector<MachineId> members;
    Number capacities;
    Number speeds;
    bool all_limited = true;
    for (const MachineId id : machines_) {
      const Machine<Time>& machine = instance_.machine(id);
      if (machine.removed) continue;
      if (!name.empty() && *value_named(machine.labels, instance_.within()) != name) continue;
      const Number* capacity = value_named(machine.capacity, resource);
      all_limited = all_limited && capacity != nullptr;
      capacities += capacity != nullptr ? *capacity : 0;
      speeds += machine.speed;
      members.push_back(id);
    }
    Pool pool;
    for (const MachineId id : members) {
      const Machine<Time>& machine = instance_.machine(id);
      const bool by_capacity = all_limited && capacities > 0;
      const Number part = by_capacity ? *value_named(machine.capacity, resource) / capacities
                                      : machine.speed / speeds;
      pool[part.reduced()].push_back(id);
    }
    return pool;
  }

  void audit(const Even& measure, const Pool& pool, const std::vector<JobId>& jobs,
             bool lists_loads, SetReport& set) {
    const auto place = [&](JobId job) {
      return index_of(job) < places_.size() ? places_[index_of(job)] : nowhere;
    };
    for (const JobId job : jobs) {
      const Number amount = measured_amount(instance_, job, measure.of);
      set.total += amount;
      if (place(job) != nowhere) loads_[index_of(place(job))] += amount;
    }
    set.shares_differ = pool.size() > 1;
    Extremes extremes;
    for (const auto& [part, machines] : pool)
      audit_alike(measure, part, machines, lists_loads, extremes, set);
    for (const JobId job : jobs) {
      if (place(job) != nowhere) loads_[index_of(place(job))] = 0;
    }
  }

  /// Of the loads over their parts.
  struct Extremes {
    double lowest = HUGE_VAL;
    double highest = -1;
  };

  void audit_alike(const Even& measure, const Number& part, const std::vector<MachineId>& machines,
                   bool lists_loads, Extremes& extremes, SetReport& set) const {
    const Number share = (set.total * part).reduced();
    LoadInBand entry{.share = share,
                     .low = std::max(Number(), share * (1 - measure.tolerance)).reduced(),
                     .high = (share * (1 + measure.tolerance)).reduced()};
    if (measure.of == job_count_resource) {
      entry.low = Number::fraction(entry.low.floor());
      entry.high = Number::fraction(ceil_div(entry.high.numerator(), entry.high.denominator()));
    }
    const double weight = 1 / std::max(part.to_double(), 1e-30);
    std::int64_t idle = 0;
    for (const MachineId id : machines) {
      const Number& load = loads_[index_of(id)];
      const bool is_idle = load.numerator() == 0;
      // Most machines hold nothing of a label's value, and one of them stands for all.
      if (is_idle && idle++ > 0 && !lists_loads) continue;
      entry.machine = id;
      entry.load = load;
      if (!is_idle) set.outside += entry.outside();
      if (lists_loads) set.loads.push_back(entry);
      const double fullness = load.to_double() * weight;
      if (fullness < extremes.lowest) set.lowest = entry;
      if (fullness > extremes.highest) set.highest = entry;
      extremes = {std::min(extremes.lowest, fullness), std::max(extremes.highest, fullness)};
    }
    set.outside += entry.low * idle;
  }

  const Instance<Time, Cost>& instance_;
  const std::vector<JobId>& jobs_;
  std::vector<MachineId> machines_;
  std::vector<MachineId> places_;  ///< By index_of(job).
  std::vector<Number> loads_;      ///< By index_of(machine); all 0 between sets.
};

}  // namespace resched::detail
