// Mo's reapproximation schemes (4.2 and 4.3): a makespan within 1 + epsilon of the best, at no more
// cost than the cheapest best schedule. With a budget: within 1 + epsilon of the best in it.
//
// Departures: any price for each job, not just 0 and 1. And where the thesis lists every
// configuration, this tries a proof from bounds first (placement/approximation.hpp), and only then
// searches the rounded problem, lazily (detail/rounded_search.hpp). With K size classes that takes
// n^O(K) time at worst, and K = O(log(b / epsilon) / epsilon) for speeds within a factor b.
#pragma once

#include "resched/makespan/detail/run.hpp"
#include "resched/makespan/local_search.hpp"
#include "resched/makespan/schemes/detail/rounded_search.hpp"

namespace resched::detail {

/// Whether the rounded search applies.
inline bool is_uniform(const Problem& problem) {
  return !problem.restricted() && order_is_common(problem) && !problem.move_price.by_machine();
}

inline bool test_rounded_within(Effort allowance, Search& search, const Trial& trial) {
  bool settled = false;
  run_part(search, "rounded search",
           [&] { settled = RoundedSearch(search.problem, trial, allowance).run(search); });
  return settled;
}

inline bool test_rounded(Search& search, const Trial& trial) {
  return test_rounded_within(RoundedSearch::usual_allowance, search, trial);
}

inline void require_epsilon(const Search& search) {
  search.require(search.aim.epsilon.has_value(), "an epsilon");
}

inline void run_uniform_scheme(Search& search) {
  require_epsilon(search);
  search.require(is_uniform(search.problem),
                 "one price for each job, and no extensions, restrictions or running jobs");
  Approximation{run_portfolio, test_rounded}.run(search);
}

inline void run_identical_scheme(Search& search) {
  search.require(search.problem.same_pace(), "machines of one speed", Algorithm::uniform_scheme);
  run_uniform_scheme(search);
}

}  // namespace resched::detail

namespace resched::makespan {

template <Scalar Time, Scalar Cost>
Result identical_scheme(const Instance<Time, Cost>& instance, const Goal& goal,
                        const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::identical_scheme, goal, options,
                                  detail::linked<detail::run_identical_scheme>());
}

template <Scalar Time, Scalar Cost>
Result uniform_scheme(const Instance<Time, Cost>& instance, const Goal& goal,
                      const Options& options = {}) {
  return detail::run_for_makespan(instance, Algorithm::uniform_scheme, goal, options,
                                  detail::linked<detail::run_uniform_scheme>());
}

}  // namespace resched::makespan
