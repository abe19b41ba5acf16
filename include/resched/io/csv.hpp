// Writes answers as CSV. A name that a spreadsheet would run as a formula gets an apostrophe in
// front, which the reader takes off again.
#pragma once

#include <ostream>
#include <string>

#include "resched/io/detail/csv_records.hpp"
#include "resched/io/detail/summary.hpp"
#include "resched/model/timetable.hpp"

namespace resched::io {

/// One row for each job, in running order, and one for each idle machine. It reads back as the
/// next problem, or as a plan. Amounts that depend on the destination are left out.
template <Scalar Time, Scalar Cost>
void write_csv(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result) {
  using detail::csv_cell;
  out << "id,length,machine,from,cost,extension,pinned,remaining\n";
  for (const MachineId machine : instance.machines()) {
    if (!result.has_schedule() || instance.machine(machine).removed) continue;
    const std::string name = csv_cell(instance.name(machine));
    if (result.schedule[machine].empty()) out << ",," << name << ",,,,,\n";
    for (const JobId job : result.schedule[machine]) {
      const MachineId home = instance.home(job).value_or(machine);
      const auto scalar = [&](const auto& list) {
        return list.is_dense(job) ? std::string() : Number(list.usual(job)).to_string();
      };
      const std::optional<Time> remaining =
          home == machine && job == result.schedule[machine].front() ? instance.remaining(job)
                                                                     : std::nullopt;
      out << csv_cell(instance.name(job)) << ',' << detail::work_of(instance, job, machine, false)
          << ',' << name << ',' << (home == machine ? "" : csv_cell(instance.name(home))) << ','
          << scalar(instance.prices()) << ',' << scalar(instance.extensions()) << ','
          << (instance.pinned(job) ? "true," : ",")
          << (remaining ? Number(*remaining).to_string() : "") << '\n';
    }
  }
}

inline void write_csv(std::ostream& out, const Frontier& frontier) {
  for (const std::vector<std::string>& row : detail::frontier_rows(frontier)) {
    const char* gap = "";
    for (const std::string& cell : row) out << std::exchange(gap, ",") << cell;
    out << '\n';
  }
}

template <Scalar Time, Scalar Cost>
void write_csv(std::ostream& out, const Instance<Time, Cost>& instance,
               const Timetable& timetable) {
  out << "job,machine,start,end\n";
  for (const Piece& piece : timetable.pieces) {
    out << detail::csv_cell(instance.name(piece.job)) << ','
        << detail::csv_cell(instance.name(piece.machine)) << ',' << detail::real_text(piece.start)
        << ',' << detail::real_text(piece.end) << '\n';
  }
}

}  // namespace resched::io
