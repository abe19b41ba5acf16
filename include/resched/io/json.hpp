// Writes answers as JSON. Whole numbers and decimals are exact.
#pragma once

#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "resched/io/report/order_times.hpp"
#include "resched/io/report/refuges.hpp"
#include "resched/io/report/wave_order.hpp"
#include "resched/io/text/json_text.hpp"
#include "resched/model/detail/even_checks.hpp"
#include "resched/model/detail/known_names.hpp"
#include "resched/model/frontier.hpp"
#include "resched/model/instance.hpp"
#include "resched/model/result.hpp"
#include "resched/model/timetable.hpp"

namespace resched::detail {

/// Writes the items of an array or object, one to a line.
class JsonList {
 public:
  explicit JsonList(std::ostream& out) : out_(out) {}
  std::ostream& next() { return out_ << (std::exchange(first_, false) ? "\n  " : ",\n  "); }

 private:
  std::ostream& out_;
  bool first_ = true;
};

/// Each stated rule's violation, before and after.
template <Scalar Time, Scalar Cost>
void write_rule_findings(std::ostream& out, const Instance<Time, Cost>& instance,
                         const Schedule& schedule) {
  const RuleBook<Time, Cost>* const book = book_of(instance);
  if (book == nullptr) return;
  Evaluation before;
  Evaluation after;
  book->audit(instance, instance.present(), before);
  book->audit(instance, schedule, after);
  out << ",\n \"rules\": [";
  JsonList rules(out);
  for (std::size_t rule = 0; rule < after.rules.size(); ++rule) {
    JsonObject object = json_rule_head(after.rules[rule]);
    object.add("before", json_violation(before.rules[rule]));
    object.add("after", json_violation(after.rules[rule]));
    rules.next() << object.text();
  }
  out << ']';
}

/// By the place that is lost.
template <Scalar Time, Scalar Cost>
void write_refuges(std::ostream& out, const Instance<Time, Cost>& instance,
                   const Schedule& schedule) {
  const std::optional<std::string> label = failover_label(instance);
  if (!label) return;
  const std::vector<const std::string*> places = places_by_job(instance, schedule, *label);
  std::map<std::string_view, JsonObject> losses;
  for (const auto& [job, machine] : schedule.refuges.value_or(std::vector<Placement>()))
    losses[*places.at(index_of(job))].add_name(instance.name(job), instance.name(machine));
  out << ",\n \"failover\": {";
  JsonList list(out);
  for (const auto& [place, refuges] : losses)
    list.next() << json_string(place) << ": " << refuges.text();
  out << '}';
}

template <Scalar Time, Scalar Cost>
void write_times(std::ostream& out, const Instance<Time, Cost>& instance,
                 const Schedule& schedule) {
  const MomentWords words(instance.units());
  const char* const quote = words.are_dates() ? "\"" : "";
  out << ",\n \"times\": [";
  JsonList list(out);
  for (const JobTime& time : times_of(instance, schedule)) {
    list.next() << "{\"job\": " << json_string(instance.name(time.job))
                << ", \"machine\": " << json_string(instance.name(time.machine))
                << ", \"start\": " << quote << words.exact(time.start, true) << quote
                << ", \"end\": " << quote << words.exact(time.end, false) << quote;
    if (time.lateness) out << ", \"lateness\": " << *time.lateness;
    if (time.changeover > 0) out << ", \"changeover\": " << time.changeover;
    out << '}';
  }
  out << ']';
}

inline void write_json_head(std::ostream& out, std::string_view status, const std::string& reason,
                            double seconds) {
  out << R"({"version": 1, "status": )" << json_string(status)
      << ", \"seconds\": " << real_text(seconds, 3);
  if (!reason.empty()) out << ",\n \"reason\": " << json_string(reason);
}

}  // namespace resched::detail

namespace resched::io {

/// The plan records the `flags`, for Plan::flags.
template <Scalar Time, Scalar Cost>
void write_json(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result,
                const std::vector<std::string>& flags) {
  using detail::json_string;
  detail::numbering_of(instance).check(result.schedule);
  detail::write_json_head(out, name_of(result.status), result.reason, result.seconds);
  out << ",\n \"objective\": " << json_string(name_of(result.objective))
      << ", \"algorithm\": " << json_string(name_of(result.algorithm));
  if (result.objective == Objective::utilization && !instance.balanced().empty())
    out << ", \"balance\": " << detail::json_names(instance.balanced());
  if (result.objective == Objective::imbalance)
    out << ",\n \"even\": "
        << detail::json_measures(detail::measures_of(instance, instance.jobs()));
  if (result.wave_limit) out << ", \"wave_limit\": " << std::to_string(*result.wave_limit);
  if (result.wave_size) out << ", \"wave_size\": " << detail::exact_json(*result.wave_size);
  if (instance.spread_kept()) out << ", \"keep_spread\": true";
  if (result.rounded) out << ", \"rounded\": true";
  if (!flags.empty()) out << ",\n \"flags\": " << detail::json_names(flags);
  out << ",\n \"value_bound\": " << result.value_bound << ", \"cost_bound\": " << result.cost_bound
      << ", \"forced_cost\": " << result.forced_cost;
  if (result.has_schedule()) {
    out << ",\n \"value\": " << result.value << ", \"cost\": " << result.cost
        << ", \"optional_cost\": " << result.optional_cost();
    if (result.cost_weight)
      out << ",\n \"cost_weight\": " << *result.cost_weight << ", \"total\": " << result.total()
          << ", \"total_bound\": " << result.total_bound;
    detail::write_rule_findings(out, instance, result.schedule);
    out << ",\n \"moves\": [";
    detail::JsonList moves(out);
    for (const std::size_t index : detail::moves_in_order(result)) {
      const Move& move = result.moves[index];
      moves.next() << "{\"job\": " << json_string(instance.name(move.job))
                   << ", \"from\": " << json_string(instance.name(move.from))
                   << ", \"to\": " << json_string(instance.name(move.to));
      if (!result.waves.empty()) out << ", \"wave\": " << std::to_string(result.waves[index]);
      out << '}';
    }
    out << "],\n \"schedule\": {";
    detail::JsonList machines(out);
    for (const MachineId machine : instance.machines()) {
      if (instance.machine(machine).removed) continue;
      machines.next() << json_string(instance.name(machine)) << ": [";
      const char* gap = "";
      for (const JobId job : result.schedule[machine])
        out << std::exchange(gap, ", ") << json_string(instance.name(job));
      out << ']';
    }
    out << '}';
    if (detail::shows_times(instance, result.objective))
      detail::write_times(out, instance, result.schedule);
    detail::write_refuges(out, instance, result.schedule);
    if (result.amended)
      out << ",\n \"amended\": " << detail::json_names(detail::names_of(instance, *result.amended));
    if (result.leaders)
      out << ",\n \"leaders\": " << detail::json_names(detail::names_of(instance, *result.leaders));
    if (result.leader_imbalance)
      out << ",\n \"leader_even\": " << detail::json_measures(instance.leader_even())
          << ", \"leader_imbalance\": " << *result.leader_imbalance;
  }
  out << "}\n";
}

template <Scalar Time, Scalar Cost>
void write_json(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result) {
  write_json(out, instance, result, {});
}

inline void write_json(std::ostream& out, const Frontier& frontier) {
  const Status status = detail::status_of(frontier);
  detail::write_json_head(out, name_of(status), frontier.reason, frontier.seconds);
  out << ",\n \"objective\": " << detail::json_string(name_of(frontier.objective))
      << ", \"complete\": " << (frontier.complete ? "true" : "false") << ",\n \"points\": [";
  detail::JsonList points(out);
  for (const Result& point : frontier.points) {
    points.next() << "{\"cost\": " << point.cost << ", \"value\": " << point.value
                  << ", \"value_bound\": " << point.value_bound
                  << ", \"moves\": " << std::to_string(point.moves.size())
                  << ", \"status\": " << detail::json_string(name_of(point.status)) << '}';
  }
  out << "]}\n";
}

template <Scalar Time, Scalar Cost>
void write_json(std::ostream& out, const Instance<Time, Cost>& instance,
                const Timetable& timetable) {
  using detail::json_string;
  using detail::real_text;
  detail::write_json_head(out, name_of(timetable.status), timetable.reason, timetable.seconds);
  if (timetable.has_schedule()) {
    out << ",\n \"value\": " << real_text(timetable.value)
        << ", \"value_bound\": " << real_text(timetable.value_bound) << ",\n \"pieces\": [";
    detail::JsonList pieces(out);
    for (const Piece& piece : timetable.pieces) {
      pieces.next() << "{\"job\": " << json_string(instance.name(piece.job))
                    << ", \"machine\": " << json_string(instance.name(piece.machine))
                    << ", \"start\": " << real_text(piece.start)
                    << ", \"end\": " << real_text(piece.end) << '}';
    }
    out << ']';
  }
  out << "}\n";
}

}  // namespace resched::io
