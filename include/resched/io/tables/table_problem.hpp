// Reads a table of jobs. The machines are those that it names.
#pragma once

#include <utility>

#include "resched/io/tables/job_rows.hpp"
#include "resched/io/tables/total_rows.hpp"
#include "resched/io/tables/unused_columns.hpp"
#include "resched/support/relay.hpp"

namespace resched::detail {

/// `table` stands at the header.
inline void read_job_table(const JobTable& table, Builder& builder) {
  note_unused(table, builder);
  alignas(cache_line) JobRows rows(table, builder);
  alignas(cache_line) TotalRows totals;
  const auto enter = [&](JobRows::Row& row) {
    Builder::FileJob& job = row.job;
    builder.announce(job.id);
    if (!row.leaving.empty()) builder.machines().ensure(row.leaving);
    if (!job.machine.empty()) builder.machines().ensure(job.machine);
    if (job.id.empty()) return;
    const Number& size =
        table.has(Column::length) || job.demand.empty() ? job.length : job.demand.front().second;
    if (!table.is_own_output()) totals.add(row.line, job.id, job.machine, size.to_double());
    builder.add_job(std::move(job));
  };
  builder.machines().end_list(false);
  relay<JobRows::Row>(
      builder.reading_threads(), [&](JobRows::Row& row) { return rows.next(row); },
      [&](JobRows::Row& row) { at_line(row.line, [&] { enter(row); }); });
  totals.finish();
  rows.report();
}

}  // namespace resched::detail
