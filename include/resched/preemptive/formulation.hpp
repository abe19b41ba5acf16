// KW's linear program (2.2)-(2.11) as written, with O(mn^3) variables. preemptive::solve gives the
// same optimum far faster; this one is for study, and for export with lp::write.
//
// Jobs and intervals are numbered from 1 by release, and machines from 1 by falling speed. C_j_i is
// C(J_j, r_i), and v_k_q_j_i is v(J_k, M_q, J_j, r_i). The variables that (2.7)-(2.9) fix at zero
// are left out, with the rows that are then empty.
#pragma once

#include <string>
#include <vector>

#include "resched/lp/detail/program_builder.hpp"
#include "resched/lp/simplex.hpp"
#include "resched/preemptive/detail/build_timetable.hpp"
#include "resched/preemptive/detail/first_come.hpp"
#include "resched/preemptive/detail/interval_layout.hpp"

namespace resched::preemptive {

struct Formulation {
  lp::Program program{};
  std::vector<std::string> names{};  ///< By column.
  double constant = 0;  ///< Added to the program's objective, it gives the sum of completion times.
};

}  // namespace resched::preemptive

namespace resched::detail {

class PaperProgram {
 public:
  /// Time is `origin` + `unit` * that of `arrivals`; work is in units of the fastest machine's
  /// time.
  PaperProgram(const Arrivals& arrivals, double origin, double unit)
      : speed_(arrivals.speed), jobs_(count_of(arrivals.release)) {
    if (std::pow(jobs_, 3) * count_of(speed_) > 6e7)
      throw Unsupported(
          "the paper's program needs fewer jobs: it would have over ten million variables; use "
          "preemptive::solve");
    for (const double release : arrivals.release) moments_.push_back(origin + unit * release);
    if (jobs_ == 0) return;
    moments_.push_back(moments_.back() + jobs_ * unit / speed_.back());
    for (Index job = 0; job < jobs_; ++job) builder_.add_row(unit, unit);  // (2.6)
    for (Index interval = 0; interval < jobs_; ++interval) add_ends(interval);
    for (Index interval = 0; interval < jobs_; ++interval) {
      for (Index slice = 0; slice <= interval; ++slice) add_slice(interval, slice);
    }
    constant_ += jobs_ * moments_.front();  // The paper has r_1 = 0.
  }

  [[nodiscard]] preemptive::Formulation formulation() const {
    preemptive::Formulation written;
    fill(written.program, builder_.build());
    written.names = names_;
    written.constant = constant_;
    return written;
  }

  [[nodiscard]] std::vector<double> finish_times(const std::vector<double>& values) const {
    std::vector<double> finish(jobs_, moments_.front());
    for (Index job = 0; job < jobs_; ++job) {
      for (Index interval = 0; interval < jobs_; ++interval)
        finish[job] += values[end_of(job + 1, interval)] - moments_[interval];
    }
    return finish;
  }

 private:
  [[nodiscard]] Index end_of(Index job, Index interval) const {
    return interval * (jobs_ + 1) + job;
  }

  void name(const char* stem, std::initializer_list<Index> numbers) {
    names_.emplace_back(stem);
    for (const Index number : numbers) names_.back().append("_").append(std::to_string(number));
  }

  /// (2.2), (2.3) and (2.10).
  void add_ends(Index interval) {
    const double start = moments_[interval];
    const double end = moments_[interval + 1];
    for (Index job = 0; job <= jobs_; ++job) {
      const Index column = builder_.add_column(job > 0 ? 1 : 0, job > interval + 1 ? end : start,
                                               job > 0 ? end : start);
      name("C", {job, interval + 1});
      if (job == 0 || job > interval + 1) continue;
      const Index row = builder_.add_row(0, lp::infinity);
      builder_.put(row, column, 1);
      builder_.put(row, column - 1, -1);
    }
    constant_ -= jobs_ * start;
  }

  /// (2.4), (2.5) and (2.11), between two completions within one interval.
  void add_slice(Index interval, Index slice) {
    const auto add_cap = [&] {
      const Index row = builder_.add_row(-lp::infinity, 0);
      builder_.put(row, end_of(slice + 1, interval), -1);
      builder_.put(row, end_of(slice, interval), 1);
      return row;
    };
    const Index first_machine_row = builder_.rows();
    for (Index machine = 0; machine < count_of(speed_); ++machine) add_cap();
    for (Index job = slice; job <= interval; ++job) {
      const Index job_row = add_cap();
      for (Index machine = 0; machine < count_of(speed_); ++machine) {
        const Index column = builder_.add_column(0);
        name("v", {job + 1, machine + 1, slice + 1, interval + 1});
        builder_.put(job_row, column, 1 / speed_[machine]);
        builder_.put(first_machine_row + machine, column, 1 / speed_[machine]);
        builder_.put(job, column, 1);
      }
    }
  }

  const std::vector<double>& speed_;
  Index jobs_;
  std::vector<double> moments_;
  ProgramBuilder builder_;
  std::vector<std::string> names_;
  double constant_ = 0;
};

}  // namespace resched::detail

namespace resched::preemptive {

/// In the instance's own time, with speeds and work divided by the top speed.
template <Scalar Time, Scalar Cost>
Formulation formulate(const Instance<Time, Cost>& instance) {
  const detail::Arrivals arrivals(instance);
  if (!arrivals.jobs.empty() && arrivals.unit == 0)
    throw Unsupported(
        "the paper's program needs a machine and a positive length; use preemptive::solve");
  return detail::PaperProgram(arrivals, arrivals.origin, arrivals.unit).formulation();
}

/// Solves the paper's program, and builds the timetable from its completion times.
template <Scalar Time, Scalar Cost>
Timetable solve_formulation(const Instance<Time, Cost>& instance, const Options& options = {},
                            const lp::Solver& solver = lp::simplex) {
  return detail::run_preemptive(
      instance, options,
      [&](const detail::Arrivals& arrivals, const detail::Control& control,
          std::vector<detail::Stretch>& stretches) {
        const detail::PaperProgram paper(arrivals, 0, 1);
        const Formulation written = paper.formulation();
        const lp::Solution solution =
            solver(written.program, {.stopped = [&] { return control.stopped(); }});
        if (solution.status == lp::Status::optimal && !control.stopped()) {
          detail::lay_out_jobs(arrivals, paper.finish_times(detail::plain_of(solution.values)),
                               stretches);
        } else {
          detail::run_first_come(arrivals, 0, detail::count_of(arrivals.jobs), &stretches);
        }
        return solution.status == lp::Status::optimal
                   ? solution.objective + written.constant
                   : std::accumulate(arrivals.release.begin(), arrivals.release.end(), 0.0);
      });
}

}  // namespace resched::preemptive
