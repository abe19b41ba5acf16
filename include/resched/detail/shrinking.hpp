// Solves a problem in which some groups lose jobs, and chooses which.
//
// 1. Each such group keeps as many jobs as it should, and moving one to where another of the group
//    is now costs nothing. That has the same values and costs as the true problem, and its bounds
//    hold.
// 2. Among equally good choices, another search keeps as many leaders as it can.
// 3. The jobs that are left over are dropped. A last search from that plan orders the real moves.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/model/detail/surplus.hpp"
#include "resched/model/options.hpp"
#include "resched/model/result.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class Shrinking {
 public:
  using Model = Instance<Time, Cost>;
  using Solver = std::function<Result(const Model&, const Goal&, const Options&)>;

  Shrinking(Model& instance, const GroupSizes& sizes)
      : instance_(instance), sizes_(sizes), members_(jobs_in_groups(instance, sizes)) {
    check_surplus(instance, sizes, members_);
    first_ = first_choice();
  }

  /// Takes the dropped jobs out of the instance, to which the result then belongs. The moves
  /// may need their room.
  Result solve(const Solver& solver, const Goal& goal, const Options& options,
               const Control& control) {
    if (options.start)
      throw InvalidInput("a search that chooses jobs to drop cannot go on from a plan");
    Goal plain = goal;
    plain.waves.reset();
    plain.even_leaders = false;
    Model loose = relaxed();
    const Control early = control.reserving(ending_part * control.seconds());
    Result best = solver(loose, plain, early.handed_on(options, 2));
    loose = Model();  // The next steps need the memory.
    if (!best.has_schedule()) return without_excused_claims(std::move(best));
    places_ = best.destinations;
    if (!early.stopped() && drops_a_leader()) spare_leaders(solver, best.value, options, early);
    Schedule start = drop_the_rest();
    Options last = control.handed_on(options);
    last.start = std::move(start);
    Result result = solver(instance_, goal, last);
    result.seconds = control.seconds();
    const bool has_unfinished_leaders = result.reason.find(unfinished_leaders) != std::string::npos;
    take_claims(result, best, goal);
    if (has_unfinished_leaders) note_unfinished_leaders(result);
    return without_excused_claims(std::move(result));
  }

 private:
  /// The last step cannot be left out. It takes about so many times as long as preparing the first.
  static constexpr double ending_part = 2.5;

  [[nodiscard]] MachineId home(JobId job) const { return instance_.home(job).value(); }
  [[nodiscard]] bool is_leaving(JobId job) const { return instance_.machine(home(job)).removed; }

  /// How many of the spread's labels two machines agree in.
  [[nodiscard]] int nearness(MachineId one, MachineId other) const {
    int count = 0;
    for (const Spread& rule : instance_.spread()) {
      const std::string* left = value_named(instance_.machine(one).labels, rule.label);
      const std::string* right = value_named(instance_.machine(other).labels, rule.label);
      count += left != nullptr && right != nullptr && *left == *right ? 1 : 0;
    }
    return count;
  }

  /// Greedily drops from removed machines, crowded racks and full machines, and leaders last.
  [[nodiscard]] GroupJobs first_choice() const {
    std::vector<Index> counts;
    const Schedule present = instance_.present();
    counts.reserve(present.queues.size());
    for (const std::vector<JobId>& queue : present.queues) counts.push_back(count_of(queue));
    GroupJobs choice = members_;
    for (auto& entry : choice) {
      std::vector<JobId>& kept = entry.second;
      const auto urgency = [&](JobId job) {
        int crowd = 0;
        for (const JobId other : kept) crowd += nearness(home(job), home(other));
        return std::tuple(is_leaving(job), crowd, !instance_.leads(job),
                          counts[index_of(home(job))]);
      };
      while (count_of(kept) > sizes_.at(entry.first)) {
        const auto dropped = std::max_element(
            kept.begin(), kept.end(),
            [&](JobId left, JobId right) { return urgency(left) < urgency(right); });
        --counts[index_of(home(*dropped))];
        kept.erase(dropped);
      }
    }
    return choice;
  }

  /// The problem of step 1.
  [[nodiscard]] Model relaxed() const {
    Model loose = instance_;
    keep_jobs(loose, members_, first_);
    loose.keep_spread(false);
    for (const auto& [group, kept] : first_) {
      ByMachine<Cost> free;
      for (const JobId job : members_.at(group)) free.emplace_back(instance_.name(home(job)), 0);
      for (const JobId job : kept)
        loose.set_cost(instance_.name(job), instance_.prices().usual(job), free);
    }
    return loose;
  }

  /// Where the plan has the group's jobs.
  [[nodiscard]] std::vector<MachineId> places_of(const std::string& group) const {
    std::vector<MachineId> places;
    for (const JobId job : first_.at(group)) places.push_back(places_[index_of(job)]);
    return places;
  }

  /// The machine of its leader, unless that is removed.
  [[nodiscard]] std::optional<MachineId> leading_place(const std::string& group) const {
    for (const JobId job : members_.at(group)) {
      if (instance_.leads(job) && !is_leaving(job)) return home(job);
    }
    return std::nullopt;
  }

  [[nodiscard]] bool drops_a_leader() const {
    return std::any_of(sizes_.begin(), sizes_.end(), [&](const GroupSizes::value_type& entry) {
      const std::optional<MachineId> place = leading_place(entry.first);
      const std::vector<MachineId> places = places_of(entry.first);
      return place && std::count(places.begin(), places.end(), *place) == 0;
    });
  }

  /// Every real move stands. In each group one job is at home on the leader's machine, and only
  /// its leaving has a price.
  void spare_leaders(const Solver& solver, const Number& value, Options options,
                     const Control& control) {
    Model fixed = instance_;
    keep_jobs(fixed, members_, first_);
    fixed.keep_spread(false);
    options.start = schedule_of(fixed, places_);
    options.on_progress = nullptr;
    fixed.adopt(*options.start);
    for (const JobId job : fixed.jobs()) fixed.pin_job(instance_.name(job));
    for (const auto& [group, size] : sizes_) free_choice(fixed, group);
    const Result spared = solver(fixed, {.target = value}, control.handed_on(options, 2));
    if (spared.has_schedule()) places_ = spared.destinations;
  }

  void free_choice(Model& fixed, const std::string& group) const {
    std::vector<std::string> present;
    for (const JobId job : members_.at(group)) present.push_back(instance_.name(home(job)));
    const std::optional<MachineId> leading = leading_place(group);
    std::optional<JobId> marked;
    for (const JobId job : first_.at(group)) {
      const MachineId place = places_[index_of(job)];
      if (std::count(present.begin(), present.end(), instance_.name(place)) == 0) continue;
      fixed.unpin_job(instance_.name(job));
      fixed.set_allowed(instance_.name(job), present);
      fixed.set_cost(instance_.name(job), 0);
      if (!marked || place == leading) marked = job;
    }
    if (!marked || !leading) return;
    fixed.move_job(instance_.name(*marked), instance_.name(*leading));
    fixed.set_cost(instance_.name(*marked), 1);
  }

  static Schedule schedule_of(const Model& model, const std::vector<MachineId>& places) {
    Schedule schedule{std::vector<std::vector<JobId>>(model.machines().size())};
    for (const JobId job : model.jobs())
      schedule.queues[index_of(places[index_of(job)])].push_back(job);
    return schedule;
  }

  /// A place that holds a job of the group keeps that one. Any other gets the nearest that is left.
  Schedule drop_the_rest() {
    GroupJobs kept;
    for (const auto& [group, members] : members_) {
      std::vector<MachineId> places = places_of(group);
      std::vector<JobId> left = members;
      while (!places.empty()) {
        const auto [place, job] = best_match(places, left);
        places_.resize(std::max(places_.size(), index_of(job) + 1));
        places_[index_of(job)] = place;
        kept[group].push_back(job);
        places.erase(std::find(places.begin(), places.end(), place));
        std::erase(left, job);
      }
    }
    keep_jobs(instance_, members_, kept);
    return schedule_of(instance_, places_);
  }

  [[nodiscard]] std::pair<MachineId, JobId> best_match(const std::vector<MachineId>& places,
                                                       const std::vector<JobId>& jobs) const {
    const auto fit = [&](MachineId place, JobId job) {
      return std::tuple(home(job) == place, nearness(home(job), place), instance_.leads(job));
    };
    std::pair best{places.front(), jobs.front()};
    for (const MachineId place : places) {
      for (const JobId job : jobs) {
        if (fit(place, job) > fit(best.first, best.second)) best = {place, job};
      }
    }
    return best;
  }

  /// What the last search has proven holds for one choice of jobs, and `best`'s for all.
  static void take_claims(Result& result, const Result& best, const Goal& goal) {
    const bool is_as_even = result.has_schedule() && result.value <= best.value;
    const bool is_as_cheap = result.has_schedule() && result.cost <= best.cost;
    if (!result.has_schedule()) {
      result.status = Status::unknown;
      result.reason = "with the jobs that were chosen to be dropped, " + result.reason;
    } else {
      result.status = is_as_even && is_as_cheap ? best.status : Status::feasible;
      result.reason = result.value == best.value ? best.reason : "";
    }
    result.value_bound = goal.least_budget && !is_as_cheap ? 0 : best.value_bound;
    result.cost_bound = is_as_even ? best.cost_bound : best.forced_cost;
    result.forced_cost = best.forced_cost;
    result.total_bound = best.total_bound;
    result.cheaper.reset();
  }

  /// Which limits are excused, and what stated rules ask, depends on the jobs that are dropped. So
  /// then nothing is proven.
  [[nodiscard]] Result without_excused_claims(Result result) const {
    if (!instance_.broken_allowed() && book_of(instance_) == nullptr) return result;
    return without_claims(std::move(result));
  }

  Model& instance_;
  const GroupSizes& sizes_;
  GroupJobs members_;
  GroupJobs first_;                ///< The jobs that stand for each group in the first two steps.
  std::vector<MachineId> places_;  ///< By index_of(job).
};

}  // namespace resched::detail
