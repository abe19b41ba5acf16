#pragma once

#include "commands.hpp"
#include "resched/io/csv.hpp"
#include "resched/io/html.hpp"
#include "resched/io/json.hpp"
#include "resched/io/table.hpp"

namespace cli {

template <class... Parts>
concept Answer =
    requires(std::ostream& out, const Parts&... parts) { resched::io::write_json(out, parts...); };

/// `reason` is empty if there is a schedule. Without one, an output file keeps its last good plan.
template <class... Parts>
  requires Answer<Parts...>
int deliver_as(Arguments arguments, const std::string& reason, const Writer& table,
               const Writer& json, const Parts&... parts) {
  namespace io = resched::io;
  const bool shown = !arguments.output && arguments.format.value_or("table") == "table";
  if (!reason.empty() && !shown) say(reason);
  if (!reason.empty()) arguments.output.reset();
  write_answer(
      arguments, table, json, [&](std::ostream& out) { io::write_csv(out, parts...); },
      [&](std::ostream& out) { io::write_html(out, parts...); });
  return reason.empty() ? success : no_schedule;
}

template <class... Parts>
  requires Answer<Parts...>
int deliver(const Arguments& arguments, const std::string& reason, const Parts&... parts) {
  return deliver_as(
      arguments, reason, [&](std::ostream& out) { resched::io::write_table(out, parts...); },
      [&](std::ostream& out) { resched::io::write_json(out, parts...); }, parts...);
}

}  // namespace cli
