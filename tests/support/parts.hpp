// Runs `auto` with only some parts of the placement search.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "resched/makespan/solve.hpp"

namespace testing {

using PartNames = std::vector<std::string_view>;

inline void allow_only(resched::detail::Search& search, const PartNames& names) {
  search.ledger->allows = [names](std::string_view name) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
}

/// With a `thrift`, it gets that part of the usual work.
inline resched::Result solve_by_parts(const resched::Instance<>& instance,
                                      resched::Objective objective, const resched::Goal& goal,
                                      const resched::Options& options, const PartNames& names,
                                      int thrift = 0) {
  const auto method = [&](resched::detail::Search& search) {
    allow_only(search, names);
    const resched::detail::Control whole = search.control;
    if (thrift > 0) search.control = whole.brief(thrift);
    objective == resched::Objective::makespan ? resched::detail::run_makespan_auto(search)
                                              : resched::detail::run_placement_auto(search);
    search.control = whole;
  };
  return resched::detail::run_with_rules(instance, objective, resched::Algorithm::automatic, goal,
                                         options, method);
}

}  // namespace testing
