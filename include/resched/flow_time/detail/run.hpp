// The frame for the algorithms of flow time.
#pragma once

#include "resched/search/empty_jobs.hpp"
#include "resched/search/run.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
Result run_for_flow_time(const Instance<Time, Cost>& instance, Algorithm algorithm,
                         const Goal& goal, const Options& options, const Method& method) {
  return run<spread_empty_jobs>(instance, Objective::flow_time, algorithm, goal, options, method);
}

}  // namespace resched::detail
