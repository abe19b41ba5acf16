// Reads a table of jobs. The machines are those that it names.
#pragma once

#include <cstddef>
#include <span>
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
    if (!row.leaving.empty()) builder.machines().ensure(row.leaving);
    if (!job.machine.empty()) builder.machines().ensure(job.machine);
    if (job.id.empty()) return;
    const Number& size =
        table.has(Column::length) || job.demand.empty() ? job.length : job.demand.front().second;
    if (!table.is_own_output()) totals.add(row.line, job.id, job.machine, size.to_double());
    builder.add_job(std::move(job));
  };
  const auto enter_all = [&](std::span<JobRows::Row> batch) {
    constexpr std::size_t lead = 4;  // Enough to hide a fetch.
    for (std::size_t place = 0; place < batch.size(); ++place) {
      if (place + lead < batch.size()) builder.announce(batch[place + lead].job.id);
      at_line(batch[place].line, [&] { enter(batch[place]); });
    }
  };
  builder.machines().end_list(false);
  relay<JobRows::Row>(
      builder.reading_threads(), [&](JobRows::Row& row) { return rows.next(row); }, enter_all);
  totals.finish();
  rows.report();
}

}  // namespace resched::detail
