#pragma once

#include <concepts>
#include <cstdint>
#include <utility>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

/// Goes through a job's machines for one that suits it. Under rules no order of the machines tells
/// which will, so with many of them this looks at a window, from where it last had success.
class MachineScan {
 public:
  explicit MachineScan(const Problem& problem)
      : problem_(problem), spare_(spare_steps + spare_steps_per_job * std::int64_t{problem.jobs}) {}

  /// `visit` says whether the machine suits. Beyond the window,
  /// the scan ends with the first that does.
  template <std::predicate<Index> Visit>
  void operator()(Index job, const Visit& visit) {
    const Index choices = problem_.choice_count(job);
    if (choices <= window || !problem_.has_rules()) {
      problem_.for_each_choice(job, visit);
      return;
    }
    bool found = problem_.may_stay(job) && visit(problem_.home[job]);
    Index number = cursor_ % choices;
    for (Index step = 0; step < choices && (step < window || (!found && --spare_ > 0)); ++step) {
      number = number + 1 < choices ? number + 1 : 0;
      if (!visit(problem_.choice(job, number))) continue;
      if (!std::exchange(found, true)) cursor_ = number;
    }
    if (!found) cursor_ = number;
  }

 private:
  /// A wider window packs better, and takes longer for every job.
  static constexpr Index window = 256;
  /// All scans together go this far beyond their windows, which keeps a hopeless packing linear.
  static constexpr std::int64_t spare_steps = 10'000'000;
  static constexpr std::int64_t spare_steps_per_job = 50;

  const Problem& problem_;
  std::int64_t spare_;
  Index cursor_ = 0;
};

}  // namespace resched::detail
