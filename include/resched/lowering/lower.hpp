// Turns an Instance of any number types into the Problem that the algorithms work on.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/lower_sequence.hpp"
#include "resched/lowering/lowered.hpp"
#include "resched/lowering/makespan_objective.hpp"
#include "resched/lowering/scale.hpp"
#include "resched/lowering/tabulate.hpp"
#include "resched/model/evaluate.hpp"
#include "resched/model/goal.hpp"
#include "resched/support/order.hpp"
#include "resched/support/radix_order.hpp"

namespace resched::detail {

/// Integers are exact or refused, so a program that has only those compiles nothing about rounding.
template <Scalar Time, Scalar Cost>
inline constexpr bool may_round = !std::integral<Time> || !std::integral<Cost>;

/// Takes some more machines from a job that has just been given its own choices.
using Narrowing = std::function<void(Index job)>;
/// Gives the narrowing for a problem that has its machines, and no job yet.
using Narrower = std::function<Narrowing(Lowered&)>;

template <Scalar Time, Scalar Cost>
class Lowering {
 public:
  /// Prices above `price_cap` count as that. `out` must be empty.
  Lowering(const Instance<Time, Cost>& instance, Objective objective, const Goal& goal,
           const std::optional<Number>& price_cap, Lowered& out)
      : instance_(instance),
        amounts_(instance),
        named_jobs_(instance.jobs()),
        scale_(amounts_, named_jobs_, price_cap, objective),
        objective_(objective),
        out_(out) {
    out_.waves = goal.waves;
    out_.cost_weight = goal.cost_weight;
  }

  void run(const Narrower& narrower) && {
    out_.named_jobs = std::move(named_jobs_);
    link_to_instance();
    number_machines();
    if (narrower) narrow_ = narrower(out_);
    number_jobs();
    if (!out_.impossible.empty()) return;
    fill_work();
    fill_prices();
    if (scale_.latest_release > 0) fill_releases();
    if constexpr (may_round<Time, Cost>)
      problem().rounding.keeps_rounds = problem().rounding.times() && keeps_rounds();
    for (const auto& [job, remaining] : running_) {
      const Ticks full_work =
          std::exchange(problem().home_work[job], scale_.times.ticks(remaining));
      if (instance_.restarts_allowed()) {
        problem().restartable.push_back({job, full_work});
      } else {
        problem().resume(job);
      }
    }
    problem().summarise();
    out_.forced_cost = out_.as_cost(problem().forced_cost);
    if constexpr (!std::integral<Cost>) {
      if (problem().rounding.prices) out_.forced_cost = own_forced_cost();
    }
    SequenceLowering<Time, Cost>(instance_, objective_, out_).run();
  }

 private:
  Problem& problem() { return out_.problem; }

  void link_to_instance() {
    out_.numbering = numbering_of(instance_);
    out_.work_unit = scale_.times.unit();
    out_.time_unit = (out_.work_unit / scale_.paces.scale).reduced();
    out_.cost_unit = scale_.prices.unit();
    out_.units = result_units(instance_, Objective::makespan);
    out_.rule = rule_in(instance_, out_.named_jobs);
    out_.prices_by_machine = by_machine(instance_.prices());
    if constexpr (may_round<Time, Cost>) {
      out_.evaluate = [&instance = instance_](const Schedule& schedule) {
        return evaluate_for(instance, schedule, Objective::makespan);
      };
      out_.price = [&instance = instance_](JobId job, MachineId to) {
        const MachineId from = instance.home(job).value_or(to);
        return from == to ? Number() : Number(instance.prices()(job, from, to));
      };
    }
    out_.job_name = [&instance = instance_](JobId job) { return instance.name(job); };
    problem().objective = std::make_shared<const MakespanObjective>();
    problem().rounding = std::move(scale_.rounding);
  }

  void number_machines() {
    out_.machine_ids = amounts_.live;
    out_.removed_ids = amounts_.removed;
    problem().machines = count_of(amounts_.live);
    problem().pace = std::move(scale_.paces.pace);
    for (const MachineId id : amounts_.live) {
      const Machine<Time>& machine = instance_.machine(id);
      problem().closed.push_back(machine.closed ? 1 : 0);
      if (!machine.closed) problem().open.push_back(amounts_.number(id));
      problem().ready.push_back(ticks_until(machine.available));
    }
  }

  [[nodiscard]] Ticks ticks_until(const Time& moment) const {
    return static_cast<Ticks>((Number(moment) / out_.time_unit).floor());
  }

  void fill_releases() {
    for (const JobId job : out_.job_ids)
      problem().release.push_back(ticks_until(instance_.release(job)));
  }

  void number_jobs() {
    Problem& made = problem();
    made.jobs = count_of(out_.named_jobs);
    // Read in name order and then permuted, because the instance is slow to visit at random.
    std::vector<Ticks> lengths = large_vector<Ticks>(made.jobs);
    std::vector<Index> homes = large_vector<Index>(made.jobs);
    std::vector<bool> special(made.jobs);
    for (Index rank = 0; rank < made.jobs; ++rank) {
      amounts_.prefetch_after(out_.named_jobs, rank);
      const JobId job = out_.named_jobs[rank];
      const std::optional<MachineId> home = instance_.home(job);
      homes[rank] = home ? amounts_.number(*home) : no_home;
      lengths[rank] = scale_.times.ticks(instance_.lengths().usual(job));
      for (const auto& [machine, length] : instance_.lengths().entries(job))
        if (amounts_.number(machine) >= 0)
          lengths[rank] = std::min(lengths[rank], scale_.times.ticks(length));
      special[rank] = made.open.empty() || narrow_ || instance_.pinned(job) ||
                      instance_.allowed(job) || instance_.remaining(job);
    }
    const std::vector<Index> order = descending_order(lengths);
    out_.job_ids = large_vector<JobId>(made.jobs);
    made.home = large_vector<Index>(made.jobs);
    made.home_work = large_vector<Ticks>(made.jobs);
    for (Index job = 0; job < made.jobs; ++job) {
      out_.job_ids[job] = out_.named_jobs[order[job]];
      made.home[job] = homes[order[job]];
      made.home_work[job] = lengths[order[job]];
    }
    for (Index job = 0; job < made.jobs && out_.impossible.empty(); ++job) {
      if (special[order[job]]) apply_restrictions(job);
    }
  }

  void apply_restrictions(Index job) {
    const JobId id = out_.job_ids[job];
    const std::optional<MachineId> home = instance_.home(id);
    const std::optional<Time> remaining = instance_.remaining(id);
    const bool keeps_running = remaining && !instance_.restarts_allowed();
    const std::optional<std::vector<MachineId>>& allowed = instance_.allowed(id);
    const Index unlisted = problem().choice_count(job);
    if (instance_.pinned(id) || keeps_running || allowed) {
      std::vector<Index> choices;
      for (const MachineId machine : allowed ? *allowed : std::vector{home.value_or(MachineId{})}) {
        if (instance_.may_run(id, machine)) choices.push_back(amounts_.number(machine));
      }
      if (!std::is_sorted(choices.begin(), choices.end())) sort_by(choices, std::less<>());
      if (count_of(choices) < unlisted) problem().confine(job, choices);
    }
    if (problem().choice_count(job) == 0) {
      std::string cause = "can run nowhere: every machine is removed, closed or not allowed for it";
      if (home && (keeps_running || instance_.pinned(id))) {
        cause = std::string(instance_.pinned(id) ? "is pinned to '" : "is running on '") +
                instance_.name(*home) +
                (instance_.machine(*home).removed ? "', which is removed"
                                                  : "', where it is not allowed") +
                (instance_.pinned(id) ? "" : ", and restarts are not allowed");
      }
      out_.impossible = "job '" + instance_.name(id) + "' " + cause;
      return;
    }
    if (narrow_) narrow_(job);
    if (remaining && problem().may_stay(job)) running_.push_back({job, *remaining});
  }

  /// Passes the job's amounts to `put` in ticks; none, if they are for moves and the job is new.
  template <Scalar Amount, std::invocable<Index, Ticks> Put>
  void row_of(const PriceList<Amount>& list, const Grid& grid, Index job, bool for_moves,
              const Put& put) const {
    if (for_moves && out_.problem.home[job] == no_home) return;
    const JobId id = out_.job_ids[job];
    const MachineId home =
        list.is_dense(id) ? instance_.home(id).value_or(MachineId{}) : MachineId{};
    amounts_.for_each(list, id, home, [&](Index machine, const Amount& amount) {
      put(machine, grid.ticks(amount));
    });
  }

  /// Whether the price matrix can serve as it is: in ticks, with a column for each machine.
  [[nodiscard]] bool can_borrow_prices() const {
    if (!std::same_as<Cost, Ticks> || scale_.prices.unit() != 1 ||
        amounts_.numbers != indices(out_.problem.machines) || out_.named_jobs.empty())
      return false;
    return std::all_of(out_.named_jobs.begin(), out_.named_jobs.end(), [&](JobId job) {
      return instance_.home(job) && instance_.prices().row(job).size() == amounts_.numbers.size();
    });
  }

  void fill_prices() {
    Table& table = problem().move_price;
    if constexpr (std::same_as<Cost, Ticks>) {
      if (can_borrow_prices()) {
        table.usual.resize(problem().jobs);
        table.cells = {std::shared_ptr<void>(), instance_.prices().row({}).data()};
        table.columns = amounts_.numbers.size();
        table.row_most = std::move(scale_.row_most);
        for (const JobId job : out_.job_ids) table.row_of.push_back(static_cast<Index>(job));
        flatten(problem(), table);
        return;
      }
    }
    table = tabulate(problem(), by_machine(instance_.prices()), [&](Index job, const auto& put) {
      row_of(instance_.prices(), scale_.prices, job, true, put);
    });
  }

  void fill_work() {
    const PriceList<Time>& lengths = instance_.lengths();
    const PriceList<Time>& extensions = instance_.extensions();
    if (!by_machine(lengths) && !has_extensions()) {
      reserve_large(problem().away_work.usual, problem().jobs);
      problem().away_work.usual = problem().home_work;
      return;
    }
    const Table added = tabulate(
        problem(), by_machine(extensions),
        [&](Index job, const auto& put) { row_of(extensions, scale_.times, job, true, put); });
    problem().away_work = tabulate(
        problem(), by_machine(lengths) || added.by_machine(), [&](Index job, const auto& put) {
          row_of(lengths, scale_.times, job, false, [&](Index machine, Ticks length) {
            put(machine,
                length + (machine == every_machine ? added.usual[job] : added(job, machine)));
            if (machine != every_machine || !added.by_machine() ||
                !lengths.entries(out_.job_ids[job]).empty())
              return;
            for (Index other = 0; other < problem().machines; ++other) {
              if (added(job, other) != added.usual[job]) put(other, length + added(job, other));
            }
          });
        });
    for (Index job = 0; by_machine(lengths) && job < problem().jobs; ++job) {
      if (problem().home[job] >= 0)
        problem().home_work[job] = scale_.times.ticks(
            instance_.length(out_.job_ids[job], out_.machine_ids[problem().home[job]]));
    }
  }

  /// Whether only lengths and speeds decide the flow time, and rounding has kept their order.
  [[nodiscard]] bool keeps_rounds() const {
    if (by_machine(instance_.lengths()) || has_extensions() || !running_.empty()) return false;
    for (const MachineId id : amounts_.live) {
      if (instance_.machine(id).available != instance_.machine(amounts_.live.front()).available)
        return false;
    }
    Time shorter{};
    Ticks shorter_work = 0;
    for (Index job = out_.problem.jobs - 1; job >= 0; --job) {
      const Time length = instance_.lengths().usual(out_.job_ids[job]);
      if (out_.problem.home_work[job] == shorter_work && length != shorter) return false;
      shorter = length;
      shorter_work = out_.problem.home_work[job];
    }
    return true;
  }

  [[nodiscard]] bool has_extensions() const {
    return instance_.extensions().kind() != PriceKind::equal ||
           instance_.extensions().usual({}) != Time{};
  }

  [[nodiscard]] Number own_forced_cost() const {
    Number cost;
    for (Index job = 0; job < out_.problem.jobs; ++job)
      cost += out_.own_price(job, out_.cheapest_machine(job));
    return cost;
  }

  const Instance<Time, Cost>& instance_;
  Amounts<Time, Cost> amounts_;
  std::vector<JobId> named_jobs_;
  Scale<Time, Cost> scale_;
  Objective objective_;
  Lowered& out_;
  Array<std::pair<Index, Time>> running_;
  Narrowing narrow_;
};

/// One huge price would round the others away. Beyond the budget, all prices mean the same.
inline std::optional<Number> cap_on_prices(const Lowered& lowered, const Goal& goal) {
  const bool has_budget = goal.budget || (goal.least_budget && lowered.rule.empty());
  if (!lowered.problem.rounding.prices || !has_budget) return std::nullopt;
  const Number budget = goal.budget.value_or(lowered.forced_cost);
  const Number dearest = lowered.as_cost(lowered.problem.dearest_price);
  if (budget < lowered.forced_cost || budget >= dearest / 2) return std::nullopt;
  return budget > 0 ? budget * 2 : 1;
}

template <Scalar Time, Scalar Cost>
Lowered lower(const Instance<Time, Cost>& instance, const Goal& goal = {},
              const Narrower& narrower = {}, Objective objective = Objective::makespan) {
  Lowered lowered;
  Lowering<Time, Cost>(instance, objective, goal, std::nullopt, lowered).run(narrower);
  if constexpr (!std::integral<Cost>) {
    if (const std::optional<Number> cap = cap_on_prices(lowered, goal)) {
      lowered = {};
      Lowering<Time, Cost>(instance, objective, goal, cap, lowered).run(narrower);
    }
  }
  return lowered;
}

#ifdef RESCHED_COMPILED
extern template Lowered lower(const Instance<>&, const Goal&, const Narrower&, Objective);
extern template Lowered lower(const Instance<Number, Number>&, const Goal&, const Narrower&,
                              Objective);
#endif

}  // namespace resched::detail
