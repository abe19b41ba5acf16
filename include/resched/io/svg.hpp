// Pictures of answers, as stand-alone SVG.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <ostream>
#include <string>
#include <vector>

#include "resched/io/report/band_picture.hpp"
#include "resched/io/report/gantt_picture.hpp"
#include "resched/io/report/load_picture.hpp"
#include "resched/io/report/resource_picture.hpp"
#include "resched/model/timetable.hpp"

namespace resched::io {

/// Each machine before and after, with the moved jobs marked: its finish, or for utilization and
/// machines how full it is in each resource, or for imbalance its load in each measure without a
/// label. Jobs with due dates, releases or changeovers get Gantt charts.
template <Scalar Time, Scalar Cost>
void write_svg(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result) {
  const detail::Comparison<Time, Cost> both(instance, result);
  if (result.has_schedule() && detail::shows_times(instance, result.objective)) {
    detail::GanttPicture<Time, Cost>(both, detail::OrderTimes<Time, Cost>(instance, result))
        .draw(out);
  } else if (!both.machine_loads.empty()) {
    detail::BandPicture<Time, Cost>(both).draw(out);
  } else if ((result.objective == Objective::utilization && result.has_schedule()) ||
             (detail::takes_weights(result.objective) && result.has_schedule() &&
              !both.resources.empty())) {
    detail::ResourcePicture<Time, Cost>(both).draw(out);
  } else {
    detail::LoadPicture<Time, Cost>(both).draw(out);
  }
}

/// Value against cost, with the proven bound.
inline void write_svg(std::ostream& out, const Frontier& frontier) {
  namespace ink = detail::ink;
  detail::Canvas canvas(out, 420, "What each budget buys");
  const std::vector<Result>& points = frontier.points;
  if (!points.empty()) {
    const double lowest = points.back().value_bound.to_double();
    const double highest = points.front().value.to_double();
    const double margin = highest > lowest ? (highest - lowest) / 20 : 1;
    const detail::Axis across{points.front().cost.to_double(), points.back().cost.to_double(), 100,
                              860, frontier.units.cost};
    const detail::Axis up{std::max(0.0, lowest - margin), highest + margin, 360, 30,
                          frontier.units.length};
    canvas.rule(across, up.end, up.start);
    for (const double value : up.ticks()) {
      canvas.line(across.start, up(value), across.end, up(value), ink::grid);
      canvas.text(across.start - 10, up(value), up.label(value), "end");
    }
    canvas.text(across.start, 14, detail::objective_words(frontier.objective));
    canvas.text(across.end, 400, "cost", "end");
    for (std::size_t index = 0; index < points.size(); ++index) {
      const Result& point = points[index];
      const Result& next = points[std::min(index + 1, points.size() - 1)];
      const double left = across(point.cost.to_double());
      const double right = across(next.cost.to_double());
      canvas.line(left, up(point.value.to_double()), right, up(point.value.to_double()),
                  ink::moves);
      canvas.line(right, up(point.value.to_double()), right, up(next.value.to_double()),
                  ink::moves);
      canvas.line(left, up(point.value_bound.to_double()), right, up(next.value_bound.to_double()),
                  ink::bound, true);
      canvas.box(left - 3.5, up(point.value.to_double()) - 3.5, 7, 7, ink::moves,
                 detail::amount_text(point.value, up.unit) + " at cost " +
                     detail::amount_text(point.cost, across.unit));
    }
    canvas.key(canvas.key(100, 400, ink::moves, "best plan found"), 400, ink::bound,
               "proven bound at each plan's cost");
  }
  canvas.close();
}

/// A Gantt chart of the first 40 machines in use. Pieces thinner than a pixel merge in grey.
template <Scalar Time, Scalar Cost>
void write_svg(std::ostream& out, const Instance<Time, Cost>& instance,
               const Timetable& timetable) {
  constexpr std::array<std::string_view, 10> inks = {"#8fb8de", "#f2b880", "#9ed0a8", "#e8a0a8",
                                                     "#c3b1e1", "#e6d77e", "#8fd3d0", "#d4b499",
                                                     "#f0b5dc", "#b9cc7e"};
  constexpr std::size_t most_rows = 40;
  std::map<MachineId, double> levels;
  detail::Axis axis{timetable.pieces.empty() ? 0 : timetable.pieces.front().start, 0, 140, 875,
                    detail::value_unit(instance)};
  for (const Piece& piece : timetable.pieces) {
    if (levels.size() < most_rows)
      levels.try_emplace(piece.machine, 12 + 30.0 * static_cast<double>(levels.size()));
    axis.low = std::min(axis.low, piece.start);
    axis.high = std::max(axis.high, piece.end);
  }
  const double bottom = 12 + 30.0 * static_cast<double>(levels.size());
  detail::Canvas canvas(out, bottom + 26, "The timetable");
  canvas.rule(axis, 8, bottom);
  detail::ShortNames short_names;
  for (const MachineId machine : instance.machines()) short_names.see(instance.name(machine));
  for (const auto& [machine, level] : levels)
    canvas.text(132, level + 13,
                short_names(instance.name(machine), 12) + " ×" +
                    detail::real_text(instance.machine(machine).speed.to_double(), 4),
                "end");
  const auto thin = [&](const Piece& piece) { return axis(piece.end) - axis(piece.start) < 1; };
  for (std::size_t next = 0; next < timetable.pieces.size();) {
    const Piece& piece = timetable.pieces[next++];
    double end = piece.end;
    for (; thin(piece) && next < timetable.pieces.size(); ++next) {
      const Piece& other = timetable.pieces[next];
      if (other.machine != piece.machine || !thin(other) || axis(other.start) - axis(end) > 0.5)
        break;
      end = other.end;
    }
    if (!levels.contains(piece.machine)) continue;
    canvas.bar(axis(piece.start), axis(end), levels[piece.machine], 26,
               thin(piece) ? "#b5bcc4" : inks.at(index_of(piece.job) % inks.size()),
               thin(piece) ? "" : instance.name(piece.job));
  }
  canvas.close();
}

}  // namespace resched::io
