// The open machine where a job would add about the least flow time, in O(log m).
//
// There is a heap of the machines for each class of jobs, made when it is first asked for. A key is
// renewed when it comes to the top, so a machine that has lost jobs since may be overlooked.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "resched/flow_time/detail/flow_state.hpp"
#include "resched/support/heap.hpp"

namespace resched::detail {

class Receivers {
 public:
  Receivers(const Problem& problem, const FlowState& state) : problem_(problem), state_(state) {}

  /// The problem must have an open machine.
  Index best_for(Ticks work) {
    // A class is the works that agree in their leading bits. More bits choose better, and slower.
    constexpr int kept_bits = 3;
    const auto width = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(work)));
    const int dropped = std::max(0, width - kept_bits);
    const Ticks typical = work >> dropped << dropped;
    const auto number = static_cast<std::size_t>((dropped << kept_bits) + (work >> dropped));
    if (number >= heaps_.size()) heaps_.resize(number + 1);
    Heap<Ticks>& heap = heaps_[number];
    const auto added = [&](Index machine) { return state_.added_by(typical, machine); };
    if (heap.empty()) {
      for (const Index machine : problem_.open) heap.push({added(machine), machine});
    }
    while (heap.top().key != added(heap.top().index))
      heap.replace_top({added(heap.top().index), heap.top().index});
    return heap.top().index;
  }

 private:
  const Problem& problem_;
  const FlowState& state_;
  std::vector<Heap<Ticks>> heaps_;
};

}  // namespace resched::detail
