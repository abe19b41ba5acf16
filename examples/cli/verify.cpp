#include "resched/io/verify.hpp"

#include "commands.hpp"
#include "resched/io/detail/amount_text.hpp"

namespace cli {

int verify(const Arguments& arguments) {
  using resched::detail::amount_text;
  using resched::detail::json_string;
  const resched::io::FileInstance instance = load_problem(arguments);
  const resched::Evaluation found = resched::io::verify(instance, load_plan(arguments.plan));
  const resched::Units units = resched::detail::result_units(instance);
  const Writer table = [&](std::ostream& out) {
    for (const std::string& violation : found.violations)
      out << "broken: " << resched::detail::printable(violation) << '\n';
    if (found.valid())
      out << "valid: flow time " << amount_text(found.flow_time, units.length) << ", makespan "
          << amount_text(found.makespan, units.length) << ", cost "
          << amount_text(found.cost, units.cost) << ", moves " << found.moves.size() << '\n';
  };
  const Writer json = [&](std::ostream& out) {
    out << "{\"valid\": " << (found.valid() ? "true" : "false")
        << ", \"flow_time\": " << found.flow_time << ", \"makespan\": " << found.makespan
        << ", \"cost\": " << found.cost << ", \"violations\": [";
    const char* gap = "";
    for (const std::string& violation : found.violations)
      out << std::exchange(gap, ", ") << json_string(violation);
    out << "]}\n";
  };
  write_answer(arguments, table, json, table, {});
  return found.valid() ? success : no_schedule;
}

}  // namespace cli
