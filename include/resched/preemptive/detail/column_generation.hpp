// An equivalent of KW's program with two rows for each job, solved by column generation.
//
// Number the jobs by release; they finish in that order. A column says: between releases i and
// i + 1, with the jobs before j counted as finished, run these jobs of j...i on the fastest
// machines. It costs i + 1 - j for each unit of time. One row for each job demands its work, and
// one for each interval caps its time. The best column for (i, j) takes the largest job duals.
//
// The columns in use are themselves the timetable's slices, so memory follows the pieces. But among
// the optimal solutions are some in which a job pauses while it is counted as finished. Then the
// program is solved again, with a surcharge on all that departs from the completion times found.
// KW show that those times can be met, so this gives an optimal solution that meets them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "resched/lp/detail/program_builder.hpp"
#include "resched/preemptive/detail/first_come.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// A timetable of some consecutive jobs.
struct Part {
  std::vector<Stretch> stretches{};
  double value = 0;  ///< The sum of completion times.
  double bound = 0;
  double end = 0;
};

/// With the bound that each job takes at least its time on the fastest machine.
inline Part first_come_part(const Arrivals& arrivals, Index begin, Index end) {
  Part part;
  const std::vector<double> finish = run_first_come(arrivals, begin, end, &part.stretches);
  part.value = std::accumulate(finish.begin(), finish.end(), 0.0);
  part.bound =
      std::accumulate(arrivals.release.begin() + begin, arrivals.release.begin() + end, 0.0) +
      (end - begin);
  part.end = finish.back();
  return part;
}

class ColumnGeneration {
 public:
  /// For the jobs [begin, end) on their own.
  ColumnGeneration(const Arrivals& arrivals, Index begin, Index end)
      : speed_(arrivals.speed),
        release_(arrivals.release.begin() + begin, arrivals.release.begin() + end),
        begin_(begin),
        jobs_(end - begin),
        first_come_(run_first_come(arrivals, begin, end)) {
    for (Index job = 0; job < jobs_; ++job) builder_.add_row(1, lp::infinity);
    for (Index interval = 0; interval < jobs_; ++interval)
      builder_.add_row(-lp::infinity, span(interval));
  }

  /// Raises the part's bound, and replaces its timetable if it finds a better one.
  void improve(Part& part, const PlainSolver& solver, const Control& control) {
    hints_ = {first_come_basis(control), [&] { return control.stopped(); }};
    const auto keep_better = [&] {
      if (times_.empty()) return;
      Part found = laid_out();
      found.bound = part.bound;
      if (found.value < part.value) part = std::move(found);
    };
    part.bound = std::max(part.bound, generate(solver, control));
    keep_better();
    if (times_.empty() || control.stopped() || part.value - part.bound <= negligible * part.value)
      return;
    fix_completions();
    generate(solver, control);
    keep_better();
  }

 private:
  /// The interval, the oldest unfinished job, and then the job on each machine.
  using Column = std::vector<Index>;

  /// Less work or time than this counts as none: the solver's tolerance is no finer.
  static constexpr double negligible = 1e-9;

  /// Any positive one would do. A small one hardly moves the duals, and so takes few pivots.
  static constexpr double surcharge = 1e-4;

  /// The jobs that may count as an interval's oldest. Those from `last` on outlive the interval.
  struct Window {
    Index first;
    Index last;
  };

  /// Solves and adds columns in turn, until none is left to add. Gives the best bound.
  double generate(const PlainSolver& solver, const Control& control) {
    double bound = 0;
    for (bool grown = true; grown && !control.stopped();) {
      PlainProgram program = builder_.build();
      for (Index number = 0; number < count_of(columns_); ++number)
        program.cost[number] = rate(columns_[number]->at(0), columns_[number]->at(1));
      PlainSolution solution = solver(program, hints_);
      if (solution.status != lp::Status::optimal) break;
      times_ = std::move(solution.values);
      const std::size_t before = columns_.size();
      bound = std::max(bound, price(solution.duals, control));
      grown = columns_.size() > before;
      hints_.start = std::move(solution.basis);
    }
    return bound;
  }

  /// The cost of a unit of time. While a job has to wait, the right columns get a discount, which
  /// is the same as a surcharge on the wrong ones and on idling.
  [[nodiscard]] double rate(Index interval, Index oldest) const {
    const Index waiting = interval + 1 - oldest;
    if (windows_.empty()) return waiting;
    const Window window = windows_[interval];
    if (oldest < window.first) return waiting + surcharge;
    return oldest <= window.last && window.last <= interval ? waiting - surcharge : waiting;
  }

  /// A job finishes at its release plus the time of all the columns that count it as waiting.
  void fix_completions() {
    std::vector<double> finish = release_;
    for (Index number = 0; number < count_of(times_); ++number) {
      const Column& column = *columns_[number];
      for (Index job = column[1]; times_[number] > 0 && job <= column[0]; ++job)
        finish[job] += times_[number];
    }
    Index first = 0;
    for (Index interval = 0; interval < jobs_; ++interval) {
      const double end = release_[interval] + span(interval);
      Index last = first;
      while (last < jobs_ && finish[last] <= end + negligible) ++last;
      windows_.push_back({first, last});
      first = last;
    }
  }

  [[nodiscard]] double span(Index interval) const {
    return interval + 1 < jobs_ ? release_[interval + 1] - release_[interval] : lp::infinity;
  }

  void add(const Column& column) {
    const auto [stored, fresh] = known_.insert(column);
    if (!fresh) return;
    const Index number = builder_.add_column(0);
    builder_.put(jobs_ + column[0], number, 1);
    for (std::size_t place = 2; place < column.size(); ++place)
      builder_.put(column[place], number, speed_[place - 2]);
    columns_.push_back(&*stored);
  }

  /// Each stretch of the first-come schedule ends with a release or a completion, whose row it
  /// takes.
  lp::Basis first_come_basis(const Control& control) {
    lp::Basis basis{{}, std::vector<lp::Place>(builder_.rows(), lp::Place::basic)};
    for (Index interval = 0, oldest = 0; interval < jobs_; ++interval) {
      if (interval % 64 == 63 && control.stopped()) break;
      while (span(interval) > 0 && oldest <= interval) {
        Column column{interval, oldest};
        for (Index job = oldest; job <= interval && job - oldest < count_of(speed_); ++job)
          column.push_back(job);
        add(column);
        basis.columns.push_back(lp::Place::basic);
        if (interval + 1 < jobs_ && first_come_[oldest] > release_[interval + 1]) {
          basis.rows[jobs_ + interval] = lp::Place::at_upper;
          break;
        }
        basis.rows[oldest++] = lp::Place::at_lower;
      }
    }
    return basis;
  }

  /// Adds each interval's best columns, and gives the Lagrangian bound of these job duals.
  double price(const std::vector<double>& duals, const Control& control) {
    std::vector<double> worth(jobs_);
    for (Index job = 0; job < jobs_; ++job) worth[job] = std::max(duals[job], 0.0);
    double bound = std::accumulate(worth.begin(), worth.end(), 0.0) +
                   std::accumulate(release_.begin(), release_.end(), 0.0);
    std::vector<double> highest(jobs_);
    for (Index job = 0; job < jobs_; ++job)
      highest[job] = std::max(worth[job], job > 0 ? highest[job - 1] : 0);
    const double all_speed = std::accumulate(speed_.begin(), speed_.end(), 0.0);
    std::vector<std::pair<double, Column>> found;
    for (Index interval = 0; interval < jobs_; ++interval) {
      if (span(interval) == 0) continue;
      if (interval % 16 == 15 && control.stopped()) return 0;
      double least = 0;
      found.clear();
      Column column{interval, 0};
      const Index first = windows_.empty() ? 0 : windows_[interval].first;
      for (Index oldest = interval;
           oldest >= first && rate(interval, oldest) < all_speed * highest[interval]; --oldest) {
        const auto place = std::partition_point(column.begin() + 2, column.end(), [&](Index job) {
          return worth[job] > worth[oldest];
        });
        column.insert(place, column[1] = oldest);
        column.resize(std::min(column.size(), speed_.size() + 2));
        double cost = rate(interval, oldest);
        for (std::size_t rank = 2; rank < column.size(); ++rank)
          cost -= speed_[rank - 2] * worth[column[rank]];
        least = std::min(least, cost);
        if (cost - duals[jobs_ + interval] < -1e-9 * (1 + std::abs(cost)) &&
            !known_.contains(column))
          found.emplace_back(cost, column);
      }
      // After the last release, the fastest machine alone would finish within a time of n.
      bound += least * std::min<double>(span(interval), jobs_);
      const std::size_t kept = std::min<std::size_t>(
          found.size(),
          2 + static_cast<std::size_t>(all_speed * std::min<double>(span(interval), jobs_)));
      std::partial_sort(found.begin(), found.begin() + static_cast<std::ptrdiff_t>(kept),
                        found.end());
      for (std::size_t rank = 0; rank < kept; ++rank) add(found[rank].second);
    }
    return bound;
  }

  /// Each column in use is a slice of the timetable. In an interval, the oldest jobs' come first.
  [[nodiscard]] Part laid_out() const {
    std::vector<Index> used = indices(count_of(times_));
    std::erase_if(used, [&](Index number) { return times_[number] <= 0; });
    sort_by(used, [&](Index left, Index right) { return *columns_[left] < *columns_[right]; });
    Part part;
    std::vector<double> left(jobs_, 1);
    std::vector<double> finish = release_;
    double now = release_.front();
    for (const Index number : used) {
      const Column& column = *columns_[number];
      const double start = std::max(now, release_[column[0]]);
      now = start + times_[number];
      for (Index machine = 0; machine + 2 < count_of(column); ++machine) {
        const Index job = column[machine + 2];
        if (left[job] <= negligible) continue;
        finish[job] = std::min(now, start + left[job] / speed_[machine]);
        left[job] -= times_[number] * speed_[machine];
        part.stretches.push_back({begin_ + job, machine, start, finish[job]});
      }
    }
    part.value = std::accumulate(finish.begin(), finish.end(), 0.0);
    part.end = *std::max_element(finish.begin(), finish.end());
    return part;
  }

  const std::vector<double>& speed_;
  std::vector<double> release_;
  Index begin_;
  Index jobs_;
  std::vector<double> first_come_;
  ProgramBuilder builder_;
  std::vector<const Column*> columns_;
  std::set<Column> known_;
  lp::Hints hints_;
  std::vector<double> times_;    ///< By column, in the last solution.
  std::vector<Window> windows_;  ///< By interval, once the completion times are fixed.
};

}  // namespace resched::detail
