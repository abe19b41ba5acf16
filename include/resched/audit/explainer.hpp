// Explains a plan by trying one job in another place. The plan is evaluated once, and each trial
// then looks only at the two machines, so that trying them all takes no longer than that did.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/audit/what_if/refuges.hpp"
#include "resched/audit/what_if/rules.hpp"
#include "resched/audit/what_if/stated.hpp"
#include "resched/audit/what_if/values.hpp"

namespace resched::detail {

/// It refers to its arguments, and must not outlive them.
template <Scalar Time, Scalar Cost>
class Explainer {
 public:
  /// `stated` are the instance's rules. Throws if the schedule is not valid.
  Explainer(const Instance<Time, Cost>& instance, const std::vector<Rule>& stated,
            const Schedule& schedule, Objective objective)
      : instance_(instance),
        stated_(stated),
        objective_(objective),
        plan_(instance, schedule),
        rules_(plan_),
        values_(plan_, objective, [this](MachineId id) { return is_refuge(id); }),
        roster_(instance),
        scopes_(roster_) {
    for (const Rule& rule : stated) {
      if (rule.kind == RuleKind::failover) refuges_.emplace(plan_, scopes_, rule);
      const bool has_sets =
          is_among("per", fields_of(rule.kind).allowed) && rule.kind != RuleKind::pace;
      sets_.push_back(has_sets ? scopes_.sets(rule) : std::vector<JobSet>());
    }
    const Places present =
        instance.broken_allowed() && !stated.empty() ? roster_.present() : Places();
    for (const Rule& rule : stated)
      excused_.push_back(present.empty() || rule.weight ? Number()
                                                        : violation_of(scopes_, rule, present));
  }
  Explainer(const Explainer&) = delete;
  Explainer& operator=(const Explainer&) = delete;

  Explanation of(JobId job) {
    if (!instance_.contains(job)) throw InvalidInput("explain: the instance has no such job");
    Explanation made = begin(plan_.place(job));
    made.job = job;
    choose(job);
    const MachineId home = instance_.home(job).value_or(made.machine);
    made.trials = home != made.machine ? std::vector{try_on(home)} : try_everywhere();
    return made;
  }

  Explanation of(MachineId machine) {
    if (index_of(machine) >= plan_.machines.size())
      throw InvalidInput("explain: the instance has no such machine");
    Explanation made = begin(machine);
    made.facts = facts_about(machine);
    for (const JobId job : largest_on(machine)) {
      choose(job);
      if (std::vector<WhatIf> trials = try_everywhere(); !trials.empty())
        made.trials.push_back(std::move(trials.front()));
    }
    const std::optional<MachineId> fullest = fullest_beside(machine);
    if (!fullest || instance_.machine(machine).removed) return made;
    for (const JobId job : largest_on(*fullest)) {
      choose(job);
      made.trials.push_back(try_on(machine));
    }
    return made;
  }

  /// Its length, or where jobs have none, their demand in the first resource.
  [[nodiscard]] std::pair<Number, Number> size_of(JobId job) const {
    const MachineId machine = plan_.place(job);
    return {instance_.length(job, machine),
            plan_.resources.empty() ? Number()
                                    : instance_.demand(job, machine, plan_.resources.front())};
  }

 private:
  /// So many of a machine's jobs are tried.
  static constexpr std::size_t largest_jobs = 5;

  [[nodiscard]] bool is_refuge(MachineId machine) const {
    return refuges_ && refuges_->is_refuge(machine);
  }
  [[nodiscard]] Number with_penalty(const Number& own, const Number& penalty) const {
    return takes_weights(objective_) && penalty > 0 ? own + penalty : own;
  }
  [[nodiscard]] Explanation begin(MachineId machine) const {
    return {.machine = machine,
            .objective = objective_,
            .value = with_penalty(values_.value(), plan_.found.penalty),
            .cost = plan_.found.cost};
  }

  void choose(JobId job) {
    job_ = job;
    party_ = plan_.party_of(job);
    rules_.choose(party_);
    values_.choose(party_);
    trials_.clear();
    for (std::size_t rule = 0; rule < stated_.size(); ++rule) {
      StatedTrial trial(scopes_, stated_[rule], sets_[rule], plan_.places, party_);
      if (trial.applies()) trials_.emplace_back(rule, std::move(trial));
    }
  }

  WhatIf try_on(MachineId to) {
    WhatIf trial{.move = {job_, plan_.place(job_), to}, .cost = plan_.found.cost};
    for (const JobId job : party_)
      trial.cost = trial.cost + price_of(job, to) - price_of(job, trial.move.from);
    rules_.judge(trial);
    if (refuges_) refuges_->judge(party_, trial);
    const Number own = values_.judge(trial);
    trial.value = with_penalty(own, judge_stated(trial));
    std::vector<Move>& moves = trial.crowded_out;
    std::erase_if(moves,
                  [&](const Move& move) { return std::ranges::count(party_, move.job) > 0; });
    std::ranges::sort(moves, [&](const Move& left, const Move& right) {
      return std::pair(size_of(right.job), left.job) < std::pair(size_of(left.job), right.job);
    });
    moves.erase(std::unique(moves.begin(), moves.end()), moves.end());
    return trial;
  }

  /// The best first.
  std::vector<WhatIf> try_everywhere() {
    std::vector<WhatIf> trials;
    for (const MachineId machine : plan_.machines) {
      if (machine != plan_.place(job_) && !instance_.machine(machine).removed)
        trials.push_back(try_on(machine));
    }
    std::ranges::stable_sort(trials, {}, [](const WhatIf& trial) {
      const bool is_broken = !trial.broken.empty();
      return std::tuple(trial.broken.size(), is_broken ? Number() : trial.value,
                        is_broken ? Number() : trial.cost);
    });
    return trials;
  }

  [[nodiscard]] Number price_of(JobId job, MachineId to) const {
    const MachineId home = instance_.home(job).value_or(to);
    return home == to ? Number() : Number(instance_.prices()(job, home, to));
  }

  /// Gives the penalty.
  Number judge_stated(WhatIf& trial) const {
    Number penalty = plan_.found.penalty;
    for (const std::pair<std::size_t, StatedTrial>& entry : trials_) {
      const Rule& rule = stated_[entry.first];
      const RuleFinding& found = plan_.found.rules[entry.first];
      const Number before = found.violation.value_or(0);
      const Number added = entry.second.change(trial.move.to, before);
      const bool breaks = !rule.weight && before + added > excused_[entry.first];
      if (breaks)
        trial.broken.push_back(the_rule(rule) + " would be broken by " +
                               amount_text(before + added, found.unit));
      if (rule.weight)
        add_effect(trial, *rule.weight * added, the_rule(rule), before, before + added, found.unit,
                   ", at a weight of " + brief(*rule.weight));
      if (breaks || rule.weight.value_or(0) * added > 0)
        plan_.crowd_out(
            trial, [&](const Move& move) { return entry.second.competes(move, trial.move.to); });
      penalty = (penalty + rule.weight.value_or(0) * added).reduced();
    }
    return penalty;
  }

  /// Of those that may move at all.
  [[nodiscard]] std::vector<JobId> largest_on(MachineId machine) const {
    std::vector<JobId> jobs = plan_.schedule[machine];
    std::erase_if(jobs, [&](JobId job) { return instance_.pinned(job); });
    std::ranges::stable_sort(jobs, std::greater<>(), [&](JobId job) { return size_of(job); });
    jobs.resize(std::min(jobs.size(), largest_jobs));
    return jobs;
  }

  /// Among the machines of its pool.
  [[nodiscard]] std::optional<MachineId> fullest_beside(MachineId machine) const {
    const auto pool = [&](MachineId id) {
      const std::string* name = value_named(instance_.machine(id).labels, instance_.within());
      return name != nullptr ? *name : "";
    };
    const auto load = [&](MachineId id) {
      const bool has_usage = !plan_.resources.empty() && !plan_.found.usage.empty();
      return std::tuple(plan_.found.finish[index_of(id)],
                        has_usage ? plan_.found.usage[index_of(id)].front() : Number(),
                        plan_.schedule[id].size());
    };
    std::optional<MachineId> fullest;
    for (const MachineId id : plan_.machines) {
      if (pool(id) == pool(machine) && load(id) > load(fullest.value_or(machine))) fullest = id;
    }
    return fullest;
  }

  std::vector<std::string> facts_about(MachineId id) {
    const Machine<Time>& machine = instance_.machine(id);
    const std::vector<JobId>& held = plan_.schedule[id];
    const auto pinned =
        std::ranges::count_if(held, [&](JobId job) { return instance_.pinned(job); });
    std::vector<std::string> facts{
        "it gives up " + counted(std::ranges::count(plan_.found.moves, id, &Move::from), "job") +
        ", gets " + std::to_string(std::ranges::count(plan_.found.moves, id, &Move::to)) +
        " from others, and ends with " + std::to_string(held.size())};
    if (machine.removed) facts.emplace_back("it is removed");
    if (machine.closed) facts.emplace_back("it is closed, so it takes no job from elsewhere");
    if (is_refuge(id)) facts.emplace_back("it keeps room as a refuge");
    if (pinned > 0) facts.push_back("pinned there: " + counted(pinned, "job"));
    if (objective_ == Objective::makespan)
      facts.push_back("finish: " +
                      amount_text(plan_.found.finish[index_of(id)], value_unit(instance_)));
    for (std::string& fact : values_.band_facts(id)) facts.push_back(std::move(fact));
    for (std::size_t index = 0; index < plan_.resources.size(); ++index) {
      const std::string& resource = plan_.resources[index];
      const Unit unit = instance_.units().of_resource(resource);
      if (const Number* capacity = value_named(machine.capacity, resource))
        facts.push_back(resource + ": " +
                        amount_text(plan_.found.usage[index_of(id)][index], unit) +
                        ", of a capacity of " + amount_text(*capacity, unit));
    }
    return facts;
  }

  const Instance<Time, Cost>& instance_;
  const std::vector<Rule>& stated_;
  Objective objective_;
  PlanState<Time, Cost> plan_;
  RuleTrials<Time, Cost> rules_;
  ValueTrials<Time, Cost> values_;
  RosterOf<Time, Cost> roster_;
  RuleScopes scopes_;
  std::optional<RefugeTrials<Time, Cost>> refuges_;
  std::vector<std::vector<JobSet>> sets_;  ///< These two are by stated rule.
  std::vector<Number> excused_;

  JobId job_{};  ///< The rest is of the job that is being tried.
  std::vector<JobId> party_;
  std::vector<std::pair<std::size_t, StatedTrial>> trials_;  ///< Each with its rule.
};

}  // namespace resched::detail
