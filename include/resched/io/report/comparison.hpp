// The present schedule beside a result's, with the machines in the order in which they are shown.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "resched/io/report/refuges.hpp"
#include "resched/io/report/short_names.hpp"
#include "resched/model/evaluate.hpp"
#include "resched/model/result.hpp"

namespace resched::detail {

/// What becomes of a job.
enum class Fate { stays, moves, is_new };

/// A measure without a label, by index_of(machine). A removed machine has a load and no share.
struct MachineLoads {
  std::string of_what;
  std::vector<LoadInBand> before;
  std::vector<LoadInBand> after;
  double mean_share = 0;

  [[nodiscard]] const LoadInBand& of(MachineId id, bool is_after) const {
    return (is_after ? after : before)[index_of(id)];
  }
};

template <Scalar Time, Scalar Cost>
struct Comparison {
  const Instance<Time, Cost>& instance;
  const Result& result;
  Schedule present;
  Evaluation before;
  Evaluation after;
  std::vector<std::string> resources;
  std::vector<std::string> broken_before;  ///< The placement rules, in the present schedule.
  std::vector<std::string> labels;         ///< Those that keep machines together, such as the rack.
  std::vector<MachineId> machines;         ///< By those labels, and then by name.
  /// These three are empty unless the result has a schedule for the imbalance.
  std::vector<MeasureReport> even_before;
  std::vector<MeasureReport> even_after;
  std::vector<MachineLoads> machine_loads;
  std::vector<MachineId> standby = standing_by(result.schedule);
  ShortNames short_names;  ///< For the machines.

  Comparison(const Instance<Time, Cost>& source, const Result& answer)
      : instance(source),
        result(answer),
        present(source.present()),
        resources(source.resources()),
        machines(source.machines()) {
    const std::vector<JobId> jobs = instance.jobs();
    for (const MachineId id : machines) short_names.see(instance.name(id));
    before = evaluate_jobs(instance, jobs, present);
    broken_before = evaluate_rules(instance, jobs, present, before);
    // Only a search could tell whether the present placement survives.
    for (std::vector<std::string>* violations : {&broken_before, &before.violations})
      std::erase_if(*violations,
                    [](const std::string& text) { return text.ends_with(lacks_refuges); });
    after.finish.resize(before.finish.size());
    if (result.has_schedule()) after = evaluate_for(instance, result.schedule, Objective::makespan);
    if (result.has_schedule() && result.objective == Objective::imbalance) compare_measures(jobs);
    if (result.leaders) count_leaders(jobs);
    if (counts_machines() && !jobs.empty()) hide_unneeded();
    if (!instance.within().empty()) labels.push_back(instance.within());
    for (const Spread& rule : instance.spread()) {
      if (rule.label != instance.within()) labels.push_back(rule.label);
    }
    for (const char* usual : {"zone", "rack"}) {
      const auto has_it = [&](MachineId id) { return !label(id, usual).empty(); };
      if (instance.spread().empty() && usual != instance.within() &&
          std::any_of(machines.begin(), machines.end(), has_it))
        labels.emplace_back(usual);
    }
    std::stable_sort(machines.begin(), machines.end(), [&](MachineId left, MachineId right) {
      return name_before(place(left), place(right));
    });
    if (counts_machines() && machines.size() > most_in_name_order) gather_empty();
    for (const Move& move : result.moves) moved_.push_back(move.job);
    std::sort(moved_.begin(), moved_.end());
  }

  [[nodiscard]] const Schedule& schedule(bool is_after) const {
    return is_after ? result.schedule : present;
  }
  [[nodiscard]] const Evaluation& state(bool is_after) const { return is_after ? after : before; }

  [[nodiscard]] bool counts_machines() const {
    return result.has_schedule() && result.objective == Objective::machines;
  }
  /// Whether the plan is for the fewest machines, and shows that this one can go.
  [[nodiscard]] bool can_go(MachineId id) const {
    return counts_machines() && result.schedule[id].empty() && !instance.machine(id).removed &&
           !std::ranges::binary_search(standby, id);
  }

  /// For a result that has leaders.
  [[nodiscard]] Index leaders_on(MachineId id, bool is_after) const {
    return (is_after ? leaders_after_ : leaders_before_)[index_of(id)];
  }

  [[nodiscard]] Fate fate(JobId job) const {
    if (!instance.home(job)) return Fate::is_new;
    return std::binary_search(moved_.begin(), moved_.end(), job) ? Fate::moves : Fate::stays;
  }

  [[nodiscard]] std::string label(MachineId id, const std::string& name) const {
    const std::string* value = value_named(instance.machine(id).labels, name);
    return value != nullptr ? *value : "";
  }
  /// The values of all the labels that are shown.
  [[nodiscard]] std::string place(MachineId id) const {
    std::string text;
    for (const std::string& name : labels)
      text.append(text.empty() ? "" : " ").append(label(id, name));
    return text;
  }

  /// The true one, with any room that is kept spare.
  [[nodiscard]] std::optional<Number> capacity(MachineId id, std::size_t resource) const {
    const Number* limit = value_named(instance.machine(id).capacity, resources[resource]);
    if (limit == nullptr) return std::nullopt;
    return (*limit / instance.units().fill_of(resources[resource])).reduced();
  }

  /// Usage over capacity; nothing unless the capacity is positive.
  [[nodiscard]] std::optional<Number> share(MachineId id, std::size_t resource,
                                            bool is_after) const {
    const std::optional<Number> most = capacity(id, resource);
    if (!most || *most == 0) return std::nullopt;
    return state(is_after).usage[index_of(id)][resource] / *most;
  }

  /// Cuts `order`, which has each place's machines together, into about `most` runs. Where the
  /// places are few enough, no run spans two.
  [[nodiscard]] std::vector<std::span<const MachineId>> runs(const std::vector<MachineId>& order,
                                                             std::size_t most) const {
    std::vector<std::size_t> borders{0};
    for (std::size_t next = 1; next < order.size(); ++next) {
      if (place(order[next]) != place(order[next - 1])) borders.push_back(next);
    }
    if (borders.size() > most) borders.resize(1);
    borders.push_back(order.size());
    std::vector<std::span<const MachineId>> found;
    for (std::size_t border = 1; border < borders.size() && !order.empty(); ++border) {
      const MachineId* first = order.data() + borders[border - 1];
      const std::size_t size = borders[border] - borders[border - 1];
      const std::size_t parts = std::clamp<std::size_t>(most * size / order.size(), 1, size);
      for (std::size_t part = 0; part < parts; ++part)
        found.emplace_back(first + part * size / parts, first + (part + 1) * size / parts);
    }
    return found;
  }

 private:
  /// More machines than this share the columns of a picture, where empty ones would not show.
  static constexpr std::size_t most_in_name_order = 100;

  /// Puts the machines that can go last in their place.
  void gather_empty() {
    std::stable_sort(machines.begin(), machines.end(), [&](MachineId left, MachineId right) {
      if (place(left) != place(right)) return name_before(place(left), place(right));
      return !can_go(left) && can_go(right);
    });
  }

  /// A removed machine that never had a job plays no part.
  void hide_unneeded() {
    std::erase_if(machines, [&](MachineId id) {
      return instance.machine(id).removed && present[id].empty();
    });
  }

  void compare_measures(const std::vector<JobId>& jobs) {
    const std::vector<Even> measures = checked_measures(instance, jobs);
    even_before = BandAudit<Time, Cost>(instance, jobs, present).run(measures);
    even_after = BandAudit<Time, Cost>(instance, jobs, result.schedule).run(measures);
    before.imbalance = imbalance_of(even_before);
    before.imbalance_with_penalty = before.imbalance + before.penalty;
    for (const MeasureReport& report : even_after) {
      if (!report.measure.per.empty() || report.total == 0) continue;
      const double mean_share = report.total.to_double() / static_cast<double>(machines.size());
      machine_loads.push_back({report.measure.of, loads_in(present, report),
                               loads_in(result.schedule, report), mean_share});
    }
  }

  /// The report gives the bands.
  [[nodiscard]] std::vector<LoadInBand> loads_in(const Schedule& placement,
                                                 const MeasureReport& report) const {
    std::vector<LoadInBand> loads(machines.size());
    for (const SetReport& set : report.sets) {
      for (const LoadInBand& entry : set.loads) loads[index_of(entry.machine)] = entry;
    }
    for (const MachineId id : machines) {
      Number& load = loads[index_of(id)].load = 0;
      for (const JobId job : placement[id])
        load += measured_amount(instance, job, report.measure.of);
    }
    return loads;
  }

  void count_leaders(const std::vector<JobId>& jobs) {
    leaders_before_.resize(machines.size());
    leaders_after_.resize(machines.size());
    for (const JobId job : jobs) {
      const std::optional<MachineId> home = instance.home(job);
      if (home && instance.leads(job)) ++leaders_before_[index_of(*home)];
    }
    for (const JobId job : result.leaders.value())
      ++leaders_after_[index_of(result.machine_of(job).value())];
  }

  std::vector<JobId> moved_;
  std::vector<Index> leaders_before_;
  std::vector<Index> leaders_after_;
};

}  // namespace resched::detail
