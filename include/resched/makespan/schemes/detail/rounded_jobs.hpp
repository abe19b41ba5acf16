// The jobs of a trial, rounded. Half the slack between horizon and limit pays for rounding the
// large jobs down into classes, and half for one small job beyond a machine's capacity.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/makespan/detail/approximate.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct RoundedJobs {
  struct Own {
    std::vector<Index> large;  ///< By class, and within one the dearest first.
    std::vector<Index> small;  ///< The dearest for their size first.
  };

  std::vector<Ticks> size;      ///< By class, falling.
  std::vector<Index> count;     ///< By class.
  std::vector<Index> class_of;  ///< By job; -1 for a small one.
  std::vector<Ticks> capacity;  ///< By machine, in work; negative if it cannot start in time.
  std::vector<Own> own;
  Wide large_volume = 0;
  Wide spare = 0;  ///< All capacity, less all rounded work.

  RoundedJobs(const Problem& problem, const Trial& trial)
      : class_of(problem.jobs, -1), own(problem.machines) {
    const Ticks half = (trial.limit - trial.horizon) / 2;
    const Ticks small = half / *std::max_element(problem.pace.begin(), problem.pace.end()) + 1;
    const std::vector<Ticks>& work = problem.home_work;
    for (Index job = problem.jobs - 1; job >= 0; --job) {
      if (work[job] > small) {
        if (size.empty() || Wide{work[job] - size.back()} * std::max<Ticks>(trial.horizon, 1) >
                                Wide{size.back()} * half) {
          size.push_back(work[job]);
          count.push_back(0);
        }
        ++count.back();
        class_of[job] = count_of(size) - 1;
        large_volume += size.back();
      } else {
        spare -= work[job];
      }
    }
    spare -= large_volume;
    std::reverse(size.begin(), size.end());
    std::reverse(count.begin(), count.end());
    for (Index job = 0; job < problem.jobs; ++job) {
      if (class_of[job] >= 0) class_of[job] = count_of(size) - 1 - class_of[job];
      if (problem.home[job] >= 0)
        (class_of[job] >= 0 ? own[problem.home[job]].large : own[problem.home[job]].small)
            .push_back(job);
    }
    const std::vector<Ticks>& price = problem.move_price.usual;
    for (Index machine = 0; machine < problem.machines; ++machine) {
      capacity.push_back(capacity_by(problem, machine, trial.horizon));
      spare += std::max<Ticks>(capacity.back(), 0);
      sort_by(own[machine].large, [&](Index left, Index right) {
        return std::pair(class_of[left], price[right]) < std::pair(class_of[right], price[left]);
      });
      sort_by(own[machine].small, [&](Index left, Index right) {
        return work[left] == 0 || work[right] == 0
                   ? work[left] < work[right]
                   : Wide{price[left]} * work[right] > Wide{price[right]} * work[left];
      });
    }
  }

  /// How many of its small jobs a machine keeps beside `used`: until it is full, and so by at most
  /// one too many. They are worth at least as much as any that truly fit.
  [[nodiscard]] Index small_kept(const Problem& problem, Index machine, Ticks used) const {
    Index kept = 0;
    for (const Index job : own[machine].small) {
      if (capacity[machine] < 0 || (used >= capacity[machine] && problem.home_work[job] > 0)) break;
      used += problem.home_work[job];
      ++kept;
    }
    return kept;
  }
};

}  // namespace resched::detail
