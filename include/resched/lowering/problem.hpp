// An instance as the algorithms see it: whole numbers only, removed machines left out, and jobs
// numbered from longest to shortest. Speeds become whole paces, so every duration is exact
// unless `rounding` says otherwise.
//
// A job that has to keep running delays its machine's `ready` time, and stays behind as a pinned
// job of no length. One that may restart has its remainder as `home_work`: exact for makespan, and
// a relaxation for flow time, where the remainder holds only in first place.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "resched/lowering/load_objective.hpp"
#include "resched/lowering/resources.hpp"
#include "resched/lowering/table.hpp"
#include "resched/model/number.hpp"
#include "resched/rules/term.hpp"
#include "resched/support/integers.hpp"

namespace resched::detail {

/// The home of a new job. Lower numbers stand for removed machines.
inline constexpr Index no_home = -1;

struct Restartable {
  Index job;
  Ticks full_work;
};

/// Which of the instance's numbers did not fit the range of ticks, and were rounded down.
struct Rounding {
  bool work = false;
  bool paces = false;
  bool prices = false;
  bool demands = false;
  /// The rounds of the least flow time, made from `speeds`, are those of the instance's numbers.
  bool keeps_rounds = false;
  Array<Number> speeds{};  ///< By machine, if the paces are rounded.

  [[nodiscard]] bool times() const { return work || paces; }
  [[nodiscard]] bool any() const { return times() || prices || demands; }
};

/// Why an assignment that keeps a Problem's own rules will not do after all.
struct Objection {
  bool proven = true;           ///< If not, the check gave up, and the assignment may be valid.
  std::vector<Index> jobs{};    ///< Putting these elsewhere may help.
  std::int64_t effort = 0;      ///< What the check took.
  std::vector<Index> circle{};  ///< Jobs of which each waits for the room of the next, if any do.
};

struct Sequencing;
struct StatedSearch;

struct Problem {
  Index jobs = 0;
  Index machines = 0;

  std::vector<Ticks> pace;  ///< Ticks for one unit of work.
  std::vector<Ticks> ready;
  std::vector<char> closed;
  std::vector<Index> open;  ///< The machines that are not closed.

  std::vector<Index> home;
  std::vector<Ticks> home_work;
  std::vector<Ticks> release;  ///< By job; empty if none has one.
  /// By job: its rank in its present queue, or -1. Jobs may share a rank. Empty if none has one.
  std::vector<Index> position;
  /// Null if each machine's best order is known, so that only the assignment is searched.
  std::shared_ptr<const Sequencing> sequence;
  Table away_work;             ///< With the extension.
  Table move_price;            ///< 0 for a new job.
  std::vector<Index> resumed;  ///< Jobs that run first, and whose work is part of `ready`.
  Array<Restartable> restartable;
  Rounding rounding;

  std::shared_ptr<const LoadObjective> objective;  ///< Makespan, if the value is flow time.
  Resources resources;
  /// Only those that ask something of these jobs. The narrower rules come later.
  std::vector<std::shared_ptr<const Term>> terms;
  const StatedSearch* stated = nullptr;  ///< Null without stated rules.
  Table move_counts;  ///< How many of the instance's jobs move; empty unless some are merged.
  /// If set, the last word on an assignment that keeps the rules as they stand here.
  std::function<std::optional<Objection>(const Assignment&)> confirm;
  /// If set, the value has a part that no counter follows, and that is itself searched for. It
  /// objects where that search may have missed a lower one.
  std::function<std::optional<Objection>(const Assignment&)> doubt_of_value;

  /// Where a job's own list of machines lies in `listed`; a negative count if it has none.
  struct List {
    std::size_t first = 0;
    Index count = -1;
  };
  Array<List> lists;  ///< Empty if no job has one.
  std::vector<Index> listed;

  // Derived by summarise().
  bool extended = false;     ///< Some job's work depends on where it runs.
  bool plain_work = true;    ///< Each job's work is its home_work everywhere, and that never rises.
  bool equal_prices = true;  ///< Every move costs the same.
  Ticks total_time = 0;      ///< No machine can finish later.
  Ticks top_value = 0;       ///< The objective's.
  Ticks total_price = 0;     ///< No schedule can cost more.
  Ticks dearest_price = 0;   ///< No move costs more.
  Ticks forced_cost = 0;     ///< No schedule can cost less.
  Index forced_moves = 0;
  std::size_t pairs = 0;  ///< The number of (job, machine) choices.

  [[nodiscard]] bool moves(Index job, Index machine) const {
    return home[job] != machine && home[job] != no_home;
  }
  [[nodiscard]] Index move_count(Index job, Index machine) const {
    if (!moves(job, machine)) return 0;
    return move_counts.usual.empty() ? 1 : static_cast<Index>(move_counts(job, machine));
  }
  [[nodiscard, gnu::always_inline]] Ticks work(Index job, Index machine) const {
    return home[job] == machine ? home_work[job] : away_work(job, machine);
  }
  [[nodiscard, gnu::always_inline]] Ticks duration(Index job, Index machine) const {
    return work(job, machine) * pace[machine];
  }
  [[nodiscard, gnu::always_inline]] Ticks price(Index job, Index machine) const {
    return home[job] == machine ? 0 : move_price(job, machine);
  }

  /// Whether one of the instance's jobs can rule out a place for another, or make it worse.
  [[nodiscard]] bool has_rules() const {
    return !terms.empty() || !move_counts.usual.empty() || confirm;
  }
  /// Null if it has no term of that kind. It is too slow for an inner loop.
  template <std::derived_from<Term> Kind>
  [[nodiscard]] const Kind* term() const {
    for (const std::shared_ptr<const Term>& each : terms) {
      if (each->name() == Kind::kind) return static_cast<const Kind*>(each.get());
    }
    return nullptr;
  }
  /// If not, a machine's load does not tell when it ends, since it may wait or be changed over.
  [[nodiscard]] bool goes_by_loads() const { return release.empty() && !sequence; }
  [[nodiscard]] bool sums_value() const { return objective->is_sum(); }
  [[nodiscard]] Index dimensions() const { return 1 + resources.count; }
  /// Time is left out if it has no limit, unless there is nothing else.
  [[nodiscard]] Index first_dimension() const {
    return objective->counts_time() || resources.count == 0 ? 0 : 1;
  }
  [[nodiscard, gnu::always_inline]] Ticks size(Index job, Index machine, Index dimension) const {
    return dimension == time_dimension ? duration(job, machine)
                                       : resources.demand(job, machine, dimension - 1);
  }
  /// In time, this is work and not a duration.
  [[nodiscard]] Ticks least_size(Index job, Index dimension) const {
    return dimension == time_dimension ? least_work(job)
                                       : resources.demands[resources.cell(job, dimension - 1)];
  }
  /// The load of a machine that has no job.
  [[nodiscard]] Ticks idle_load(Index machine, Index dimension) const {
    return dimension == time_dimension ? ready[machine] : 0;
  }
  /// The loads of a valid schedule whose value is within the horizon.
  [[nodiscard]] Band band(Index machine, Index dimension, Ticks horizon) const {
    Band allowed = objective->band(machine, dimension, horizon);
    if (dimension != time_dimension)
      allowed.ceiling =
          std::min(allowed.ceiling, resources.limits[resources.cell(machine, dimension - 1)]);
    return allowed;
  }
  [[nodiscard]] Ticks limit(Index machine, Index dimension, Ticks horizon) const {
    return band(machine, dimension, horizon).ceiling;
  }

  [[nodiscard]] bool has_list(Index job) const { return !lists.empty() && lists[job].count >= 0; }
  [[nodiscard]] std::span<const Index> list(Index job) const {
    return {listed.data() + lists[job].first, static_cast<std::size_t>(lists[job].count)};
  }
  [[nodiscard]] bool allows(Index job, Index machine) const {
    if (!has_list(job)) return closed[machine] == 0 || home[job] == machine;
    return lists[job].count == machines || is_listed(job, machine);
  }
  [[nodiscard]] bool may_stay(Index job) const { return home[job] >= 0 && allows(job, home[job]); }
  [[nodiscard]] Index choice_count(Index job) const {
    return has_list(job) ? lists[job].count
                         : count_of(open) + (home[job] >= 0 && closed[home[job]] != 0 ? 1 : 0);
  }
  /// The machines that the job may end up on, numbered from 0.
  [[nodiscard]] Index choice(Index job, Index number) const {
    if (has_list(job)) return listed[lists[job].first + number];
    return number < count_of(open) ? open[number] : home[job];
  }
  template <std::invocable<Index> Visit>
  void for_each_choice(Index job, const Visit& visit) const {
    for (const Index machine : has_list(job) ? list(job) : std::span<const Index>(open))
      visit(machine);
    if (!has_list(job) && home[job] >= 0 && closed[home[job]] != 0) visit(home[job]);
  }
  /// Visits each amount that the job has somewhere away from home. With few exceptions that takes
  /// no pass over the machines.
  template <std::invocable<Ticks> Visit>
  void for_each_away(Index job, const Table& table, const Visit& visit) const {
    if (table.columns > 0) {
      for_each_choice(job, [&](Index machine) {
        if (machine != home[job]) visit(table(job, machine));
      });
      return;
    }
    Index usual_places = choice_count(job) - (may_stay(job) ? 1 : 0);
    for (const auto& [machine, amount] : table.exceptions_of(job)) {
      if (machine == home[job] || !allows(job, machine)) continue;
      visit(amount);
      --usual_places;
    }
    if (usual_places > 0) visit(table.usual[job]);
  }

  /// The least price of putting it anywhere but home; no_limit if it cannot leave.
  [[nodiscard]] Ticks leaving_price(Index job) const { return least_away(job, move_price); }
  [[nodiscard]] Ticks leaving_work(Index job) const { return least_away(job, away_work); }
  [[nodiscard]] Ticks least_price(Index job) const {
    return may_stay(job) ? 0 : leaving_price(job);
  }
  [[nodiscard]] Ticks least_work(Index job) const {
    return std::min(leaving_work(job), may_stay(job) ? home_work[job] : no_limit);
  }

  /// Whether every job has a home, and may stay there as far as it alone goes.
  [[nodiscard]] bool all_may_stay() const {
    return forced_moves == 0 && std::find(home.begin(), home.end(), no_home) == home.end();
  }

  [[nodiscard]] bool restricted() const { return !lists.empty() || count_of(open) < machines; }
  [[nodiscard]] bool same_pace() const { return all_equal(pace); }
  [[nodiscard]] bool same_ready() const { return all_equal(ready); }
  /// Whether every machine asks the same work and price of a job that comes from elsewhere.
  [[nodiscard]] bool anywhere_alike(Index job) const {
    return !has_list(job) && !away_work.by_machine(job) && !move_price.by_machine(job) &&
           !move_counts.by_machine(job);
  }

  /// Leaves the job no machine but these, which must be in order.
  void confine(Index job, std::span<const Index> choices) { confine(job, add_list(choices)); }
  /// Many jobs may share a list.
  void confine(Index job, const List& choices) {
    reserve_large(lists, jobs);
    lists.resize(jobs);
    lists[job] = choices;
  }
  List add_list(std::span<const Index> choices) {
    listed.insert(listed.end(), choices.begin(), choices.end());
    return {listed.size() - choices.size(), count_of(choices)};
  }

  /// Fixes a running job as the first on its machine.
  void resume(Index job) {
    ready[home[job]] += duration(job, home[job]);
    home_work[job] = 0;
    confine(job, std::span(&home[job], 1));
    resumed.push_back(job);
  }

  /// Every job must have a choice.
  void summarise() {
    extended = away_work.by_machine();
    plain_work = !extended && home_work == away_work.usual &&
                 std::is_sorted(home_work.rbegin(), home_work.rend());
    equal_prices = !move_price.by_machine() && move_counts.usual.empty();
    total_time = total_price = dearest_price = forced_cost = forced_moves = 0;
    pairs = 0;
    Ticks usual_price = -1;
    for (Index job = 0; job < jobs; ++job) {
      const bool stays = may_stay(job);
      const bool leaves = choice_count(job) > (stays ? 1 : 0);
      pairs += static_cast<std::size_t>(choice_count(job));
      extended = extended || (stays && leaves && home_work[job] != away_work.usual[job]);
      total_time += std::max(stays ? home_work[job] : 0, leaves ? most_away(job, away_work) : 0);
      if (home[job] == no_home || !leaves) continue;
      if (usual_price < 0) usual_price = move_price.usual[job];
      equal_prices = equal_prices && move_price.usual[job] == usual_price;
      const Ticks most = most_away(job, move_price);
      total_price += most;
      dearest_price = std::max(dearest_price, most);
      forced_cost += least_price(job);
      forced_moves += stays ? 0 : 1;
    }
    if (machines > 0)
      total_time = total_time * *std::max_element(pace.begin(), pace.end()) +
                   *std::max_element(ready.begin(), ready.end());
    if (!release.empty()) total_time += *std::max_element(release.begin(), release.end());
    top_value = objective->top_value(*this);
  }

 private:
  [[nodiscard, gnu::noinline]] bool is_listed(Index job, Index machine) const {
    const std::span<const Index> own = list(job);
    return std::binary_search(own.begin(), own.end(), machine);
  }

  static bool all_equal(const std::vector<Ticks>& values) {
    return std::all_of(values.begin(), values.end(),
                       [&](Ticks value) { return value == values.front(); });
  }
  [[nodiscard]] Ticks least_away(Index job, const Table& table) const {
    if (!table.by_machine(job))
      return choice_count(job) > (may_stay(job) ? 1 : 0) ? table.usual[job] : no_limit;
    Ticks least = no_limit;
    for_each_away(job, table, [&](Ticks amount) { least = std::min(least, amount); });
    return least;
  }
  [[nodiscard]] Ticks most_away(Index job, const Table& table) const {
    if (!table.by_machine(job)) return table.usual[job];
    if (!table.row_most.empty()) return table.row_most[table.row_of[job]];
    Ticks most = 0;
    for_each_away(job, table, [&](Ticks amount) { most = std::max(most, amount); });
    return most;
  }
};

inline Divisions divisions_of(const Problem& problem) {
  Divisions divisions;
  for (const std::shared_ptr<const Term>& term : problem.terms) term->add_divisions(divisions);
  return divisions;
}

}  // namespace resched::detail
