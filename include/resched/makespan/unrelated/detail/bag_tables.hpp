// Decides one horizon of graph balancing, by dynamic programming along an elimination order.
//
// A table covers some edges. It lists the undominated ways to orient them, each by its weight and
// by the load it puts on the machines that have other edges still open. Eliminating a machine joins
// the tables that hold it with its own edges, and then forgets its load.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "resched/graph/elimination.hpp"
#include "resched/placement/bounds/quick.hpp"

namespace resched::detail {

class BagTables {
 public:
  enum class Outcome { found, none, too_large, stopped };

  /// Unless `priced`, any schedule will do; otherwise the one of least cost and fewest moves.
  BagTables(const Problem& problem, const std::vector<Index>& order, Ticks horizon, bool priced)
      : problem_(problem),
        order_(order),
        horizon_(horizon),
        priced_(priced),
        rank_(problem.machines),
        room_(problem.machines),
        demand_(problem.machines),
        edges_(problem.machines),
        waiting_(problem.machines),
        assignment_(problem.jobs) {
    for (Index rank = 0; rank < problem.machines; ++rank) rank_[order[rank]] = rank;
  }

  Outcome run(const Control& control) {
    if (!split_jobs()) return Outcome::none;
    std::vector<Index> roots;
    for (Index rank = 0; rank < problem_.machines; ++rank) {
      std::vector<Table> parts = std::move(waiting_[rank]);
      for (const Index job : edges_[rank]) parts.push_back(edge_table(job));
      if (parts.empty()) continue;
      Table table = std::move(parts.front());
      for (std::size_t part = 1; part < parts.size(); ++part) {
        if (table.rows.size() * parts[part].rows.size() > row_limit || effort_ > effort_limit())
          return Outcome::too_large;
        table = join(table, parts[part]);
        if (!prune(table, control))
          return control.stopped() ? Outcome::stopped : Outcome::too_large;
      }
      forget_first(table);
      if (!prune(table, control)) return control.stopped() ? Outcome::stopped : Outcome::too_large;
      if (table.rows.empty()) return Outcome::none;
      table.scope.empty() ? roots.push_back(table.rows.front().first)
                          : waiting_[table.scope.front().first].push_back(std::move(table));
    }
    unwind(std::move(roots));
    return Outcome::found;
  }

  [[nodiscard]] const Assignment& assignment() const { return assignment_; }

 private:
  static constexpr std::size_t row_limit = 2'000'000;

  /// How a row came about: two earlier traces; or ~job and a machine.
  using Trace = std::pair<Index, Index>;
  struct Row {
    Wide weight;
    Index first;
    Index second;  ///< -1 once the row has a trace of its own, which is then `first`.
  };
  struct Table {
    std::vector<std::pair<Index, Ticks>>
        scope;  ///< A machine's rank, and its demand from these edges.
    std::vector<Row> rows;
    std::vector<Ticks> loads;  ///< By row, then by place in the scope.
  };

  [[nodiscard]] Effort effort_limit() const {
    return 1'000'000'000 + 100'000 * Effort{problem_.jobs};
  }

  /// Places the jobs that have one machine left, and files the others under their first machine.
  bool split_jobs() {
    for (Index machine = 0; machine < problem_.machines; ++machine)
      room_[rank_[machine]] = std::max<Ticks>(0, horizon_ - problem_.ready[machine]);
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Index left = problem_.choice(job, 0);
      const Index right = problem_.choice(job, problem_.choice_count(job) - 1);
      const bool fits_left = fits_by(problem_, job, left, horizon_);
      const bool fits_right = fits_by(problem_, job, right, horizon_);
      if (!fits_left && !fits_right) return false;
      if (left == right || fits_left != fits_right) {
        assignment_[job] = fits_left ? left : right;
        room_[rank_[assignment_[job]]] -= problem_.duration(job, assignment_[job]);
        continue;
      }
      edges_[std::min(rank_[left], rank_[right])].push_back(job);
      for (const Index machine : {left, right})
        demand_[rank_[machine]] += problem_.duration(job, machine);
    }
    for (Index rank = 0; rank < problem_.machines; ++rank)
      room_[rank] = std::min(room_[rank], demand_[rank]);
    return std::all_of(room_.begin(), room_.end(), [](Ticks room) { return room >= 0; });
  }

  Table edge_table(Index job) {
    Table table;
    problem_.for_each_choice(job, [&](Index machine) {
      table.scope.emplace_back(rank_[machine], problem_.duration(job, machine));
    });
    std::sort(table.scope.begin(), table.scope.end());
    for (const auto& [rank, duration] : table.scope) {
      if (duration > room_[rank]) continue;
      const Index machine = order_[rank];
      table.rows.push_back({priced_ ? Wide{problem_.price(job, machine)} * (problem_.jobs + 1) +
                                          (problem_.moves(job, machine) ? 1 : 0)
                                    : 0,
                            count_of(traces_), -1});
      traces_.emplace_back(~job, machine);
      for (const std::pair<Index, Ticks>& entry : table.scope)
        table.loads.push_back(entry.first == rank ? duration : 0);
    }
    return table;
  }

  Table join(const Table& left, const Table& right) {
    Table joined;
    Edges source;  // Each place of the joined scope in the two tables, or -1.
    for (Index one = 0, two = 0; one < count_of(left.scope) || two < count_of(right.scope);) {
      const Index first = one < count_of(left.scope) ? left.scope[one].first : problem_.machines;
      const Index second = two < count_of(right.scope) ? right.scope[two].first : problem_.machines;
      joined.scope.emplace_back(std::min(first, second),
                                (first <= second ? left.scope[one].second : 0) +
                                    (second <= first ? right.scope[two].second : 0));
      source.emplace_back(first <= second ? one++ : -1, second <= first ? two++ : -1);
    }
    for (std::size_t one = 0; one < left.rows.size(); ++one) {
      for (std::size_t two = 0; two < right.rows.size(); ++two) {
        bool fits = true;
        for (std::size_t place = 0; place < source.size(); ++place) {
          const auto [rank, covered] = joined.scope[place];
          const Ticks load = (source[place].first < 0
                                  ? 0
                                  : left.loads[one * left.scope.size() + source[place].first]) +
                             (source[place].second < 0
                                  ? 0
                                  : right.loads[two * right.scope.size() + source[place].second]);
          fits = fits && load <= room_[rank];
          // All loads that leave room for every open edge are equally good.
          joined.loads.push_back(std::max(load, room_[rank] - (demand_[rank] - covered)));
        }
        fits ? joined.rows.push_back({left.rows[one].weight + right.rows[two].weight,
                                      left.rows[one].first, right.rows[two].first})
             : joined.loads.resize(joined.rows.size() * source.size());
      }
    }
    effort_ += static_cast<Effort>(4 * left.rows.size() * right.rows.size() * source.size());
    return joined;
  }

  static void forget_first(Table& table) {
    std::size_t kept = 0;
    for (std::size_t place = 0; place < table.loads.size(); ++place) {
      if (place % table.scope.size() != 0) table.loads[kept++] = table.loads[place];
    }
    table.loads.resize(kept);
    table.scope.erase(table.scope.begin());
  }

  /// Drops the dominated rows. False if that takes too long.
  bool prune(Table& table, const Control& control) {
    const std::size_t width = table.scope.size();
    std::vector<std::tuple<Wide, Ticks, std::size_t>> order;
    for (std::size_t row = 0; row < table.rows.size(); ++row)
      order.emplace_back(table.rows[row].weight,
                         std::accumulate(table.loads.data() + row * width,
                                         table.loads.data() + (row + 1) * width, Wide{0}) /
                             16,
                         row);
    std::sort(order.begin(), order.end());
    std::vector<Row> rows;
    std::vector<Ticks> loads;
    for (const auto& [weight, sum, row] : order) {
      const Ticks* own = table.loads.data() + row * width;
      std::size_t reference = 0;
      while (
          reference < rows.size() &&
          !std::equal(own, own + width, loads.data() + reference * width, std::greater_equal<>()))
        ++reference;
      effort_ += static_cast<Effort>(20 + 2 * reference);
      if (effort_ > next_check_) {
        if (effort_ > effort_limit() || control.stopped()) return false;
        next_check_ = effort_ + 200'000;
      }
      if (reference < rows.size()) continue;
      loads.insert(loads.end(), own, own + width);
      rows.push_back(table.rows[row]);
      if (rows.back().second < 0) continue;
      traces_.emplace_back(rows.back().first, rows.back().second);
      rows.back() = {weight, count_of(traces_) - 1, -1};
    }
    table.rows = std::move(rows);
    table.loads = std::move(loads);
    return true;
  }

  void unwind(std::vector<Index> stack) {
    while (!stack.empty()) {
      const Trace trace = traces_[stack.back()];
      stack.pop_back();
      trace.first < 0 ? void(assignment_[~trace.first] = trace.second)
                      : void(stack.insert(stack.end(), {trace.first, trace.second}));
    }
  }

  const Problem& problem_;
  const std::vector<Index>& order_;
  Ticks horizon_;
  bool priced_;
  std::vector<Index> rank_;
  std::vector<Ticks> room_;    ///< By rank, as are the next three.
  std::vector<Ticks> demand_;  ///< The load if every edge came here.
  Queues edges_;
  std::vector<std::vector<Table>> waiting_;
  std::vector<Trace> traces_;
  Assignment assignment_;
  Effort effort_ = 0;
  Effort next_check_ = 0;
};

}  // namespace resched::detail
