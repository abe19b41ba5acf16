// What a job on another machine would make of the objective's own value.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/audit/what_if/plan_state.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class ValueTrials {
 public:
  /// A machine that `is_refuge` is in use, even if it is empty.
  ValueTrials(const PlanState<Time, Cost>& plan, Objective objective,
              std::function<bool(MachineId)> is_refuge)
      : plan_(plan),
        instance_(plan.instance),
        objective_(objective),
        is_refuge_(std::move(is_refuge)),
        has_sequence_(weighs_jobs(objective) || instance_.order_kept() ||
                      longest_changeover(instance_) > 0) {
    if (objective == Objective::imbalance) {
      bands_.emplace(instance_, plan.jobs, plan.schedule);
      measures_ = bands_->run(checked_measures(instance_, plan.jobs));
      for (MeasureReport& report : measures_) report.sets.clear();
    }
    if (objective != Objective::makespan && objective != Objective::utilization) return;
    for (std::size_t id = 0; id < plan.machines.size(); ++id)
      peaks_.push_back(objective == Objective::makespan
                           ? plan.found.finish[id]
                           : fullness(MachineId{static_cast<Index>(id)}, 0).first);
    by_peak_ = order_by(count_of(peaks_),
                        [&](Index left, Index right) { return peaks_[left] > peaks_[right]; });
  }

  /// The plan's, without the weighted rules.
  [[nodiscard]] Number value() const {
    if (objective_ == Objective::imbalance) return imbalance_of(measures_);
    if (objective_ == Objective::machines) return plan_.found.upkeep;
    return objective_ == Objective::penalty ? Number() : plan_.found.value(objective_);
  }

  /// The jobs that the next trials are of.
  void choose(const std::vector<JobId>& party) { party_ = party; }

  /// Gives the value, without the weighted rules.
  Number judge(WhatIf& trial) {
    if (objective_ == Objective::imbalance) return judge_bands(trial);
    if (objective_ == Objective::utilization) return judge_fullness(trial);
    if (objective_ == Objective::machines) return judge_upkeep(trial);
    return objective_ == Objective::penalty ? Number() : judge_times(trial);
  }

  /// A machine's loads in the measures that have no label, with their bands.
  std::vector<std::string> band_facts(MachineId machine) {
    std::vector<std::string> facts;
    for (std::size_t measure = 0; measure < measures_.size(); ++measure) {
      const Even& even = measures_[measure].measure;
      const std::string* pool = value_named(instance_.machine(machine).labels, instance_.within());
      if (!even.per.empty() || instance_.machine(machine).removed) continue;
      const LoadInBand& entry = loads_of({measure, pool != nullptr ? *pool : "", ""}).at(machine);
      const Unit unit = instance_.units().of_resource(even.of);
      facts.push_back(even.of + ": " + load_text(entry.load, unit) + band_words(entry, unit));
    }
    return facts;
  }

 private:
  /// A measure, a pool, and a value of the measure's label.
  using SetName = std::tuple<std::size_t, std::string, std::string>;

  [[nodiscard]] std::string on(MachineId machine) const {
    return " on " + cited(instance_.name(machine));
  }

  [[nodiscard]] Number highest_beside(const Move& move) const {
    for (const Index id : by_peak_) {
      if (MachineId{id} != move.from && MachineId{id} != move.to) return peaks_[id];
    }
    return 0;
  }

  [[nodiscard]] std::vector<JobId> with_party(MachineId to) const {
    std::vector<JobId> queue = plan_.schedule[to];
    const auto is_running = [&](JobId job) {
      return instance_.remaining(job) && instance_.home(job) == to;
    };
    const auto rank = [&](JobId job) {
      return std::pair(instance_.release(job), work_of(instance_, job, to, false));
    };
    for (const JobId job : party_) {
      auto place = queue.begin() + (!queue.empty() && is_running(queue.front()) ? 1 : 0);
      place = has_sequence_ ? queue.begin() + best_place(to, queue, place - queue.begin(), job)
                            : std::find_if(place, queue.end(),
                                           [&](JobId other) { return rank(other) > rank(job); });
      queue.insert(is_running(job) ? queue.begin() : place, job);
    }
    return queue;
  }

  /// From `first` on. In a long queue it tries evenly spaced places, and then those around the
  /// best.
  [[nodiscard]] std::ptrdiff_t best_place(MachineId to, const std::vector<JobId>& queue,
                                          std::ptrdiff_t first, JobId job) const {
    constexpr std::ptrdiff_t most_tries = 32;
    std::ptrdiff_t last = std::ssize(queue);
    const auto position = [&](JobId one) {
      return instance_.home(one) == to ? instance_.position(one) : std::nullopt;
    };
    for (std::ptrdiff_t place = 0;
         place < std::ssize(queue) && instance_.order_kept() && position(job); ++place) {
      if (position(queue[place]) > position(job)) last = std::max(first, std::min(last, place));
      if (position(queue[place]) && position(queue[place]) < position(job)) first = place + 1;
    }
    for (;;) {
      const std::ptrdiff_t stride = (last - first) / most_tries + 1;
      std::optional<std::pair<Number, std::ptrdiff_t>> best;
      for (std::ptrdiff_t place = last; place >= first; place -= stride) {
        std::vector<JobId> tried = queue;
        tried.insert(tried.begin() + place, job);
        const std::pair found(time_of(to, tried), place);
        best = std::min(best.value_or(found), found);
      }
      if (stride == 1) return best.value().second;
      first = std::max(first, best.value().second - stride + 1);
      last = std::min(last, best.value().second + stride - 1);
    }
  }

  [[nodiscard]] Number time_of(MachineId machine, const std::vector<JobId>& queue) const {
    MachineClock<Time, Cost> clock(instance_, machine);
    for (const JobId job : queue) clock.run(job);
    return clock.value(objective_);
  }

  Number judge_times(WhatIf& trial) const {
    const auto [job, from, to] = trial.move;
    std::vector<JobId> rest = plan_.schedule[from];
    std::erase_if(rest, [&](JobId other) { return std::ranges::count(party_, other) > 0; });
    const bool is_peak = objective_ == Objective::makespan;
    Number total = is_peak ? highest_beside(trial.move) : value();
    for (const MachineId machine : {to, from}) {
      const Number before = time_of(machine, plan_.schedule[machine]);
      const Number after = time_of(machine, machine == to ? with_party(to) : rest);
      total = is_peak ? std::max(total, after) : total + after - before;
      if (is_peak && before < value() && after <= value()) continue;
      add_effect(trial, after - before,
                 (is_peak ? "finish" : objective_words(objective_)) + on(machine), before, after,
                 value_unit(instance_));
      if (is_peak && after > value()) plan_.crowd_out(trial, std::string(length_resource));
    }
    return total;
  }

  /// Its highest usage over capacity, and the resource of that. The party is added `sign` times.
  [[nodiscard]] std::pair<Number, std::string> fullness(MachineId machine, int sign) const {
    std::pair<Number, std::string> highest;
    for (std::size_t index = 0; index < plan_.resources.size(); ++index) {
      const std::string& resource = plan_.resources[index];
      const Number* capacity = value_named(instance_.machine(machine).capacity, resource);
      if (capacity == nullptr || *capacity == 0 || !is_balanced(instance_, resource)) continue;
      Number held = plan_.found.usage[index_of(machine)][index];
      for (const JobId job : party_) held += sign * instance_.demand(job, machine, resource);
      if (held / *capacity > highest.first) highest = {(held / *capacity).reduced(), resource};
    }
    return highest;
  }

  Number judge_fullness(WhatIf& trial) const {
    Number highest = highest_beside(trial.move);
    for (const MachineId machine : {trial.move.to, trial.move.from}) {
      const Number& before = peaks_[index_of(machine)];
      const auto [after, resource] = fullness(machine, machine == trial.move.to ? 1 : -1);
      highest = std::max(highest, after);
      if (before < value() && after <= value()) continue;
      add_effect(trial, after - before, "utilization" + on(machine), before, after,
                 {Dimension::ratio, 1}, resource.empty() ? "" : ", in " + resource);
      if (after > value()) plan_.crowd_out(trial, resource);
    }
    return highest;
  }

  Number judge_upkeep(WhatIf& trial) const {
    const auto [job, from, to] = trial.move;
    Number upkeep = value();
    if (plan_.schedule[to].empty() && !is_refuge_(to)) {
      upkeep += instance_.machine(to).upkeep;
      trial.worse.push_back(cited(instance_.name(to)) + " would be in use");
    }
    if (plan_.schedule[from].size() == party_.size() && !is_refuge_(from)) {
      upkeep = upkeep - instance_.machine(from).upkeep;
      trial.better.push_back(cited(instance_.name(from)) + " would be empty");
    }
    return upkeep;
  }

  const std::map<MachineId, LoadInBand>& loads_of(const SetName& name) {
    const auto [known, is_new] = sets_.try_emplace(name);
    const auto& [measure, pool, label] = name;
    if (is_new) {
      for (const LoadInBand& entry : bands_->loads_in(measures_[measure].measure, pool, label))
        known->second.emplace(entry.machine, entry);
    }
    return known->second;
  }

  static std::string band_words(const LoadInBand& entry, const Unit& unit) {
    const char* side = entry.load > entry.high ? " above" : " below";
    return ", " + (entry.outside() > 0 ? load_text(entry.outside(), unit) + side : "within") +
           " its band of " + range_text(entry.low, entry.high, unit);
  }

  /// What the party adds to each set that it has a part in.
  [[nodiscard]] std::map<SetName, Number> amounts() const {
    std::map<SetName, Number> found;
    for (std::size_t measure = 0; measure < measures_.size(); ++measure) {
      const Even& even = measures_[measure].measure;
      for (const JobId job : party_) {
        if (const auto set = set_of(instance_, even, job))
          found[{measure, std::string(set->first), std::string(set->second)}] +=
              measured_amount(instance_, job, even.of);
      }
    }
    return found;
  }

  Number judge_bands(WhatIf& trial) {
    std::vector<MeasureReport> changed = measures_;
    for (const auto& [name, amount] : amounts()) {
      for (const MachineId machine : {trial.move.to, trial.move.from})
        changed[std::get<0>(name)].outside +=
            judge_band(trial, name, machine, machine == trial.move.to ? amount : 0 - amount);
    }
    return imbalance_of(changed);
  }

  /// Gives what the load adds to the distance from its band.
  Number judge_band(WhatIf& trial, const SetName& name, MachineId machine, const Number& added) {
    const std::map<MachineId, LoadInBand>& loads = loads_of(name);
    const auto before = loads.find(machine);
    if (before == loads.end()) return 0;
    LoadInBand after = before->second;
    after.load += added;
    const Number rise = after.outside() - before->second.outside();
    const Even& even = measures_[std::get<0>(name)].measure;
    const std::string& label = std::get<2>(name);
    const Unit unit = instance_.units().of_resource(even.of);
    const std::string what =
        even.of + (even.per.empty() ? "" : " of " + even.per + " " + cited(label));
    add_effect(trial, rise, what + on(machine), before->second.load, after.load, unit,
               band_words(after, unit));
    if (rise > 0 && added > 0)
      plan_.crowd_out(trial, [&](const Move& move) {
        const auto set = move.to == machine ? set_of(instance_, even, move.job) : std::nullopt;
        return set && set->second == label && measured_amount(instance_, move.job, even.of) > 0;
      });
    return rise;
  }

  const PlanState<Time, Cost>& plan_;
  const Instance<Time, Cost>& instance_;
  Objective objective_;
  std::function<bool(MachineId)> is_refuge_;
  bool has_sequence_;  ///< No simple rule says where in a queue a job belongs.
  std::vector<JobId> party_;
  std::vector<Number> peaks_;   ///< By index_of(machine), if the value is the highest of these.
  std::vector<Index> by_peak_;  ///< The highest first.
  std::optional<BandAudit<Time, Cost>> bands_;
  std::vector<MeasureReport> measures_;  ///< Without their sets.
  std::map<SetName, std::map<MachineId, LoadInBand>> sets_;
};

}  // namespace resched::detail
