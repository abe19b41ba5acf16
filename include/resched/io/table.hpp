// Writes answers for a terminal. Long lists are cut short; JSON and CSV hold everything.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "resched/io/report/label_rows.hpp"
#include "resched/io/report/machine_rows.hpp"
#include "resched/io/report/order_times.hpp"
#include "resched/io/report/wave_rows.hpp"
#include "resched/model/timetable.hpp"

namespace resched::detail {

inline constexpr std::size_t table_row_limit = 40;
inline constexpr std::size_t total_row_limit = 10;  ///< For the totals by wave and by topic.

/// The first `left` columns are aligned left, and the others right.
inline void write_columns(std::ostream& out, TextRows rows, std::size_t left) {
  std::vector<std::size_t> widths(rows.front().size());
  for (std::vector<std::string>& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], text_width(row[column] = printable(row[column])));
  }
  for (std::vector<std::string>& row : rows) {
    while (!row.empty() && row.back().empty()) row.pop_back();
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(widths[column] - text_width(row[column]), ' ');
      out << (column > 0 ? "  " : "") << (column < left ? "" : padding) << row[column]
          << (column < left && column + 1 < row.size() ? padding : "");
    }
    out << '\n';
  }
}

inline constexpr const char* json_has_all = "; JSON lists them all";

/// `rest` says where to find the rows that are left out.
inline void write_list(std::ostream& out, const TextRows& rows, std::size_t left, std::size_t total,
                       const char* rest = "; JSON and CSV list them all") {
  if (total == 0) return;
  out << '\n';
  write_columns(out, rows, left);
  if (total >= rows.size())
    out << "... and " << std::to_string(total + 1 - rows.size()) << " more" << rest << '\n';
}

}  // namespace resched::detail

namespace resched::io {

/// What is proven, each machine before and after, and the moves.
template <Scalar Time, Scalar Cost>
void write_table(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result) {
  const detail::Comparison<Time, Cost> both(instance, result);
  detail::TextRows summary = detail::summary_rows(both);
  std::optional<detail::OrderTimes<Time, Cost>> times;
  if (result.has_schedule() && detail::shows_times(instance, result.objective))
    times.emplace(instance, result).add_summary(summary);
  detail::write_columns(out, std::move(summary), 2);
  if (!result.has_schedule()) return;
  if (times)
    detail::write_list(out, times->late_rows(detail::table_row_limit), 3, times->late_count());
  const detail::TextRows measures = detail::measure_rows(both);
  detail::write_list(out, measures, 1, measures.size() - 1);
  detail::write_list(out, detail::rule_rows(both.before, both.after, detail::table_row_limit), 1,
                     both.after.rules.size());
  const detail::TextRows offenders =
      detail::offender_rows(both.before, both.after, detail::table_row_limit);
  detail::write_list(out, offenders, 2, offenders.size() - 1);
  detail::write_list(out, detail::resource_rows(both), 1, both.resources.size());
  const detail::MachineRows<Time, Cost> machines(both, detail::table_row_limit);
  for (const detail::TextRows& rows : machines.tables())
    detail::write_list(out, rows, machines.name_columns(), both.machines.size());
  constexpr const char* page_has_more = "; --report lists them";
  if (!result.waves.empty()) {
    const std::size_t most =
        result.wave_size || result.rate ? detail::table_row_limit : detail::total_row_limit;
    detail::write_list(out, detail::wave_rows(instance, result, most), 2, result.wave_count() + 1,
                       page_has_more);
  }
  const detail::LabelTotals<Time, Cost> topics(instance, result);
  detail::write_list(out, topics.rows(detail::total_row_limit), 1, topics.count(), page_has_more);
  if (result.amended)
    detail::write_list(out, detail::amended_rows(instance, result, detail::table_row_limit), 2,
                       result.amended->size(), detail::json_has_all);
  detail::TextRows moves = detail::move_rows(instance, result, detail::table_row_limit);
  const std::size_t job_column = result.waves.empty() ? 0 : 1;
  for (std::vector<std::string>& row : moves)
    row[job_column] = detail::shortened(row[job_column], 60);
  detail::write_list(out, moves, detail::move_name_columns(result), result.moves.size());
  if (times)
    detail::write_list(out, times->plan_rows(detail::table_row_limit), times->name_columns(),
                       times->times(true).size());
}

/// What each part of a search did.
inline void write_table(std::ostream& out, const std::vector<PartStatistics>& parts) {
  detail::TextRows rows{{"part", "steps", "work", "seconds", "better plans", "better bounds"}};
  for (const PartStatistics& part : parts)
    rows.push_back({part.name, std::to_string(part.steps),
                    part.work > 0 ? std::to_string(part.work) : "-",
                    Number::fraction(std::llround(1000 * part.seconds), 1000).to_string(),
                    std::to_string(part.better_plans), std::to_string(part.better_bounds)});
  detail::write_columns(out, rows, 1);
}

inline void write_table(std::ostream& out, const Frontier& frontier) {
  out << detail::printable(detail::frontier_words(frontier)) << '\n';
  detail::write_list(out, detail::frontier_rows(frontier), 0, frontier.points.size());
}

template <Scalar Time, Scalar Cost>
void write_table(std::ostream& out, const Instance<Time, Cost>& instance,
                 const Timetable& timetable) {
  detail::write_columns(out, detail::summary_rows(timetable, detail::value_unit(instance)), 2);
  detail::write_list(out, detail::piece_rows(instance, timetable, detail::table_row_limit), 2,
                     timetable.pieces.size());
}

}  // namespace resched::io
