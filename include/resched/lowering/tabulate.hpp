// Builds a Table in the form that takes the least memory.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "resched/lowering/amounts.hpp"

namespace resched::detail {

/// Drops the exceptions if no job's amount really depends on its destination.
inline void flatten(const Problem& problem, Table& table) {
  std::vector<Ticks> usual(problem.jobs, -1);
  bool flat = true;
  for (Index job = 0; flat && job < problem.jobs; ++job) {
    if (!table.by_machine(job)) {
      usual[job] = table.usual[job];
      continue;
    }
    problem.for_each_away(job, table, [&](Ticks amount) {
      flat = flat && (usual[job] < 0 || usual[job] == amount);
      usual[job] = amount;
    });
    if (usual[job] < 0) usual[job] = table.usual[job];
  }
  if (!flat) return;
  table = {};
  table.usual = std::move(usual);
}

/// A matrix of amount(job, machine), which holds at the job's home too.
template <std::invocable<Index, Index> Amount>
Table full_table(Index jobs, Index machines, const Amount& amount) {
  Table table;
  table.columns = static_cast<std::size_t>(machines);
  const auto owned = std::make_shared<std::vector<Ticks>>();
  owned->reserve(jobs * table.columns);
  for (Index job = 0; job < jobs; ++job) {
    for (Index machine = 0; machine < machines; ++machine) owned->push_back(amount(job, machine));
  }
  table.cells = {owned, owned->data()};
  table.row_of = indices(jobs);
  return table;
}

/// Builds a table from rows(job, put), as a matrix unless that would be mostly repetition.
template <std::invocable<Index, void (*)(Index, Ticks)> Rows>
Table tabulate(const Problem& problem, bool with_exceptions, const Rows& rows) {
  const Index jobs = problem.jobs;
  const auto columns = static_cast<std::size_t>(problem.machines);
  Table table;
  table.usual = large_vector<Ticks>(jobs);
  Ticks* cells = nullptr;
  std::size_t exceptions = 0;
  constexpr Index sample_step = 16;
  for (Index job = 0; with_exceptions && job < jobs; job += sample_step)
    rows(job, [&](Index /*machine*/, Ticks /*ticks*/) { exceptions += sample_step; });
  if (with_exceptions && jobs * columns <= std::max<std::size_t>(1U << 20U, 4 * exceptions)) {
    table.columns = columns;
    const auto owned = std::make_shared<std::vector<Ticks>>(large_vector<Ticks>(jobs * columns));
    table.cells = {owned, cells = owned->data()};
    table.row_of = indices(jobs);
  }
  for (Index job = 0; job < jobs; ++job) {
    const std::size_t first = table.exceptions.size();
    rows(job, [&](Index machine, Ticks ticks) {
      if (machine == every_machine) {
        table.usual[job] = ticks;
        std::fill_n(cells + job * table.columns, table.columns, ticks);
      } else if (table.columns > 0) {
        cells[job * columns + machine] = ticks;
      } else {
        table.exceptions.push_back({machine, ticks});
      }
    });
    if (!with_exceptions || table.columns > 0) continue;
    std::sort(table.exceptions.data() + first, table.exceptions.data() + table.exceptions.size());
    table.first.resize(job + 2, first);
    table.first.back() = table.exceptions.size();
  }
  if (table.by_machine()) flatten(problem, table);
  return table;
}

}  // namespace resched::detail
