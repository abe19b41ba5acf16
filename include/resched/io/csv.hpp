// Writes answers as CSV. A name that a spreadsheet would run as a formula gets an apostrophe in
// front, which the reader takes off again.
#pragma once

#include <algorithm>
#include <ostream>
#include <string>
#include <vector>

#include "resched/io/detail/csv_records.hpp"
#include "resched/io/detail/summary.hpp"
#include "resched/model/timetable.hpp"

namespace resched::io {

/// The fields of the instance that write_csv() has no column for, by their names in a problem file.
template <Scalar Time, Scalar Cost>
std::vector<std::string> lost_in_csv(const Instance<Time, Cost>& instance) {
  std::vector<std::string> lost;
  const auto lose = [&](bool holds, const char* field) {
    if (holds && std::find(lost.begin(), lost.end(), field) == lost.end()) lost.emplace_back(field);
  };
  for (const MachineId id : instance.machines()) {
    const Machine<Time>& machine = instance.machine(id);
    if (machine.removed) continue;
    lose(machine.speed != 1, "speed");
    lose(machine.available > 0, "available");
    lose(machine.closed, "closed");
  }
  for (const JobId job : instance.jobs()) {
    const auto varies = [&](const auto& list) {
      return list.is_dense(job) || !list.entries(job).empty();
    };
    lose(instance.allowed(job).has_value(), "allowed");
    lose(varies(instance.lengths()), "length by machine");
    lose(varies(instance.prices()), "cost by destination");
    lose(varies(instance.extensions()), "extension by destination");
  }
  for (const Unit& unit : {instance.units().length, instance.units().cost})
    lose(unit.known() && unit.scale != 1, "the headings' units");
  return lost;
}

/// One row for each job, in running order, and one for each idle machine. It reads back as the
/// next problem, or as a plan. As a problem it lacks what lost_in_csv() names.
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
  out << "cost,value,value_bound,moves,status\n";
  for (const Result& point : frontier.points)
    out << point.cost << ',' << point.value << ',' << point.value_bound << ','
        << std::to_string(point.moves.size()) << ',' << name_of(point.status) << '\n';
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
