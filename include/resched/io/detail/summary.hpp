// What the table and the report both say about a result.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/detail/escape.hpp"
#include "resched/model/evaluate.hpp"
#include "resched/model/frontier.hpp"
#include "resched/model/result.hpp"
#include "resched/model/timetable.hpp"

namespace resched::detail {

using TextRows = std::vector<std::vector<std::string>>;

inline std::string objective_words(Objective objective) {
  return objective == Objective::flow_time ? "flow time" : "makespan";
}

inline std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

/// Pairs of a label and its text. `before` evaluates the present schedule.
inline TextRows summary_rows(const Result& result, const Evaluation& before) {
  const std::string objective = objective_words(result.objective);
  TextRows rows{{"status", std::string(name_of(result.status)) + " (" +
                               std::string(name_of(result.algorithm)) + ", " +
                               real_text(result.seconds, 2) + " s)"}};
  if (result.has_schedule()) {
    rows.push_back(
        {objective, (before.valid() ? brief(before.value(result.objective)) + " -> " : "") +
                        brief(result.value)});
    std::string cost = brief(result.cost) + " for " + counted(result.moves.size(), "move");
    if (result.forced_cost > 0)
      cost += " (" + brief(result.forced_cost) + " forced, " + brief(result.optional_cost()) +
              " optional)";
    rows.push_back({"cost", cost});
    std::string proven =
        "no schedule within the budget has a " + objective + " below " + brief(result.value_bound);
    if (result.value_bound > 0 && result.value > result.value_bound && !result.rounded)
      proven +=
          " (gap " +
          real_text(100 * (result.value.to_double() / result.value_bound.to_double() - 1), 2) +
          "%)";
    rows.push_back({"proven", proven});
    rows.push_back({"", "no schedule this good costs less than " + brief(result.cost_bound)});
  }
  if (!result.reason.empty())
    rows.push_back({result.has_schedule() ? "note" : "reason", result.reason});
  if (result.rounded)
    rows.push_back(
        {"note", "the search used numbers rounded down to fit 61 bits; value and cost are exact"});
  return rows;
}

/// A header, then at most `most` machines.
template <Scalar Time, Scalar Cost>
TextRows machine_rows(const Instance<Time, Cost>& instance, const Result& result,
                      const Schedule& present, const Evaluation& before, std::size_t most) {
  const Evaluation after = evaluate(instance, result.schedule);
  TextRows rows{{"machine", "jobs before", "jobs after", "finish before", "finish after"}};
  for (const MachineId id : instance.machines()) {
    if (rows.size() > most) break;
    rows.push_back({instance.name(id) + (instance.machine(id).removed ? " (removed)" : ""),
                    std::to_string(present[id].size()), std::to_string(result.schedule[id].size()),
                    brief(before.finish[index_of(id)]), brief(after.finish[index_of(id)])});
  }
  return rows;
}

template <Scalar Time, Scalar Cost>
TextRows move_rows(const Instance<Time, Cost>& instance, const Result& result, std::size_t most) {
  TextRows rows{{"move", "from", "to", "length", "cost"}};
  for (const Move& move : result.moves) {
    if (rows.size() > most) break;
    rows.push_back({instance.name(move.job), instance.name(move.from), instance.name(move.to),
                    brief(instance.length(move.job, move.to)),
                    brief(instance.prices()(move.job, move.from, move.to))});
  }
  return rows;
}

inline TextRows summary_rows(const Timetable& timetable) {
  TextRows rows{{"status", std::string(name_of(timetable.status)) + " (" +
                               real_text(timetable.seconds, 2) + " s)"}};
  if (timetable.has_schedule()) {
    rows.push_back({"flow time", real_text(timetable.value, 11)});
    rows.push_back(
        {"proven", "no timetable has a flow time below " + real_text(timetable.value_bound, 11)});
  }
  if (!timetable.reason.empty()) rows.push_back({"reason", timetable.reason});
  return rows;
}

template <Scalar Time, Scalar Cost>
TextRows piece_rows(const Instance<Time, Cost>& instance, const Timetable& timetable,
                    std::size_t most) {
  TextRows rows{{"machine", "job", "start", "end"}};
  for (const Piece& piece : timetable.pieces) {
    if (rows.size() > most) break;
    rows.push_back({instance.name(piece.machine), instance.name(piece.job),
                    real_text(piece.start, 9), real_text(piece.end, 9)});
  }
  return rows;
}

inline TextRows frontier_rows(const Frontier& frontier) {
  TextRows rows{{"cost", "value", "value_bound", "moves", "status"}};
  for (const Result& point : frontier.points)
    rows.push_back({point.cost.to_string(), point.value.to_string(), point.value_bound.to_string(),
                    std::to_string(point.moves.size()), std::string(name_of(point.status))});
  return rows;
}

inline std::string frontier_words(const Frontier& frontier) {
  if (frontier.points.empty()) return "infeasible: " + frontier.reason;
  return counted(frontier.points.size(), "point") + (frontier.complete
                                                         ? ": every efficient one, proven"
                                                         : "; there may be others between them");
}

}  // namespace resched::detail
