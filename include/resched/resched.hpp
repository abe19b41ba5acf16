// Everything that needs no more than Boost's headers and Eigen, but for the stated rules of
// resched/rules.hpp. The readers and writers are in resched/io/, and the Clp back end is
// resched/lp/clp.hpp.
#pragma once

#include "resched/algorithms.hpp"
#include "resched/drop.hpp"
#include "resched/frontier.hpp"
#include "resched/lp/write.hpp"
#include "resched/model/capacities.hpp"
#include "resched/model/from_graph.hpp"
#include "resched/model/generate.hpp"
#include "resched/model/overhead.hpp"
#include "resched/model/warnings.hpp"
#include "resched/preemptive/formulation.hpp"
#include "resched/preemptive/solve.hpp"
#include "resched/solve.hpp"
#include "resched/version.hpp"
