// Chooses the units in which an instance's times and prices become whole ticks.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/amounts.hpp"
#include "resched/lowering/grid.hpp"
#include "resched/model/goal.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class Scale {
 public:
  Grid times;
  Grid prices;
  Paces paces;
  Rounding rounding;
  double latest_release = 0;
  std::vector<Ticks> row_most;  ///< Of the price matrix, noted while each row is in the cache.

  /// Prices above `price_cap` count as that.
  Scale(const Amounts<Time, Cost>& amounts, const std::vector<JobId>& jobs,
        const std::optional<Number>& price_cap, Objective objective)
      : prices(price_cap), amounts_(amounts), instance_(amounts.instance) {
    for (std::size_t place = 0; place < jobs.size(); ++place) {
      amounts.prefetch_after(jobs, place);
      survey_job(jobs[place]);
      if (objective == Objective::tardiness) survey_due(jobs[place]);
    }
    survey_changeovers(jobs.size());
    fit_times();
    fit_prices();
  }

 private:
  static constexpr double room = 0.999 * tick_range;

  /// A sum over the jobs, and the job that adds the most.
  struct Total {
    double sum = 0;
    double most = 0;
    JobId job{};

    void add(JobId next, double amount) {
      sum += amount;
      if (amount < most) return;
      most = amount;
      job = next;
    }
  };

  /// Shows the job's amounts to the grid, and gives the largest.
  template <Scalar Amount>
  double survey(const PriceList<Amount>& list, JobId job, MachineId home, Grid& grid) const {
    if (const std::span<const Amount> row = list.row(job);
        row.size() == amounts_.numbers.size() && !row.empty()) {
      Amount largest{};
      for (const Amount& amount : row) largest = std::max(largest, amount);
      for (std::size_t column = 0; column < row.size() && !grid.is_settled<Amount>(); ++column)
        grid.see(row[column]);
      return grid.capped(real_of(largest));
    }
    double most = 0;
    amounts_.for_each(list, job, home, [&](Index /*machine*/, const Amount& amount) {
      grid.see(amount);
      most = std::max(most, real_of(amount));
    });
    return grid.capped(most);
  }

  void survey_job(JobId job) {
    if (instance_.release(job) > 0) survey_release(job);
    const std::optional<MachineId> home = instance_.home(job);
    const double length = survey(instance_.lengths(), job, {}, times);
    const double extension = home ? survey(instance_.extensions(), job, *home, times) : 0;
    const double price = home ? survey(instance_.prices(), job, *home, prices) : 0;
    if (const std::optional<Time> remaining = instance_.remaining(job)) times.see(*remaining);
    if (!instance_.prices().row(job).empty() && price < room) {
      row_most.resize(std::max(row_most.size(), index_of(job) + 1));
      row_most[index_of(job)] = static_cast<Ticks>(price * (1 + 1e-15));
    }
    work_.add(job, length + extension);
    price_.add(job, price);
  }

  void survey_release(JobId job) {
    if (instance_.remaining(job))
      amounts_.fail(job, "it is running, so its release cannot lie ahead");
    latest_release = std::max(latest_release, real_of(instance_.release(job)));
    see_time(instance_.release(job));
  }

  void survey_due(JobId job) {
    const std::optional<Time>& due = instance_.due(job);
    if (!due) return;
    overdue_ = std::max(overdue_, -real_of(*due));
    see_time(*due);
  }

  void survey_changeovers(std::size_t jobs) {
    changing_over_ = static_cast<double>(jobs) * real_of(longest_changeover(instance_));
    if (changing_over_ == 0) return;
    see_time(instance_.usual_changeover());
    for (const Changeover<Time>& pair : instance_.changeovers()) see_time(pair.time);
  }

  /// What is whole in ticks of work on one machine is whole in ticks of time.
  void see_time(const Time& time) {
    if (!amounts_.live.empty())
      times.see((instance_.machine(amounts_.live.front()).speed * time).reduced());
  }

  /// Integer types are exact or refused. Whole numbers of a file are refused too, not rounded.
  void fit_times() {
    Array<Number> speeds;
    double delay = 0;
    for (const MachineId id : amounts_.live) {
      const Machine<Time>& machine = instance_.machine(id);
      speeds.push_back(machine.speed);
      times.see((machine.speed * machine.available).reduced());
      const double start =
          std::max(real_of(machine.available), latest_release) + changing_over_ + overdue_;
      delay = std::max(delay, start * machine.speed.to_double());
    }
    const double work = work_.sum + delay;
    paces = paces_of(speeds, room / std::max(1.0, times.exact_ticks(work)));
    const bool whole = std::integral<Time> || (std::same_as<Time, Number> && times.is_whole() &&
                                               times.exact_ticks(work) > room);
    rounding.work = !times.fit(work, room / paces.slowest);
    rounding.paces = !paces.exact;
    if (rounding.paces) rounding.speeds = std::move(speeds);
    if (!rounding.times() || !whole) return;
    const std::string cause =
        "overflow: the lengths and start times, on the speeds' common scale, add up to more than "
        "2^61";
    if (delay >= work_.most && changing_over_ + overdue_ > 0)
      throw InvalidInput("'changeover' or 'due': " + cause);
    if (delay >= work_.most)
      throw InvalidInput(
          (latest_release > 0 ? "'release' or 'available': " : "machine field 'available': ") +
          cause);
    amounts_.fail(work_.job, cause + " (this job is the longest)");
  }

  void fit_prices() {
    const bool whole = std::integral<Cost> || (std::same_as<Cost, Number> && prices.is_whole());
    rounding.prices = !prices.fit(price_.sum, room);
    if (rounding.prices && whole && !prices.has_cap())
      amounts_.fail(price_.job,
                    "overflow: the prices add up to more than 2^61 (this job is the dearest)");
  }

  const Amounts<Time, Cost>& amounts_;
  const Instance<Time, Cost>& instance_;
  Total work_;
  Total price_;
  double changing_over_ = 0;  ///< No machine spends more time on changeovers.
  double overdue_ = 0;        ///< How far the earliest due date lies back.
};

}  // namespace resched::detail
