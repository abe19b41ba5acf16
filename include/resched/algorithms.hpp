// Every algorithm, each as a function of its own in resched::flow_time or resched::makespan.
//
// The headers cite four papers:
//   BT  Baram and Tamir, Reoptimization of the Minimum Total Flow-Time Scheduling Problem
//   IT  Iwanir and Tamir, on heuristics for scheduling reoptimization
//   Mo  Mordechai, Optimization and Reoptimization in Scheduling Problems (Technion, 2015)
//   KW  Kravchenko and Werner, On Preemptive Scheduling on Uniform Machines to Minimize
//       Mean Flow Time
#pragma once

#include "resched/flow_time/enumerate.hpp"
#include "resched/flow_time/genetic.hpp"
#include "resched/flow_time/reversion.hpp"
#include "resched/flow_time/solve.hpp"
#include "resched/flow_time/spt.hpp"
#include "resched/flow_time/spt_like.hpp"
#include "resched/makespan/balancing_moves.hpp"
#include "resched/makespan/branch_and_bound.hpp"
#include "resched/makespan/genetic.hpp"
#include "resched/makespan/list.hpp"
#include "resched/makespan/lpt.hpp"
#include "resched/makespan/solve.hpp"
#include "resched/makespan/unrelated/fully_feasible.hpp"
#include "resched/makespan/unrelated/parameterized.hpp"
