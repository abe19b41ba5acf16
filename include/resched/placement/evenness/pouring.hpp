// Meets the bands of the measures without a label in one pass over the jobs, where each job is
// small beside a band's width.
//
// Each load has a corridor, which starts as the load itself and widens into its band as the pass
// goes on. A job moves if that takes more off the squared distances from the corridors than its
// price. So all measures are filled in step, and how far a load lags is the price of its band, as
// in an online primal-dual method. It reads each job once, and otherwise only the machines' loads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/state/packing.hpp"
#include "resched/search/control.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct PouringTuning {
  /// In mean jobs. A narrower band is not met by jobs in the order in which they happen to come.
  double least_width = 8;
  /// In squared mean jobs, for a mean price. More picks cheaper jobs, and leaves more to the end.
  double price_weight = 8;
  /// In passes: when the corridors reach their bands, when the prices have faded, and when it gives
  /// up.
  double widened = 0.8;
  double faded = 1;
  double hopeless = 1.6;
  /// In mean jobs: how far inside its band a corridor ends at first, and at last. More meets the
  /// bands sooner, and costs more.
  double first_margin = 3;
  double last_margin = 0.25;
  /// The machines tried for one job, among those that lag and among all.
  Index destinations = 8;
};

class Pouring {
 public:
  /// Whether it has a band to meet, and all are wide enough.
  static bool suits(const Problem& problem) {
    const Tallies& tallies = tallies_of(problem);
    bool has_band = false;
    for (Index tally = 0; tally < tallies.count(); ++tally) {
      if (!is_plain(tallies, tally)) continue;
      const Index smallest = count_of(tallies.shares_of(tally).classes) - 1;
      const FineBand band = tallies.band_of_class(tally, smallest);
      if (band.rough_high - band.rough_low < tuning.least_width * mean_of(tallies[tally]))
        return false;
      has_band = true;
    }
    return has_band;
  }

  /// Every job must be placed.
  Pouring(const Problem& problem, Packing& packing, Random& random)
      : problem_(problem),
        tallies_(tallies_of(problem)),
        packing_(packing),
        random_(random),
        lagging_(tallies_.pools()),
        corridors_(tallies_.measures().size() * problem.machines) {}

  /// Leaves the packing as it was unless it meets all those bands, since its moves may then have
  /// been paid for in vain.
  void run(const Control& control) {
    pour(control);
    if (is_even() || control.stopped()) return;
    for (Index step = count_of(made_) - 1; step >= 0; --step)
      packing_.move(made_[step].job, made_[step].from);
  }

 private:
  static constexpr PouringTuning tuning{};

  /// For one measure on one machine, in mean jobs.
  struct Corridor {
    double load = 0;
    double start = 0;
    double band_low = 0;
    double band_high = 0;
    double low = 0;
    double high = 0;

    [[nodiscard]] double penalty(double held) const {
      const double distance = std::max({low - held, held - high, 0.0});
      return distance * distance;
    }
  };
  /// What the job in hand adds to a measure.
  struct Size {
    Index measure;
    double amount;
  };

  static bool is_plain(const Tallies& tallies, Index tally) {
    return !tallies.measure_of(tally).has_label && tallies[tally].total > 0;
  }
  static double mean_of(const Tally& tally) {
    return static_cast<double>(tally.total) / tally.jobs;
  }
  [[nodiscard]] const TallyLoads& loads() const { return packing_.counters().get<TallyLoads>(); }
  Corridor& corridor(Index machine, Index measure) {
    return corridors_[machine * tallies_.measures().size() + measure];
  }

  [[nodiscard]] bool is_even() const {
    return std::ranges::all_of(plain_, [&](Index tally) { return loads().is_even(tally); });
  }
  [[nodiscard]] std::vector<Index> plain_tallies() const {
    std::vector<Index> found = indices(tallies_.count());
    std::erase_if(found, [&](Index tally) { return !is_plain(tallies_, tally); });
    return found;
  }

  /// Jobs are numbered by size. A stride of the golden ratio mixes them evenly.
  [[nodiscard]] Index stride() const {
    constexpr double golden_part = 0.6180339887;
    auto found = static_cast<Index>(golden_part * problem_.jobs);
    while (std::gcd(found, problem_.jobs) != 1) ++found;
    return found;
  }

  void pour(const Control& control) {
    lay_corridors();
    const Ticks step = stride();
    Ticks job = 0;
    for (double passes = 0; passes < tuning.hopeless && !is_even() && !control.stopped();) {
      follow(passes);
      // Moving all the corridors takes about as long as so many jobs do.
      for (Index turn = 0; turn < problem_.machines; ++turn) {
        try_job(static_cast<Index>(job));
        job = (job + step) % problem_.jobs;
      }
      passes += static_cast<double>(problem_.machines) / problem_.jobs;
    }
  }

  /// Sets the corridors and the prices for this point of its run.
  void follow(double passes) {
    const auto part_between = [&](double from, double to) {
      return std::clamp((passes - from) / (to - from), 0.0, 1.0);
    };
    const double lateness = part_between(tuning.faded, tuning.hopeless);
    widen(part_between(0, tuning.widened),
          tuning.first_margin + lateness * (tuning.last_margin - tuning.first_margin));
    const double left = 1 - part_between(tuning.widened, tuning.faded);
    price_weight_ = tuning.price_weight * left * left * problem_.jobs /
                    static_cast<double>(std::max<Ticks>(1, problem_.total_price));
  }

  void lay_corridors() {
    for (const Index tally : plain_) {
      const double mean = mean_of(tallies_[tally]);
      for (const Index machine : tallies_.shares_of(tally).machines) {
        const FineBand band = tallies_.band(tally, machine);
        const double load = static_cast<double>(loads().load(tally, machine)) / mean;
        corridor(machine, tallies_[tally].measure) = {load, load, band.rough_low / mean,
                                                      band.rough_high / mean};
      }
    }
  }

  void widen(double part, double margin) {
    for (std::vector<Index>& machines : lagging_) machines.clear();
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      bool lags = false;
      for (Index measure = 0; measure < count_of(tallies_.measures()); ++measure) {
        Corridor& own = corridor(machine, measure);
        if (own.band_high == 0) continue;  // It has a label, or no job in this pool.
        own.low = own.start + part * (own.band_low + margin - own.start);
        own.high = own.start + part * (own.band_high - margin - own.start);
        lags = lags || own.load < own.low;
      }
      if (lags) lagging_[tallies_.pool_of(machine)].push_back(machine);
    }
  }

  /// What the arrival of the job in hand, or with a `sign` of -1 its leaving, adds to the
  /// penalties.
  double effect(Index machine, double sign) {
    double change = 0;
    for (const auto& [measure, amount] : sizes_) {
      const Corridor& own = corridor(machine, measure);
      change += own.penalty(own.load + sign * amount) - own.penalty(own.load);
    }
    return change;
  }

  void try_job(Index job) {
    sizes_.clear();
    for (const auto& [amount, tally] : tallies_.of(job)) {
      if (!tallies_.measure_of(tally).has_label)
        sizes_.push_back(
            {tallies_[tally].measure, static_cast<double>(amount) / mean_of(tallies_[tally])});
    }
    const Index from = packing_.machine_of(job);
    const double freed = effect(from, -1);
    const Ticks paid = problem_.price(job, from);
    std::pair<double, Index> best{0, from};
    const auto try_some = [&](const std::vector<Index>& machines) {
      for (Index tries = std::min(count_of(machines), tuning.destinations); tries > 0; --tries) {
        const Index to = random_.pick(machines);
        const double change = freed + effect(to, 1) +
                              price_weight_ * static_cast<double>(problem_.price(job, to) - paid);
        if (change < best.first && to != from && may_go(job, from, to)) best = {change, to};
      }
    };
    try_some(lagging_[tallies_.pool_of(from)]);
    if (freed < 0) try_some(tallies_.shares_of(tallies_.of(job).front().tally).machines);
    if (best.second != from) move(job, from, best.second);
  }

  /// Whether it keeps the rules, and leaves no label's jobs less even.
  [[nodiscard]] bool may_go(Index job, Index from, Index to) const {
    if (!packing_.has_room(job, to) || !packing_.admits(job, to)) return false;
    return std::ranges::none_of(tallies_.of(job), [&](const Tallies::Entry& entry) {
      return tallies_.measure_of(entry.tally).has_label &&
             loads().rough_change(entry.tally, from, -entry.amount) +
                     loads().rough_change(entry.tally, to, entry.amount) >
                 0;
    });
  }

  void move(Index job, Index from, Index to) {
    packing_.move(job, to);
    made_.push_back({job, from, to});
    for (const auto& [measure, amount] : sizes_) {
      corridor(from, measure).load -= amount;
      corridor(to, measure).load += amount;
    }
  }

  const Problem& problem_;
  const Tallies& tallies_;
  Packing& packing_;
  Random& random_;
  std::vector<Index> plain_ = plain_tallies();
  Queues lagging_;             ///< By pool: the machines with a load below its corridor.
  Array<Corridor> corridors_;  ///< By machine, and then by measure.
  double price_weight_ = 0;    ///< For a tick of cost.
  Array<Size> sizes_;
  Array<Shift> made_;
};

}  // namespace resched::detail
