#pragma once

#include <cstdint>
#include <vector>

namespace bench {

struct FlowProblem {
  struct Arc {
    int from;
    int to;
    int capacity;
    std::int64_t cost;
  };
  std::vector<int> supply;
  std::vector<Arc> arcs;
};

struct FlowAnswer {
  std::int64_t cost;
  double seconds;
};

/// Three pivot rules of the network simplex, and two variants of cost scaling.
enum class Lemon { block_search, altering_list, candidate_list, partial_augment, push };

/// Building its graph is not timed.
FlowAnswer solve_on_lemon(FlowProblem problem, Lemon method);

}  // namespace bench
