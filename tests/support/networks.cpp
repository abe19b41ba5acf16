#include "support/networks.hpp"

#include <algorithm>

#include "resched/flow_time/paper_networks.hpp"

namespace testing {

resched::detail::Assignment on_boost(const resched::detail::Lowered& lowered,
                                     const resched::detail::PaperNetwork& arcs) {
  const auto number = [](const auto& ids, auto id) {
    return static_cast<int>(std::find(ids.begin(), ids.end(), id) - ids.begin());
  };
  resched::detail::Assignment assignment(arcs.jobs);
  for (const auto& seat : resched::detail::cheapest_seats(drawn(lowered, arcs), arcs.jobs))
    assignment[number(lowered.job_ids, seat.job)] = number(lowered.machine_ids, seat.machine);
  return assignment;
}

}  // namespace testing
