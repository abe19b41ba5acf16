// Reads problems and plans. The format is told from the content; docs/formats.md describes them.
// Bad input throws InvalidInput with the line and the cause.
#pragma once

#include <istream>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/plan.hpp"
#include "resched/io/problem/json_kind.hpp"
#include "resched/io/problem/json_problem.hpp"
#include "resched/io/tables/table_problem.hpp"
#include "resched/io/timings/ctest_costs.hpp"
#include "resched/io/timings/json_reports.hpp"
#include "resched/io/timings/test_totals.hpp"
#include "resched/io/timings/timings.hpp"

namespace resched::detail {

inline bool holds_json(Decoder& input) {
  return input.first_symbol() == '{' || input.first_symbol() == '[';
}

inline int count_from(const JsonValue& value) {
  if (value.kind != JsonValue::Kind::number || !value.number.is_whole() || value.number < 1 ||
      value.number > std::numeric_limits<int>::max())
    fail_at(value.line, cited(value.key) + " must be a whole number from 1 up");
  return static_cast<int>(value.number.floor());
}

inline void read_plan_item(const JsonValue& member, const JsonValue& item, io::Plan& plan) {
  const auto text = [](const JsonValue& value) {
    if (value.kind != JsonValue::Kind::text) fail_at(value.line, "expected a name");
    return value.text;
  };
  if (member.key == "schedule") {
    if (item.kind != JsonValue::Kind::array)
      fail_at(item.line, "machine " + cited(item.key) + " must have an array of jobs");
    plan.schedule.emplace_back(item.key, std::vector<std::string>());
    for (const JsonValue& job : item.items) plan.schedule.back().second.push_back(text(job));
  } else if (member.key == "failover") {
    if (item.kind != JsonValue::Kind::object)
      fail_at(item.line, "the loss of " + cited(item.key) + " must have an object of jobs");
    for (const JsonValue& job : item.items)
      plan.failover.value().push_back({job.key, item.key, text(job)});
  } else if (member.key == "balance") {
    plan.balanced.push_back(text(item));
  } else if (member.key == "flags") {
    plan.flags.push_back(text(item));
  } else if (member.key == "even") {
    at_line(item.line, [&] { plan.even.push_back(even_from(item)); });
  } else if (member.key == "leader_even") {
    at_line(item.line, [&] { plan.leader_even.push_back(even_from(item)); });
  } else if (member.key == "leaders") {
    plan.leaders.value().push_back(text(item));
  } else if (member.key == "moves") {
    io::Plan::NamedMove& move = plan.moves.value().emplace_back();
    for (const JsonValue& field : item.items) {
      if (field.key == "job") move.job = text(field);
      if (field.key == "from") move.from = text(field);
      if (field.key == "to") move.to = text(field);
      if (field.key != "wave") continue;
      plan.waves.resize(plan.moves->size());
      plan.waves.back() = count_from(field);
    }
  }
}

inline io::Plan read_json_plan(Decoder& input) {
  io::Plan plan;
  bool has_schedule = false;
  const auto begin = [&](const JsonValue& member) {
    const auto expect = [&](bool holds, const char* what) {
      if (!holds) fail_at(member.line, cited(member.key) + " must be " + what);
    };
    if (member.key == "version") {
      check_version(member);
    } else if (member.key == "schedule") {
      expect(member.kind == JsonValue::Kind::object && !std::exchange(has_schedule, true),
             "one object of machines");
    } else if (member.key == "moves") {
      expect(member.kind == JsonValue::Kind::array, "an array");
      plan.moves.emplace();
      plan.waves.clear();
    } else if (member.key == "leaders") {
      expect(member.kind == JsonValue::Kind::array, "an array");
      plan.leaders.emplace();
    } else if (member.key == "failover") {
      expect(member.kind == JsonValue::Kind::object, "an object of places");
      plan.failover.emplace();
    } else if (member.key == "wave_limit") {
      plan.wave_limit = count_from(member);
    } else if (member.key == "wave_size") {
      at_line(member.line, [&] { plan.wave_size = number_from(member); });
    } else if (member.key == "leader_imbalance") {
      expect(member.kind == JsonValue::Kind::number, "a number");
      plan.leader_imbalance = member.number;
    } else if (member.key == "flags" || member.key == "leader_even") {
      expect(member.kind == JsonValue::Kind::array, "an array");
    } else if (member.key == "keep_spread") {
      expect(member.kind == JsonValue::Kind::boolean, "true or false");
      plan.keep_spread = member.number == 1;
    } else if (member.key == "objective") {
      plan.objective = objective_named(member.text);
      expect(plan.objective.has_value(),
             "flow-time, makespan, utilization, imbalance, machines, penalty, tardiness or "
             "weighted-flow-time");
    } else if (member.key == "total" || member.key == "cost_weight") {
      expect(member.kind == JsonValue::Kind::number, "a number");
      (member.key == "total" ? plan.total : plan.cost_weight) = member.number;
    } else if (member.key == "value" || member.key == "cost") {
      expect(member.kind == JsonValue::Kind::number, "a number");
      (member.key == "value" ? plan.value : plan.cost) = member.number;
    }
  };
  stream_json(input, {begin, [&](const JsonValue& member, const JsonValue& item) {
                        read_plan_item(member, item, plan);
                      }});
  if (!has_schedule) throw InvalidInput("the plan has no 'schedule'");
  if (!plan.waves.empty()) plan.waves.resize(plan.moves.value().size());
  return plan;
}

inline io::Plan read_csv_plan(Decoder& input, const io::ReadOptions& options) {
  const TableSource source(input, false);
  const std::optional<Rows> rows = source.find(JobTable::header_test(Column::machine, ColumnMap()));
  if (!rows) refuse_header(likely_header(source), "'id' and 'machine'");
  std::map<std::string, std::vector<std::string>> queues;
  JobTable table(*rows, ColumnMap(), false);
  if (const Cells others = table.headings_beside({Column::id, Column::machine});
      !others.empty() && !table.is_own_output())
    tell(options, "in the plan, " + unused_words(others));
  while (table.next()) {
    const std::string& cell = table[Column::machine];
    if (cell.empty()) fail_at(table.line(), "the machine is empty");
    const std::string machine =
        table.is_own_output() ? name_in_cell(cell) : read_machine_cell(cell).name;
    if (machine.empty()) continue;
    std::vector<std::string>& queue = queues[machine];
    if (!table[Column::id].empty()) queue.push_back(name_in_cell(table[Column::id]));
  }
  return {.schedule = {queues.begin(), queues.end()}};
}

inline io::Plan read_any_plan(Decoder& input, const io::ReadOptions& options = {}) {
  return holds_json(input) ? read_json_plan(input) : read_csv_plan(input, options);
}

inline io::FileInstance read_runtime_log(std::string_view text, const Decoder& input,
                                         const io::ReadOptions& options) {
  refuse_columns(options, "a runtime log");
  Builder builder(options);
  Timings(builder).read_log(text);
  return builder.finish(input.guessed());
}

inline io::FileInstance read_ctest_costs(std::string_view text, const Decoder& input,
                                         const io::ReadOptions& options) {
  TestTotals totals(options);
  totals.add(CtestCosts::read(text), input.guessed());
  return std::move(totals).finish();
}

/// With `or_log`, text without a header may be a runtime log, or CTest's costs.
inline io::FileInstance read_table_problem(Decoder& input, const io::ReadOptions& options,
                                           bool records, bool or_log = false) {
  const TableSource source(input, records, threads_for(options.threads));
  if (or_log && options.columns.empty() && CtestCosts::recognises(source.text()))
    return read_ctest_costs(source.text(), input, options);
  const ColumnMap map(options.columns);
  const bool has_default = options.default_length || options.default_length_text;
  const bool needs_length = !options.lengths_optional && !has_default;
  const HeaderTest is_header = JobTable::header_test(Column::length, map, !needs_length);
  const std::optional<Rows> rows = source.find(is_header);
  if (!rows) {
    const bool no_timings_yet = options.jobs && source.is_empty();
    if (no_timings_yet || (or_log && Timings::is_log(source.text())))
      return read_runtime_log(source.text(), input, options);
    source.refuse_misfit(is_header);
    refuse_job_header(likely_header(source), map);
  }
  Builder builder(options);
  builder.expect(source.expected_rows());
  // Without a column of machines or demands, only the lengths have made this a header.
  const bool rests_on_length = !JobTable::header_test(Column::machine, map, true)(rows->header());
  const JobTable table(*rows, map, needs_length || rests_on_length, options.reads_orders);
  read_job_table(table, builder);
  io::FileInstance instance = builder.finish(input.guessed());
  check_unused(table, builder, instance);
  return instance;
}

inline io::FileInstance read_json_problem(Decoder& input, const io::ReadOptions& options) {
  const JsonKind kind = json_kind(input, !options.columns.empty());
  if (kind == JsonKind::records) return read_table_problem(input, options, true);
  refuse_kubernetes(input.head());
  refuse_columns(options, "a JSON problem");
  refuse_wrapped_json(input.head());
  Builder builder(options);
  if (kind == JsonKind::pairs) {
    Timings(builder).read_pairs(input);
  } else if (kind == JsonKind::cypress) {
    Timings(builder).read_cypress(input);
  } else {
    JsonProblem(builder).read(input);
  }
  return builder.finish(input.guessed());
}

inline bool holds_records(Decoder& input) {
  return holds_json(input) && json_kind(input, false) == JsonKind::records;
}

/// A title or a heading may start with "<" too.
inline bool holds_xml(Decoder& input) {
  const std::string_view head = trimmed(input.head());
  return head.starts_with("<?xml") || head.starts_with("<!") || head.starts_with("<testsuite") ||
         head.starts_with("<TestRun");
}

inline io::FileInstance read_any_problem(Decoder& input, const io::ReadOptions& options) {
  if (holds_xml(input)) throw InvalidInput("this is XML; read_junit reads JUnit reports");
  if (const std::string kind = json_report_kind(input.head());
      !kind.empty() && options.columns.empty()) {
    TestTotals totals(options);
    const TestReport report = read_json_report(input, kind);
    totals.add(report, input.guessed());
    return std::move(totals).finish();
  }
  return holds_json(input) ? read_json_problem(input, options)
                           : read_table_problem(input, options, false, true);
}

}  // namespace resched::detail

namespace resched::io {

/// A problem file, a table of jobs in any layout, or the timings of a test splitter, Go or Mocha.
inline FileInstance read_problem(std::istream& in, const ReadOptions& options = {}) {
  detail::Decoder input(in);
  return detail::read_any_problem(input, options);
}

/// An answer that was written as JSON or CSV.
inline Plan read_plan(std::istream& in) {
  detail::Decoder input(in);
  return detail::read_any_plan(input);
}

/// The same, and `on_note` is told of the columns that are not used.
inline Plan read_plan(std::istream& in, const std::function<void(const std::string&)>& on_note) {
  detail::Decoder input(in);
  return detail::read_any_plan(input, {.on_note = on_note});
}

/// A number with an optional unit: "250ms" is 0.25, "0:01:30" is 90, and "1.5gb" is 1,500,000,000.
inline Number read_amount(std::string_view text) {
  return detail::read_quantity(text, detail::lone_mark(text)).amount;
}

/// The same as a number of `unit`: "2h" is 120 for minutes. Throws if a size is given for a time,
/// or a time for a size. A plain number stays as it is.
inline Number read_amount_in(const Unit& unit, std::string_view text) {
  return detail::in_unit(detail::read_quantity(text, detail::lone_mark(text)), unit, text);
}

}  // namespace resched::io
