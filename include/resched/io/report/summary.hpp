// What the table and the report both say about a result.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/report/wave_order.hpp"
#include "resched/io/text/escape.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/words.hpp"
#include "resched/model/evaluate.hpp"
#include "resched/model/frontier.hpp"
#include "resched/model/options.hpp"
#include "resched/model/result.hpp"
#include "resched/model/timetable.hpp"

namespace resched::detail {

using TextRows = std::vector<std::vector<std::string>>;

inline std::string percent_above(const Number& value, const Number& base) {
  constexpr double widest = 1000;  // Beyond this, the figure says only that the base is near 0.
  const double percent = 100 * ((value - base) / base).to_double();
  return (percent > widest ? "over " : "") + decimal_text(std::min(percent, widest), 2) + "%";
}

/// A budget that covers the cost, as it is typed: "3.311TiB".
inline std::string budget_word(const Number& cost, const Unit& unit) {
  if (unit.dimension != Dimension::size || !unit.known()) return cost.to_string();
  std::string text = amount_text(cost, unit, Round::up);
  std::erase(text, ' ');
  return text;
}

inline std::string cheaper_words(const Result& result, const Units& units) {
  const Alternative& other = result.cheaper.value();
  const std::string flag = other.goal.epsilon
                               ? "--epsilon " + other.goal.epsilon->to_string()
                               : "--budget " + budget_word(other.goal.budget.value(), units.cost);
  const char* worse = result.objective == Objective::utilization ? " fuller" : " longer";
  const std::string plan = result.objective == Objective::imbalance
                               ? "with an imbalance of " + decimal_text(other.value.to_double(), 3)
                               : percent_above(other.value, result.value) + worse;
  return "a plan " + plan + " costs only " + amount_text(other.cost, units.cost) + "; try " + flag;
}

inline void add_plan_rows(TextRows& rows, const Result& result, const Evaluation& before,
                          const Units& units, const Unit& size_unit) {
  const bool adds_penalty = result.objective != Objective::penalty && has_weighted_rule(before);
  const std::string objective =
      objective_words(result.objective) + (adds_penalty ? " + penalty" : "");
  const bool counts_machines = result.objective == Objective::machines && !adds_penalty;
  const bool had_value = before.valid() || before.penalty > 0 ||
                         (result.objective == Objective::machines && before.upkeep > 0) ||
                         result.objective == Objective::imbalance ||
                         (result.objective == Objective::utilization && before.utilization > 0);
  const std::string was =
      had_value ? amount_text(before.value(result.objective), units.length) + " -> " : "";
  rows.push_back({objective, was + amount_text(result.value, units.length)});
  std::string cost =
      amount_text(result.cost, units.cost) + " for " + counted(result.moves.size(), "move");
  if (result.forced_cost > 0)
    cost += " (" + amount_text(result.forced_cost, units.cost) + " forced, " +
            amount_text(result.optional_cost(), units.cost) + " optional)";
  rows.push_back({"cost", cost});
  if (result.amended)
    rows.push_back({"amended", counted(result.amended->size(), "job") +
                                   " placed otherwise than in the earlier plan"});
  if (result.wave_limit && !result.moves.empty())
    rows.push_back(
        {"waves",
         std::to_string(result.wave_count()) + ", each with at most " +
             counted(*result.wave_limit, "move") +
             (result.wave_size ? " and " + amount_text(*result.wave_size, size_unit) : "") +
             " into or out of a machine" +
             (result.placements.empty() ? "" : "; then the new jobs")});
  const std::string none = result.wave_limit ? "no safe plan" : "no schedule";
  const char* article = result.objective == Objective::imbalance ? "an " : "a ";
  const std::string claim =
      counts_machines || adds_penalty ? "gets" : "has " + (article + objective);
  const auto proven = [&](const std::string& what, const Number& value, const Number& bound) {
    return none + (result.has_budget ? " within the budget " : " ") + what + " below " +
           amount_text(bound, units.length, Round::down) +
           (bound > 0 && value > bound ? " (gap " + percent_above(value, bound) + ")" : "");
  };
  if (result.cost_weight) {
    rows.push_back({"total", amount_text(result.total(), units.length) +
                                 ", with each unit of cost at " + brief(*result.cost_weight)});
    rows.push_back({"proven", proven("has a total", result.total(), result.total_bound)});
  } else if (result.value == 0 && result.objective == Objective::imbalance && !adds_penalty) {
    rows.push_back({"proven", "every band is met"});
  } else {
    rows.push_back({"proven", proven(claim, result.value, result.value_bound)});
  }
  rows.push_back({"", none + " this good costs less than " +
                          amount_text(result.cost_bound, units.cost, Round::down)});
  if (result.cheaper) rows.push_back({"cheaper", cheaper_words(result, units)});
}

/// Pairs of a label and its text. `before` evaluates the present schedule, and `size_unit` is that
/// of the lengths.
inline TextRows summary_rows(const Result& result, const Evaluation& before, const Units& units,
                             const Unit& size_unit) {
  TextRows rows{{"status", std::string(name_of(result.status)) + " (" +
                               std::string(name_of(result.algorithm)) + ", " +
                               decimal_text(result.seconds, 2) + " s)"}};
  if (result.has_schedule()) add_plan_rows(rows, result, before, units, size_unit);
  if (!result.reason.empty())
    rows.push_back({result.has_schedule() ? "note" : "reason", result.reason});
  if (result.rounded && result.status == Status::feasible)
    rows.push_back(
        {"note",
         "the search rounded numbers to fit 61 bits, which can leave a best plan unproven"});
  return rows;
}

/// The columns of move_rows() that hold no amounts.
inline std::size_t move_name_columns(const Result& result) { return result.waves.empty() ? 3 : 4; }

template <Scalar Time, Scalar Cost>
TextRows move_rows(const Instance<Time, Cost>& instance, const Result& result, std::size_t most) {
  TextRows rows{{"move", "from", "to", "length", "cost"}};
  const std::vector<std::size_t> order = moves_in_order(result);
  for (const std::size_t index : order) {
    const Move& move = result.moves[index];
    if (rows.size() > most) break;
    rows.push_back(
        {instance.name(move.job), instance.name(move.from), instance.name(move.to),
         amount_text(instance.length(move.job, move.to), instance.units().length),
         amount_text(instance.prices()(move.job, move.from, move.to), instance.units().cost)});
  }
  const auto has_length = [&](const Move& move) { return instance.length(move.job, move.to) > 0; };
  if (!is_timed(result.objective) &&
      std::none_of(result.moves.begin(), result.moves.end(), has_length)) {
    constexpr int length_column = 3;
    for (std::vector<std::string>& row : rows) row.erase(row.begin() + length_column);
  }
  for (std::size_t row = 0; row < rows.size() && !result.waves.empty(); ++row)
    rows[row].insert(rows[row].begin(),
                     row == 0 ? "wave" : std::to_string(result.waves[order[row - 1]]));
  return rows;
}

/// For a result of amend().
template <Scalar Time, Scalar Cost>
TextRows amended_rows(const Instance<Time, Cost>& instance, const Result& result,
                      std::size_t most) {
  TextRows rows{{"amended", "now"}};
  for (const JobId job : result.amended.value()) {
    if (rows.size() > most) break;
    const MachineId to = result.machine_of(job).value();
    const std::optional<MachineId> home = instance.home(job);
    const std::string way = home ? "moves from " + instance.name(*home) + " to " : "goes to ";
    rows.push_back({instance.name(job), (home == to ? "stays on " : way) + instance.name(to)});
  }
  return rows;
}

inline std::string progress_text(const Progress& progress, const Units& units) {
  return "value " + (progress.value ? amount_text(*progress.value, units.length) : "none") +
         "  bound " + amount_text(progress.value_bound, units.length, Round::down) + "  cost " +
         (progress.cost ? amount_text(*progress.cost, units.cost) : "none") + "  " +
         decimal_text(progress.seconds, 3) + " s";
}

inline std::string time_text(double time, const Unit& unit, int digits,
                             Round round = Round::nearest) {
  return unit.known() && is_amount(time) ? amount_text(time, unit, round) : real_text(time, digits);
}

inline TextRows summary_rows(const Timetable& timetable, const Unit& unit) {
  TextRows rows{{"status", std::string(name_of(timetable.status)) + " (" +
                               decimal_text(timetable.seconds, 2) + " s)"}};
  if (timetable.has_schedule()) {
    rows.push_back({"flow time", time_text(timetable.value, unit, 11)});
    rows.push_back({"proven", "no timetable has a flow time below " +
                                  time_text(timetable.value_bound, unit, 11, Round::down)});
  }
  if (!timetable.reason.empty()) rows.push_back({"reason", timetable.reason});
  return rows;
}

template <Scalar Time, Scalar Cost>
TextRows piece_rows(const Instance<Time, Cost>& instance, const Timetable& timetable,
                    std::size_t most) {
  const Unit unit = value_unit(instance);
  TextRows rows{{"machine", "job", "start", "end"}};
  for (const Piece& piece : timetable.pieces) {
    if (rows.size() > most) break;
    rows.push_back({instance.name(piece.machine), instance.name(piece.job),
                    time_text(piece.start, unit, 9), time_text(piece.end, unit, 9)});
  }
  return rows;
}

inline TextRows frontier_rows(const Frontier& frontier) {
  const Units& units = frontier.units;
  TextRows rows{{"cost", objective_words(frontier.objective), "bound", "moves", "status"}};
  for (const Result& point : frontier.points)
    rows.push_back({amount_text(point.cost, units.cost), amount_text(point.value, units.length),
                    amount_text(point.value_bound, units.length, Round::down),
                    std::to_string(point.moves.size()), std::string(name_of(point.status))});
  return rows;
}

inline std::string frontier_words(const Frontier& frontier) {
  if (frontier.points.empty())
    return std::string(name_of(status_of(frontier))) + ": " + frontier.reason;
  return counted(frontier.points.size(), "point") + (frontier.complete
                                                         ? ": every efficient one, proven"
                                                         : "; there may be others between them");
}

}  // namespace resched::detail
