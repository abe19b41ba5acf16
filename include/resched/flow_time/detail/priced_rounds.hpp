// The cheapest way to keep SPT's rounds when prices depend on the destination: one dense
// assignment for a round on its own, and one transportation problem for a chain of them.
#pragma once

#include <algorithm>
#include <vector>

#include "resched/flow_time/detail/round_plan.hpp"
#include "resched/graph/dense_assignment.hpp"
#include "resched/graph/transport.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

template <WeightType Weight>
class PricedRounds {
 public:
  PricedRounds(const Problem& problem, const RoundPlan& plan, Assignment& assignment)
      : problem_(problem),
        plan_(plan),
        assignment_(assignment),
        column_of_(problem.machines),
        spread_(problem.machines) {}

  /// False if it was stopped.
  bool solve_chain(Index first, Index last, const Control& control) {
    const Index begin = plan_.blocks[first];
    const Index end = plan_.jobs_end(last - 1);
    if (last > first + 1 || end - begin > problem_.machines) return transport(first, last, control);
    const bool small =
        Wide{problem_.dearest_price + 1} * (end - begin + 1) < DenseAssignment<Index>::largest_cost;
    return small ? assign<Index>(first, control) : assign<Weight>(first, control);
  }

 private:
  /// One job's weight in each column, without a branch or a search.
  template <LaneType Lane>
  struct RowWeights {
    const Ticks* prices;
    const Index* machines;
    Index home;
    Lane per_price;
    Lane per_move;

    Lane operator()(Index column) const {
      return machines[column] == home
                 ? 0
                 : static_cast<Lane>(prices[machines[column]]) * per_price + per_move;
    }
  };

  /// Valid until the next call. A job of -1 fills a spare place, at no cost.
  template <LaneType Lane>
  RowWeights<Lane> row_weights(Index job, const MoveWeight& weight, const Index* machines) {
    if (job < 0 || problem_.home[job] == no_home) return {spread_.data(), machines, no_home, 0, 0};
    const Table& table = problem_.move_price;
    if (table.columns == 0) {
      for (Index machine = 0; machine < problem_.machines; ++machine)
        spread_[machine] = table(job, machine);
    } else if (job + 1 < problem_.jobs) {
      for (Index machine = 0; machine < problem_.machines; machine += 8)
        __builtin_prefetch(&table.row(job + 1)[machine]);
    }
    return {table.columns == 0 ? spread_.data() : table.row(job).data(), machines,
            problem_.home[job], static_cast<Lane>(weight.per_price), 1};
  }

  template <LaneType Lane>
  bool assign(Index block, const Control& control) {
    const Index begin = plan_.blocks[block];
    const Index rows = plan_.jobs_end(block) - begin;
    const Index columns = plan_.blocks[block + 1] - begin;
    const MoveWeight weight(problem_, rows);
    DenseAssignment<Lane> solver(rows, columns);
    for (Index row = 0; row < rows; ++row) {
      const RowWeights<Lane> weights =
          row_weights<Lane>(begin + row, weight, plan_.places.data() + begin);
      Lane* cells = solver.row(row);
      for (Index column = 0; column < columns; ++column) cells[column] = weights(column);
    }
    const std::vector<Index> chosen = solver.solve([&] { return control.stopped(); });
    for (Index row = 0; row < count_of(chosen); ++row)
      assignment_[begin + row] = plan_.places[begin + chosen[row]];
    return !chosen.empty();
  }

  bool transport(Index first, Index last, const Control& control) {
    // A column is a machine's places in one block.
    std::vector<Index> machines;
    std::vector<Index> capacities;
    std::vector<Index> band{0};
    for (Index block = first; block < last; ++block) {
      for (Index place = plan_.blocks[block]; place < plan_.blocks[block + 1]; ++place) {
        Index& column = column_of_[plan_.places[place]];
        if (column < band.back() || column >= count_of(machines) ||
            machines[column] != plan_.places[place]) {
          column = count_of(machines);
          machines.push_back(plan_.places[place]);
          capacities.push_back(0);
        }
        ++capacities[column];
      }
      band.push_back(count_of(machines));
    }
    const Index begin = plan_.blocks[first];
    const Index jobs = plan_.jobs_end(last - 1) - begin;
    // The rows beyond the jobs fill the spare places of the last round.
    Array<Range> columns(plan_.blocks[last] - begin, {band[last - first - 1], band.back()});
    for (Index job = begin, block = first; job < begin + jobs;) {
      const Index end = RoundPlan::same_length(problem_, job).end;
      while (plan_.blocks[block + 1] <= job) ++block;
      const Index low = block;
      while (plan_.blocks[block + 1] < end) ++block;
      for (; job < end; ++job) columns[job - begin] = {band[low - first], band[block + 1 - first]};
    }
    const MoveWeight weight(problem_, problem_.jobs);
    const auto options = [&](Index row, const auto& visit) {
      const RowWeights<Weight> weights =
          row_weights<Weight>(row < jobs ? begin + row : -1, weight, machines.data());
      visit_scattered(row, columns[row].begin, columns[row].end,
                      [&](Index column) { visit(column, weights(column)); });
    };
    Transport<Weight, decltype(options)> solver(capacities, options);
    if (!solver.solve([&] { return control.stopped(); })) return false;
    for (Index row = 0; row < jobs; ++row)
      assignment_[begin + row] = machines[solver.column_of(row)];
    return true;
  }

  const Problem& problem_;
  const RoundPlan& plan_;
  Assignment& assignment_;
  std::vector<Index> column_of_;  ///< By machine, in the block that is being set out.
  std::vector<Ticks> spread_;     ///< A row of a sparse table, written out.
};

}  // namespace resched::detail
