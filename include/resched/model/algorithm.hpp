#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace resched {

enum class Algorithm {
  automatic,
  spt,
  matching,
  rounds,
  enumerate,
  new_machines,
  lagrangian,
  greedy_reversion,
  cyclic_reversion,
  spt_like,
  lpt,
  list,
  lpt_moves,
  load_moves,
  identical_scheme,
  uniform_scheme,
  removal_scheme,
  lp_rounding,
  fully_feasible,
  restricted,
  parameterized,
  graph_balancing,
  local_search,
  branch_and_bound,
  genetic
};

/// In the order of the values of Algorithm.
inline constexpr std::array<std::string_view, 25> algorithm_names = {"auto",
                                                                     "spt",
                                                                     "matching",
                                                                     "rounds",
                                                                     "enumerate",
                                                                     "new-machines",
                                                                     "lagrangian",
                                                                     "greedy-reversion",
                                                                     "cyclic-reversion",
                                                                     "spt-like",
                                                                     "lpt",
                                                                     "list",
                                                                     "lpt-moves",
                                                                     "load-moves",
                                                                     "identical-scheme",
                                                                     "uniform-scheme",
                                                                     "removal-scheme",
                                                                     "lp-rounding",
                                                                     "fully-feasible",
                                                                     "restricted",
                                                                     "parameterized",
                                                                     "graph-balancing",
                                                                     "local-search",
                                                                     "branch-and-bound",
                                                                     "genetic"};

/// Its name on the command line and in plan files.
constexpr std::string_view name_of(Algorithm algorithm) {
  return algorithm_names.at(static_cast<std::size_t>(algorithm));
}

constexpr std::optional<Algorithm> algorithm_named(std::string_view name) {
  for (std::size_t place = 0; place < algorithm_names.size(); ++place) {
    if (algorithm_names[place] == name) return static_cast<Algorithm>(place);
  }
  return std::nullopt;
}

}  // namespace resched
