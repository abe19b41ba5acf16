// The cheapest way to keep SPT's rounds when prices depend on the destination: one dense
// assignment for a round on its own, and one transportation problem for a chain of them.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/graph/banded_transport.hpp"
#include "resched/graph/dense_assignment.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

template <WeightType Weight>
class PricedRounds {
 public:
  PricedRounds(const Problem& problem, const RoundPlan& plan, Assignment& assignment)
      : problem_(problem), plan_(plan), assignment_(assignment), capacity_(problem.machines) {}

  /// False if it was stopped.
  bool solve_chain(Index first, Index last, const Control& control) {
    const Index begin = plan_.blocks[first];
    const Index end = plan_.jobs_end(last - 1);
    if (last > first + 1 || end - begin > problem_.machines) return transport(first, last, control);
    Ticks dearest = 0;
    for (Index job = begin; job < end; ++job) {
      for (Index place = begin; place < plan_.blocks[last]; ++place)
        dearest = std::max(dearest, problem_.price(job, plan_.places[place]));
    }
    const bool small = Wide{dearest + 1} * (end - begin + 1) < DenseAssignment<Index>::largest_cost;
    return small ? assign<Index>(first, control) : assign<Weight>(first, control);
  }

 private:
  template <LaneType Lane>
  bool assign(Index block, const Control& control) {
    const Index begin = plan_.blocks[block];
    const Index rows = plan_.jobs_end(block) - begin;
    const Index columns = plan_.blocks[block + 1] - begin;
    const MoveWeight weight(problem_, rows);
    DenseAssignment<Lane> solver(rows, columns);
    for (Index row = 0; row < rows; ++row) {
      for (Index column = 0; column < columns; ++column)
        solver.row(row)[column] =
            weight.of<Lane>(problem_, begin + row, plan_.places[begin + column]);
    }
    const std::vector<Index> chosen = solver.solve([&] { return control.stopped(); });
    for (Index row = 0; row < count_of(chosen); ++row)
      assignment_[begin + row] = plan_.places[begin + chosen[row]];
    return !chosen.empty();
  }

  bool transport(Index first, Index last, const Control& control) {
    std::vector<Index> machines;
    std::vector<Index> capacities;
    std::vector<Index> band{0};
    for (Index block = first; block < last; ++block) {
      for (Index place = plan_.blocks[block]; place < plan_.blocks[block + 1]; ++place) {
        if (capacity_[plan_.places[place]]++ == 0) machines.push_back(plan_.places[place]);
      }
      for (Index column = band.back(); column < count_of(machines); ++column)
        capacities.push_back(std::exchange(capacity_[machines[column]], 0));
      band.push_back(count_of(machines));
    }
    const Index begin = plan_.blocks[first];
    const Index jobs = plan_.jobs_end(last - 1) - begin;
    const MoveWeight weight(problem_, problem_.jobs);
    // The rows beyond the jobs fill the spare places of the last round.
    const auto cost = [&](Index row, Index column) {
      return row < jobs ? weight.of<Weight>(problem_, begin + row, machines[column]) : Weight{0};
    };
    using Solver = BandedTransport<Weight, decltype(cost)>;
    std::vector<typename Solver::Range> ranges(plan_.blocks[last] - begin,
                                               {band[last - first - 1], band.back()});
    for (Index row = 0, end = 0, block = first; row < jobs; row = end) {
      while (end < jobs && problem_.home_work[begin + end] == problem_.home_work[begin + row])
        ++end;
      while (plan_.blocks[block + 1] <= begin + row) ++block;
      const Index low = block;
      while (plan_.blocks[block + 1] < begin + end) ++block;
      std::fill(ranges.begin() + row, ranges.begin() + end,
                typename Solver::Range{band[low - first], band[block + 1 - first]});
    }
    Solver solver(std::move(ranges), capacities, cost);
    for (Index block = first; block < last; ++block) {
      solver.open(band[block + 1 - first]);
      for (Index place = plan_.blocks[block]; place < plan_.blocks[block + 1]; ++place) {
        if (place % 32 == 31 && control.stopped()) return false;
        solver.seat_next();
      }
    }
    for (Index row = 0; row < jobs; ++row)
      assignment_[begin + row] = machines[solver.column_of(row)];
    return true;
  }

  const Problem& problem_;
  const RoundPlan& plan_;
  Assignment& assignment_;
  std::vector<Index> capacity_;
};

}  // namespace resched::detail
