// The timetable in which the earliest jobs always run on the fastest machines. It is not always
// optimal, but takes no longer to make than to write down.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resched/preemptive/detail/arrivals.hpp"

namespace resched::detail {

/// Gives when the jobs [begin, end) finish, and adds their stretches if there is a place for them.
inline std::vector<double> run_first_come(const Arrivals& arrivals, Index begin, Index end,
                                          std::vector<Stretch>* stretches = nullptr) {
  std::vector<double> left(end - begin, 1);
  std::vector<double> finish;
  std::vector<Stretch> running(arrivals.speed.size(), {-1, -1, 0, 0});
  double now = arrivals.release[begin];
  for (Index oldest = begin, released = begin; oldest < end;) {
    while (released < end && arrivals.release[released] <= now) ++released;
    const double done = oldest < released ? now + left[oldest - begin] : HUGE_VAL;
    const double next = std::min(done, released < end ? arrivals.release[released] : HUGE_VAL);
    const Index busy = std::min(released - oldest, count_of(arrivals.speed));
    for (Index rank = 0; rank < busy; ++rank) {
      left[oldest - begin + rank] -= (next - now) * arrivals.speed[rank];
      if (running[rank].job < 0) running[rank] = {oldest + rank, rank, now, now};
      running[rank].end = next;
    }
    now = next;
    if (next != done) continue;
    // Every job moves up to the next faster machine.
    for (Index rank = 0; rank < busy; ++rank) {
      if (stretches != nullptr && running[rank].start < now) stretches->push_back(running[rank]);
      running[rank].job = -1;
    }
    finish.push_back(now);
    if (++oldest < end) left[oldest - begin] = std::max(left[oldest - begin], 0.0);
  }
  return finish;
}

}  // namespace resched::detail
