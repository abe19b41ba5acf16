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

/// LEMON's network simplex under the fastest of three pivot rules. Building its graph is not timed.
FlowAnswer solve_on_lemon(FlowProblem problem);

}  // namespace bench
