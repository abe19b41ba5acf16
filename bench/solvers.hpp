// The library's front door, compiled once for all the benchmarks.
#pragma once

#include "resched/model/instance.hpp"
#include "resched/model/options.hpp"
#include "resched/model/result.hpp"

namespace bench {

using enum resched::Objective;

resched::Result solve(const resched::Instance<>& instance, resched::Objective objective,
                      const resched::Goal& goal = {}, const resched::Options& options = {},
                      resched::Algorithm algorithm = resched::Algorithm::automatic);

/// lp-rounding with Clp as its back end.
resched::Result round_on_clp(const resched::Instance<>& instance);

}  // namespace bench
