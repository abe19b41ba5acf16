// An equivalent of KW's program with two rows for each job, solved by column generation.
//
// Number the jobs by release; they finish in that order. A column says: between releases i and
// i + 1, with the jobs before j counted as finished, run these jobs of j...i on the fastest
// machines. It costs i + 1 - j for each unit of time. One row for each job demands its work, and
// one for each interval caps its time. The best column for (i, j) takes the largest job duals.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <set>
#include <vector>

#include "resched/lp/detail/program_builder.hpp"
#include "resched/preemptive/detail/arrivals.hpp"

namespace resched::detail {

class ColumnGeneration {
 public:
  /// For the jobs [begin, end) on their own.
  ColumnGeneration(const Arrivals& arrivals, Index begin, Index end)
      : speed_(arrivals.speed),
        release_(arrivals.release.begin() + begin, arrivals.release.begin() + end),
        jobs_(end - begin),
        first_come_(first_come_finish(arrivals, begin, end)) {
    for (Index job = 0; job < jobs_; ++job) builder_.add_row(1, lp::infinity);
    for (Index interval = 0; interval < jobs_; ++interval)
      builder_.add_row(-lp::infinity, span(interval));
  }

  Deadlines solve(const lp::Solver& solver, const Control& control) {
    lp::Hints hints{first_come_basis(), [&] { return control.stopped(); }};
    Deadlines best{first_come_, std::accumulate(release_.begin(), release_.end(), 0.0) + jobs_};
    for (bool grown = true; grown && !control.stopped();) {
      const lp::Solution solution = solver(builder_.build(), hints);
      if (solution.status != lp::Status::optimal) return best;
      best.finish = finish_times(solution.values);
      const std::size_t before = columns_.size();
      best.bound = std::max(best.bound, price(solution.duals));
      grown = columns_.size() > before;
      best.solved = !grown;
      hints.start = solution.basis;
    }
    return best;
  }

 private:
  /// The interval, the oldest unfinished job, and then the job on each machine.
  using Column = std::vector<Index>;

  [[nodiscard]] double span(Index interval) const {
    return interval + 1 < jobs_ ? release_[interval + 1] - release_[interval] : lp::infinity;
  }

  void add(const Column& column) {
    if (!known_.insert(column).second) return;
    const Index number = builder_.add_column(column[0] + 1 - column[1]);
    builder_.put(jobs_ + column[0], number, 1);
    for (std::size_t place = 2; place < column.size(); ++place)
      builder_.put(column[place], number, speed_[place - 2]);
    columns_.emplace_back(column[0], column[1]);
  }

  /// Each stretch of the first-come schedule ends with a release or a completion, whose row it
  /// takes.
  lp::Basis first_come_basis() {
    lp::Basis basis{{}, std::vector<lp::Place>(builder_.rows(), lp::Place::basic)};
    for (Index interval = 0, oldest = 0; interval < jobs_; ++interval) {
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
  double price(const Eigen::VectorXd& duals) {
    const Eigen::VectorXd worth = duals.head(jobs_).cwiseMax(0);
    double bound = worth.sum() + std::accumulate(release_.begin(), release_.end(), 0.0);
    std::vector<double> highest(jobs_);
    for (Index job = 0; job < jobs_; ++job)
      highest[job] = std::max(worth[job], job > 0 ? highest[job - 1] : 0);
    const double all_speed = std::accumulate(speed_.begin(), speed_.end(), 0.0);
    std::vector<std::pair<double, Column>> found;
    for (Index interval = 0; interval < jobs_; ++interval) {
      if (span(interval) == 0) continue;
      double least = 0;
      found.clear();
      Column column{interval, 0};
      for (Index oldest = interval;
           oldest >= 0 && interval + 1 - oldest - all_speed * highest[interval] < 0; --oldest) {
        const auto place = std::partition_point(column.begin() + 2, column.end(), [&](Index job) {
          return worth[job] > worth[oldest];
        });
        column.insert(place, column[1] = oldest);
        column.resize(std::min(column.size(), speed_.size() + 2));
        double cost = interval + 1 - oldest;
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

  /// A job finishes at its release plus the time of all the columns that count it as waiting.
  [[nodiscard]] std::vector<double> finish_times(const Eigen::VectorXd& times) const {
    std::vector<double> finish = release_;
    for (Index column = 0; column < times.size(); ++column) {
      for (Index job = columns_[column].second; times[column] > 0 && job <= columns_[column].first;
           ++job)
        finish[job] += times[column];
    }
    return finish;
  }

  const std::vector<double>& speed_;
  std::vector<double> release_;
  Index jobs_;
  std::vector<double> first_come_;
  ProgramBuilder builder_;
  std::vector<std::pair<Index, Index>> columns_;
  std::set<Column> known_;
};

}  // namespace resched::detail
