#include "resched/explain.hpp"

#include "commands.hpp"
#include "resched/io/explanation.hpp"

namespace cli {

namespace {

/// Throws unless there is such a job, and says which there are.
resched::JobId job_named(const Arguments& arguments, const resched::io::FileInstance& instance) {
  const std::optional<resched::JobId> job = instance.find_job(arguments.name);
  if (job && !arguments.is_machine) return *job;
  std::vector<std::string_view> names;
  std::string members;
  for (const resched::MachineId id : instance.machines()) names.emplace_back(instance.name(id));
  if (arguments.is_machine)
    throw resched::InvalidInput(resched::io::unknown_word("machine", arguments.name, names));
  for (const resched::JobId id : instance.jobs()) {
    names.emplace_back(instance.name(id));
    if (!arguments.name.empty() && instance.group(id) == arguments.name)
      members.append(" ").append(instance.name(id));
  }
  if (!members.empty())
    throw resched::InvalidInput(arguments.name + " is a group; name one of its jobs:" + members);
  throw resched::InvalidInput(resched::io::unknown_word("job or machine", arguments.name, names));
}

}  // namespace

int explain(const Arguments& arguments, const resched::io::Plan& plan) {
  if (!plan.objective && arguments.objective.empty())
    throw resched::InvalidInput(arguments.plan +
                                " does not say what it was made for; give --objective");
  const resched::Objective objective =
      resched::objective_named(arguments.objective)
          .value_or(plan.objective.value_or(resched::Objective::makespan));
  resched::io::FileProblem loaded = load_problem(arguments, objective, &plan);
  measure_as_planned(arguments, plan, loaded.instance);
  const resched::Schedule schedule = loaded.earlier_plan(plan, objective).schedule;
  const resched::io::FileInstance& instance = loaded.instance;
  const std::optional<resched::JobId> job = instance.find_job(arguments.name);
  const std::optional<resched::MachineId> machine = instance.find_machine(arguments.name);
  if (job && machine && !arguments.is_machine)
    note("a machine has that name too; --machine asks about that");
  const resched::Explanation found =
      machine && (!job || arguments.is_machine)
          ? resched::explain(instance, schedule, objective, *machine)
          : resched::explain(instance, schedule, objective, job_named(arguments, instance));
  const Writer table = [&](std::ostream& out) { resched::io::write_table(out, instance, found); };
  const Writer json = [&](std::ostream& out) { resched::io::write_json(out, instance, found); };
  write_answer(arguments, table, json, table, {});
  return success;
}

}  // namespace cli
