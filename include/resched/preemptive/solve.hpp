// Q | r_j, p_j = p, pmtn | sum C_j, exactly (KW): equal jobs with release times, on machines with
// speeds, interrupted and moved at will. Prices and the present placement play no part.
//
// Column generation gives the timetable, slice by slice, and its duals the bound.
// The jobs are split where the machines fall idle. Each part's
// optimum bounds its share of the whole, so the split is safe if the part ends before the next
// begins; a part that does not is joined to the next and solved again.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/lp/simplex.hpp"
#include "resched/preemptive/detail/build_timetable.hpp"
#include "resched/preemptive/detail/column_generation.hpp"

namespace resched::detail {

/// Kept from a time limit for writing the timetable down. More keeps the limit on slower machines,
/// and leaves less for the search.
inline constexpr double seconds_per_piece = 6e-7;

/// A job has a piece on each machine from the one that it starts on to the fastest.
inline double count_pieces(const Arrivals& arrivals, const std::vector<double>& first_come) {
  double pieces = 0;
  for (Index job = 0, oldest = 0; job < count_of(first_come); ++job) {
    while (oldest < job && first_come[oldest] <= arrivals.release[job]) ++oldest;
    pieces += std::min(job - oldest + 1, count_of(arrivals.speed));
  }
  return pieces;
}

inline double solve_in_parts(const Arrivals& arrivals, const PlainSolver& solver,
                             const Control& whole, std::vector<Stretch>& stretches) {
  const Index jobs = count_of(arrivals.jobs);
  const std::vector<double> first_come = run_first_come(arrivals, 0, jobs);
  const Control control = whole.reserving(seconds_per_piece * count_pieces(arrivals, first_come));
  double bound = 0;
  for (Index begin = 0, end = 1; begin < jobs; ++end) {
    if (end < jobs && first_come[end - 1] > arrivals.release[end]) continue;
    Part part = first_come_part(arrivals, begin, end);
    if (!control.stopped()) ColumnGeneration(arrivals, begin, end).improve(part, solver, control);
    const bool overlaps = end < jobs && part.end > arrivals.release[end] + 1e-11;
    if (overlaps) continue;
    stretches.insert(stretches.end(), part.stretches.begin(), part.stretches.end());
    bound += part.bound;
    begin = end;
  }
  return bound;
}

}  // namespace resched::detail

namespace resched::preemptive {

/// Throws Unsupported unless all lengths are equal. Stopped early, it gives a feasible timetable.
template <Scalar Time, Scalar Cost>
Timetable solve(const Instance<Time, Cost>& instance, const Options& options = {},
                const lp::Solver& solver = lp::simplex) {
  return detail::run_preemptive(
      instance, options,
      [&](const detail::Arrivals& arrivals, const detail::Control& control,
          std::vector<detail::Stretch>& stretches) {
        return detail::linked<detail::solve_in_parts>()(arrivals, detail::plain_solver(solver),
                                                        control, stretches);
      });
}

}  // namespace resched::preemptive
