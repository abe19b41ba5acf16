// The measures of imbalance as the algorithms see them.
//
// A tally is one measure on the jobs that it spreads by themselves: those of a pool, or those of a
// pool with one value of a label. It has a load and a band on each machine of the pool. Machines
// with the same share form a class, so nothing here is a table of tallies by machines.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/model/detail/even_checks.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

/// The ends are in parts of 2^-60 of a tick, rounded inwards. A whole load is then outside just if
/// it truly is, and sums of distances never drift.
struct FineBand {
  static constexpr int bits = 60;

  Wide low = 0;
  Wide high = 0;
  double rough_low = 0;  ///< In ticks, for the engines.
  double rough_high = 0;

  [[nodiscard]] Wide below(Ticks load) const {
    return std::max<Wide>(0, low - (Wide{load} << bits));
  }
  [[nodiscard]] Wide above(Ticks load) const {
    return std::max<Wide>(0, (Wide{load} << bits) - high);
  }
  [[nodiscard]] bool holds(Ticks load) const { return below(load) + above(load) == 0; }
  [[nodiscard]] double rough_distance(Ticks load) const {
    const auto held = static_cast<double>(load);
    return std::max(std::max(rough_low - held, held - rough_high), 0.0);
  }
  /// The least and the greatest whole load within it. They cross if there is none.
  [[nodiscard]] Ticks floor() const { return static_cast<Ticks>(-(-low >> bits)); }
  [[nodiscard]] Ticks ceiling() const { return static_cast<Ticks>(high >> bits); }

  static double rough(Wide fine) { return static_cast<double>(fine) * 0x1p-60; }
};

/// How one measure is shared out in one pool.
struct Shares {
  /// A fraction of a tally's total, from 0 to 1.
  struct Part {
    Ticks over = 0;
    Ticks under = 1;
  };
  struct Class {
    Part low;
    Part high;
    Index machines;
  };

  std::vector<Index> machines;
  std::vector<Index> class_of;  ///< By machine of the problem; -1 outside the pool.
  std::vector<Class> classes;   ///< The largest share first.
};

struct EvenMeasure {
  long double ticks_per_unit;  ///< What a tick of distance adds to the value.
  bool counts_jobs;            ///< Its bands are rounded outwards to whole jobs.
  bool has_label;
  Ticks margin;  ///< If amounts were rounded, bands are wider by this, which keeps all bounds true.
};

struct Tally {
  Index measure;
  Index pool;
  Index shares;
  Ticks total = 0;
  Index jobs = 0;
  Index first_band = -1;  ///< Its bands by class, unless they are more than it is worth keeping.
  Wide idle = 0;          ///< Its distances if no machine held anything.
};

/// What does not change when jobs are merged.
struct TallyLayout {
  std::vector<EvenMeasure> measures;
  std::vector<Shares> shares;
  std::vector<Tally> tallies;
  std::vector<std::string> names;  ///< By tally: how it is called in a sentence.
  std::vector<FineBand> bands;
  Index pools = 0;
  std::vector<Index> pool_of;  ///< These two are by machine.
  std::vector<Index> place_in_pool;

  [[nodiscard, gnu::noinline]] FineBand work_out(const Tally& tally, Index kind) const {
    const EvenMeasure& measure = measures[tally.measure];
    const Shares::Class& parts = shares[tally.shares].classes[kind];
    const auto end = [&](const Shares::Part& part, bool is_low) {
      const Wide product = Wide{tally.total} * part.over;
      const Wide whole = product / part.under;
      const Wide rest = product - whole * part.under;
      if (measure.counts_jobs) return (is_low || rest == 0 ? whole : whole + 1) << FineBand::bits;
      const Wide widened = is_low ? whole - measure.margin : whole + measure.margin;
      if (widened < 0) return Wide{0};
      return (widened << FineBand::bits) +
             ((rest << FineBand::bits) + (is_low ? part.under - 1 : 0)) / part.under;
    };
    const Wide low = end(parts.low, true);
    const Wide high = end(parts.high, false);
    return {low, high, FineBand::rough(low), FineBand::rough(high)};
  }
};

class Tallies {
 public:
  struct Entry {
    Ticks amount;  ///< Positive.
    Index tally;

    friend bool operator==(const Entry&, const Entry&) = default;
  };

  explicit Tallies(std::shared_ptr<const TallyLayout> layout) : layout_(std::move(layout)) {}

  /// Adds to the job that end_job() then completes. Its tallies must rise.
  void add(const Entry& entry) { entries_.push_back(entry); }
  void end_job() { first_.push_back(count_of(entries_)); }

  [[nodiscard]] Index count() const { return count_of(layout_->tallies); }
  [[nodiscard]] const std::vector<EvenMeasure>& measures() const { return layout_->measures; }
  const Tally& operator[](Index tally) const { return layout_->tallies[tally]; }
  [[nodiscard]] const EvenMeasure& measure_of(Index tally) const {
    return layout_->measures[(*this)[tally].measure];
  }
  /// What a tick outside one of its bands adds to the value.
  [[nodiscard]] double price_of(Index tally) const {
    return static_cast<double>(measure_of(tally).ticks_per_unit);
  }
  [[nodiscard]] const std::string& name(Index tally) const { return layout_->names[tally]; }
  [[nodiscard]] Index pools() const { return layout_->pools; }
  [[nodiscard]] Index pool_of(Index machine) const { return layout_->pool_of[machine]; }
  /// Among the machines of each of its pool's Shares.
  [[nodiscard]] Index place_in_pool(Index machine) const { return layout_->place_in_pool[machine]; }
  [[nodiscard]] const Shares& shares_of(Index tally) const {
    return layout_->shares[(*this)[tally].shares];
  }
  [[nodiscard]] std::span<const Entry> of(Index job) const {
    return {entries_.data() + first_[job], entries_.data() + first_[job + 1]};
  }
  [[nodiscard]] Ticks amount(Index job, Index tally) const {
    for (const Entry& entry : of(job)) {
      if (entry.tally == tally) return entry.amount;
    }
    return 0;
  }

  [[nodiscard]] FineBand band_of_class(Index tally, Index kind) const {
    const Tally& own = (*this)[tally];
    return own.first_band >= 0 ? layout_->bands[own.first_band + kind]
                               : layout_->work_out(own, kind);
  }
  /// The machine must be in the tally's pool.
  [[nodiscard]] FineBand band(Index tally, Index machine) const {
    return band_of_class(tally, shares_of(tally).class_of[machine]);
  }

  /// By tally: its jobs, in order. No job may be added after this.
  [[nodiscard]] const Lists& members() const {
    std::call_once(members_->once, [&] {
      Lists of_job(first_.size(), entries_.size());
      for (Index job = 0; job + 1 < count_of(first_); ++job) {
        for (const Entry& entry : of(job)) of_job.add(entry.tally);
        of_job.end_list();
      }
      members_->lists = of_job.inverse(count());
    });
    return members_->lists;
  }

  /// The job's parts of its pool's totals, added up. It only guides the order of the jobs.
  [[nodiscard]] double size_of(Index job) const {
    double size = 0;
    for (const Entry& entry : of(job)) {
      if (!measure_of(entry.tally).has_label)
        size += static_cast<double>(entry.amount) / static_cast<double>((*this)[entry.tally].total);
    }
    return size;
  }

  /// For jobs that each stand for these `parts`.
  [[nodiscard]] Tallies merged(const Lists& parts) const {
    Tallies sums(layout_);
    sums.entries_.reserve(entries_.size());
    std::vector<Entry> all;
    for (Index job = 0; job < parts.size(); ++job) {
      all.clear();
      for (const Index part : parts[job]) all.insert(all.end(), of(part).begin(), of(part).end());
      std::sort(all.begin(), all.end(),
                [](const Entry& left, const Entry& right) { return left.tally < right.tally; });
      for (std::size_t place = 0; place < all.size(); ++place) {
        const bool repeats = place > 0 && all[place].tally == all[place - 1].tally;
        repeats ? void(sums.entries_.back().amount += all[place].amount) : sums.add(all[place]);
      }
      sums.end_job();
    }
    return sums;
  }

 private:
  struct Members {
    std::once_flag once;
    Lists lists;
  };

  std::shared_ptr<const TallyLayout> layout_;
  std::shared_ptr<Members> members_ = std::make_shared<Members>();
  std::vector<Index> first_{0};
  std::vector<Entry> entries_;
};

/// `distances` is by measure, in the parts of a FineBand.
inline long double unrounded_imbalance(const Tallies& tallies, std::span<const Wide> distances) {
  long double sum = 0;
  for (Index measure = 0; measure < count_of(distances); ++measure) {
    if (distances[measure] > 0)
      sum +=
          tallies.measures()[measure].ticks_per_unit * static_cast<long double>(distances[measure]);
  }
  return sum * 0x1p-60L;
}

inline Ticks imbalance_value(const Tallies& tallies, std::span<const Wide> distances) {
  const long double ticks = unrounded_imbalance(tallies, distances);
  return ticks > 0 ? static_cast<Ticks>(rounded_imbalance(ticks)) : 0;
}

}  // namespace resched::detail
