// Turns the flags that describe a change into ReadOptions, and loads the files with them.
#include <iostream>
#include <set>

#include "commands.hpp"
#include "resched/io/problem/any_problem.hpp"
#include "resched/io/problem/capacity_flags.hpp"
#include "resched/io/problem/flag_values.hpp"
#include "source.hpp"

namespace cli {
namespace {

using resched::InvalidInput;
using resched::detail::machines_from;
using resched::detail::names_from;

/// A file that goes with the problem is often written by another tool, and may be UTF-8 anyway.
std::string text_of_file(const std::string& path, const Arguments& arguments) {
  std::string text;
  read_from(path, {arguments.encoding, true},
            [&](std::istream& in) { text = resched::detail::whole_text(in, path, note); });
  return text;
}

void check_standard_input(const Arguments& arguments) {
  std::vector<std::string> paths = arguments.files;
  paths.insert(paths.end(), arguments.machine_files.begin(), arguments.machine_files.end());
  paths.insert(paths.end(), {arguments.plan, arguments.jobs.value_or(""),
                             arguments.from.value_or(""), arguments.start.value_or("")});
  if (std::count(paths.begin(), paths.end(), "-") > 1)
    throw InvalidInput("only one file can be read from standard input");
}

/// Whether the machines are left to the search: none is named, but by an earlier plan.
bool leaves_machines_open(const Arguments& arguments, const Loaded& loaded) {
  return loaded.instance.machines().size() == loaded.planned_machines &&
         loaded.instance.resources().empty() && !arguments.machines &&
         arguments.machine_files.empty();
}

void set_capacities(const Arguments& arguments, bool counts_machines, Loaded& loaded) {
  namespace detail = resched::detail;
  resched::io::FileInstance& instance = loaded.instance;
  const resched::ByResource fill =
      arguments.fill ? detail::fill_from(*arguments.fill, instance, note) : resched::ByResource();
  if (arguments.capacity) {
    const resched::ByResource capacity = detail::capacity_from(*arguments.capacity, instance, note);
    if (counts_machines && leaves_machines_open(arguments, loaded)) {
      const int count = detail::enough_machines(instance, detail::filled(capacity, fill));
      for (const std::string& id : detail::next_names(instance, count))
        loaded.spares.push_back(instance.add_machine({.id = id}));
    }
    detail::give_capacity(instance, capacity);
  }
  const std::vector<resched::MachineId> machines = instance.machines();
  if (machines.empty() && !instance.jobs().empty())
    throw InvalidInput("no machines are named; give --capacity, such as length=10min");
  if (arguments.fill && !machines.empty()) detail::apply_fill(instance, fill);
}

void set_rules(const Arguments& arguments, resched::io::FileInstance& instance) {
  namespace detail = resched::detail;
  if (arguments.restarts) instance.allow_restarts();
  if (arguments.allow_broken) instance.allow_broken();
  if (arguments.keep_spread) instance.keep_spread();
  if (arguments.spread) instance.set_spread(detail::spread_from(*arguments.spread, instance));
  if (arguments.within == "none") {
    instance.set_within("");
  } else if (arguments.within) {
    instance.set_within(detail::label_from("--within", *arguments.within, instance));
  }
  if (arguments.even) instance.set_even(detail::even_from_flag(*arguments.even, instance));
  if (arguments.keep_spread && instance.spread().empty())
    warn("--keep-spread has nothing to keep; name the labels with --spread");
  if (!arguments.balance) return;
  std::vector<std::string> balanced = names_from("--balance", *arguments.balance);
  for (std::string& name : balanced) name = detail::name_meant(name, instance.resources());
  instance.set_balanced(std::move(balanced));
}

}  // namespace

void say(const std::string& text) {
  std::cerr << "resched: " << resched::detail::printable(text) << '\n';
}
void note(const std::string& text) { say("note: " + text); }
void warn(const std::string& text) {
  // A reader may have seen what the look at the whole problem finds again.
  static std::set<std::string> said;
  if (said.insert(text).second) say("WARNING: " + text);
}
void show(const std::vector<resched::Warning>& warnings) {
  for (const resched::Warning& warning : warnings)
    warning.is_serious() ? warn(warning.text) : note(warning.text);
}

resched::io::Plan load_plan(const std::string& path) {
  resched::io::Plan plan;
  read_from(path, {}, [&](std::istream& in) {
    resched::detail::Decoder input(in);
    plan = resched::detail::read_any_plan(input, {.on_note = note});
  });
  return plan;
}

void name_measures(resched::io::FileInstance& instance) {
  instance.set_even(resched::detail::measures_of(instance, instance.jobs()));
}

Loaded load_files(const Arguments& arguments, std::optional<resched::Objective> objective) {
  using enum resched::Objective;
  check_standard_input(arguments);
  resched::io::ReadOptions options{
      .lengths_optional = objective != flow_time && objective != makespan,
      .counts_machines = objective == machines};
  for (const std::string& text : arguments.columns) {
    for (const std::string& pair : names_from("--columns", text))
      options.columns.push_back(resched::detail::column_from(pair));
  }
  for (const std::string& path : arguments.machine_files)
    options.machine_files.push_back(text_of_file(path, arguments));
  if (arguments.by == "class") options.by = resched::io::TimedJobs::by_class;
  if (arguments.by == "file") options.by = resched::io::TimedJobs::by_file;
  if (arguments.jobs) {
    options.jobs = resched::detail::lines_of(text_of_file(*arguments.jobs, arguments));
    // A command that failed to list the tests must not pass for a run of them all.
    if (options.jobs->empty()) throw InvalidInput("--jobs: " + *arguments.jobs + " lists no name");
  }
  if (arguments.machines) options.machines = machines_from("--machines", *arguments.machines);
  if (arguments.add_machines)
    options.add_machines = machines_from("--add-machines", *arguments.add_machines);
  if (arguments.remove_machines)
    options.remove_machines = names_from("--remove-machines", *arguments.remove_machines);
  if (arguments.cost)
    options.cost =
        *arguments.cost == "unit" ? resched::io::CostRule::unit : resched::io::CostRule::length;
  options.add_named = arguments.add_machine;
  if (arguments.default_length)
    resched::detail::quantity_from("--default-length", *arguments.default_length);
  options.default_length_text = arguments.default_length;
  options.on_note = note;
  options.on_warning = warn;
  Loaded loaded;
  loaded.kafka.disks = arguments.disks;
  if (arguments.replicas) loaded.kafka.factors = resched::detail::factors_from(*arguments.replicas);
  if (arguments.from)
    read_from(*arguments.from, {},
              [&](std::istream& in) { resched::detail::read_earlier(in, options, loaded.kafka); });
  try {
    read_problem(arguments, options, loaded);
  } catch (const resched::detail::MachineFileError& error) {
    throw InvalidInput(
        name_of_file(arguments.machine_files[error.file]).append(": ").append(error.cause()));
  }
  loaded.planned_machines = options.from ? options.from->schedule.size() : 0;
  return loaded;
}

Loaded load_problem(const Arguments& arguments, std::optional<resched::Objective> objective) {
  Loaded loaded = load_files(arguments, objective);
  set_capacities(arguments, objective == resched::Objective::machines, loaded);
  set_rules(arguments, loaded.instance);
  if (loaded.has_shards)
    resched::detail::UnassignedReplicas(loaded.instance).leave_out_homeless({.on_warning = warn});
  return loaded;
}

}  // namespace cli
