#include "solvers.hpp"

#include "resched/lp/clp.hpp"
#include "resched/solve.hpp"

namespace bench {

resched::Result solve(const resched::Instance<>& instance, resched::Objective objective,
                      const resched::Goal& goal, const resched::Options& options,
                      resched::Algorithm algorithm) {
  return resched::solve(instance, objective, goal, options, algorithm);
}

resched::Result round_on_clp(const resched::Instance<>& instance) {
  return resched::makespan::lp_rounding(instance, {}, {}, resched::lp::clp);
}

}  // namespace bench
