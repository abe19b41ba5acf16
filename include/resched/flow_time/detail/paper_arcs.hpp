// BT's networks as lists of arcs, which any library of flows can take.
#pragma once

#include <cstdint>
#include <vector>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

struct PaperNetwork {
  struct Arc {
    Index from;
    Index to;
    Index capacity;
    std::int64_t weight;
    Index machine = -1;  ///< On an arc that seats a job; the job is then `from`.
    Index place = 0;     ///< On such an arc: 1 for the last place.
  };
  Index jobs = 0;  ///< The jobs are the first nodes, followed by the source and the sink.
  Index nodes = 0;
  std::vector<Arc> arcs;

  [[nodiscard]] Index source() const { return jobs; }
  [[nodiscard]] Index sink() const { return jobs + 1; }

  explicit PaperNetwork(const Problem& problem) : jobs(problem.jobs), nodes(problem.jobs + 2) {
    for (Index job = 0; job < jobs; ++job) arcs.push_back({source(), job, 1, 0});
  }

  /// Adds the machine's last `places` places, each leading to `outlet`.
  void add_places(const Problem& problem, Index machine, Index places, Index outlet,
                  std::int64_t per_value) {
    for (Index place = 1; place <= places; ++place) {
      const std::size_t before = arcs.size();
      for (Index job = 0; job < jobs; ++job) {
        if (!problem.allows(job, machine)) continue;
        const std::int64_t flow_time =
            place * problem.duration(job, machine) + problem.ready[machine];
        arcs.push_back(
            {job, nodes, 1, per_value * flow_time + problem.price(job, machine), machine, place});
      }
      if (arcs.size() > before) arcs.push_back({nodes++, outlet, 1, 0});
    }
  }
};

/// Algorithm 1: every job to each of the last `places` places of every machine.
inline PaperNetwork position_network(const Problem& problem, Index places) {
  PaperNetwork network(problem);
  for (Index machine = 0; machine < problem.machines; ++machine)
    network.add_places(problem, machine, places, network.sink(), problem.total_price + 1);
  return network;
}

/// Section 3.2: the open machines' places all drain through one arc that carries `moves` jobs.
inline PaperNetwork new_machines_network(const Problem& problem, Index moves) {
  PaperNetwork network(problem);
  const Index gate = network.nodes++;
  network.arcs.push_back({gate, network.sink(), moves, 0});
  for (Index machine = 0; machine < problem.machines; ++machine) {
    const bool old = problem.closed[machine] != 0;
    network.add_places(problem, machine, old ? problem.jobs : moves, old ? network.sink() : gate,
                       problem.total_price + 1);
  }
  return network;
}

}  // namespace resched::detail
