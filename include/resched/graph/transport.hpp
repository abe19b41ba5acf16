// A balanced transportation problem: each row takes one place in a column of its own range.
//
// Few of a row's columns matter. So it solves a sparse flow on a shortlist for each row, and takes
// that flow's duals as column prices. A row that would rather go elsewhere at those prices gets a
// longer list, and the flow is repaired. When no row would, the prices are the certificate.
#pragma once

#include <algorithm>
#include <concepts>
#include <utility>
#include <vector>

#include "resched/graph/min_cost_flow.hpp"

namespace resched::detail {

struct TransportRow {
  Index begin;
  Index end;
  Index column;  ///< A valid place to start with, and in the end an optimal one.
};

/// Gives the function from a column to this row's cost there.
template <class Costs, class Weight>
concept RowCosts = requires(const Costs& costs) {
  { costs(Index{})(Index{}) } -> std::same_as<Weight>;
};

template <WeightType Weight, RowCosts<Weight> Costs>
class Transport {
 public:
  Transport(Array<TransportRow>& rows, Index columns, Costs costs)
      : rows_(rows),
        costs_(std::move(costs)),
        price_(columns),
        capacity_(columns),
        least_(rows.size()) {
    reserve_large(choices_, 2 * few * rows.size());
    for (Index row = 0; row < count_of(rows); ++row) {
      ++capacity_[rows[row].column];
      choices_.push_back({costs_(row)(rows[row].column), row, rows[row].column});
    }
  }

  /// False if `stopped` came true first.
  template <std::predicate Stopped>
  bool solve(const Stopped& stopped) {
    while (true) {
      const std::size_t before = choices_.size();
      for (Index row = 0; row < count_of(rows_); ++row) {
        if (row % 1024 == 1023 && stopped()) return false;
        extend_shortlist(row);
      }
      if (choices_.size() == before) return true;
      if (!solve_shortlists(stopped)) return false;
    }
  }

 private:
  static constexpr std::size_t few = 12;
  struct Choice {
    Weight cost;
    Index row;
    Index column;
  };

  /// Adds the best of the columns that beat the row's own; none of them is listed yet.
  void extend_shortlist(Index row) {
    const TransportRow& own = rows_[row];
    const auto cost = costs_(row);
    Weight limit = least_[row] = cost(own.column) + price_[own.column];
    best_.clear();
    // Each row starts elsewhere, so that ties do not all go to the same columns.
    const Index middle = own.begin + static_cast<Index>(row * 2654435761U % (own.end - own.begin));
    for (const auto& [begin, end] : {std::pair(middle, own.end), std::pair(own.begin, middle)}) {
      for (Index column = begin; column < end; ++column) {
        const Weight paid = cost(column) + price_[column];
        if (paid >= limit) continue;
        if (best_.size() < few) best_.push_back({});
        std::size_t place = best_.size() - 1;
        for (; place > 0 && best_[place - 1].first > paid; --place) best_[place] = best_[place - 1];
        best_[place] = {paid, column};
        if (best_.size() == few) limit = best_.back().first;
      }
    }
    for (const auto& [paid, column] : best_)
      choices_.push_back({paid - price_[column], row, column});
    if (!best_.empty()) least_[row] = best_.front().first;
  }

  template <std::predicate Stopped>
  bool solve_shortlists(const Stopped& stopped) {
    const Index columns = count_of(price_);
    network_.clear();
    network_.reserve(columns + rows_.size(), choices_.size());
    for (const Index capacity : capacity_) network_.add_node(-capacity);
    std::vector<Index> sources(rows_.size());
    for (Index& source : sources) source = network_.add_node(1);
    for (const Choice& choice : choices_) {
      const Weight regret = choice.cost + price_[choice.column] - least_[choice.row];
      // An arc that is never full makes the duals show that a row's own column is its best.
      const Index arc = network_.add_arc(columns + choice.row, choice.column, 2, regret);
      if (regret == 0 && choice.column == rows_[choice.row].column) network_.push(arc, 1);
    }
    network_.freeze();
    if (!network_.route_all(std::move(sources), stopped)) return false;
    for (Index arc = 0; arc < count_of(choices_); ++arc) {
      if (network_.flow(arc) > 0) rows_[choices_[arc].row].column = choices_[arc].column;
    }
    for (Index column = 0; column < columns; ++column) price_[column] -= network_.potential(column);
    return true;
  }

  Array<TransportRow>& rows_;
  Costs costs_;
  Array<Weight> price_;
  std::vector<Index> capacity_;
  Array<Weight> least_;
  Array<Choice> choices_;
  Array<std::pair<Weight, Index>> best_;
  MinCostFlow<Weight> network_;
};

}  // namespace resched::detail
