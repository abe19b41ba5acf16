// Reports of answers: one page that needs no other file and runs no script.
#pragma once

#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/report/label_rows.hpp"
#include "resched/io/report/machine_rows.hpp"
#include "resched/io/report/reasons.hpp"
#include "resched/io/report/wave_rows.hpp"
#include "resched/io/svg.hpp"

namespace resched::detail {

inline constexpr std::size_t report_row_limit = 1000;
/// So many of the largest moves get their reason. Each takes a pass over the jobs.
inline constexpr std::size_t reason_limit = 10;

inline void begin_page(std::ostream& out, const std::string& title) {
  out << "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>"
      << markup(title)
      << "</title>\n<style>\n"
         "body{font:15px/1.45 sans-serif;color:#1c2430;background:#fff;max-width:960px;margin:2em "
         "auto;padding:0 1em}\n"
         "table{border-collapse:collapse;margin:1em 0;font-variant-numeric:tabular-nums}\n"
         "td,th{padding:.2em 1.4em .2em "
         "0;text-align:left;vertical-align:top;overflow-wrap:anywhere;white-space:pre-wrap}\n"
         "th{border-bottom:1px solid "
         "#c9ced6;white-space:nowrap}.n{text-align:right;white-space:nowrap}\n"
         "li{overflow-wrap:anywhere}ol>li{margin:.5em 0}\n"
         "table:first-of-type td:first-child{white-space:nowrap}\n"
         "</style></head><body>\n<h1>"
      << markup(title) << "</h1>\n";
}

inline void end_page(std::ostream& out) { out << "</body></html>\n"; }

/// With a title, the first row is a header and `total` rows exist in all. Columns from `left` on
/// hold numbers.
inline void write_html_rows(std::ostream& out, const TextRows& rows, std::size_t left,
                            const std::string& title = {}, std::size_t total = 0) {
  if (!title.empty() && total == 0) return;
  if (!title.empty()) out << "<h2>" << markup(title) << "</h2>\n";
  out << "<table>\n";
  for (const std::vector<std::string>& row : rows) {
    const char* tag = !title.empty() && &row == &rows.front() ? "th" : "td";
    out << "<tr>";
    for (std::size_t column = 0; column < row.size(); ++column)
      out << '<' << tag << (column < left ? ">" : " class=\"n\">") << markup(row[column]) << "</"
          << tag << '>';
    out << "</tr>\n";
  }
  out << "</table>\n";
  if (total >= rows.size())
    out << "<p>And " << std::to_string(total + 1 - rows.size())
        << " more; JSON and CSV list them all.</p>\n";
}

inline void write_reasons(std::ostream& out, const std::vector<MoveReason>& reasons) {
  out << "<h2>Why the largest moves are made</h2>\n<ol>\n";
  for (const MoveReason& reason : reasons) {
    out << "<li><strong>" << markup(reason.job) << "</strong> " << markup(reason.lead) << ":<ul>";
    for (const std::string& line : reason.lines) out << "<li>" << markup(line) << "</li>";
    out << "</ul></li>\n";
  }
  out << "</ol>\n";
}

}  // namespace resched::detail

namespace resched::io {

template <Scalar Time, Scalar Cost>
void write_html(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result) {
  const detail::Comparison<Time, Cost> both(instance, result);
  detail::begin_page(out, "Rescheduling for " + detail::objective_words(result.objective));
  detail::TextRows summary = detail::summary_rows(both);
  std::optional<detail::OrderTimes<Time, Cost>> times;
  if (result.has_schedule() && detail::shows_times(instance, result.objective))
    times.emplace(instance, result).add_summary(summary);
  detail::write_html_rows(out, summary, 2);
  if (times) {
    detail::GanttPicture<Time, Cost>(both, *times).draw(out);
    detail::write_html_rows(out, times->late_rows(detail::report_row_limit), 3,
                            "Late, before or after", times->late_count());
  }
  if (result.has_schedule()) {
    if (!times && detail::is_timed(result.objective))
      detail::LoadPicture<Time, Cost>(both).draw(out);
    const detail::TextRows measures = detail::measure_rows(both);
    detail::write_html_rows(out, measures, 1, "Measures", measures.size() - 1);
    if (!both.machine_loads.empty()) detail::BandPicture<Time, Cost>(both).draw(out);
    detail::write_html_rows(out,
                            detail::rule_rows(both.before, both.after, detail::report_row_limit), 1,
                            "Rules", both.after.rules.size());
    const detail::TextRows offenders =
        detail::offender_rows(both.before, both.after, detail::report_row_limit);
    detail::write_html_rows(out, offenders, 2, "Offenders", offenders.size() - 1);
    detail::write_html_rows(out, detail::resource_rows(both), 1, "Resources",
                            both.resources.size());
    if (!both.resources.empty()) detail::ResourcePicture<Time, Cost>(both).draw(out);
    if (result.amended)
      detail::write_html_rows(out, detail::amended_rows(instance, result, detail::report_row_limit),
                              2, "Amended", result.amended->size());
    if (!result.moves.empty() && both.after.valid())
      detail::write_reasons(out, detail::largest_moves(instance, result, detail::reason_limit));
    const detail::LabelTotals<Time, Cost> topics(instance, result);
    detail::write_html_rows(out, topics.rows(detail::report_row_limit), 1,
                            "Moves by " + topics.label, topics.count());
    if (!result.waves.empty())
      detail::write_html_rows(out, detail::wave_rows(instance, result, detail::report_row_limit), 2,
                              "Waves", result.wave_count() + 1);
    detail::write_html_rows(out, detail::move_rows(instance, result, detail::report_row_limit),
                            detail::move_name_columns(result), "Moves", result.moves.size());
    const detail::MachineRows<Time, Cost> machines(both, detail::report_row_limit);
    const char* title = "Machines";
    for (const detail::TextRows& rows : machines.tables())
      detail::write_html_rows(out, rows, machines.name_columns(),
                              std::exchange(title, "Machines, more resources"),
                              both.machines.size());
  }
  if (times)
    detail::write_html_rows(out, times->plan_rows(detail::report_row_limit), times->name_columns(),
                            "The plan", times->times(true).size());
  detail::end_page(out);
}

inline void write_html(std::ostream& out, const Frontier& frontier) {
  detail::begin_page(out,
                     "What each budget buys in " + detail::objective_words(frontier.objective));
  out << "<p>" << detail::markup(detail::frontier_words(frontier)) << ".</p>\n";
  write_svg(out, frontier);
  detail::write_html_rows(out, detail::frontier_rows(frontier), 0, "Points",
                          frontier.points.size());
  detail::end_page(out);
}

template <Scalar Time, Scalar Cost>
void write_html(std::ostream& out, const Instance<Time, Cost>& instance,
                const Timetable& timetable) {
  detail::begin_page(out, "Preemptive timetable");
  detail::write_html_rows(out, detail::summary_rows(timetable, detail::value_unit(instance)), 2);
  write_svg(out, instance, timetable);
  detail::write_html_rows(out, detail::piece_rows(instance, timetable, detail::report_row_limit), 2,
                          "Pieces", timetable.pieces.size());
  detail::end_page(out);
}

}  // namespace resched::io
