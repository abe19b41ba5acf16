// Turns an Instance of any number types into the Problem that the algorithms work on.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/detail/grid.hpp"
#include "resched/model/detail/problem.hpp"
#include "resched/model/instance.hpp"
#include "resched/support/radix_order.hpp"

namespace resched::detail {

struct Lowered {
  Problem problem;
  std::vector<JobId> named_jobs;       ///< In the order of their names.
  std::vector<JobId> job_ids;          ///< By job of the problem.
  std::vector<MachineId> machine_ids;  ///< By machine of the problem.
  Number time_unit = 1;
  Number cost_unit = 1;
  bool rounded = false;
  std::string impossible;  ///< Why some job can run nowhere. The problem is then incomplete.
};

template <Scalar Time, Scalar Cost>
class Lowering {
 public:
  explicit Lowering(const Instance<Time, Cost>& instance) : instance_(instance) {}

  Lowered run() && {
    out_.named_jobs = instance_.jobs();
    number_machines();
    choose_units();
    number_jobs();
    if (!out_.impossible.empty()) return std::move(out_);
    fill_work();
    fill_prices();
    for (const auto& [job, remaining] : running_) {
      const Ticks full_work = std::exchange(problem().home_work[job], time_grid_.ticks(remaining));
      if (instance_.restarts_allowed()) {
        problem().restartable.push_back({job, full_work});
      } else {
        problem().resume(job);
      }
    }
    problem().summarise();
    return std::move(out_);
  }

 private:
  Problem& problem() { return out_.problem; }
  template <Scalar Amount>
  static bool by_machine(const PriceList<Amount>& list) {
    return list.kind() >= PriceKind::per_destination;
  }
  [[noreturn]] void fail(JobId job, const std::string& cause) const {
    throw InvalidInput("job '" + instance_.name(job) + "': " + cause);
  }

  void number_machines() {
    const std::vector<MachineId> all = instance_.machines();
    number_.resize(all.size());
    Index removed = no_home;
    for (const MachineId id : all) {
      const Machine<Time>& machine = instance_.machine(id);
      number_[index_of(id)] = machine.removed ? --removed : problem().machines++;
      if (machine.removed) continue;
      out_.machine_ids.push_back(id);
      problem().closed.push_back(machine.closed ? 1 : 0);
      if (!machine.closed) problem().open.push_back(number_[index_of(id)]);
    }
  }

  /// Calls visit(no_home, usual amount), then visit(machine, amount) for each exception.
  template <Scalar Amount, std::invocable<Index, const Amount&> Visit>
  void for_each_amount(const PriceList<Amount>& list, JobId job, MachineId home,
                       const Visit& visit) const {
    if (!list.is_dense(job)) {
      visit(no_home, list.usual(job));
      for (const auto& [machine, amount] : list.entries(job)) {
        if (number_[index_of(machine)] >= 0) visit(number_[index_of(machine)], amount);
      }
      return;
    }
    for (const MachineId machine : out_.machine_ids) {
      if (machine == home) continue;
      const Amount amount = list(job, home, machine);
      if (!is_amount(amount))
        fail(job, "its price or extension to '" + instance_.name(machine) +
                      "' must be finite and not negative");
      visit(number_[index_of(machine)], amount);
    }
  }

  /// Shows the job's amounts to the grid, and gives the largest.
  template <Scalar Amount>
  double survey(const PriceList<Amount>& list, JobId job, MachineId home, Grid& grid) const {
    if (const std::span<const Amount> row = list.row(job);
        row.size() == number_.size() && !row.empty()) {
      Amount largest{};
      for (const Amount& amount : row) largest = std::max(largest, amount);
      for (std::size_t column = 0; column < row.size() && !grid.is_settled<Amount>(); ++column)
        grid.see(row[column]);
      return real_of(largest);
    }
    double most = 0;
    for_each_amount(list, job, home, [&](Index /*machine*/, const Amount& amount) {
      grid.see(amount);
      most = std::max(most, real_of(amount));
    });
    return most;
  }

  void choose_units() {
    constexpr double room = 0.999 * tick_range;
    double work = 0;
    double price = 0;
    std::pair<double, JobId> longest{};
    std::pair<double, JobId> dearest{};
    for (const JobId job : out_.named_jobs) {
      if (instance_.release(job) > 0)
        fail(job, "a positive release is for preemptive scheduling only");
      const std::optional<MachineId> home = instance_.home(job);
      const double its_work = survey(instance_.lengths(), job, {}, time_grid_) +
                              (home ? survey(instance_.extensions(), job, *home, time_grid_) : 0);
      const double its_price = home ? survey(instance_.prices(), job, *home, cost_grid_) : 0;
      if (const std::optional<Time> remaining = instance_.remaining(job))
        time_grid_.see(*remaining);
      if (!instance_.prices().row(job).empty() && its_price < room) {
        row_most_.resize(std::max(row_most_.size(), index_of(job) + 1));
        row_most_[index_of(job)] = static_cast<Ticks>(its_price * (1 + 1e-15));
      }
      work += its_work;
      price += its_price;
      if (its_work >= longest.first) longest = {its_work, job};
      if (its_price >= dearest.first) dearest = {its_price, job};
    }
    std::vector<Number> speeds;
    double delay = 0;
    for (const MachineId id : out_.machine_ids) {
      const Machine<Time>& machine = instance_.machine(id);
      speeds.push_back(machine.speed);
      time_grid_.see((machine.speed * machine.available).reduced());
      delay = std::max(delay, real_of(machine.available) * machine.speed.to_double());
    }
    work += delay;
    Paces paces = paces_of(speeds, room / std::max(1.0, time_grid_.exact_ticks(work)));
    // Integer types are exact or refused. Whole numbers of other types are refused, not rounded.
    const bool whole_times =
        std::integral<Time> || (std::same_as<Time, Number> && time_grid_.is_whole() &&
                                time_grid_.exact_ticks(work) > room);
    const bool whole_prices =
        std::integral<Cost> || (std::same_as<Cost, Number> && cost_grid_.is_whole());
    const bool exact_times = time_grid_.fit(work, room / paces.slowest) && paces.exact;
    const bool exact_prices = cost_grid_.fit(price, room);
    if (!exact_times && whole_times) {
      const std::string cause =
          "overflow: the lengths and start times, on the speeds' common scale, add up to more than "
          "2^61";
      if (delay >= longest.first) throw InvalidInput("machine field 'available': " + cause);
      fail(longest.second, cause + " (this job is the longest)");
    }
    if (!exact_prices && whole_prices)
      fail(dearest.second,
           "overflow: the prices add up to more than 2^61 (this job is the dearest)");
    out_.rounded = !exact_times || !exact_prices;
    out_.time_unit = (time_grid_.unit() / paces.scale).reduced();
    out_.cost_unit = cost_grid_.unit();
    problem().pace = std::move(paces.pace);
    for (const MachineId id : out_.machine_ids)
      problem().ready.push_back(
          static_cast<Ticks>((Number(instance_.machine(id).available) / out_.time_unit).floor()));
  }

  void number_jobs() {
    Problem& made = problem();
    made.jobs = count_of(out_.named_jobs);
    // Read in name order and then permuted, because the instance is slow to visit at random.
    std::vector<Ticks> lengths = large_vector<Ticks>(made.jobs);
    std::vector<std::pair<JobId, Index>> placed = large_vector<std::pair<JobId, Index>>(made.jobs);
    bool special = made.open.empty();
    for (Index rank = 0; rank < made.jobs; ++rank) {
      const JobId job = out_.named_jobs[rank];
      const std::optional<MachineId> home = instance_.home(job);
      placed[rank] = {job, home ? number_[index_of(*home)] : no_home};
      lengths[rank] = time_grid_.ticks(instance_.lengths().usual(job));
      for (const auto& [machine, length] : instance_.lengths().entries(job))
        if (number_[index_of(machine)] >= 0)
          lengths[rank] = std::min(lengths[rank], time_grid_.ticks(length));
      special =
          special || instance_.pinned(job) || instance_.allowed(job) || instance_.remaining(job);
    }
    const std::vector<Index> order = descending_order(lengths);
    out_.job_ids = large_vector<JobId>(made.jobs);
    made.home = large_vector<Index>(made.jobs);
    made.home_work = large_vector<Ticks>(made.jobs);
    for (Index job = 0; job < made.jobs; ++job) {
      out_.job_ids[job] = placed[order[job]].first;
      made.home[job] = placed[order[job]].second;
      made.home_work[job] = lengths[order[job]];
    }
    for (Index job = 0; special && job < made.jobs && out_.impossible.empty(); ++job)
      apply_rules(job);
  }

  void apply_rules(Index job) {
    const JobId id = out_.job_ids[job];
    const std::optional<MachineId> home = instance_.home(id);
    const std::optional<Time> remaining = instance_.remaining(id);
    const bool keeps_running = remaining && !instance_.restarts_allowed();
    const std::optional<std::vector<MachineId>>& allowed = instance_.allowed(id);
    const Index unlisted = problem().choice_count(job);
    if (instance_.pinned(id) || keeps_running || allowed) {
      std::vector<Index> choices;
      for (const MachineId machine : allowed ? *allowed : std::vector{home.value_or(MachineId{})}) {
        if (instance_.may_run(id, machine)) choices.push_back(number_[index_of(machine)]);
      }
      std::sort(choices.begin(), choices.end());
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
    } else if (remaining && problem().may_stay(job)) {
      running_.emplace_back(job, *remaining);
    }
  }

  /// Passes the job's amounts to `put` in ticks; none, if they are for moves and the job is new.
  template <Scalar Amount, std::invocable<Index, Ticks> Put>
  void row_of(const PriceList<Amount>& list, const Grid& grid, Index job, bool for_moves,
              const Put& put) const {
    if (for_moves && out_.problem.home[job] == no_home) return;
    const JobId id = out_.job_ids[job];
    const MachineId home =
        list.is_dense(id) ? instance_.home(id).value_or(MachineId{}) : MachineId{};
    for_each_amount(list, id, home,
                    [&](Index machine, const Amount& amount) { put(machine, grid.ticks(amount)); });
  }

  /// Builds a table from rows(job, put), as a matrix unless that would be mostly repetition.
  template <std::invocable<Index, void (*)(Index, Ticks)> Rows>
  Table tabulate(bool with_exceptions, const Rows& rows) {
    const Index jobs = problem().jobs;
    const auto columns = static_cast<std::size_t>(problem().machines);
    Table table;
    table.usual = large_vector<Ticks>(jobs);
    Ticks* cells = nullptr;
    std::size_t exceptions = 0;
    constexpr Index sample_step = 16;
    for (Index job = 0; with_exceptions && job < jobs; job += sample_step)
      rows(job, [&](Index /*machine*/, Ticks /*ticks*/) { exceptions += sample_step; });
    if (with_exceptions && jobs * columns <= std::max<std::size_t>(1U << 20U, 4 * exceptions)) {
      table.columns = columns;
      const auto owned = std::make_shared<std::vector<Ticks>>(large_vector<Ticks>(jobs * columns));
      table.cells = {owned, cells = owned->data()};
      table.row_of = indices(jobs);
    }
    for (Index job = 0; job < jobs; ++job) {
      const std::size_t first = table.exceptions.size();
      rows(job, [&](Index machine, Ticks ticks) {
        if (machine == no_home) {
          table.usual[job] = ticks;
          std::fill_n(cells + job * table.columns, table.columns, ticks);
        } else if (table.columns > 0) {
          cells[job * columns + machine] = ticks;
        } else {
          table.exceptions.emplace_back(machine, ticks);
        }
      });
      if (!with_exceptions || table.columns > 0) continue;
      std::sort(table.exceptions.data() + first, table.exceptions.data() + table.exceptions.size());
      table.first.resize(job + 2, first);
      table.first.back() = table.exceptions.size();
    }
    if (table.by_machine()) flatten(table);
    return table;
  }

  /// Drops the exceptions if no job's amount really depends on its destination.
  void flatten(Table& table) {
    std::vector<Ticks> usual(problem().jobs, -1);
    bool flat = true;
    for (Index job = 0; flat && job < problem().jobs; ++job) {
      problem().for_each_choice(job, [&](Index machine) {
        if (machine == problem().home[job]) return;
        flat = flat && (usual[job] < 0 || usual[job] == table(job, machine));
        usual[job] = table(job, machine);
      });
      if (usual[job] < 0) usual[job] = table.usual[job];
    }
    if (!flat) return;
    table = {};
    table.usual = std::move(usual);
  }

  /// Whether the instance's price matrix can serve as it is: in ticks, with a column for each
  /// machine.
  [[nodiscard]] bool can_borrow_prices() const {
    if (!std::same_as<Cost, Ticks> || cost_grid_.unit() != 1 ||
        number_ != indices(out_.problem.machines) || out_.named_jobs.empty())
      return false;
    return std::all_of(out_.named_jobs.begin(), out_.named_jobs.end(), [&](JobId job) {
      return instance_.home(job) && instance_.prices().row(job).size() == number_.size();
    });
  }

  void fill_prices() {
    Table& table = problem().move_price;
    if constexpr (std::same_as<Cost, Ticks>) {
      if (can_borrow_prices()) {
        table.usual.resize(problem().jobs);
        table.cells = {std::shared_ptr<void>(), instance_.prices().row({}).data()};
        table.columns = number_.size();
        table.row_most = std::move(row_most_);
        for (const JobId job : out_.job_ids) table.row_of.push_back(static_cast<Index>(job));
        flatten(table);
        return;
      }
    }
    table = tabulate(by_machine(instance_.prices()), [&](Index job, const auto& put) {
      row_of(instance_.prices(), cost_grid_, job, true, put);
    });
  }

  void fill_work() {
    const PriceList<Time>& lengths = instance_.lengths();
    const PriceList<Time>& extensions = instance_.extensions();
    if (!by_machine(lengths) && extensions.kind() == PriceKind::equal &&
        extensions.usual({}) == Time{}) {
      reserve_large(problem().away_work.usual, problem().jobs);
      problem().away_work.usual = problem().home_work;
      return;
    }
    const Table added = tabulate(by_machine(extensions), [&](Index job, const auto& put) {
      row_of(extensions, time_grid_, job, true, put);
    });
    problem().away_work =
        tabulate(by_machine(lengths) || added.by_machine(), [&](Index job, const auto& put) {
          row_of(lengths, time_grid_, job, false, [&](Index machine, Ticks length) {
            put(machine, length + (machine == no_home ? added.usual[job] : added(job, machine)));
            if (machine != no_home || !added.by_machine() ||
                !lengths.entries(out_.job_ids[job]).empty())
              return;
            for (Index other = 0; other < problem().machines; ++other) {
              if (added(job, other) != added.usual[job]) put(other, length + added(job, other));
            }
          });
        });
    for (Index job = 0; by_machine(lengths) && job < problem().jobs; ++job) {
      if (problem().home[job] >= 0)
        problem().home_work[job] = time_grid_.ticks(
            instance_.length(out_.job_ids[job], out_.machine_ids[problem().home[job]]));
    }
  }

  const Instance<Time, Cost>& instance_;
  Lowered out_;
  std::vector<Index> number_;  ///< By index_of(machine).
  std::vector<std::pair<Index, Time>> running_;
  std::vector<Ticks> row_most_;  ///< Of the price matrix, noted while each row is in the cache.
  Grid time_grid_;
  Grid cost_grid_;
};

template <Scalar Time, Scalar Cost>
Lowered lower(const Instance<Time, Cost>& instance) {
  return Lowering<Time, Cost>(instance).run();
}

}  // namespace resched::detail
