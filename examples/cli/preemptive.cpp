#include <iomanip>
#include <limits>

#include "answer.hpp"
#include "resched/lp/write.hpp"
#include "resched/preemptive/formulation.hpp"
#include "resched/preemptive/solve.hpp"
#include "watch.hpp"

namespace cli {

int preemptive(const Arguments& arguments) {
  const resched::io::FileInstance instance =
      load_problem(arguments, resched::Objective::flow_time).instance;
  if (arguments.export_lp) {
    const resched::preemptive::Formulation written = resched::preemptive::formulate(instance);
    write_file(*arguments.export_lp, [&](std::ostream& out) {
      out << "\\ Add " << std::setprecision(std::numeric_limits<double>::digits10)
          << written.constant << " to the objective for the sum of completion times.\n";
      resched::lp::write(out, written.program, written.names);
    });
  }
  const resched::Timetable timetable =
      resched::preemptive::solve(instance, Watch(arguments, instance).options());
  return deliver(arguments, timetable.reason, instance, timetable);
}

}  // namespace cli
