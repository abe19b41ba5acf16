#include "resched/io/problem.hpp"

#include "commands.hpp"

namespace cli {

int write_problem(const Arguments& arguments) {
  const resched::io::FileProblem problem =
      load_problem(arguments, resched::objective_named(arguments.objective));
  if (!problem.group_sizes().empty())
    throw resched::InvalidInput("a problem file cannot say that copies are to be dropped");
  write_file(arguments.output.value_or("-"),
             [&](std::ostream& out) { resched::io::write_problem(out, problem.instance); });
  return success;
}

}  // namespace cli
